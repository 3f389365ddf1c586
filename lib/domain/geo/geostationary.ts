import { KM_PER_DEGREE, cosDegrees, wrapLongitude, type Position } from './distance.js';

/** Where a geostationary imager stands, and the ellipsoid that it looks at. */
export interface Viewpoint {
  longitude: number;
  /** From the Earth's centre. */
  distanceM: number;
  equatorM: number;
  poleM: number;
}

const DEGREES = 180 / Math.PI;

/** Where the line of sight at two scan angles, in radians, meets the sea's level. Undefined off the Earth. */
export function positionOfScan(x: number, y: number, viewpoint: Viewpoint): Position | undefined {
  const { distanceM, equatorM, poleM } = viewpoint;
  const flattening = (equatorM / poleM) ** 2;
  // The line's direction: towards the Earth's centre, to the east and to the north.
  const [inward, east, north] = [Math.cos(x) * Math.cos(y), Math.sin(x), Math.cos(x) * Math.sin(y)];
  const stretch = inward ** 2 + east ** 2 + flattening * north ** 2;
  const root = (distanceM * inward) ** 2 - stretch * (distanceM ** 2 - equatorM ** 2);
  if (!(root >= 0)) return undefined;
  const range = (distanceM * inward - Math.sqrt(root)) / stretch;
  const front = distanceM - range * inward;
  return {
    latitude: DEGREES * Math.atan((flattening * range * north) / Math.hypot(front, range * east)),
    longitude: wrapLongitude(viewpoint.longitude + DEGREES * Math.atan((range * east) / front)),
  };
}

/**
 * Raised ground appears farther from the satellite than it is, by its height times the tangent of the view's
 * angle from the zenith. This moves a position back by that, or by `mostKm`.
 */
export function correctParallax(
  seen: Position,
  viewpoint: Viewpoint,
  heightM: (position: Position) => number,
  mostKm = Infinity,
): Position {
  const latitude = seen.latitude / DEGREES;
  const apart = (viewpoint.longitude - seen.longitude) / DEGREES;
  // The direction of the satellite from the ground, in Earth radii.
  const radii = viewpoint.distanceM / viewpoint.equatorM;
  const east = radii * Math.sin(apart);
  const north = -radii * Math.sin(latitude) * Math.cos(apart);
  const up = radii * Math.cos(latitude) * Math.cos(apart) - 1;

  let position = seen;
  // The height that counts is that of the corrected position, which the second round has found well enough.
  for (let round = 0; round < 2; round++) {
    const degrees = Math.min(heightM(position) / 1000 / up, mostKm / Math.hypot(east, north)) / KM_PER_DEGREE;
    position = {
      latitude: seen.latitude + north * degrees,
      longitude: wrapLongitude(seen.longitude + (east * degrees) / cosDegrees(seen.latitude)),
    };
  }
  return position;
}
