import type { Kind } from '../wildfires/wildfire.js';

/** What one pass of a satellite saw. */
export interface Seen {
  minute: number;
  satellite: number;
  /** Of 375 m, as in `geo/cell.ts`. */
  cells: number[];
  /** The power of the `withFrp` detections that had any. */
  frpKw: number;
  withFrp: number;
}

/** All that an outlook is made from: one wildfire, or several that have joined, as known at `now`. */
export interface Situation {
  now: number;
  wildfireIds: string[];
  kind: Kind;
  /** Percent, weighted by size. A listing without one counts as 0. */
  containment: number;
  beganAt: number;
  /** In time order: the polar passes of the last `BURNED_HOURS`, and GOES's of the last `WARM_HOURS`. */
  passes: Seen[];
}

/** Ground that was seen burning this long ago counts as burned. */
export const BURNED_HOURS = 20 * 24;

/** As long as a wildfire counts as burning. */
export const WARM_HOURS = 48;
