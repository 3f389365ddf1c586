export type DecimalMark = '.' | ',';

const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const SPACED = /^[+-]?\d{1,3}([ '’\u00a0\u202f\u2009]\d{3})+([.,]\d+)?$/;
const GROUPED = {
  '.': /^[+-]?[1-9]\d{0,2}(,\d\d)*(,\d{3})+(\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/,
};
const LONGEST_NUMBER = 400;

/** NaN unless the whole text is a finite number. */
export function parseNumber(cell: string, mark: DecimalMark = '.'): number {
  if (cell.length > LONGEST_NUMBER) return NaN;
  if (mark === '.' && /^-?\d{1,30}(\.\d+)?$/.test(cell)) return Number(cell);
  let text = cell
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'))
    .replace(/^'/, '')
    .replace(/^[−–]/, '-')
    // Accountants' ways of writing a negative number.
    .replace(/^\((\d[^()]*)\)$|^(\d[\d.,]*)-$/, '-$1$2');
  if (SPACED.test(text)) text = text.replace(/[^\d.,+-]/g, '');
  else if (GROUPED[mark].test(text)) text = text.replaceAll(mark === '.' ? ',' : '.', '');
  if (mark === ',') text = text.replace(',', '.');
  const value = PLAIN.test(text) ? Number(text) : NaN;
  return Number.isFinite(value) ? value : NaN;
}

/** The decimal mark that a cell proves, if any: `1,234` proves nothing. */
function provenMark(text: string): DecimalMark | undefined {
  if (!/^[-+−(]?[\d.,]/.test(text) || !/[.,]/.test(text)) return undefined;
  if (/^-?\d+\.\d+$/.test(text)) return GROUPED[','].test(text) ? undefined : '.';
  const asPoint = parseNumber(text, '.');
  const asComma = parseNumber(text, ',');
  if (Number.isNaN(asPoint)) return Number.isNaN(asComma) ? undefined : ',';
  return Number.isNaN(asComma) || asComma === asPoint ? '.' : undefined;
}

/** Each column's decimal mark: what its own cells prove, else what the other columns do, else undefined. */
export function decimalMarks(sample: readonly string[][], width: number): (DecimalMark | undefined)[] {
  const votes = new Array<number>(width).fill(0);
  for (const cells of sample) {
    cells.slice(0, width).forEach((cell, index) => {
      const mark = provenMark(cell);
      if (mark) votes[index] += mark === '.' ? 1 : -1;
    });
  }
  const overall = votes.reduce((sum, vote) => sum + vote, 0);
  return votes.map((vote) => ((vote || overall) === 0 ? undefined : (vote || overall) > 0 ? '.' : ','));
}

const POWERS = Float64Array.from({ length: 19 }, (_, power) => Number(`1e${power}`));
const EXACT_DIGITS = 15;
const SPLITTER = 2 ** 27 + 1;

/** What rounding took from `a * b` (Dekker's product). */
function productError(a: number, b: number): number {
  const aHigh = a * SPLITTER - (a * SPLITTER - a);
  const bHigh = b * SPLITTER - (b * SPLITTER - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** `(head * scale + tail) / divisor`, rounded once, for more digits than a double holds. */
function divideLong(head: number, scale: number, tail: number, divisor: number): number {
  const high = head * scale;
  const low = productError(head, scale) + tail;
  const quotient = high / divisor;
  return quotient + (high - quotient * divisor - productError(quotient, divisor) + low) / divisor;
}

/**
 * Reads `-123.456` straight from bytes, giving just what `Number` would. Anything fancier gives NaN,
 * and is left to `parseNumber`.
 */
export function parsePlainNumber(bytes: Uint8Array, start: number, end: number, markByte: number): number {
  while (start < end && bytes[start] === 32) start++;
  const isNegative = bytes[start] === 45;
  if (isNegative) start++;
  let head = 0;
  let tail = 0;
  let digits = 0;
  let wholeDigits = -1;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - 48;
    if (digit >>> 0 <= 9) {
      if (digits++ < EXACT_DIGITS) head = head * 10 + digit;
      else tail = tail * 10 + digit;
    } else if (digit + 48 === markByte && wholeDigits < 0) wholeDigits = digits;
    else return NaN;
  }
  if (digits === 0 || digits >= POWERS.length) return NaN;
  const divisor = POWERS[wholeDigits < 0 ? 0 : digits - wholeDigits];
  const value =
    digits <= EXACT_DIGITS ? head / divisor : divideLong(head, POWERS[digits - EXACT_DIGITS], tail, divisor);
  return isNegative ? -value : value;
}
