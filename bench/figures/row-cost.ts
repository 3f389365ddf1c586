// What one more row costs on fires of different ages and sizes. The fires are simulated.
import { openEmbedded } from '../../app/open-runtime.js';
import { topologySettings } from '../../app/settings.js';
import { allocateDetections, type Detections } from '../../lib/domain/detections/batch.js';
import { Satellite, Tier } from '../../lib/domain/detections/codes.js';
import { CELL_KM } from '../../lib/domain/geo/cell.js';
import { KM_PER_DEGREE, cosDegrees } from '../../lib/domain/geo/distance.js';
import { silentLog } from '../../lib/support/log.js';
import { defaultsOf } from '../../lib/support/settings/resolve.js';
import { MINUTES_PER_DAY, MS_PER_MINUTE, minuteOfMs } from '../../lib/support/time.js';
import type { Figure } from '../harness/figure.js';
import { freshPath, shared } from '../harness/setup.js';
import { median, shown } from '../harness/statistics.js';

type Pixel = [minute: number, latitude: number, longitude: number];

const START = minuteOfMs(Date.parse('2026-07-01'));
const PASS_MINUTES = 240;
const STEP = CELL_KM / KM_PER_DEGREE;
const WARM_UP = 20;
const TIMED = 60;

const FLARE_PASSES = (3 * 365 * MINUTES_PER_DAY) / PASS_MINUTES;
/** Its pixel wanders among nine cells. */
const flare = (minute: number, pass: number): Pixel => [
  minute,
  31.9 + (pass % 3) * STEP,
  -103.3 + (Math.floor(pass / 3) % 3) * STEP,
];

/** It advances north for a month, on a front of 320 pixels. */
const HUGE = { pixels: 100_000, front: 320, passes: 180 };
const hugeFire = (minute: number, pixel: number): Pixel => [
  minute,
  39.2 + Math.floor(pixel / HUGE.front) * STEP * 1.01,
  -117.5 + ((pixel % HUGE.front) * STEP * 1.01) / cosDegrees(40.4),
];

/** Each has five pixels in the end, and the next lies 11 km further east. */
const smallFire = (minute: number, row: number): Pixel => [
  minute,
  44.3 + (row % 5) * STEP,
  -120.9 + Math.floor(row / 5) * 0.14,
];

function batchOf(pixels: readonly Pixel[]): Detections {
  const batch = allocateDetections(pixels.length);
  batch.satellite.fill(Satellite['NOAA-20']);
  batch.tier.fill(Tier.nrt);
  batch.frpKw.fill(12_340);
  pixels.forEach((pixel, row) => ([batch.minute[row], batch.latitude[row], batch.longitude[row]] = pixel));
  return batch;
}

function history(): Pixel[] {
  const before = (passes: number): number => START - passes * PASS_MINUTES;
  return Array.from({ length: FLARE_PASSES }, (_, pass) => flare(before(FLARE_PASSES - pass), pass))
    .concat(
      Array.from({ length: HUGE.pixels }, (_, pixel) =>
        hugeFire(before(Math.ceil(HUGE.passes * (1 - pixel / HUGE.pixels))), pixel),
      ),
    )
    .sort(([a], [b]) => a - b);
}

/** The median milliseconds from a row's submission until it is durable. The three fires take turns. */
const rowMs = shared(async (setup) => {
  let now = START * MS_PER_MINUTE;
  const { runtime } = await openEmbedded(freshPath(setup, 'row-cost'), defaultsOf(topologySettings), {
    log: silentLog,
    clock: () => now,
  });
  const times = { small: [] as number[], flare: [] as number[], huge: [] as number[] };
  try {
    const pixels = history();
    for (let start = 0; start < pixels.length; start += 2000)
      await runtime.submit({ detections: batchOf(pixels.slice(start, start + 2000)), rejections: [] });
    for (let turn = 0; turn < WARM_UP + TIMED; turn++) {
      const minute = START + turn * 30;
      now = (minute + 5) * MS_PER_MINUTE;
      const next = {
        small: smallFire(minute, turn),
        flare: flare(minute, turn),
        huge: hugeFire(minute, HUGE.pixels + turn),
      };
      for (const kind of ['small', 'flare', 'huge'] as const) {
        const detections = batchOf([next[kind]]);
        const startedAt = performance.now();
        const { accepted } = await runtime.submit({ detections, rejections: [] });
        if (turn >= WARM_UP) times[kind].push(performance.now() - startedAt);
        if (accepted !== 1) throw new Error(`A row of the ${kind} fire was not accepted.`);
      }
    }
  } finally {
    await runtime.close();
  }
  return { small: median(times.small), flare: median(times.flare), huge: median(times.huge) };
});

const figureOf = (key: string, kind: 'flare' | 'huge'): Figure => ({
  key,
  unit: '×',
  aim: { most: 2 },
  needs: [],
  async measure(setup) {
    const ms = await rowMs(setup);
    return {
      value: ms[kind] / ms.small,
      basis: `${shown(ms[kind])} ms ÷ ${shown(ms.small)} ms on a small, new fire; simulated, median of ${TIMED} rows`,
    };
  },
});

export const rowCostFigures = [
  figureOf('row_cost_old_flare', 'flare'),
  figureOf('row_cost_huge_fire', 'huge'),
];
