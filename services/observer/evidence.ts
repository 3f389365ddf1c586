import { Satellite, isGeostationary } from '../../lib/domain/detections/codes.js';
import { REVISION_WINDOW_MINUTES } from '../../lib/domain/detections/revisions.js';
import { CELL_AREA_KM2, cellLatitude, cellLongitude } from '../../lib/domain/geo/cell.js';
import { KM_PER_DEGREE, cosDegrees, wrapLongitude, type Position } from '../../lib/domain/geo/distance.js';
import type { Evidence } from '../../lib/domain/messages/sighting.js';
import { MINUTES_PER_DAY } from '../../lib/support/time.js';
import { GAP_MINUTES, type FirePass } from '../tracker/index.js';

/** Local solar hours at which crop and prescribed burns have died down. */
const NIGHT = { from: 19, to: 9 };

/** GOES scans further apart than this say nothing of the time between them. */
const MAX_SCAN_GAP_MINUTES = 60;
const SUSTAINED_MINUTES = 30;

/** A MODIS pixel covers seven cells, though seldom with fire all through. */
const CELLS_PER_MODIS_PIXEL = 3;

/** The energy that a cell radiates in burning: about 0.6 kg of fuel a square metre, as in grass and brush. */
const MWH_PER_CELL = 60;

/** What a pixel counts for if its row has no FRP. */
const USUAL_MW = { goes: 100, modis: 50, other: 10 };

const isModis = (satellite: number): boolean => satellite === Satellite.Terra || satellite === Satellite.Aqua;

function powerMw({ satellite, frpKw, withFrp, detections, cells }: FirePass): number {
  const usual = USUAL_MW[isGeostationary(satellite) ? 'goes' : isModis(satellite) ? 'modis' : 'other'];
  return frpKw / 1000 + (1 - withFrp / detections) * cells.length * usual;
}

/** A fire's power at one time. */
interface Look {
  minute: number;
  mw: number;
}

/** The rows of one overpass carry the minutes of several granules. */
function overpasses(passes: readonly FirePass[]): Look[] {
  const looks: Look[] = [];
  for (const pass of passes) {
    const last = looks.at(-1);
    if (last && pass.minute - last.minute <= REVISION_WINDOW_MINUTES) last.mw += powerMw(pass);
    else looks.push({ minute: pass.minute, mw: powerMw(pass) });
  }
  return looks;
}

/**
 * One GOES's energy, and its mean power over the half hour up to each scan. Between two scans the fire is
 * given the lower of their powers, so that a glint in one scan counts for nothing.
 */
function integrate(scans: readonly FirePass[]): { energyMwh: number; looks: Look[] } {
  const sumsMwh = [0];
  const looks: Look[] = [];
  for (let at = 1, start = 0; at < scans.length; at++) {
    const { minute } = scans[at];
    const gap = minute - scans[at - 1].minute;
    const mw = gap > MAX_SCAN_GAP_MINUTES ? 0 : Math.min(powerMw(scans[at]), powerMw(scans[at - 1]));
    sumsMwh.push(sumsMwh[at - 1] + (mw * gap) / 60);
    const from = minute - SUSTAINED_MINUTES;
    while (scans[start + 1].minute <= from) start++;
    const partBefore =
      Math.max(0, from - scans[start].minute) / (scans[start + 1].minute - scans[start].minute || 1);
    const beforeMwh = sumsMwh[start] + partBefore * (sumsMwh[start + 1] - sumsMwh[start]);
    looks.push({ minute, mw: ((sumsMwh[at] - beforeMwh) * 60) / SUSTAINED_MINUTES });
  }
  return { energyMwh: sumsMwh[sumsMwh.length - 1], looks };
}

function powerOf(
  passes: readonly FirePass[],
  longitude: number,
): Pick<Evidence, 'energyMwh' | 'peakMw' | 'nightMw'> {
  const bySatellite: FirePass[][] = [];
  for (const pass of passes) (bySatellite[pass.satellite] ??= []).push(pass);
  const power = { energyMwh: 0, peakMw: 0, nightMw: 0 };
  bySatellite.forEach((own, satellite) => {
    const { energyMwh, looks } = isGeostationary(satellite)
      ? integrate(own)
      : { energyMwh: 0, looks: overpasses(own) };
    power.energyMwh = Math.max(power.energyMwh, energyMwh);
    for (const { minute, mw } of looks) {
      const solarHour = (minute / 60 + longitude / 15 + 24) % 24;
      power.peakMw = Math.max(power.peakMw, mw);
      if (solarHour >= NIGHT.from || solarHour < NIGHT.to) power.nightMw = Math.max(power.nightMw, mw);
    }
  });
  return power;
}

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
  const rounded = (degrees: number): number => Math.round(degrees * 1e4) / 1e4;
  return {
    latitude: rounded(latitudes / cells.length),
    longitude: rounded(wrapLongitude(origin + eastings / cells.length)),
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
  const [polar, modis] = [new Set<number>(), new Set<number>()];
  const firstMinutes = new Map<number, number>();
  for (const { satellite, cells, minute } of passes) {
    for (const cell of cells) {
      if (!firstMinutes.has(cell)) firstMinutes.set(cell, minute);
      if (!isGeostationary(satellite)) polar.add(cell);
      if (isModis(satellite)) modis.add(cell);
    }
  }
  const extent = extentOf([...(polar.size > 0 ? polar : firstMinutes).keys()]);
  const lastMinute = passes[passes.length - 1].minute;
  return {
    ...extent,
    lastMinute,
    pixels: polar.size,
    modisPixels: modis.size,
    ...powerOf(passes, extent.longitude),
    staleDays: (lastMinute - [...firstMinutes.values()][firstMinutes.size >> 1]) / MINUTES_PER_DAY,
  };
}

/** The size so far in cells, by whichever kind of satellite shows more. */
export const sizeCells = ({ pixels, modisPixels, energyMwh }: Evidence): number =>
  Math.max(pixels + (CELLS_PER_MODIS_PIXEL - 1) * modisPixels, energyMwh / MWH_PER_CELL);

/** The size that people are told. It agrees with the fire's own `area_km2` unless GOES shows more. */
export const areaKm2 = ({ pixels, energyMwh }: Evidence): number =>
  Math.round(Math.max(pixels, energyMwh / MWH_PER_CELL, 1) * CELL_AREA_KM2 * 100) / 100;
