import { MINUTES_PER_DAY } from '../../lib/support/time.js';

// Two detections are in one fire when they are this near in space and time, directly or through others.
// Distance is between the centres of their 375 m cells. Stored fires were grouped with these values.

/** Spans a pixel that a pass missed, and MODIS's 1 km pixels away from the centre of a scan. */
export const POLAR_LINK_KM = 2;

/** Where either detection is from GOES, whose pixels are 2 km and more and shift with the viewing angle. */
export const GOES_LINK_KM = 4;

/** A fire is closed after this long without a detection. */
export const GAP_MINUTES = 5 * MINUTES_PER_DAY;
