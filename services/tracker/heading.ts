import { bearingOf, type Point } from '../../lib/domain/geo/plane.js';
import { kindsOf } from './kinds.js';
import { planeAt, pointOfCell } from './points.js';
import type { FirePass } from './record.js';
import { trails } from './running.js';

/** Growth is recent in this time before the last detection, or in the later half of a younger fire's life. */
const RECENT_MINUTES = 14 * 60;

/** A pixel nearer than this to an earlier one may be the same ground, seen at another angle. */
const LEAST_STEP_KM = { polar: 0.6, goes: 1.5 };
const LEAST_STEPS = 2;

/** The steps' sum as a share of their lengths. Below it, the fire is spreading all round. */
const LEAST_AGREEMENT = 0.5;

/** Each is compared with every earlier pixel, and more would hardly change the mean. */
const MOST_STEPS = 48;

const trailOf = trails();

/** For pixels that are new since `from`, the way to each from the nearest earlier one. */
function stepsOf(passes: readonly FirePass[], from: number, leastKm: number): Point[] {
  if (passes.length === 0) return [];
  const midlife = (passes[0].minute + passes[passes.length - 1].minute) / 2;
  const since = Math.max(from, midlife);
  const trail = trailOf(passes);
  const count = trail.counts[passes.findLastIndex(({ minute }) => minute <= since)];
  if (count === trail.cells.length) return [];
  return trail.once((cells) => stepsBetween(cells.slice(0, count), cells.slice(count), leastKm), count);
}

function stepsBetween(earlier: readonly number[], later: readonly number[], leastKm: number): Point[] {
  const plane = planeAt(earlier[0]);
  const [easts, norths] = [new Float64Array(earlier.length), new Float64Array(earlier.length)];
  for (let at = 0; at < earlier.length; at++) {
    const point = pointOfCell(plane, earlier[at]);
    easts[at] = point[0];
    norths[at] = point[1];
  }
  const steps: Point[] = [];
  for (let at = 0; at < later.length; at += Math.ceil(later.length / MOST_STEPS)) {
    const [east, north] = pointOfCell(plane, later[at]);
    let nearest = 0;
    let least = Infinity;
    for (let other = 0; other < easts.length; other++) {
      const squared = (easts[other] - east) ** 2 + (norths[other] - north) ** 2;
      if (squared >= least) continue;
      nearest = other;
      least = squared;
    }
    if (least >= leastKm ** 2) steps.push([east - easts[nearest], north - norths[nearest]]);
  }
  return steps;
}

/**
 * Where a fire has lately grown to, in degrees clockwise from north. Null if it has not grown, or has on all sides.
 * `passes` are those that count, in time order.
 */
export function headingOf(passes: readonly FirePass[]): number | null {
  if (passes.length < 2) return null;
  const from = passes[passes.length - 1].minute - RECENT_MINUTES;
  const { polar, byGoes } = kindsOf(passes);
  let steps = stepsOf(polar, from, LEAST_STEP_KM.polar);
  if (steps.length < LEAST_STEPS) {
    // The two GOES see one fire in two places, so each is compared only with itself.
    steps = byGoes.flatMap((scans) => stepsOf(scans, from, LEAST_STEP_KM.goes));
  }
  if (steps.length < LEAST_STEPS) return null;
  const sum = steps.reduce((a, b) => [a[0] + b[0], a[1] + b[1]]);
  const length = steps.reduce((total, step) => total + Math.hypot(...step), 0);
  return Math.hypot(...sum) >= LEAST_AGREEMENT * length ? bearingOf(sum) : null;
}
