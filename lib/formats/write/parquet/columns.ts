// The columns of a prepared file, each made from a batch in the form that DuckDB keeps in memory.
import { NO_FRP, type Detections } from '../../../domain/detections/batch.js';
import {
  CONDITIONS,
  CONFIDENCES,
  SATELLITES,
  SOURCE_TYPES,
  TIERS,
} from '../../../domain/detections/codes.js';
import { MINUTES_PER_DAY, dayOfMinute } from '../../../support/time.js';

/** `pixels` are the rows of any satellite, as opposed to WildfireDB's grid cells. */
export type Layout = 'wildfiredb' | 'pixels' | 'pixels-with-conditions';

export type Cells = Float64Array | Int32Array | Uint32Array | Uint16Array | Uint8Array;

export interface ColumnType {
  name: string;
  /**
   * A timestamp is milliseconds in a double, and NaN is null. So is an integer.
   * A date is a day number, and is written as text; a day is the same, and is written as a DATE.
   * A list is an ENUM of those texts, with `unknown` as null: DuckDB writes one as strings without hashing
   * each, which is ten times as fast.
   */
  type: 'double' | 'integer' | 'timestamp' | 'date' | 'day' | readonly string[];
}

export interface Column extends ColumnType {
  /** A new array, which can be handed to another thread. */
  cells: (batch: Detections) => Cells;
}

const double = (name: string, cells: (batch: Detections) => Float64Array): Column => ({
  name,
  type: 'double',
  cells,
});

const label = (
  name: string,
  field: 'satellite' | 'tier' | 'confidence' | 'dayNight' | 'sourceType',
  type: readonly string[],
): Column => ({ name, type, cells: (batch) => batch[field].slice() });

// Plain loops, since a typed array's own `map` is several times slower.
export function days({ length, minute }: Detections): Int32Array {
  const cells = new Int32Array(length);
  for (let row = 0; row < length; row++) cells[row] = dayOfMinute(minute[row]);
  return cells;
}

function minutesOfDay({ length, minute }: Detections): Uint16Array {
  const cells = new Uint16Array(length);
  for (let row = 0; row < length; row++) cells[row] = minute[row] % MINUTES_PER_DAY;
  return cells;
}

export function frpMw({ length, frpKw }: Detections): Float64Array {
  const cells = new Float64Array(length);
  for (let row = 0; row < length; row++) cells[row] = frpKw[row] === NO_FRP ? NaN : frpKw[row] / 1000;
  return cells;
}

/** Batches hold it in 32 bits, where 330.1 is 330.100006. */
export function brightness({ length, brightnessK }: Detections): Float64Array {
  const cells = new Float64Array(length);
  for (let row = 0; row < length; row++) cells[row] = Math.floor(brightnessK[row] * 100 + 0.5) / 100;
  return cells;
}

export function countyColumn(name: string, geoids: readonly string[]): Column {
  const type = [...new Set(geoids)].sort();
  // DuckDB keeps an ENUM in the narrowest integer that has room for it.
  const Codes = type.length < 2 ** 8 ? Uint8Array : type.length < 2 ** 16 ? Uint16Array : Uint32Array;
  const codeOf = new Codes(100_000);
  type.forEach((geoid, code) => (codeOf[Number(geoid)] = code));
  return {
    name,
    type,
    cells({ length, geoid }) {
      const cells = new Codes(length);
      for (let row = 0; row < length; row++) cells[row] = codeOf[geoid[row]];
      return cells;
    },
  };
}

export function timeColumn(digits: number): Column {
  const type = Array.from({ length: MINUTES_PER_DAY }, (_, minute) =>
    String(Math.floor(minute / 60) * 100 + (minute % 60)).padStart(digits, '0'),
  );
  return { name: 'acq_time', type, cells: minutesOfDay };
}

const CONDITION_COLUMNS = CONDITIONS.map((name, index) =>
  double(name, (batch) => batch.conditions[index]?.slice() ?? new Float64Array(batch.length).fill(NaN)),
);

/** All that tells a repeat or a revision from a new row, and all that the tracker and `replay` use. */
const PIXEL_COLUMNS: Column[] = [
  label('satellite', 'satellite', SATELLITES),
  label('tier', 'tier', TIERS),
  label('confidence', 'confidence', CONFIDENCES),
  double('brightness', brightness),
  label('daynight', 'dayNight', ['unknown', 'D', 'N']),
  label('source_type', 'sourceType', SOURCE_TYPES),
  { name: 'first_seen', type: 'timestamp', cells: (batch) => batch.firstSeenMs.slice() },
];

/** `geoids` are all the counties that a row may have. */
export function columnsFor(layout: Layout, geoids: readonly string[]): Column[] {
  return [
    double('x', (batch) => batch.longitude.slice()),
    double('y', (batch) => batch.latitude.slice()),
    // No ENUM, whose statistics span all of its texts: readers skip row groups by their first and last day.
    { name: 'acq_date', type: 'date', cells: days },
    double('frp', frpMw),
    // WildfireDB writes 09:56 as 956, and FIRMS as 0956.
    timeColumn(layout === 'wildfiredb' ? 1 : 4),
    ...(layout === 'wildfiredb' ? [] : PIXEL_COLUMNS),
    ...(layout === 'pixels' ? [] : CONDITION_COLUMNS),
    countyColumn('County', geoids),
  ];
}
