import type { PassId } from './identity.js';

/** A revised pass comes back with its rows moved and its time shifted by up to this much. */
export const REVISION_WINDOW_MINUTES = 10;

/**
 * Whether the same satellite has a pass of a better tier close in time to `passes[index]`. The answer
 * depends only on which passes exist, never on the order in which they came. `passes` is in time order.
 */
export function isReplaced(passes: readonly PassId[], index: number): boolean {
  const { minute, satellite, tier } = passes[index];
  for (let step = -1; step <= 1; step += 2) {
    for (let at = index + step; at >= 0 && at < passes.length; at += step) {
      const other = passes[at];
      if (Math.abs(other.minute - minute) > REVISION_WINDOW_MINUTES) break;
      if (other.satellite === satellite && other.tier > tier) return true;
    }
  }
  return false;
}
