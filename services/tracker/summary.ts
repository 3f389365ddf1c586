import { SATELLITES, geoidText, isGeostationary } from '../../lib/domain/detections/codes.js';
import { firstPassFrom } from '../../lib/domain/detections/passes.js';
import { CELL_AREA_KM2, cellLatitude, cellLongitude } from '../../lib/domain/geo/cell.js';
import { wrapLongitude, type Position } from '../../lib/domain/geo/distance.js';
import type { Fire } from '../../lib/domain/messages/fire.js';
import { MINUTES_PER_DAY, MS_PER_MINUTE, isoOfMinute } from '../../lib/support/time.js';
import { kinds } from './kinds.js';
import { livePasses, type FirePass, type FireRecord, type StoredFire } from './record.js';
import { trails } from './running.js';

const areaKm2 = (pixels: number): number => Math.round(pixels * CELL_AREA_KM2 * 100) / 100;

/** The cells that place a fire: its polar pixels, or GOES's coarser ones while it has no others. */
export function footprint(passes: readonly FirePass[]): { cells: Set<number>; isGoes: boolean } {
  const polar = passes.filter(({ satellite }) => !isGeostationary(satellite));
  const cells = new Set<number>();
  for (const pass of polar.length > 0 ? polar : passes) for (const cell of pass.cells) cells.add(cell);
  return { cells, isGoes: polar.length === 0 };
}

/** Sums whole millionths of a degree, so that the order of the cells never shows. */
function centreOf(cells: readonly number[]): Position {
  const origin = Math.round(cellLongitude(cells[0]) * 1e6);
  let latitudes = 0;
  let longitudes = 0;
  for (const cell of cells) {
    const longitude = Math.round(cellLongitude(cell) * 1e6);
    latitudes += Math.round(cellLatitude(cell) * 1e6);
    longitudes += longitude - 360e6 * Math.round((longitude - origin) / 360e6);
  }
  return {
    latitude: Math.round(latitudes / cells.length / 100) / 1e4,
    longitude: wrapLongitude(Math.round(longitudes / cells.length / 100) / 1e4),
  };
}

const [kindsOf, trailOf] = [kinds(), trails()];

export function summarise({ id, record }: StoredFire, absorbed: string[] = []): Fire {
  const { live: passes, polar, polarDetections, polarFrpKw, goesDetections } = kindsOf(record.passes);
  const lastMinute = passes[passes.length - 1].minute;
  const passesDayBefore = firstPassFrom(polar, lastMinute - MINUTES_PER_DAY + 1);
  let peakKw = 0;
  for (const pass of polar) peakKw = Math.max(peakKw, pass.peakKw);
  const trail = trailOf(polar.length > 0 ? polar : passes);
  const pixels = polar.length > 0 ? trail.cells.length : 0;
  const pixelsDayBefore = passesDayBefore > 0 ? trail.counts[passesDayBefore - 1] : 0;
  const { latitude, longitude } = trail.once(centreOf);
  const counties =
    record.counties.length > 1 ? record.counties.toSorted((a, b) => b.rows - a.rows) : record.counties;
  return {
    id,
    absorbed,
    first_detected_at: passes[0].minute * MS_PER_MINUTE,
    last_detected_at: lastMinute * MS_PER_MINUTE,
    latitude,
    longitude,
    geoids: counties.map(({ geoid }) => geoidText(geoid)),
    detections: polarDetections,
    fire_intensity: polarFrpKw / 1000,
    peak_frp_mw: peakKw / 1000,
    goes_detections: goesDetections,
    pixels,
    area_km2: areaKm2(pixels),
    growth_km2_24h: areaKm2(pixels - pixelsDayBefore),
  };
}

export interface TimelineEntry {
  time: string;
  satellite: string;
  detections: number;
  /** The whole fire's power in this pass. Null if the satellite measures none. */
  frp_mw: number | null;
  /** Area seen burning up to and including this pass. */
  area_km2: number;
}

export function timelineOf(record: FireRecord): TimelineEntry[] {
  const pixels = new Set<number>();
  return livePasses(record).map((pass) => {
    if (!isGeostationary(pass.satellite)) for (const cell of pass.cells) pixels.add(cell);
    return {
      time: isoOfMinute(pass.minute),
      satellite: SATELLITES[pass.satellite],
      detections: pass.detections,
      frp_mw: pass.withFrp > 0 ? pass.frpKw / 1000 : null,
      area_km2: areaKm2(pixels.size),
    };
  });
}
