import { ACRES_PER_KM2 } from '../geo/distance.js';

/** A wildfire of this size is large. */
export const LARGE_ACRES = 1000;

/** Of a circle with this area. */
export const radiusKmOf = (acres: number): number => Math.sqrt(acres / ACRES_PER_KM2 / Math.PI);
