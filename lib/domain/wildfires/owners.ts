// Which wildfire owns each patch of a fire: the one whose origin or earlier ground it grew from. The rule walks the
// patches in the order in which they burned, so the order in which rows and listings arrived plays no part.
import { extend } from '../../support/extend.js';
import { compareText } from '../../support/sorted.js';
import { MS_PER_MINUTE } from '../../support/time.js';
import { Plane, type Point } from '../geo/plane.js';
import type { Position } from '../geo/distance.js';
import type { Patch } from '../messages/sighting.js';
import { isEstablished, kindOf, reachOf, spanOf } from './listing.js';
import { COLD_MS, HANDICAP_KM, QUIET_MS, REACH_KM } from './thresholds.js';
import type { Listing } from './wildfire.js';

/** A wildfire near the fire that is to be shared out. */
export interface Claimant {
  id: string;
  listing?: Listing;
  /** What it owns of other fires, if it is large enough to throw spots. */
  ground: readonly Patch[];
  /** Whether its official perimeter holds a place. */
  holds?: (place: Position) => boolean;
}

interface Spot {
  point: Point;
  at: number;
}

interface Claim {
  id: string;
  listing?: Listing;
  holds?: Claimant['holds'];
  /** It takes ground that is first seen in this time. New ground puts the end off. */
  from: number;
  to: number;
  /** Its origin, its ground elsewhere, and what it has taken here. */
  spots: Spot[];
}

const kmBetween = (a: Point, b: Point): number => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);

/** From a spot to the nearest of those that were there by its time. */
function gapKm({ point, at }: Spot, others: readonly Spot[]): number {
  let least = Infinity;
  for (const other of others) if (other.at <= at) least = Math.min(least, kmBetween(point, other.point));
  return least;
}

const isOpen = ({ from, to }: Claim, { at }: Spot): boolean => from <= at && at <= to;

const isContained = ({ listing }: Claim, { at }: Spot): boolean => at > (listing?.containedAt ?? Infinity);

/** Those that pass a test, if any do. */
function preferring(claims: Claim[], test: (claim: Claim) => boolean | undefined): Claim[] {
  const passed = claims.length > 1 ? claims.filter(test) : claims;
  return passed.length > 0 ? passed : claims;
}

/** The id of each patch's owner, or null for heat that grew from nobody's ground. */
export function ownersOf(patches: readonly Patch[], claimants: readonly Claimant[]): (string | null)[] {
  if (claimants.length === 0) return patches.map(() => null);
  const plane = new Plane(patches[0]);
  const spotOf = ({ latitude, longitude, firstMinute }: Patch): Spot => ({
    point: plane.pointOf(latitude, longitude),
    at: firstMinute * MS_PER_MINUTE,
  });
  const spots = patches.map(spotOf);

  /** Heat that did not grow from older heat of this fire. */
  const isStart = (spot: Spot): boolean =>
    !spots.some(
      (other) => other.at < spot.at - QUIET_MS / 2 && kmBetween(spot.point, other.point) <= REACH_KM,
    );

  function claimOf({ id, listing, ground, holds }: Claimant): Claim[] {
    const elsewhere = ground.map(spotOf);
    const times = ground.map(({ firstMinute, lastMinute }) => (lastMinute ?? firstMinute) * MS_PER_MINUTE);
    const [from, listedTo] = listing ? spanOf(listing) : [-Infinity, Math.max(...times) + COLD_MS];
    const claim = { id, listing, holds, from, to: listedTo, spots: elsewhere };
    for (const { at } of elsewhere) claim.to = Math.max(claim.to, at + QUIET_MS);
    const open = spots.filter((spot) => isOpen(claim, spot));
    // Of two fires that come near each other, only the later can be a spot from the other.
    const throwKm = listing ? Math.min(reachOf(listing).radiusKm, 2 * REACH_KM) : REACH_KM;
    const isSpot = open.some((spot) => spot.at === spots[0].at && gapKm(spot, elsewhere) <= throwKm);
    if (!listing) return isSpot ? [claim] : [];
    const origin = plane.pointOf(listing.latitude, listing.longitude);
    const { radiusKm } = reachOf(listing);
    const isAtOrigin = open.some(
      (spot) => kmBetween(spot.point, origin) <= radiusKm && (isEstablished(listing) || isStart(spot)),
    );
    const isMapped = holds && patches.some((patch, at) => isOpen(claim, spots[at]) && holds(patch));
    if (!isSpot && !isAtOrigin && !isMapped) return [];
    return [extend(claim, { spots: [{ point: origin, at: -Infinity }, ...elsewhere] })];
  }

  const all = claimants.flatMap(claimOf).sort((a, b) => compareText(a.id, b.id));
  // A wildfire can run over the site of a planned burn, and a listing says more than unlisted heat nearby.
  const claims =
    (['wildfire', 'prescribed', 'unlisted'] as const)
      .map((kind) => all.filter(({ listing }) => kindOf(listing) === kind))
      .find((some) => some.length > 0) ?? [];

  const unowned: Spot[] = [];
  return spots.map((spot, at) => {
    const open = claims.filter((claim) => isOpen(claim, spot));
    const mapped = preferring(open, ({ holds }) => holds?.(patches[at]));
    // An agency closes the record of a wildfire that another has overrun, or that it manages as part of another.
    const rivals = preferring(mapped, (claim) => !isContained(claim, spot));
    // What one pass first saw did not grow from itself, and is parted by what was there before.
    const before = { ...spot, at: spot.at - 1 };
    const gaps = rivals.map((claim) =>
      rivals.length > 1 ? gapKm(before, claim.spots) + (isEstablished(claim.listing) ? 0 : HANDICAP_KM) : 0,
    );
    const owner = rivals.at(gaps.indexOf(Math.min(...gaps)));
    // A call beside older heat does not take over that heat's growth.
    const isOlderHeat =
      owner &&
      !isEstablished(owner.listing) &&
      unowned.length > 0 &&
      gapKm(spot, unowned) < gapKm(spot, owner.spots);
    if (!owner || isOlderHeat) {
      unowned.push(spot);
      return null;
    }
    owner.spots.push(spot);
    owner.to = Math.max(owner.to, spot.at + QUIET_MS);
    return owner.id;
  });
}
