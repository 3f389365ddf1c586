import { MS_PER_DAY, MS_PER_HOUR } from '../../support/time.js';
import type { Incident } from '../messages/incident.js';

/** The one size that is shown everywhere, and where it is from. */
export interface Size {
  size_acres: number;
  size_source: 'official' | 'estimate';
}

export type OfficialSize = Pick<Incident, 'acres' | 'sized_at' | 'seen_at'>;

export interface EstimatedSize {
  estimate_acres: number;
  /** Milliseconds since 1970. */
  last_detected_at: number;
}

export const sizedAt = ({ sized_at, seen_at }: OfficialSize): number => sized_at ?? seen_at;

/** A size given this long after the last heat has had time to take all of it in. */
const SETTLED_MS = 12 * MS_PER_HOUR;

/** A size is stale once the fire has burned on for this long without a new one. */
const STALE_MS = 2 * MS_PER_DAY;

/** How many times the official size an estimate must be to replace a fresh one, and a stale one. */
const FAR_AHEAD = 3;
const AHEAD = 1.5;

/** One pixel is 35 acres or more, whatever burns in it, so a smaller lead says nothing. */
const LEAST_LEAD_ACRES = 300;

function isBehind(acres: number, at: number, { estimate_acres, last_detected_at }: EstimatedSize): boolean {
  const burnedOnMs = last_detected_at - at;
  if (burnedOnMs <= -SETTLED_MS || estimate_acres - acres < LEAST_LEAD_ACRES) return false;
  return estimate_acres > acres * (burnedOnMs > STALE_MS ? AHEAD : FAR_AHEAD);
}

/** The official size while it is fresh and not far behind the satellites, else the estimate. */
export function sizeOf(official: OfficialSize | undefined, estimated: EstimatedSize): Size;
export function sizeOf(official: OfficialSize | undefined, estimated?: EstimatedSize): Size | undefined;
export function sizeOf(official: OfficialSize | undefined, estimated?: EstimatedSize): Size | undefined {
  if (official?.acres && !(estimated && isBehind(official.acres, sizedAt(official), estimated)))
    return { size_acres: official.acres, size_source: 'official' };
  return estimated && { size_acres: estimated.estimate_acres, size_source: 'estimate' };
}
