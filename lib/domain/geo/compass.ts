import { cosDegrees, wrapLongitude, type Position } from './distance.js';

const POINTS = ['N', 'NE', 'E', 'SE', 'S', 'SW', 'W', 'NW'];

/** From 0 up to 360, clockwise from north. */
export function bearingDegrees(from: Position, to: Position): number {
  const east = wrapLongitude(to.longitude - from.longitude) * cosDegrees((from.latitude + to.latitude) / 2);
  return ((Math.atan2(east, to.latitude - from.latitude) * 180) / Math.PI + 360) % 360;
}

/** The nearest of eight points, such as `NE`. */
export const compassPoint = (degrees: number): string => POINTS[Math.round(degrees / 45) % 8];
