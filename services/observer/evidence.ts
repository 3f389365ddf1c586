import { firstPassFrom } from '../../lib/domain/detections/passes.js';
import { CELL_AREA_KM2 } from '../../lib/domain/geo/cell.js';
import { KM_PER_DEGREE, cosDegrees, wrapLongitude, type Position } from '../../lib/domain/geo/distance.js';
import type { Evidence, Patch } from '../../lib/domain/messages/sighting.js';
import { MINUTES_PER_DAY } from '../../lib/support/time.js';
import { GAP_MINUTES, estimateAcres, headingOf, type FirePass } from '../tracker/index.js';
import { burnsOf, type Burn } from './burns.js';
import { powerOf } from './power.js';

/** A MODIS pixel covers seven cells, though seldom with fire all through. */
const CELLS_PER_MODIS_PIXEL = 3;

/** The energy that a cell radiates in burning: about 0.6 kg of fuel a square metre, as in grass and brush. */
const MWH_PER_CELL = 60;

/** A patch's size is its polar pixels and its part of GOES's energy. */
function patchesOf(burns: readonly Burn[], energyMwh: number): Patch[] {
  const cellsPerMw = energyMwh / MWH_PER_CELL / (burns.reduce((sum, { goesMw }) => sum + goesMw, 0) || 1);
  const patches: (Patch & { lastMinute: number; pixels: number })[] = [];
  let total = 0;
  for (const burn of burns) {
    // A single scan has no energy yet, and still needs its place.
    const pixels = Number(burn.polarPasses > 0);
    const cells = pixels + burn.goesMw * cellsPerMw || 0.01;
    const { firstMinute, lastMinute } = burn;
    if (burn.patch < patches.length) {
      const patch = patches[burn.patch];
      patch.share += cells;
      patch.pixels += pixels;
      patch.lastMinute = Math.max(patch.lastMinute, lastMinute);
    } else {
      const { latitude, longitude } = roundedPosition(burn.latitude, burn.longitude);
      patches.push({ latitude, longitude, firstMinute, share: cells, lastMinute, pixels });
    }
    total += cells;
  }
  for (const patch of patches) patch.share /= total;
  return patches;
}

const roundedPosition = (latitude: number, longitude: number): Position => ({
  latitude: Math.round(latitude * 1e4) / 1e4,
  longitude: Math.round(longitude * 1e4) / 1e4,
});

function extentOf(cells: readonly Position[]): Position & { radiusKm: number } {
  const origin = cells[0].longitude;
  let [south, north, west, east, latitudes, eastings] = [90, -90, 0, 0, 0, 0];
  for (const cell of cells) {
    const y = cell.latitude;
    const x = wrapLongitude(cell.longitude - origin);
    south = Math.min(south, y);
    north = Math.max(north, y);
    west = Math.min(west, x);
    east = Math.max(east, x);
    latitudes += y;
    eastings += x;
  }
  const { latitude, longitude } = roundedPosition(
    latitudes / cells.length,
    wrapLongitude(origin + eastings / cells.length),
  );
  return {
    latitude,
    longitude,
    radiusKm: (Math.hypot(north - south, (east - west) * cosDegrees(south)) * KM_PER_DEGREE) / 2,
  };
}

/** Static heat keeps a tracked fire open for years. Without it, what came before a gap was another fire. */
function latestSpell(passes: readonly FirePass[]): readonly FirePass[] {
  for (let start = passes.length - 1; ;) {
    const earlier = firstPassFrom(passes, passes[start].minute - GAP_MINUTES);
    if (earlier === start) return start === 0 ? passes : passes.slice(start);
    start = earlier;
  }
}

/** `allPasses` are in time order, and there is at least one. */
export function evidenceOf(allPasses: readonly FirePass[]): Evidence {
  const passes = latestSpell(allPasses);
  const burns = burnsOf(passes);
  const polar = burns.filter(({ polarPasses }) => polarPasses > 0);
  const extent = extentOf(polar.length > 0 ? polar : burns);
  const power = powerOf(passes, extent.longitude);
  const lastMinute = passes[passes.length - 1].minute;
  return {
    latitude: extent.latitude,
    longitude: extent.longitude,
    radiusKm: extent.radiusKm,
    energyMwh: power.energyMwh,
    peakMw: power.peakMw,
    nightMw: power.nightMw,
    recentMw: power.recentMw,
    burningHours: power.burningHours,
    firstMinute: passes[0].minute,
    lastMinute,
    pixels: polar.length,
    modisPixels: polar.filter((burn) => burn.modisPasses > 0).length,
    staleDays: (lastMinute - burns[burns.length >> 1].firstMinute) / MINUTES_PER_DAY,
    estimateAcres: estimateAcres(passes),
    headingDegrees: headingOf(passes),
    patches: patchesOf(burns, power.energyMwh),
  };
}

type Sized = Pick<Evidence, 'pixels' | 'modisPixels' | 'energyMwh'>;

/** The size so far in cells, by whichever kind of satellite shows more. */
export const sizeCells = ({ pixels, modisPixels, energyMwh }: Sized): number =>
  Math.max(pixels + (CELLS_PER_MODIS_PIXEL - 1) * modisPixels, energyMwh / MWH_PER_CELL);

/** An alert's `area_km2`. It agrees with the fire's own `area_km2` unless GOES shows more. */
export const areaKm2 = ({ pixels, energyMwh }: Sized): number =>
  Math.round(Math.max(pixels, energyMwh / MWH_PER_CELL, 1) * CELL_AREA_KM2 * 100) / 100;
