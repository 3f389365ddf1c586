// Stored rows are passes in time order, each with its rows in the order of identity. What is kept depends only on
// the set of rows that was added.
import { comparePasses, satelliteOfSource, tierOfSource, type Identities, type PassId } from './identity.js';
import { Mark, type RowTable } from './rows.js';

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

/** The pass that starts at a row, among rows that are sorted by identity up to `end`. */
export function passAt({ minute, source }: RowTable, start: number, end: number): RowPass {
  const pass = blankPass(minute[start], satelliteOfSource(source[start]), tierOfSource(source[start]));
  let row = start;
  while (++row < end && minute[row] === minute[start] && source[row] === source[start]);
  pass.start = start;
  pass.end = row;
  return pass;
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
function amend({ labels, brightnessE2 }: RowTable, row: number, again: number): boolean {
  const [known, more] = [labels[row], labels[again]];
  if (more !== known)
    labels[row] = LABEL_MASKS.reduce((all, mask) => all | Math.max(known & mask, more & mask), 0);
  if (brightnessE2[again] <= brightnessE2[row]) return labels[row] !== known;
  brightnessE2[row] = brightnessE2[again];
  return true;
}

/** Orders two rows of one pass. */
export const compareRows = (ids: Identities, a: number, b: number): number =>
  ids.latitudeE5[a] - ids.latitudeE5[b] ||
  ids.longitudeE5[a] - ids.longitudeE5[b] ||
  ids.frpKw[a] - ids.frpKw[b] ||
  ids.copy[a] - ids.copy[b];

/** Hears of each row of a batch that is added to a pass, or taken from it. */
export type OnRow = (pass: RowPass, row: number) => void;

function hasRepeats(table: RowTable, { start, end }: RowPass): boolean {
  for (let row = start + 1; row < end; row++) if (compareRows(table, row - 1, row) === 0) return true;
  return false;
}

/** Adds a pass of a batch to the stored ones. Returns the pass that has its rows, unless they say nothing new. */
export function addPass(
  table: RowTable,
  passes: RowPass[],
  given: RowPass,
  onAdded?: OnRow,
): RowPass | undefined {
  const { start, end } = given;
  const pass = placePass(passes, given);
  if (pass === given && !hasRepeats(table, given)) {
    pass.added = end - start;
    if (onAdded) for (let row = start; row < end; row++) onAdded(pass, row);
    return pass;
  }
  if (pass === given) pass.end = start;
  return mergeRows(table, pass, start, end, onAdded) ? pass : undefined;
}

/** The pass moves to the table's end. */
function mergeRows(table: RowTable, pass: RowPass, from: number, to: number, onAdded?: OnRow): boolean {
  const start = table.length;
  let [old, isAmended] = [pass.start, false];
  table.reserve(pass.end - pass.start + to - from);
  for (let row = from; row < to; row++) {
    while (old < pass.end && compareRows(table, old, row) <= 0) table.repeat(old++);
    const last = table.length - 1;
    if (last < start || compareRows(table, last, row) !== 0) {
      table.repeat(row);
      pass.added++;
      onAdded?.(pass, row);
    } else if (amend(table, last, row) && !table.isAdded(last)) {
      table.marks[last] |= Mark.amended;
      isAmended = true;
    }
  }
  while (old < pass.end) table.repeat(old++);
  pass.start = start;
  pass.end = table.length;
  return isAmended || pass.added > 0;
}

/** Takes the rows of a batch's pass out of the stored one, and returns those that were in it. */
export function takeRows(table: RowTable, pass: RowPass, given: RowPass, onTaken?: OnRow): number[] {
  const start = table.length;
  const taken: number[] = [];
  let old = pass.start;
  table.reserve(pass.end - pass.start);
  for (let row = given.start; row < given.end; row++) {
    while (old < pass.end && compareRows(table, old, row) < 0) table.repeat(old++);
    if (old === pass.end || compareRows(table, old, row) !== 0) continue;
    taken.push(old++);
    onTaken?.(pass, row);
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
