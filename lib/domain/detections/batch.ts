import { CONDITIONS } from './codes.js';

/** A batch of detections (`schemas/detection.avsc`), one typed array per column. */
export interface Detections {
  length: number;
  latitude: Float64Array;
  longitude: Float64Array;
  /** Acquisition time, in minutes since 1970. */
  minute: Int32Array;
  /** Whole kilowatts, so that sums are exact. `NO_FRP` if unknown. */
  frpKw: Int32Array;
  /** This and the next four hold codes from `codes.ts`. */
  satellite: Uint8Array;
  tier: Uint8Array;
  confidence: Uint8Array;
  dayNight: Uint8Array;
  sourceType: Uint8Array;
  /** NaN if unknown. */
  brightnessK: Float32Array;
  /** 0 until `numberCopies` has told identical WildfireDB rows apart. */
  copy: Int32Array;
  /** 0 if unknown. */
  geoid: Int32Array;
  /** NaN if unknown. */
  firstSeenMs: Float64Array;
  /** One column for each of `CONDITIONS`, NaN if unknown; or none at all. */
  conditions: Float64Array[];
}

/** A row that could not be read, kept so that it can be mended and sent again. */
export interface Rejection {
  /** The file, feed or route that it came from. */
  origin: string;
  /** Its line in a text file, or its position among the records of any other, from 1. */
  line: number;
  reason: string;
  raw: string;
}

/**
 * What to do with rows, other than load them into totals and fires. To prune, each row stands for its day: in its
 * county for `prune-rows`, and with all earlier days of its landmass for `prune-fires`.
 */
export type Action = 'only-totals' | 'remove' | 'prune-fires' | 'prune-rows';

/** A batch on its way to the aggregator and the tracker. */
export interface LocatedDetections extends Detections {
  action?: Action;
  /** The months, as `2026-07`, of which rows were ever loaded into the totals alone. */
  monthsWithoutFires?: readonly string[];
}

/** What any reader hands to the topology. */
export interface Intake {
  detections: Detections;
  rejections: Rejection[];
  action?: Action;
}

export const NO_FRP = -1;

const COLUMN_TYPES = {
  latitude: Float64Array,
  longitude: Float64Array,
  minute: Int32Array,
  frpKw: Int32Array,
  satellite: Uint8Array,
  tier: Uint8Array,
  confidence: Uint8Array,
  dayNight: Uint8Array,
  sourceType: Uint8Array,
  brightnessK: Float32Array,
  copy: Int32Array,
  geoid: Int32Array,
  firstSeenMs: Float64Array,
} as const;

type ColumnName = keyof typeof COLUMN_TYPES;
export type Column = Detections[ColumnName];

const COLUMN_NAMES = Object.keys(COLUMN_TYPES) as ColumnName[];

/** Every column of a batch, in a fixed order, with the conditions last. */
export function columnsOf(batch: Detections): Column[] {
  return [...COLUMN_NAMES.map((name) => batch[name]), ...batch.conditions];
}

function fromColumns(length: number, columns: Column[]): Detections {
  const batch: Record<string, unknown> = { length };
  COLUMN_NAMES.forEach((name, index) => (batch[name] = columns[index]));
  batch.conditions = columns.slice(COLUMN_NAMES.length);
  return batch as unknown as Detections;
}

/** A batch whose columns the caller fills, every one. */
export const blankDetections = (length: number, withConditions: boolean): Detections =>
  fromColumns(length, [
    ...COLUMN_NAMES.map((name) => new COLUMN_TYPES[name](length)),
    ...(withConditions ? CONDITIONS.map(() => new Float64Array(length).fill(NaN)) : []),
  ]);

/** A batch in which everything optional is unknown. */
export function allocateDetections(length: number, withConditions = false): Detections {
  const batch = blankDetections(length, withConditions);
  batch.frpKw.fill(NO_FRP);
  batch.brightnessK.fill(NaN);
  batch.firstSeenMs.fill(NaN);
  return batch;
}

/** Rows `start` up to `end`, sharing memory with `batch`. */
export function sliceDetections(batch: Detections, start: number, end: number): Detections {
  return fromColumns(
    end - start,
    columnsOf(batch).map((column) => column.subarray(start, end)),
  );
}

/** A batch with memory of its own, which a slice lacks: a thread is sent all the memory that a column lies in. */
export function copyDetections<Batch extends Detections>(batch: Batch): Batch {
  const isSlice = (column: Column): boolean => column.byteLength < column.buffer.byteLength;
  const columns = columnsOf(batch).map((column) => (isSlice(column) ? column.slice() : column));
  return { ...batch, ...fromColumns(batch.length, columns) };
}

const alignedBytes = ({ byteLength }: Column): number => 8 * Math.ceil(byteLength / 8);

/** A copy in memory that threads share. That is `spare` if it is large enough, and is the `buffer` of every column. */
export function shareDetections<Batch extends Detections>(batch: Batch, spare?: ArrayBufferLike): Batch {
  const sources = columnsOf(batch);
  const size = sources.reduce((sum, column) => sum + alignedBytes(column), 0);
  const buffer = spare && spare.byteLength >= size ? spare : new SharedArrayBuffer(2 * size);
  let offset = 0;
  const columns = sources.map((source) => {
    const Type = source.constructor as new (
      buffer: ArrayBufferLike,
      offset: number,
      length: number,
    ) => Column;
    const column = new Type(buffer, offset, batch.length);
    column.set(source);
    offset += alignedBytes(source);
    return column;
  });
  return { ...batch, ...fromColumns(batch.length, columns) };
}

/** Each loop sees one type of array, which makes it several times faster than one loop for all. */
function takeColumn(source: Column, rows: ArrayLike<number>): Column {
  const { length } = rows;
  if (source instanceof Float64Array) {
    const taken = new Float64Array(length);
    for (let row = 0; row < length; row++) taken[row] = source[rows[row]];
    return taken;
  }
  if (source instanceof Int32Array) {
    const taken = new Int32Array(length);
    for (let row = 0; row < length; row++) taken[row] = source[rows[row]];
    return taken;
  }
  const taken = source instanceof Uint8Array ? new Uint8Array(length) : new Float32Array(length);
  for (let row = 0; row < length; row++) taken[row] = source[rows[row]];
  return taken;
}

/** A copy of the given rows, in the given order. */
export function takeDetections(batch: Detections, rows: ArrayLike<number>): Detections {
  return fromColumns(
    rows.length,
    columnsOf(batch).map((column) => takeColumn(column, rows)),
  );
}

export function concatDetections(batches: readonly Detections[]): Detections {
  if (batches.length === 1) return batches[0];
  const whole = blankDetections(
    batches.reduce((sum, batch) => sum + batch.length, 0),
    batches.some((batch) => batch.conditions.length > 0),
  );
  const targets = columnsOf(whole);
  let offset = 0;
  for (const batch of batches) {
    columnsOf(batch).forEach((source, index) => targets[index].set(source, offset));
    offset += batch.length;
  }
  return whole;
}

export function concatIntakes(intakes: readonly Intake[]): Intake {
  return {
    detections: concatDetections(intakes.map((intake) => intake.detections)),
    rejections: intakes.flatMap((intake) => intake.rejections),
  };
}
