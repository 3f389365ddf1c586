// Which incidents a fire holds. The rule reads only what is known of both now, so the order of arrival plays no part.
import { compareText } from '../../support/sorted.js';
import { MS_PER_DAY, MS_PER_MINUTE } from '../../support/time.js';
import { isGeostationary } from '../detections/codes.js';
import { cellLatitude, cellLongitude } from '../geo/cell.js';
import { ACRES_PER_KM2, distanceKm, type Position } from '../geo/distance.js';
import type { Incident } from '../messages/incident.js';
import { spokenName } from './name.js';
import { sizeOf, sizedAt, type EstimatedSize, type Size } from './size.js';

/** One pixel of a fire, and when it was first and last seen, in milliseconds since 1970. */
interface Spot extends Position {
  isGoes: boolean;
  first: number;
  last: number;
}

/** Where and when a fire burned. */
export interface Heat {
  id: string;
  /** In the order in which they were first seen. */
  spots: Spot[];
  /** Where it was first seen, and how far from there it has gone. */
  start: Position;
  radiusKm: number;
  first: number;
  last: number;
}

export function heatOf(
  id: string,
  passes: readonly { minute: number; satellite: number; cells: number[] }[],
): Heat {
  const spots = new Map<number, Spot>();
  for (const { minute, satellite, cells } of passes) {
    const [at, isGoes] = [minute * MS_PER_MINUTE, isGeostationary(satellite)];
    for (const cell of cells) {
      const key = isGoes ? -cell : cell;
      const spot = spots.get(key);
      if (spot) spot.last = at;
      else
        spots.set(key, {
          latitude: cellLatitude(cell),
          longitude: cellLongitude(cell),
          isGoes,
          first: at,
          last: at,
        });
    }
  }
  const [first, last] = [passes[0], passes[passes.length - 1]].map(({ minute }) => minute * MS_PER_MINUTE);
  const all = [...spots.values()];
  const radiusKm = all.reduce((most, spot) => Math.max(most, distanceKm(spot, all[0])), 0);
  return { id, spots: all, start: all[0], radiusKm, first, last };
}

/** How far a pixel can lie from the ground that burns. */
const SLACK_KM = { polar: 1.5, goes: 3 };

/** A fast fire has left its origin by the first pass, but seldom by more than this. */
const MOST_RUN_KM = 3;

/** A small incident where heat is old is a call about a refinery, or about a fire that has its own record. */
const SMALL_ACRES = 100;

/** A smaller incident does not fall apart into several fires. */
const SPLINTERING_ACRES = 300;
const SPLINTER_KM = { polar: 3, goes: 6 };
const REKINDLING_MS = 14 * MS_PER_DAY;

const LONGEST_GROWTH_MS = 120 * MS_PER_DAY;

/** A complex's acres are those of several fires, and a prescribed burn's those of a whole plan. */
const burnedAcres = ({ type, acres }: Incident): number => (type === 'WF' ? (acres ?? 0) : 0);

const circleKm = (incident: Incident): number => Math.sqrt(burnedAcres(incident) / ACRES_PER_KM2 / Math.PI);
const runKm = (incident: Incident): number => Math.min(circleKm(incident), MOST_RUN_KM);

/** An incident's fire has a pixel within this distance of its origin. */
export const originReachKm = (incident: Incident): number => SLACK_KM.goes + runKm(incident);

/** No part of it lies further from its origin: a fire that runs one way is several times as long as wide. */
export const farthestKm = (incident: Incident): number => originReachKm(incident) + 4 * circleKm(incident);

/** When it is known to have burned: from its discovery until its size last changed. */
export function burningTime(incident: Incident): [from: number, to: number] {
  // A prescribed burn is listed months ahead.
  const began =
    incident.type === 'RX'
      ? Math.max(incident.discovered_at, sizedAt(incident) - MS_PER_DAY)
      : incident.discovered_at;
  const end = Math.max(began + MS_PER_DAY / 2, sizedAt(incident)) + MS_PER_DAY;
  return [began - MS_PER_DAY, Math.min(end, began + LONGEST_GROWTH_MS)];
}

/** How many of the fire's pixels can be this incident's. 0 unless one of them is at its origin. */
export function claimOn({ spots, start, radiusKm, first, last }: Heat, incident: Incident): number {
  const [from, to] = burningTime(incident);
  if (first > to || last < from || distanceKm(start, incident) > radiusKm + originReachKm(incident)) return 0;
  const [run, farthest] = [runKm(incident), farthestKm(incident)];
  let [pixels, isAtOrigin] = [0, false];
  for (const spot of spots) {
    if (spot.first > to) break;
    const km = distanceKm(spot, incident);
    const isNear = km <= run + (spot.isGoes ? SLACK_KM.goes : SLACK_KM.polar);
    if (isNear && spot.first < from && burnedAcres(incident) < SMALL_ACRES) return 0;
    if (spot.last < from || km > farthest) continue;
    pixels++;
    isAtOrigin ||= isNear;
  }
  return isAtOrigin ? pixels : 0;
}

/** The one fire that holds an incident, if any of these does. */
export function holderOf(incident: Incident, fires: readonly Heat[]): Heat | undefined {
  return fires
    .map((heat) => ({ heat, claim: claimOn(heat, incident) }))
    .filter(({ claim }) => claim > 0)
    .sort((a, b) => b.claim - a.claim || compareText(a.heat.id, b.heat.id))
    .at(0)?.heat;
}

/** Whether a fire is where and when a piece of this incident could be. `isSplinter` settles it. */
export function maySplinter(heat: Heat, incident: Incident): boolean {
  const [from, to] = burningTime(incident);
  return (
    burnedAcres(incident) >= SPLINTERING_ACRES &&
    heat.first >= from &&
    heat.first <= to + REKINDLING_MS &&
    distanceKm(heat.start, incident) <= farthestKm(incident)
  );
}

/** A spot fire, a flare-up or a stray pixel: a lesser fire that began beside ground which `holder` burned. */
export function isSplinter(heat: Heat, holder: Heat): boolean {
  const [start] = heat.spots;
  const km = start.isGoes ? SPLINTER_KM.goes : SPLINTER_KM.polar;
  return (
    heat.spots.length < holder.spots.length &&
    holder.spots.some((spot) => (start.isGoes || !spot.isGoes) && distanceKm(spot, start) <= km)
  );
}

const KINDS = ['RX', 'CX', 'WF'];

/** Wildfires, then complexes, then prescribed burns; of each the largest first. */
export const byProminence = (a: Incident, b: Incident): number =>
  KINDS.indexOf(b.type) - KINDS.indexOf(a.type) ||
  (b.acres ?? 0) - (a.acres ?? 0) ||
  a.discovered_at - b.discovered_at ||
  compareText(a.id, b.id);

/** A fire's incidents. */
export interface Link {
  /** In order of prominence, under their listed names. */
  incidents: Incident[];
  /** Set for a splinter: the fire that holds them. */
  partOf?: string;
}

/** A large incident without a name yet must not be called after a small one beside it. */
export const nameOf = ({ incidents }: Link): string | null =>
  incidents.length > 0 ? spokenName(incidents[0]) : null;

/**
 * The official size is that of the incident whose name the fire bears, since no agency has published a sum. The
 * satellites see the others too, so their acres are allowed for in judging whether it is behind.
 */
export function sizeOfFire({ incidents, partOf }: Link, estimated: EstimatedSize): Size {
  const [leading, ...others] = partOf ? [] : incidents.filter(({ type }) => type === 'WF');
  const ownAcres = estimated.estimate_acres - others.reduce((sum, other) => sum + burnedAcres(other), 0);
  const size = sizeOf(leading, { ...estimated, estimate_acres: ownAcres });
  return size.size_source === 'official' ? size : { ...size, size_acres: estimated.estimate_acres };
}
