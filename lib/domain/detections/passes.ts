// Stored rows are passes in time order, each with its rows in the order of identity. What is kept depends only on
// the set of rows that was added.
import type { Detections } from './batch.js';
import { comparePasses, type Identities, type PassId } from './identity.js';
import { Mark, brightnessE2Of, labelsOf, type RowTable } from './rows.js';

/** The rows from `start` up to `end` of a table. */
export interface RowPass extends PassId {
  start: number;
  end: number;
  /** How many of them came with this batch. */
  added: number;
  /** See `revisions.ts`. */
  replaced: boolean;
  /** Sums of WildfireDB's columns, which are not kept for each row. */
  conditions: readonly number[];
}

/** Some rows of a batch: those at `order[start]` up to `order[end]`, which are of one pass and sorted by identity. */
export interface Run {
  batch: Detections;
  ids: Identities;
  order: Int32Array;
  start: number;
  end: number;
}

export const NO_CONDITIONS: readonly number[] = [];

export const blankPass = (minute: number, satellite: number, tier: number): RowPass => ({
  minute,
  satellite,
  tier,
  start: 0,
  end: 0,
  added: 0,
  replaced: false,
  conditions: NO_CONDITIONS,
});

export function passOfRun({ batch, order, start }: Run): RowPass {
  const index = order[start];
  return blankPass(batch.minute[index], batch.satellite[index], batch.tier[index]);
}

export const rowsOf = ({ start, end }: RowPass): number[] =>
  Array.from({ length: end - start }, (_, at) => start + at);

/** Where the first pass at or after `minute` is. */
export function firstPassFrom(passes: readonly PassId[], minute: number): number {
  let low = 0;
  let high = passes.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes[middle].minute < minute) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Where the first row of a pass at or north of this latitude is. */
export function firstRowFrom(table: RowTable, pass: RowPass, latitudeE5: number): number {
  let low = pass.start;
  let high = pass.end;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (table.latitudeE5[middle] < latitudeE5) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function passesWithin<Pass extends PassId>(passes: readonly Pass[], from: number, to = from): Pass[] {
  const within: Pass[] = [];
  for (let at = firstPassFrom(passes, from); at < passes.length && passes[at].minute <= to; at++)
    within.push(passes[at]);
  return within;
}

export const findPass = <Pass extends PassId>(passes: readonly Pass[], id: PassId): Pass | undefined =>
  passesWithin(passes, id.minute).find((pass) => comparePasses(pass, id) === 0);

/** The pass that is there already, or else `blank`, put in its place. */
export function placePass<Pass extends PassId>(passes: Pass[], blank: Pass): Pass {
  // New passes mostly belong at the end.
  const isLast = passes.length === 0 || passes[passes.length - 1].minute < blank.minute;
  let at = isLast ? passes.length : firstPassFrom(passes, blank.minute);
  while (at < passes.length && comparePasses(passes[at], blank) < 0) at++;
  if (at === passes.length) passes.push(blank);
  else if (comparePasses(passes[at], blank) > 0) passes.splice(at, 0, blank);
  return passes[at];
}

const LABEL_MASKS = [0b1110000, 0b1100, 0b11];

/** Of two sendings of a row, each attribute takes the higher code, and so a known value wins in either order. */
function amend(table: RowTable, row: number, batch: Detections, index: number): boolean {
  const [labels, brightnessE2] = [table.labels[row], table.brightnessE2[row]];
  const again = labelsOf(batch, index);
  if (again !== labels)
    table.labels[row] = LABEL_MASKS.reduce((all, mask) => all | Math.max(labels & mask, again & mask), 0);
  table.brightnessE2[row] = Math.max(brightnessE2, brightnessE2Of(batch, index));
  return table.labels[row] !== labels || table.brightnessE2[row] !== brightnessE2;
}

/** Orders two rows of one pass. */
export const compareRows = (a: Identities, inA: number, b: Identities, inB: number): number =>
  a.latitudeE5[inA] - b.latitudeE5[inB] ||
  a.longitudeE5[inA] - b.longitudeE5[inB] ||
  a.frpKw[inA] - b.frpKw[inB] ||
  a.copy[inA] - b.copy[inB];

/** Hears where a row that is added or taken lies in the batch. */
type OnRow = (index: number) => void;

/** Merges a run into its pass, which moves to the table's end. False if the run had nothing new to say. */
export function addRows(table: RowTable, pass: RowPass, run: Run, onAdded?: OnRow): boolean {
  const { batch, ids, order } = run;
  const start = table.length;
  let [old, isAmended] = [pass.start, false];
  table.reserve(pass.end - pass.start + run.end - run.start);
  for (let next = run.start; next < run.end; next++) {
    const index = order[next];
    while (old < pass.end && compareRows(table, old, ids, index) <= 0) table.repeat(old++);
    const last = table.length - 1;
    if (last < start || compareRows(table, last, ids, index) !== 0) {
      table.add(batch, ids, index);
      pass.added++;
      onAdded?.(index);
    } else if (amend(table, last, batch, index) && !table.isAdded(last)) {
      table.marks[last] |= Mark.amended;
      isAmended = true;
    }
  }
  while (old < pass.end) table.repeat(old++);
  pass.start = start;
  pass.end = table.length;
  return isAmended || pass.added > 0;
}

/** Takes a run out of its pass, and returns the rows that were in it. */
export function takeRows(table: RowTable, pass: RowPass, run: Run, onTaken?: OnRow): number[] {
  const { ids, order } = run;
  const start = table.length;
  const taken: number[] = [];
  let old = pass.start;
  table.reserve(pass.end - pass.start);
  for (let next = run.start; next < run.end; next++) {
    while (old < pass.end && compareRows(table, old, ids, order[next]) < 0) table.repeat(old++);
    if (old === pass.end || compareRows(table, old, ids, order[next]) !== 0) continue;
    taken.push(old++);
    onTaken?.(order[next]);
  }
  while (old < pass.end) table.repeat(old++);
  pass.start = start;
  pass.end = table.length;
  return taken;
}

/** Makes `rows`, which are in order, the whole of a pass. */
export function setRows(table: RowTable, pass: RowPass, rows: readonly number[]): void {
  table.reserve(rows.length);
  pass.start = table.length;
  for (const row of rows) table.repeat(row);
  pass.end = table.length;
}
