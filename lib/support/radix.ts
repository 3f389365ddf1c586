export type KeyColumn = Int32Array;

/** Some bits of how far a column's value lies above the least. */
interface Digit {
  column: KeyColumn;
  min: number;
  shift: number;
  mask: number;
}

const MAX_DIGIT_BITS = 11;

/** Up to here, insertion is quicker than counting. */
const FEW_ROWS = 24;

const counts = new Int32Array(2 ** MAX_DIGIT_BITS + 1);

/** 0, 1, 2 and so on. */
export function allRows(count: number): Int32Array {
  const rows = new Int32Array(count);
  for (let row = 0; row < count; row++) rows[row] = row;
  return rows;
}

/**
 * Orders row numbers in place by the first column, then the second, and so on, keeping equal rows in their
 * order. A radix sort on each column in turn, so a later one is read only where those before it tie.
 */
export function sortRows(rows: Int32Array, ...columns: KeyColumn[]): Int32Array {
  sortRange(rows, new Int32Array(rows.length), 0, rows.length, columns, 0);
  return rows;
}

function sortRange(
  rows: Int32Array,
  spare: Int32Array,
  start: number,
  end: number,
  columns: KeyColumn[],
  depth: number,
): void {
  if (end - start <= FEW_ROWS) return sortByInsertion(rows, start, end, columns, depth);
  sortByColumn(rows, spare, start, end, columns[depth]);
  if (depth + 1 === columns.length) return;
  for (let from = start, to; from < end; from = to) {
    to = runEnd(rows, from, end, columns[depth]);
    if (to - from > 1) sortRange(rows, spare, from, to, columns, depth + 1);
  }
}

function sortByInsertion(
  rows: Int32Array,
  start: number,
  end: number,
  columns: KeyColumn[],
  depth: number,
): void {
  for (let next = start + 1; next < end; next++) {
    const row = rows[next];
    let at = next;
    for (; at > start; at--) {
      const other = rows[at - 1];
      let index = depth;
      while (index < columns.length - 1 && columns[index][other] === columns[index][row]) index++;
      if (columns[index][other] <= columns[index][row]) break;
      rows[at] = other;
    }
    rows[at] = row;
  }
}

// Each loop over rows is a function of its own. V8 compiles a long loop while it runs, and on Node 20 any code that
// follows it there is thrown back to the interpreter at every later call.

function ascends(rows: Int32Array, start: number, end: number, column: KeyColumn): boolean {
  for (let at = start + 1; at < end; at++) if (column[rows[at]] < column[rows[at - 1]]) return false;
  return true;
}

function leastOf(rows: Int32Array, start: number, end: number, column: KeyColumn): number {
  let min = column[rows[start]];
  for (let at = start; at < end; at++) min = Math.min(min, column[rows[at]]);
  return min;
}

/** Every bit that is set in how far some value lies above `min`. */
function bitsAbove(rows: Int32Array, start: number, end: number, column: KeyColumn, min: number): number {
  let bits = 0;
  for (let at = start; at < end; at++) bits |= column[rows[at]] - min;
  return bits;
}

function sortByColumn(
  rows: Int32Array,
  spare: Int32Array,
  start: number,
  end: number,
  column: KeyColumn,
): void {
  if (ascends(rows, start, end, column)) return;
  const min = leastOf(rows, start, end, column);
  const bits = 32 - Math.clz32(bitsAbove(rows, start, end, column, min));
  const passes = Math.ceil(bits / Math.min(MAX_DIGIT_BITS, 33 - Math.clz32(end - start)));
  const width = Math.ceil(bits / passes);
  for (let pass = 0; pass < passes; pass++) {
    const digit = { column, min, shift: pass * width, mask: (1 << width) - 1 };
    countDigits(pass & 1 ? spare : rows, start, end, digit);
    findPlaces(start, digit);
    scatter(pass & 1 ? spare : rows, pass & 1 ? rows : spare, start, end, digit);
  }
  if (passes & 1) rows.set(spare.subarray(start, end), start);
}

function countDigits(
  rows: Int32Array,
  start: number,
  end: number,
  { column, min, shift, mask }: Digit,
): void {
  counts.fill(0, 1, mask + 2);
  for (let at = start; at < end; at++) counts[(((column[rows[at]] - min) >>> shift) & mask) + 1]++;
}

/** Leaves in `counts` where the rows of each value of the digit begin. */
function findPlaces(start: number, { mask }: Digit): void {
  counts[0] = start;
  for (let value = 1; value <= mask; value++) counts[value] += counts[value - 1];
}

function scatter(
  from: Int32Array,
  to: Int32Array,
  start: number,
  end: number,
  { column, min, shift, mask }: Digit,
): void {
  for (let at = start; at < end; at++) to[counts[((column[from[at]] - min) >>> shift) & mask]++] = from[at];
}

/** Where the run of sorted rows that share the value of `rows[start]` ends, at `end` at the latest. */
export function runEnd(rows: Int32Array, start: number, end: number, column: KeyColumn): number {
  const value = column[rows[start]];
  while (++start < end && column[rows[start]] === value);
  return start;
}
