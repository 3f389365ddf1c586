import {
  KM_PER_DEGREE,
  cosDegrees,
  distanceKm,
  wrapLongitude,
  type Position,
} from '../../lib/domain/geo/distance.js';
import { firstAtLeast } from '../../lib/support/sorted.js';
import usTowns, { type Town } from './towns.extract.js';

const KM_PER_MILE = 1.609344;
/** A town further off says less than the county does. */
const MAX_KM = 160;
const COMPASS = ['N', 'NE', 'E', 'SE', 'S', 'SW', 'W', 'NW'];

/** From south to north. */
let index: { towns: Town[]; latitudes: number[] } | undefined;

/** Loaded at the first alert, which most commands never raise. */
function loadTowns(): NonNullable<typeof index> {
  const towns = usTowns();
  return { towns, latitudes: towns.map(({ latitude }) => latitude) };
}

/** All the way round the globe. */
export function townsBetween(south: number, north: number): Town[] {
  const { towns, latitudes } = (index ??= loadTowns());
  return towns.slice(firstAtLeast(latitudes, south), firstAtLeast(latitudes, north));
}

function nearestTown(position: Position): { nearest?: Town; nearestKm: number } {
  const { towns, latitudes } = (index ??= loadTowns());
  const start = firstAtLeast(latitudes, position.latitude);
  let nearest: Town | undefined;
  let nearestKm = MAX_KM;
  const mayBeNearer = (at: number): boolean =>
    Math.abs(latitudes[at] - position.latitude) * KM_PER_DEGREE <= nearestKm;
  for (let step = 0; mayBeNearer(start + step) || mayBeNearer(start - step - 1); step++) {
    for (const at of [start + step, start - step - 1].filter(mayBeNearer)) {
      const km = distanceKm(towns[at], position);
      if (km < nearestKm) [nearest, nearestKm] = [towns[at], km];
    }
  }
  return { nearest, nearestKm };
}

/** `9 mi NE of Ukiah`, with the town's state if that is not `state`. Undefined far from any town. */
export function whereabouts(position: Position, state: string): string | undefined {
  const { nearest, nearestKm } = nearestTown(position);
  if (!nearest) return undefined;
  const name = nearest.state === state ? nearest.name : `${nearest.name}, ${nearest.state}`;
  const miles = Math.round(nearestKm / KM_PER_MILE);
  if (miles < 2) return `near ${name}`;
  const east = wrapLongitude(position.longitude - nearest.longitude) * cosDegrees(position.latitude);
  const eighths = Math.round((Math.atan2(east, position.latitude - nearest.latitude) * 4) / Math.PI);
  return `${miles} mi ${COMPASS[(eighths + 8) % 8]} of ${name}`;
}
