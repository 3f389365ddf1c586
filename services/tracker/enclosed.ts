import { CELL_AREA_KM2 } from '../../lib/domain/geo/cell.js';
import { areaWithinKm2, type Discs } from '../../lib/domain/geo/closing.js';
import type { Plane } from '../../lib/domain/geo/plane.js';
import { planeAt, pointOfCell } from './points.js';
import type { FirePass } from './record.js';
import { trails } from './running.js';

/** Ground counts as burned where a disc of this radius finds no room between the pixels. */
export const ROLLING_KM = 3;

/** Of a disc with a polar pixel's area. */
const POLAR_RADIUS_KM = Math.sqrt(CELL_AREA_KM2 / Math.PI);

export function discsOf(passes: readonly FirePass[], plane: Plane, radiusKm: number): Discs {
  const cells = new Set<number>();
  for (const pass of passes) for (const cell of pass.cells) cells.add(cell);
  return { centres: Array.from(cells, (cell) => pointOfCell(plane, cell)), radiusKm };
}

/** The API measures the same fires again and again. */
const remembered = new Map<string, number>();
const MOST_REMEMBERED = 20_000;

/** The first cell, the number of cells, and two sums that any other list of them would upset. */
function fingerprintOf(cells: readonly number[]): string {
  let [sum, mixed] = [0, 0];
  for (const cell of cells) {
    sum += cell;
    mixed = Math.imul(mixed ^ cell, 0x9e3779b1) ^ (mixed >>> 15);
  }
  return `${cells[0]},${cells.length},${sum},${mixed}`;
}

const trailOf = trails();

/** The area that the pixels of polar passes enclose. */
export function enclosedKm2(passes: readonly FirePass[]): number {
  if (passes.length === 0) return 0;
  if (passes.length === 1 && passes[0].cells.length === 1) return CELL_AREA_KM2;
  return trailOf(passes).once(areaOfCells);
}

function areaOfCells(cells: readonly number[]): number {
  // One cell has the same area anywhere.
  const key = cells.length === 1 ? '' : fingerprintOf(cells);
  let km2 = remembered.get(key);
  if (km2 === undefined) {
    const plane = planeAt(cells[0]);
    const discs = { centres: cells.map((cell) => pointOfCell(plane, cell)), radiusKm: POLAR_RADIUS_KM };
    km2 = Math.max(CELL_AREA_KM2, areaWithinKm2([discs], ROLLING_KM));
    if (remembered.size === MOST_REMEMBERED) remembered.clear();
    remembered.set(key, km2);
  }
  return km2;
}
