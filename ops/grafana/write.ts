// `npm run dashboards` writes the JSON that Grafana loads.
import { writeFileSync } from 'node:fs';
import { packagePath } from '../../lib/support/package.js';
import { fires } from './fires.js';
import { built } from './panels.js';
import { pipeline } from './pipeline.js';

for (const [name, builder] of Object.entries({ fires, pipeline })) {
  writeFileSync(packagePath('ops/grafana/dashboards', `${name}.json`), `${JSON.stringify(built(builder))}\n`);
}
