import { isGeostationary } from '../../lib/domain/detections/codes.js';
import { satelliteOfSource } from '../../lib/domain/detections/identity.js';
import type { RowTable } from '../../lib/domain/detections/rows.js';
import { ROW_STRIDE, cellLatitude, cellLongitude, cellOf, rowOf } from '../../lib/domain/geo/cell.js';
import { tileOf } from './tiles.js';

/** A table, with the place of some of its rows in the tracker's grids. */
export interface Placed {
  table: RowTable;
  tile: Int32Array;
  /** A site's number is too large for one column. */
  siteHigh: Int32Array;
  siteLow: Int32Array;
}

export const siteAt = ({ siteHigh, siteLow }: Placed, row: number): number =>
  siteHigh[row] * 2 * ROW_STRIDE + siteLow[row];

export const cellAt = ({ siteHigh, siteLow }: Placed, row: number): number =>
  siteHigh[row] * ROW_STRIDE + (siteLow[row] >> 1);

/** Rounded as its identity is, every repeat of a row falls in one cell. */
export const cellOfRow = ({ latitudeE5, longitudeE5 }: RowTable, row: number): number =>
  cellOf(latitudeE5[row] / 1e5, longitudeE5[row] / 1e5);

export function place(table: RowTable, rows: ArrayLike<number>): Placed {
  const { length, minute, source } = table;
  const [tile, siteHigh, siteLow] = [new Int32Array(length), new Int32Array(length), new Int32Array(length)];
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at];
    const cell = cellOfRow(table, row);
    tile[row] = tileOf(cellLatitude(cell), cellLongitude(cell), minute[row]);
    siteHigh[row] = rowOf(cell);
    const isGoes = isGeostationary(satelliteOfSource(source[row]));
    siteLow[row] = (cell - siteHigh[row] * ROW_STRIDE) * 2 + (isGoes ? 1 : 0);
  }
  return { table, tile, siteHigh, siteLow };
}
