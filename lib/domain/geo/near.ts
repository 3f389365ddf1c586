import { KM_PER_DEGREE, cosDegrees, type Box, type Position } from './distance.js';

/** Holds everything within `km` of a position. Its longitudes may run past 180°, by less than a turn in all. */
export function boxAround({ latitude, longitude }: Position, km: number): Box {
  const up = km / KM_PER_DEGREE;
  const across = Math.min(179.9, up / cosDegrees(Math.min(90, Math.abs(latitude) + up)));
  return [
    longitude - across,
    Math.max(-90, latitude - up),
    longitude + across,
    Math.min(89.9, latitude + up),
  ];
}
