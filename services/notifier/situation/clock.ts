import { shippedBoundaries } from '../../../lib/formats/read/shipped-boundaries.js';
import type { WatchArea } from '../areas/watch-areas.js';
import { timeZoneAt } from '../words/local-time.js';
import { linesOf } from './sheet.js';

/** Enough of an area's vertices to tell where most of it lies. */
const SAMPLES = 100;

const known = new WeakMap<WatchArea, string | undefined>();

function commonestZone({ counties, states, zones }: WatchArea): string | undefined {
  const shapes = counties.length + states.length > 0 ? shippedBoundaries().shapes : [];
  // A zone's border is often a county's, so a county is asked at its middle.
  const middles = shapes
    .filter(({ geoid }) => counties.includes(geoid) || states.includes(geoid.slice(0, 2)))
    .map(({ polygons }) => polygons.map(([ring]) => ring).sort((a, b) => b.length - a.length)[0])
    .map((ring) => [0, 1].map((axis) => ring.reduce((sum, at) => sum + at[axis], 0) / ring.length));
  const all = [
    ...middles,
    ...zones.flatMap(({ places }) => places.flatMap(({ geometry }) => linesOf(geometry).flat())),
  ];
  const votes = new Map<string, number>();
  for (let at = 0; at < all.length; at += Math.ceil(all.length / SAMPLES)) {
    const zone = timeZoneAt({ longitude: all[at][0], latitude: all[at][1] });
    votes.set(zone, (votes.get(zone) ?? 0) + 1);
  }
  return [...votes].sort(([, a], [, b]) => b - a).at(0)?.[0];
}

/** Its `time-zone`, or else the one in which most of it lies. Undefined for an area that is everywhere. */
export function timeZoneOfArea(area: WatchArea): string | undefined {
  if (!known.has(area)) known.set(area, area.timeZone ?? commonestZone(area));
  return known.get(area);
}
