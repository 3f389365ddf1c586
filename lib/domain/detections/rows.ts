// The rows that a stage is working on, as columns. A row is its index, and a pass is a range of them.
import { allRows, type KeyColumn } from '../../support/radix.js';
import { allocateDetections, type Detections } from './batch.js';
import {
  identitiesOf,
  satelliteOfSource,
  sortByIdentity,
  tierOfSource,
  type Identities,
} from './identity.js';

/** The bits of `RowTable.marks`. Only the first is stored. */
export const Mark = {
  /** Another row is the same detection in more detail. See `copies.ts`. */
  copy: 1,
  /** It was a copy when it was read from the store. */
  wasCopy: 2,
  /** It came with this batch. */
  added: 4,
  /** It was stored, and came again with more to say. */
  amended: 8,
} as const;

const COLUMN_NAMES = [
  'minute',
  'source',
  'latitudeE5',
  'longitudeE5',
  'frpKw',
  'copy',
  'brightnessE2',
  'labels',
  'geoid',
  'marks',
] as const;

const NONE = new Int32Array(0);
const MAX_BRIGHTNESS_E2 = 2 ** 24 - 1;

/** Rows are only ever appended, so an index stays good. A column may be replaced by `reserve`. */
export class RowTable implements Identities {
  length = 0;
  minute = NONE;
  source = NONE;
  latitudeE5 = NONE;
  longitudeE5 = NONE;
  frpKw = NONE;
  copy = NONE;
  /** Hundredths of a kelvin, or 0 if unknown. */
  brightnessE2 = NONE;
  /** 3 bits of source type, 2 of day or night and 2 of confidence. */
  labels = NONE;
  geoid = NONE;
  marks = NONE;

  /** Makes room for `count` more rows. */
  reserve(count: number): void {
    if (this.length + count <= this.minute.length) return;
    const size = Math.max(this.length + count, 2 * this.minute.length, 256);
    const all = new ArrayBuffer(4 * size * COLUMN_NAMES.length);
    COLUMN_NAMES.forEach((name, index) => {
      const column = new Int32Array(all, 4 * size * index, size);
      if (this.length > 0) column.set(this[name]);
      this[name] = column;
    });
  }

  isCopy(row: number): boolean {
    return (this.marks[row] & Mark.copy) !== 0;
  }

  isAdded(row: number): boolean {
    return (this.marks[row] & Mark.added) !== 0;
  }

  /** Appends one of its own rows again, into room that is reserved. */
  repeat(row: number): void {
    const at = this.length++;
    this.minute[at] = this.minute[row];
    this.source[at] = this.source[row];
    this.latitudeE5[at] = this.latitudeE5[row];
    this.longitudeE5[at] = this.longitudeE5[row];
    this.frpKw[at] = this.frpKw[row];
    this.copy[at] = this.copy[row];
    this.brightnessE2[at] = this.brightnessE2[row];
    this.labels[at] = this.labels[row];
    this.geoid[at] = this.geoid[row];
    this.marks[at] = this.marks[row];
  }

  /**
   * Starts the table with a batch's rows, sorted by `leading` and then by identity. Returns where each lies in the
   * batch.
   */
  begin(batch: Detections, leading: KeyColumn): Int32Array {
    const ids = identitiesOf(batch);
    const order = sortByIdentity(allRows(batch.length), ids, leading);
    this.length = 0;
    this.reserve(batch.length + (batch.length >> 2));
    this.length = batch.length;
    for (const name of ['minute', 'source', 'latitudeE5', 'longitudeE5', 'frpKw', 'copy'] as const)
      gather(this[name], ids[name], order);
    gather(this.geoid, batch.geoid, order);
    // Until they are set, the marks hold each of these in the batch's order.
    gather(this.brightnessE2, fillBrightness(this.marks, batch), order);
    gather(this.labels, fillLabels(this.marks, batch), order);
    this.marks.fill(Mark.added, 0, batch.length);
    return order;
  }
}

function gather(target: Int32Array, source: Int32Array, order: Int32Array): void {
  for (let row = 0; row < order.length; row++) target[row] = source[order[row]];
}

function fillBrightness(target: Int32Array, { length, brightnessK }: Detections): Int32Array {
  for (let row = 0; row < length; row++)
    target[row] = brightnessK[row] > 0 ? Math.min(brightnessK[row] * 100 + 0.5, MAX_BRIGHTNESS_E2) : 0;
  return target;
}

function fillLabels(
  target: Int32Array,
  { length, sourceType, dayNight, confidence }: Detections,
): Int32Array {
  for (let row = 0; row < length; row++)
    target[row] = (sourceType[row] << 4) | (dayNight[row] << 2) | confidence[row];
  return target;
}

export const sourceTypeOf = (labels: number): number => labels >> 4;
export const dayNightOf = (labels: number): number => (labels >> 2) & 3;
export const confidenceOf = (labels: number): number => labels & 3;

/** Some rows as a batch, in the given order. */
export function detectionsOf(table: RowTable, rows: readonly number[]): Detections {
  const batch = allocateDetections(rows.length);
  rows.forEach((row, at) => {
    batch.minute[at] = table.minute[row];
    batch.satellite[at] = satelliteOfSource(table.source[row]);
    batch.tier[at] = tierOfSource(table.source[row]);
    batch.latitude[at] = table.latitudeE5[row] / 1e5;
    batch.longitude[at] = table.longitudeE5[row] / 1e5;
    batch.frpKw[at] = table.frpKw[row];
    batch.copy[at] = table.copy[row];
    batch.brightnessK[at] = table.brightnessE2[row] / 100 || NaN;
    batch.sourceType[at] = sourceTypeOf(table.labels[row]);
    batch.dayNight[at] = dayNightOf(table.labels[row]);
    batch.confidence[at] = confidenceOf(table.labels[row]);
    batch.geoid[at] = table.geoid[row];
  });
  return batch;
}
