import { MS_PER_DAY } from '../../support/time.js';
import { sizedAt } from '../incidents/times.js';
import { spanOf } from './listing.js';
import { COLD_MS, QUIET_MS } from './thresholds.js';
import type { Facts, Wildfire } from './wildfire.js';

export type Status = 'burning' | 'quiet' | 'out';

/** From its first sign of fire until it is out. */
export function lifeOf({ listing, parts }: Facts): [from: number, to: number] {
  const [from, to] = listing ? spanOf(listing) : [Infinity, -Infinity];
  return [
    Math.min(from, ...parts.map(({ firstSeenAt }) => firstSeenAt)),
    Math.max(to, ...parts.map(({ lastSeenAt }) => lastSeenAt + (listing ? QUIET_MS : COLD_MS))),
  ];
}

/** `asOf` is the time up to which the feeds have been heard, since their silence puts no fire out. */
export function statusOf(wildfire: Wildfire, asOf: number): Status {
  const { listing, activeAt } = wildfire;
  if (asOf - (activeAt ?? -Infinity) < QUIET_MS) return 'burning';
  if (listing?.containment === 100 || asOf > lifeOf(wildfire)[1]) return 'out';
  // Cloud can hide a fire that its agency goes on measuring.
  return listing && activeAt === null && asOf - sizedAt(listing) < QUIET_MS ? 'burning' : 'quiet';
}

export const beganAt = ({ listing, firstSeenAt }: Wildfire): number =>
  Math.min(listing?.discovered_at ?? Infinity, firstSeenAt ?? Infinity);

/** Null without heat, which is not to say that it has not grown. */
export function growthAt(
  { growth, lastSeenAt, activeAt, together, id }: Wildfire,
  asOf: number,
): number | null {
  const last = together?.wildfire_ids[0] === id ? activeAt : lastSeenAt;
  return growth && (asOf - (last as number) <= MS_PER_DAY ? growth.latest : 0);
}
