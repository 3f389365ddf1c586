// `npm run static-heat -- [PATH...]`: builds the totals' list of static heat again. See models/static-heat/card.md.
import { readFileSync, writeFileSync } from 'node:fs';
import { concatDetections } from '../../lib/domain/detections/batch.js';
import { cellLatitude, cellLongitude } from '../../lib/domain/geo/cell.js';
import { acquisitionMinute } from '../../lib/runtime/sorter.js';
import { silentLog } from '../../lib/support/log.js';
import { packagePath } from '../../lib/support/package.js';
import { sortedDetections } from './detections.js';
import { learnHeat } from './large-fire/background.js';

/** How far from a source its pixels land. */
const SOURCE_KM = 1;

const shared = (path: string): string => packagePath('..', 'shared', 'data', path);
const given = process.argv.slice(2);
const paths = given.length > 0 ? given : ['firms', 'season-2026/polar.csv.gz'].map(shared);
const detections = concatDetections([...(await sortedDetections(paths, acquisitionMinute, silentLog))]);
const sources = learnHeat(detections).sources.map((cell) => [
  ...[cellLatitude(cell), cellLongitude(cell)].map((degrees) => Number(degrees.toFixed(4))),
  SOURCE_KM,
]);

const path = packagePath('models', 'static-heat', 'sites.json');
const kept = JSON.parse(readFileSync(path, 'utf8')) as object;
writeFileSync(path, `${JSON.stringify({ ...kept, sources })}\n`);
