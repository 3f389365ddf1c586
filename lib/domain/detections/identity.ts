// Rows have no id. Two are the same detection when their pass (time, satellite and tier), position, FRP
// and copy number agree. FRP is part of it because FIRMS does send two pixels at one position.
import { allRows, sortRows, type KeyColumn } from '../../support/radix.js';
import type { Detections } from './batch.js';
import { Satellite } from './codes.js';

/** What the rows of one pass share. */
export interface PassId {
  minute: number;
  satellite: number;
  tier: number;
}

/** Satellite and tier as one small number. */
export const sourceCode = (satellite: number, tier: number): number => satellite * 8 + tier;
export const satelliteOfSource = (source: number): number => source >> 3;
export const tierOfSource = (source: number): number => source & 7;

/** Orders passes by time. 0 means that they are the same pass. */
export const comparePasses = (a: PassId, b: PassId): number =>
  a.minute - b.minute || a.satellite - b.satellite || a.tier - b.tier;

/** The columns that identify a row, as whole numbers. */
export interface Identities {
  minute: KeyColumn;
  source: KeyColumn;
  /** Positions are compared to five decimals, about a metre, which is all that FIRMS gives. */
  latitudeE5: KeyColumn;
  longitudeE5: KeyColumn;
  frpKw: KeyColumn;
  copy: KeyColumn;
}

export function identitiesOf(batch: Detections): Identities {
  const { length, minute, frpKw, copy } = batch;
  const [source, latitudeE5, longitudeE5] = [
    new Int32Array(length),
    new Int32Array(length),
    new Int32Array(length),
  ];
  for (let row = 0; row < length; row++) {
    source[row] = sourceCode(batch.satellite[row], batch.tier[row]);
    latitudeE5[row] = Math.round(batch.latitude[row] * 1e5);
    longitudeE5[row] = Math.round(batch.longitude[row] * 1e5);
  }
  return { minute, source, latitudeE5, longitudeE5, frpKw, copy };
}

/** Sorts by the `leading` columns, then by pass, and then within the pass. Repeats end up side by side. */
export function sortByIdentity(rows: Int32Array, ids: Identities, ...leading: KeyColumn[]): Int32Array {
  return sortRows(
    rows,
    ...leading,
    ids.minute,
    ids.source,
    ids.latitudeE5,
    ids.longitudeE5,
    ids.frpKw,
    ids.copy,
  );
}

/** Whether two rows agree in all but, perhaps, their copy number. */
export function areAlike(ids: Identities, a: number, b: number): boolean {
  return (
    ids.latitudeE5[a] === ids.latitudeE5[b] &&
    ids.longitudeE5[a] === ids.longitudeE5[b] &&
    ids.frpKw[a] === ids.frpKw[b] &&
    ids.minute[a] === ids.minute[b] &&
    ids.source[a] === ids.source[b]
  );
}

/** Where the pass of `rows[start]` ends, among rows that are sorted by pass up to `end`. */
export function passEnd(
  { minute, source }: Identities,
  rows: Int32Array,
  start: number,
  end: number,
): number {
  const first = rows[start];
  while (++start < end && minute[rows[start]] === minute[first] && source[rows[start]] === source[first]);
  return start;
}

/**
 * WildfireDB repeats a cell once per neighbour, and its published totals count every row. Numbering the
 * identical rows of a load makes each its own detection, and the same load again still all repeats.
 * The batch must hold all of the load's rows for each minute that it covers.
 */
export function numberCopies(batch: Detections): void {
  if (!batch.satellite.includes(Satellite.WildfireDB)) return;
  const cells = allRows(batch.length).filter((row) => batch.satellite[row] === Satellite.WildfireDB);
  for (const row of cells) batch.copy[row] = 0;
  const ids = identitiesOf(batch);
  const rows = sortByIdentity(cells, ids);
  for (let at = 1; at < rows.length; at++) {
    if (areAlike(ids, rows[at - 1], rows[at])) batch.copy[rows[at]] = batch.copy[rows[at - 1]] + 1;
  }
}
