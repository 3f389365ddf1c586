import type { Detections } from '../../lib/domain/detections/batch.js';
import { isGeostationary } from '../../lib/domain/detections/codes.js';
import { identitiesOf, type Identities } from '../../lib/domain/detections/identity.js';
import { ROW_STRIDE, cellLatitude, cellLongitude, cellOf, rowOf } from '../../lib/domain/geo/cell.js';
import { tileOf } from './tiles.js';

/** A batch, with the place of each row in the tracker's grids. */
export interface Placed {
  batch: Detections;
  ids: Identities;
  tile: Int32Array;
  /** A site's number is too large for one column. */
  siteHigh: Int32Array;
  siteLow: Int32Array;
}

export const siteAt = ({ siteHigh, siteLow }: Placed, row: number): number =>
  siteHigh[row] * 2 * ROW_STRIDE + siteLow[row];

export function place(batch: Detections): Placed {
  const { length } = batch;
  const ids = identitiesOf(batch);
  const [tile, siteHigh, siteLow] = [new Int32Array(length), new Int32Array(length), new Int32Array(length)];
  for (let row = 0; row < length; row++) {
    // Rounded as its identity is, every repeat of a row falls in one cell.
    const cell = cellOf(ids.latitudeE5[row] / 1e5, ids.longitudeE5[row] / 1e5);
    tile[row] = tileOf(cellLatitude(cell), cellLongitude(cell), batch.minute[row]);
    siteHigh[row] = rowOf(cell);
    siteLow[row] = (cell - siteHigh[row] * ROW_STRIDE) * 2 + Number(isGeostationary(batch.satellite[row]));
  }
  return { batch, ids, tile, siteHigh, siteLow };
}
