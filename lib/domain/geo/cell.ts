// A grid of equal cells, each the size of a VIIRS pixel. A cell is one number: its row, then its column.
import { KM_PER_DEGREE, cosDegrees, wrapLongitude } from './distance.js';

export const CELL_KM = 0.375;
export const CELL_AREA_KM2 = CELL_KM * CELL_KM;

const ROWS = Math.round((180 * KM_PER_DEGREE) / CELL_KM);
export const ROW_STRIDE = 2 ** 17;

const rowLatitude = (row: number): number => ((row + 0.5) * 180) / ROWS - 90;
export const rowOf = (cell: number): number => Math.floor(cell / ROW_STRIDE);

const COLUMNS = Int32Array.from({ length: ROWS }, (_, row) =>
  Math.ceil(2 * ROWS * cosDegrees(rowLatitude(row))),
);

export function cellOf(latitude: number, longitude: number): number {
  const row = Math.min(Math.floor(((latitude + 90) * ROWS) / 180), ROWS - 1);
  return row * ROW_STRIDE + (Math.floor(((longitude + 180) * COLUMNS[row]) / 360) % COLUMNS[row]);
}

export const cellLatitude = (cell: number): number => rowLatitude(rowOf(cell));

export function cellLongitude(cell: number): number {
  const row = rowOf(cell);
  return ((cell - row * ROW_STRIDE + 0.5) * 360) / COLUMNS[row] - 180;
}

/** Whether two cells' centres are at most `km` apart. For a few kilometres the Earth may be taken as flat. */
export function cellsWithin(a: number, b: number, km: number): boolean {
  const rowA = rowOf(a);
  const rowB = rowOf(b);
  const reach = km / CELL_KM;
  if (Math.abs(rowA - rowB) > reach) return false;
  const columns =
    (wrapLongitude(cellLongitude(a) - cellLongitude(b)) * (COLUMNS[rowA] + COLUMNS[rowB])) / 720;
  return (rowA - rowB) ** 2 + columns ** 2 <= reach ** 2;
}
