import { RAW_CHARS, decodeText, shorten } from './cells.js';
import type { Dialect } from './csv-dialect.js';
import { viewOf } from './dictionary.js';
import { LIMITS, longLine } from './limits.js';
import type { Fault } from './types.js';

export const LF = 10;
export const CR = 13;
const SPACE = 32;
const QUOTE = 34;
const HASH = 35;
const END_OF_FILE_MARK = 26;

const MAX_ROWS = 65_536;

/** Where the cells of some rows lie in their bytes. No text is made until a column is asked for. */
export interface Split {
  length: number;
  /** Cell `c` of row `r` starts at `starts[r * stride + c]`, and ends one byte before the next starts. */
  starts: Int32Array;
  stride: number;
  lines: Int32Array;
  faults: Fault[];
  /** The first byte and line that were not used. */
  next: number;
  nextLine: number;
}

export const rawText = (data: Buffer, start: number, end: number): string =>
  shorten(decodeText(data.subarray(start, Math.min(end, start + 4 * RAW_CHARS))));

function isBlank(data: Buffer, start: number, end: number, delimiter: number): boolean {
  for (let at = start; at < end; at++) {
    const byte = data[at];
    const isFiller = byte === SPACE || byte === QUOTE || byte === 9 || byte === END_OF_FILE_MARK;
    if (byte !== delimiter && !isFiller) return false;
  }
  return true;
}

function isHeader(data: Buffer, start: number, end: number, header: Buffer): boolean {
  const from = data[start] === 0xef && end - start === header.length + 3 ? start + 3 : start;
  return end - from === header.length && data[from] === header[0] && header.compare(data, from, end) === 0;
}

/** Moves on, four bytes at a time, to the next delimiter or byte up to the quote, or to the last few bytes. */
function skipOrdinary(view: DataView, lastWord: number, from: number, delimiters: number): number {
  let at = from;
  for (; at <= lastWord; at += 4) {
    const word = view.getInt32(at, true);
    const differences = word ^ delimiters;
    // A subtraction borrows from the top bit of a byte that is too small. The lowest such bit is never false.
    const hits = (((word - 0x23232323) & ~word) | ((differences - 0x01010101) & ~differences)) & 0x80808080;
    if (hits !== 0) return at + ((31 - Math.clz32(hits & -hits)) >> 3);
  }
  return at;
}

const UNCLOSED = -1;

/** The position after a quoted cell that opens at `open`; `open + 1` if that quote is only a stray one. */
function skipQuoted(data: Buffer, rowStart: number, open: number, delimiter: number): number {
  for (let at = open - 1; at >= rowStart && data[at] !== delimiter; at--)
    if (data[at] !== SPACE) return open + 1;
  const stop = Math.min(data.length, open + LIMITS.lineBytes);
  for (let at = open + 1; at < stop; at++) {
    if (data[at] !== QUOTE || data[++at] === QUOTE) continue;
    while (data[at] === SPACE) at++;
    return data[at] === delimiter || data[at] === LF || data[at] === CR ? at : open + 1;
  }
  return stop === data.length ? UNCLOSED : open + 1;
}

function countBreaks(data: Buffer, start: number, end: number): number {
  let breaks = 0;
  for (let at = start; at < end; at++) if (data[at] === LF) breaks++;
  return breaks;
}

function grown(array: Int32Array): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(array.length * 2);
  larger.set(array);
  return larger;
}

/** Splits `data`, which must end in a line break. Unless `isLast`, a row with an open quote is left over. */
export function splitRows(
  data: Buffer,
  firstLine: number,
  dialect: Dialect,
  { origin, isLast }: { origin: string; isLast: boolean },
): Split {
  const delimiter = dialect.delimiter.charCodeAt(0);
  const delimiters = delimiter * 0x01010101;
  const view = viewOf(data);
  const lastWord = data.length - 4;
  const width = dialect.names.length;
  const stride = width + 1;
  let lines = new Int32Array(Math.min(MAX_ROWS, Math.ceil(data.length / (5 * stride)) + 1));
  let starts = new Int32Array(lines.length * stride);
  const faults: Fault[] = [];
  let length = 0;
  let next = 0;
  let line = firstLine;

  rows: while (next < data.length && length + faults.length < MAX_ROWS) {
    if (data[next] === LF) {
      next++;
      line++;
      continue;
    }
    if (length === lines.length) [lines, starts] = [grown(lines), grown(starts)];
    const base = length * stride;
    let at = next;
    let cells = 1;
    let breaks = 1;
    starts[base] = at;
    for (;;) {
      at = skipOrdinary(view, lastWord, at, delimiters);
      const byte = data[at++];
      if (byte === delimiter) {
        if (cells <= width) starts[base + cells] = at;
        cells++;
      } else if (byte === LF || byte === CR) break;
      else if (byte === QUOTE) {
        const after = skipQuoted(data, next, at - 1, delimiter);
        if (after === UNCLOSED && !isLast) break rows;
        if (after === UNCLOSED) continue;
        breaks += countBreaks(data, at, after);
        at = after;
      }
    }
    const start = next;
    const end = at - 1;
    if (end - start > LIMITS.lineBytes) throw longLine(origin, line);
    next = data[end] === CR && at < data.length && data[at] === LF ? at + 1 : at;

    if (!isBlank(data, start, end, delimiter) && !isHeader(data, start, end, dialect.header)) {
      const fits =
        cells > width ? isBlank(data, starts[base + width], end, delimiter) : cells >= dialect.fewestCells;
      if (fits) {
        // Cells that the row lacks end before they start, and so read as empty.
        for (let cell = cells; cell <= width; cell++) starts[base + cell] = end + 1;
        lines[length++] = line;
      } else if (data[start] !== HASH) {
        const reason = `the row has ${cells} ${cells === 1 ? 'cell' : 'cells'} where the header has ${width}`;
        faults.push({ line, reason, raw: rawText(data, start, end) });
      }
    }
    line += breaks;
  }
  return { length, starts, stride, lines, faults, next, nextLine: line };
}
