import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { emberline, scratch, serve } from '../support/cli.js';
import { wfigsFeature } from '../support/incidents.js';
import { firmsCsv, line } from '../support/rows.js';

test.each([
  ['replay', [['replay', 'rows.csv', '--listings', 'reply.geojson']]],
  [
    'a backfill of listings alone',
    [
      ['backfill', '--listings', 'reply.geojson'],
      ['backfill', 'rows.csv'],
    ],
  ],
])('after %s, the fire is served under its name', async (_, commands) => {
  const cwd = scratch();
  writeFileSync(join(cwd, 'rows.csv'), firmsCsv(line(10)));
  writeFileSync(
    join(cwd, 'reply.geojson'),
    JSON.stringify({ type: 'FeatureCollection', features: [wfigsFeature()] }),
  );
  for (const command of commands) await emberline([...command, '--data', 'kept'], { cwd });
  const { url } = await serve(['--data', 'kept'], { cwd });
  const { features } = await (await fetch(`${url}/v1/fires?from=2026-07-06`)).json();
  expect(features).toMatchObject([{ properties: { name: 'Owl Gulch Fire', size_acres: 400 } }]);
});
