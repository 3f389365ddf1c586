import type { Position } from '../geo/distance.js';
import type { Fire } from './fire.js';
import type { Incident } from './incident.js';

/** About 2 km square of a fire. */
export interface Patch extends Position {
  firstMinute: number;
  /** These two are null in a sighting of format 2. */
  lastMinute: number | null;
  pixels: number | null;
  /** Its part of the fire's size. A fire's patches add up to 1. */
  share: number;
}

/**
 * What the satellites have shown of a fire, without its static heat. Every figure is a set's size, a maximum or
 * an integral over time, so none grows with how often a satellite scans or with how many saw the same thing.
 */
export interface Evidence extends Position {
  /** From its centre to a corner of the box around its pixels. */
  radiusKm: number;
  firstMinute: number;
  lastMinute: number;
  /** Distinct cells in which a polar satellite saw fire, and how many of them MODIS saw. */
  pixels: number;
  modisPixels: number;
  /** FRP integrated over time, by the GOES that saw most. */
  energyMwh: number;
  /** The whole fire's highest FRP: in one polar pass, or over half an hour of GOES scans. */
  peakMw: number;
  nightMw: number;
  /** The highest in the hour up to its last detection. */
  recentMw: number;
  /** For how long one GOES has seen it without a break, summed. */
  burningHours: number;
  /** How long ago it reached half its present number of cells. Heat that does not spread grows stale. */
  staleDays: number;
  estimateAcres: number;
  headingDegrees: number | null;
  patches: Patch[];
}

/** How far the live feeds can be trusted. Times are milliseconds since 1970. */
export interface FeedState {
  /** Sources are catching up: alerts wait until this time, or for the next state. */
  hold_until: number | null;
  /** The sources have delivered what there is up to this time, so silence before it is real. */
  complete_through: number | null;
  /** By how much this machine's clock is fast. `hold_until` is on that clock, and `complete_through` on the true one. */
  clock_ahead_ms?: number | null;
}

/** `schemas/sighting.avsc`: all that the scorer learns of the world. It holds a fire, an incident or the feeds' state. */
export interface Sighting {
  fire?: Fire | null;
  /** Beside a fire that burns now. Absent for static heat, and for history. */
  evidence?: Evidence | null;
  /** The id of a fire whose rows have been removed or pruned. */
  gone?: string | null;
  incident?: Incident | null;
  feeds?: FeedState | null;
}
