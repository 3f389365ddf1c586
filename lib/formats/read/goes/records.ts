import { CountyLocator, NO_COUNTY } from '../../../domain/counties/locator.js';
import { geoidText } from '../../../domain/detections/codes.js';
import { correctParallax } from '../../../domain/geo/geostationary.js';
import { loadLandGrid } from '../../../ml/land-grid-file.js';
import type { PlainRecord } from '../records.js';
import { shippedBoundaries } from '../shipped-boundaries.js';
import type { Scan } from './scan.js';

/**
 * FIRMS and HMS give the same pixels uncorrected. Moved any further, a pixel would not link to its copy, which
 * would then found a fire of its own.
 */
export const MOST_SHIFT_KM = 3.4;

let locator: CountyLocator | undefined;

/** A scan's fire pixels in FIRMS's column names, corrected for parallax. */
export function recordsOf({ satellite, startedAt, viewpoint, pixels }: Scan): PlainRecord[] {
  return pixels.map((seen) => {
    const grid = loadLandGrid();
    const position = correctParallax(seen, viewpoint, (at) => grid.heightM(at), MOST_SHIFT_KM);
    const { latitude, longitude } = position;
    locator ??= new CountyLocator(shippedBoundaries());
    // A row replaces its copies within a county, so one that was moved over a line stays in the county of its copies.
    const geoid = locator.locate(seen.latitude, seen.longitude);
    const hasCrossed = geoid !== NO_COUNTY && geoid !== locator.locate(latitude, longitude);
    return {
      latitude: Number(latitude.toFixed(5)),
      longitude: Number(longitude.toFixed(5)),
      acq_date: startedAt,
      satellite,
      // NOAA's own product is never revised, and outranks the copies that others make of it.
      version: 'standard',
      confidence: seen.mask,
      frp: seen.powerMw,
      geoid: hasCrossed ? geoidText(geoid) : null,
    };
  });
}
