import { isGeostationary } from '../../lib/domain/detections/codes.js';
import { CELL_AREA_KM2, cellLatitude, cellLongitude } from '../../lib/domain/geo/cell.js';
import { KM_PER_DEGREE, cosDegrees, wrapLongitude, type Position } from '../../lib/domain/geo/distance.js';
import type { Evidence, Patch } from '../../lib/domain/messages/sighting.js';
import { MINUTES_PER_DAY } from '../../lib/support/time.js';
import { GAP_MINUTES, estimateAcres, headingOf, type FirePass } from '../tracker/index.js';
import { isModis, powerMw, powerOf } from './power.js';
import { blockOf } from './static-heat.js';

/** A MODIS pixel covers seven cells, though seldom with fire all through. */
const CELLS_PER_MODIS_PIXEL = 3;

/** The energy that a cell radiates in burning: about 0.6 kg of fuel a square metre, as in grass and brush. */
const MWH_PER_CELL = 60;

const PATCH_KM = 2;

/** What all passes have shown of one cell. */
interface Burn {
  cell: number;
  firstMinute: number;
  isPolar: boolean;
  isModis: boolean;
  /** Its part of the power of GOES's scans, summed. */
  goesMw: number;
}

/** In the order in which they were first seen. */
function burnsOf(passes: readonly FirePass[]): Burn[] {
  const [origin] = passes[0].cells;
  // Keyed by the distance from the first cell, since a map of small numbers is many times faster.
  const burns = new Map<number, Burn>();
  for (const pass of passes) {
    const isGoes = isGeostationary(pass.satellite);
    const goesMw = isGoes ? powerMw(pass) / pass.cells.length : 0;
    for (const cell of pass.cells) {
      const key = (cell - origin) | 0;
      let burn = burns.get(key);
      if (!burn)
        burns.set(
          key,
          (burn = { cell, firstMinute: pass.minute, isPolar: false, isModis: false, goesMw: 0 }),
        );
      burn.isPolar ||= !isGoes;
      burn.isModis ||= isModis(pass.satellite);
      burn.goesMw += goesMw;
    }
  }
  return [...burns.values()];
}

/** A patch's size is its polar pixels and its part of GOES's energy. */
function patchesOf(burns: readonly Burn[], energyMwh: number): Patch[] {
  const cellsPerMw = energyMwh / MWH_PER_CELL / (burns.reduce((sum, { goesMw }) => sum + goesMw, 0) || 1);
  const patches = new Map<number, Patch>();
  let total = 0;
  for (const { cell, firstMinute, isPolar, goesMw } of burns) {
    const block = blockOf(cell, PATCH_KM);
    // A single scan has no energy yet, and still needs its place.
    const cells = Number(isPolar) + goesMw * cellsPerMw || 0.01;
    const patch = patches.get(block);
    if (patch) patch.share += cells;
    else
      patches.set(block, {
        ...roundedPosition(cellLatitude(cell), cellLongitude(cell)),
        firstMinute,
        share: cells,
      });
    total += cells;
  }
  for (const patch of patches.values()) patch.share /= total;
  return [...patches.values()];
}

const roundedPosition = (latitude: number, longitude: number): Position => ({
  latitude: Math.round(latitude * 1e4) / 1e4,
  longitude: Math.round(longitude * 1e4) / 1e4,
});

function extentOf(cells: readonly number[]): Position & { radiusKm: number } {
  const origin = cellLongitude(cells[0]);
  let [south, north, west, east, latitudes, eastings] = [90, -90, 0, 0, 0, 0];
  for (const cell of cells) {
    const y = cellLatitude(cell);
    const x = wrapLongitude(cellLongitude(cell) - origin);
    south = Math.min(south, y);
    north = Math.max(north, y);
    west = Math.min(west, x);
    east = Math.max(east, x);
    latitudes += y;
    eastings += x;
  }
  return {
    ...roundedPosition(latitudes / cells.length, wrapLongitude(origin + eastings / cells.length)),
    radiusKm: (Math.hypot(north - south, (east - west) * cosDegrees(south)) * KM_PER_DEGREE) / 2,
  };
}

/** Static heat keeps a tracked fire open for years. Without it, what came before a gap was another fire. */
function latestSpell(passes: readonly FirePass[]): readonly FirePass[] {
  const start = passes.findLastIndex(
    (pass, at) => at > 0 && pass.minute - passes[at - 1].minute > GAP_MINUTES,
  );
  return start < 0 ? passes : passes.slice(start);
}

/** `allPasses` are in time order, and there is at least one. */
export function evidenceOf(allPasses: readonly FirePass[]): Evidence {
  const passes = latestSpell(allPasses);
  const burns = burnsOf(passes);
  const polar = burns.filter(({ isPolar }) => isPolar);
  const extent = extentOf((polar.length > 0 ? polar : burns).map(({ cell }) => cell));
  const power = powerOf(passes, extent.longitude);
  const lastMinute = passes[passes.length - 1].minute;
  return {
    ...extent,
    ...power,
    firstMinute: passes[0].minute,
    lastMinute,
    pixels: polar.length,
    modisPixels: polar.filter((burn) => burn.isModis).length,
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
