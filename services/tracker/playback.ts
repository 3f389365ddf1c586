import { SATELLITES, Satellite, isGeostationary } from '../../lib/domain/detections/codes.js';
import { CELL_KM, cellLatitude, cellLongitude } from '../../lib/domain/geo/cell.js';
import { isoOfMinute } from '../../lib/support/time.js';
import { estimateAcres } from './estimate.js';
import type { FirePass } from './record.js';

export interface PassPixels {
  time: string;
  satellite: string;
  pixel_km: number;
  points: number[][];
}

const pixelKm = (satellite: number): number =>
  isGeostationary(satellite)
    ? 2
    : satellite === Satellite.Terra || satellite === Satellite.Aqua
      ? 1
      : CELL_KM;

const pointOf = (cell: number): number[] =>
  [cellLongitude(cell), cellLatitude(cell)].map((degrees) => Math.round(degrees * 1e4) / 1e4);

/** GOES sees one pixel hundreds of times, and only the first and the last are kept. */
export function pixelsOf(passes: readonly FirePass[]): PassPixels[] {
  const spans = new Map<number, [first: FirePass, last: FirePass]>();
  for (const pass of passes)
    if (isGeostationary(pass.satellite))
      for (const cell of pass.cells) spans.set(cell, [spans.get(cell)?.[0] ?? pass, pass]);
  return passes.flatMap((pass) => {
    const { minute, satellite } = pass;
    const cells = pass.cells.filter((cell) => !isGeostationary(satellite) || spans.get(cell)?.includes(pass));
    if (cells.length === 0) return [];
    return {
      time: isoOfMinute(minute),
      satellite: SATELLITES[satellite],
      pixel_km: pixelKm(satellite),
      points: cells.map(pointOf),
    };
  });
}

/** Each costs as much as an outline. */
const MOST_ESTIMATES = 24;

/** The estimate as it stood after the first pass, the last and some evenly spaced between, by the pass's index. */
export function estimatesOver(passes: readonly FirePass[]): Map<number, number> {
  const stepMinutes = (passes[passes.length - 1].minute - passes[0].minute) / MOST_ESTIMATES;
  const estimates = new Map<number, number>();
  let due = -Infinity;
  passes.forEach(({ minute }, index) => {
    if (minute <= due && index < passes.length - 1) return;
    estimates.set(index, estimateAcres(passes.slice(0, index + 1)));
    due = minute + stepMinutes;
  });
  return estimates;
}
