import type { Detections } from '../../../lib/domain/detections/batch.js';
import { Satellite } from '../../../lib/domain/detections/codes.js';

const hasTwoDecimals = (degrees: number): boolean => Math.round(degrees * 1e5) % 1000 === 0;

/**
 * Two decimals span several VIIRS pixels, and neighbours often share one FRP, so real pixels become repeats.
 * Counts the rows at another's time and position, if the whole batch is that coarse.
 */
export function countCoarseRepeats({ length, latitude, longitude, minute, satellite }: Detections): number {
  const spots = new Set<string>();
  for (let row = 0; row < length; row++) {
    const isCoarse = hasTwoDecimals(latitude[row]) && hasTwoDecimals(longitude[row]);
    if (!isCoarse || satellite[row] === Satellite.WildfireDB) return 0;
    spots.add(`${minute[row]} ${satellite[row]} ${latitude[row]} ${longitude[row]}`);
  }
  return length - spots.size;
}
