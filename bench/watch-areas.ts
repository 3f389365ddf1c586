// `node dist/bench/watch-areas.js [DATA]`: the CPU time that 100,000 simulated line segments and
// substations in Oregon take for each real fire there, beside trying every feature. It fails if the two disagree.
import { join } from 'node:path';
import type { Geometry } from 'geojson';
import { Shapes } from '../lib/domain/geo/shapes.js';
import { stderrLog as log } from '../lib/support/log.js';
import { packagePath } from '../lib/support/package.js';
import { extentOfPasses } from '../services/notifier/areas/extent.js';
import { Zone } from '../services/notifier/areas/zone.js';
import { firesBurning, livePasses, minutesOfDays, tracker } from '../services/tracker/index.js';
import { node } from '../lib/runtime/stage.js';
import { arrivalMs } from '../lib/runtime/sorter.js';
import { runtimeUpTo, sortedDetections } from '../services/trainer/detections.js';
import { markdownTable } from '../services/trainer/markdown.js';

const [WEST, SOUTH, EAST, NORTH] = [-124, 42, -117, 46];
const CIRCUITS = 1000;
const SPANS = 99;
const SPAN_DEGREES = 0.004;
const WITHIN_KM = 10;
const CHECKED_FIRES = 3;

/** Each circuit wanders off from its substation. The fractions of multiples of an irrational stand in for chance. */
function simulatedGrid(): Geometry[] {
  const chance = (n: number, root: number): number => (n * Math.sqrt(root)) % 1;
  return Array.from({ length: CIRCUITS }, (_, circuit) => {
    let at = [WEST + (EAST - WEST) * chance(circuit, 2), SOUTH + (NORTH - SOUTH) * chance(circuit, 3)];
    let angle = circuit;
    const parts: Geometry[] = [{ type: 'Point', coordinates: at }];
    for (let span = 0; span < SPANS; span++) {
      angle += chance(circuit * SPANS + span, 5) - 0.5;
      const next = [at[0] + SPAN_DEGREES * Math.cos(angle), at[1] + SPAN_DEGREES * Math.sin(angle)];
      parts.push({ type: 'LineString', coordinates: [at, (at = next)] });
    }
    return parts;
  }).flat();
}

function cpuMs(work: () => unknown): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

const data = process.argv[2] ?? packagePath('..', 'shared', 'data');
const paths = ['polar', 'goes'].map((name) => join(data, 'season-2026', `${name}.csv.gz`));
const runtime = runtimeUpTo(
  node({ name: 'tracker', from: 'detections', to: ['fires'], partition: 'landmass', stage: tracker() }),
);
for (const detections of await sortedDetections(paths, arrivalMs, log))
  await runtime.submit({ detections, rejections: [] });

const grid = simulatedGrid();
let zone!: Zone;
const indexMs = cpuMs(
  () =>
    (zone = new Zone(
      'Grid',
      grid.map((geometry, at) => ({ name: String(at), geometry })),
      WITHIN_KM,
    )),
);
const fires = [];
for await (const { fire, record } of firesBurning(runtime.state, minutesOfDays({}), [
  WEST,
  SOUTH,
  EAST,
  NORTH,
])) {
  let extent!: ReturnType<typeof extentOfPasses>;
  const outlineMs = cpuMs(() => (extent = extentOfPasses(livePasses(record))).parts());
  fires.push({ pixels: fire.pixels, extent, outlineMs, searchMs: cpuMs(() => zone.placesNear(extent)) });
}
fires.sort((a, b) => b.pixels - a.pixels);

const singly = grid.map((geometry) => new Shapes([geometry]));
const checked = fires
  .filter(({ extent }) => zone.placesNear(extent).at(0)?.distance_km)
  .slice(0, CHECKED_FIRES);
const everyMs = checked.map(({ extent }) =>
  cpuMs(() => {
    const [approach] = zone.placesNear(extent);
    const { shapes } = extent.parts().find(({ source }) => source === approach.source)!;
    const km = singly.reduce((least, one) => Math.min(least, one.gapTo(shapes).km), Infinity);
    if (Math.abs(km - approach.distance_km) > 0.02)
      throw new Error(`${approach.distance_km} km is not ${km} km.`);
  }),
);

const rowOf = (name: string, times: number[]): (string | number)[] => {
  const sorted = times.toSorted((a, b) => a - b);
  return [
    name,
    times.length,
    ...[0.5, 0.99, 1].map((share) => sorted[Math.floor(share * (times.length - 1))]),
  ];
};
const large = fires.filter(({ pixels }) => pixels >= 100);
console.log(
  `${grid.length} features were indexed in ${Math.round(indexMs)} ms. The largest fire has ${fires[0].pixels} pixels.`,
);
console.log(
  markdownTable(
    ['CPU ms', 'Fires', 'Median', '99th percentile', 'Most'],
    [
      rowOf(
        'Search',
        fires.map(({ searchMs }) => searchMs),
      ),
      rowOf(
        'Search, from 100 pixels',
        large.map(({ searchMs }) => searchMs),
      ),
      rowOf(
        'Outlines',
        fires.map(({ outlineMs }) => outlineMs),
      ),
      rowOf(
        'Outlines, from 100 pixels',
        large.map(({ outlineMs }) => outlineMs),
      ),
      rowOf('Trying every feature', everyMs),
    ],
  ),
);
