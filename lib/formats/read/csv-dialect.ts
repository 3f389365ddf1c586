import { InputError } from '../../support/errors.js';
import { decodeText, isMissing, nameKey, quoted, unquote } from './cells.js';
import { LIMITS, pastLimit } from './limits.js';
import { decimalMarks, parseNumber, type DecimalMark } from './numbers.js';
import type { TableOptions } from './types.js';

/** How a CSV file is written, as its first lines show. */
export interface Dialect {
  delimiter: string;
  names: string[];
  marks: DecimalMark[];
  /** Rows may be this short, where the program that saved the file left off empty cells at their ends. */
  fewestCells: number;
  /** The header's own bytes: files that were joined end to end repeat them. */
  header: Buffer;
  /** Where the rows begin, as a byte offset and as a line from 1. */
  bodyStart: number;
  bodyLine: number;
}

interface Line {
  /** One character for each byte. */
  text: string;
  number: number;
  end: number;
}

// On a tie the earlier wins: a comma is the likeliest to stand inside a cell.
const DELIMITERS = ['\t', ';', '|', ','];
const UNIT =
  /^[[(].*[\])]$|^(-|%|°[CFNE]?|deg(rees?)?\w*|[km]?m|m\/s|km\/h|mph|ft|K|MW|hPa|kg|ha|acres|UTC|units?)$/i;
const TITLE_LINES = 60;
const SAMPLE_LINES = 400;
const SAMPLE_BYTES = 128 * 1024;

function firstLines(head: Buffer): Line[] {
  const lines: Line[] = [];
  const text = head.toString('latin1');

  const breaks = /[\r\n]/g;
  for (let start = 0, number = 1; start < text.length; number++) {
    if (lines.length >= SAMPLE_LINES || (start > SAMPLE_BYTES && lines.length > 2)) break;
    breaks.lastIndex = start;
    const stop = breaks.exec(text)?.index ?? text.length;
    const end = Math.min(text.length, stop + (text.startsWith('\r\n', stop) ? 2 : 1));
    const line = text.slice(start, stop);
    if (/[^\s,;|"]/.test(line)) lines.push({ text: line, number, end });
    start = end;
  }
  return lines;
}

function split({ text }: Line, delimiter: string): string[] {
  const cells: string[] = [];
  let isOpen = false;
  for (const piece of text.split(delimiter, LIMITS.columns + 1)) {
    if (isOpen) cells[cells.length - 1] += delimiter + piece;
    else cells.push(piece);
    const togglesQuote: boolean = (isOpen || /^ *"/.test(piece)) && piece.split('"').length % 2 === 0;
    if (togglesQuote) isOpen = !isOpen;
  }
  return cells.map((cell) =>
    unquote(/[\x80-\xff]/.test(cell) ? decodeText(Buffer.from(cell, 'latin1')) : cell),
  );
}

const filled = (cells: readonly string[]): number => cells.filter(Boolean).length;
const isNumeric = (cell: string): boolean => !Number.isNaN(parseNumber(cell, ','));

function commonest(counts: readonly number[]): { count: number; share: number } {
  const tally = new Map<number, number>();
  for (const count of counts) tally.set(count, (tally.get(count) ?? 0) + 1);
  const [count, times] = [...tally].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0];
  return { count, share: times / counts.length };
}

interface Header {
  index: number;
  delimiter: string;
}

function recogniseHeader(lines: Line[], options: TableOptions): Header | undefined {
  const wanted = typeof options.columns === 'object' ? options.columns.map(nameKey) : [];
  const fits = (names: string[]): boolean =>
    options.isHeader?.(names) ??
    (wanted.length > 1 && wanted.every((key) => names.some((name) => nameKey(name) === key)));
  for (const [index, line] of lines.slice(0, TITLE_LINES).entries()) {
    const delimiter = DELIMITERS.find((each) => line.text.includes(each) && fits(split(line, each)));
    if (delimiter) return { index, delimiter };
  }
  return undefined;
}

/** The delimiter that splits lines most evenly, and the first line that is about as wide as the rest. */
function guessHeader(lines: Line[]): Header {
  let best = {
    index: /^"?sep=.$/i.test(lines[0].text) && lines.length > 1 ? 1 : 0,
    delimiter: ',',
    score: 0,
  };
  for (const delimiter of DELIMITERS) {
    const rows = lines.slice(0, 2 * TITLE_LINES).map((line) => split(line, delimiter));
    const { count, share } = commonest(rows.map((cells) => cells.length));
    const usual = commonest(rows.map(filled)).count;
    const isWide = (cells: string[]): boolean =>
      cells.length >= count - 1 && filled(cells) >= Math.max(2, 0.6 * usual);
    let index = rows.findIndex(isWide);
    if (count < 2 || index < 0) continue;
    // A title or comment with a delimiter in it can be nearly as wide as the header below it.
    const isWordy = (cells?: string[]): boolean => cells?.length === count && !cells.some(isNumeric);
    const isTitle = (cells: string[]): boolean =>
      cells[0].startsWith('#') || filled(cells) < count - 1 || cells.length < count;
    if (isTitle(rows[index]) && isWordy(rows[index + 1]) && filled(rows[index + 1]) >= filled(rows[index]))
      index++;
    const score = share * (rows[index].some(isNumeric) ? 0.5 : 1);
    if (score > best.score + 0.2 || best.score === 0) best = { index, delimiter, score };
  }
  return best;
}

/** R writes row numbers without giving their column a name. */
function hasUnnamedIndex(names: string[], sample: string[][]): boolean {
  const isNumbered = (cells: string[]): boolean =>
    cells.length === names.length + 1 && /^\d+$/.test(cells[0]);
  const isDistinct = new Set(sample.map((cells) => cells[0])).size === sample.length;
  return sample.length > 1 && sample.every(isNumbered) && isDistinct && sample.some((cells) => cells.at(-1));
}

/** A few short rows are damage. Many, which lack only their last cells, are a way of writing empty ones. */
function fewestCellsOf(names: string[], sample: string[][]): number {
  const named = names.findLastIndex(Boolean) + 1;
  const short = sample.map((cells) => cells.length).filter((count) => count < named && count >= 0.75 * named);
  const keepsEmptyEnds = sample.some((cells) => cells.length === named && cells[named - 1] === '');
  const isHabit =
    short.length >= 3 && (short.length === sample.length || (short.length >= 10 && !keepsEmptyEnds));
  return isHabit ? Math.min(...short) : named;
}

/** A row under the header that has no number, and nothing but units, or one over most columns of numbers. */
function isUnitsRow([first, ...rest]: string[][]): boolean {
  if (rest.length < 2 || first.some((cell) => /^[-+]?[.,]?\d/.test(cell))) return false;
  if (rest.flat().some(isNumeric) && first.every((cell) => cell === '' || UNIT.test(cell))) return true;
  const isNumericAt = (index: number): boolean =>
    rest.slice(0, 5).filter((cells) => isNumeric(cells[index] ?? '')).length >= 2;
  const overNumbers = first.filter((_, index) => isNumericAt(index));
  const isUnit = (cell: string): boolean => cell === '-' || (!isMissing(cell) && cell.length <= 12);
  return (
    overNumbers.length >= 2 &&
    overNumbers.filter(isUnit).length > overNumbers.length / 2 &&
    first.some((cell) => UNIT.test(cell))
  );
}

/** Undefined if the file has nothing but empty lines. */
export function sniffDialect(head: Buffer, origin: string, options: TableOptions): Dialect | undefined {
  const lines = firstLines(head);
  if (lines.length === 0) return undefined;
  const { index, delimiter } = recogniseHeader(lines, options) ?? guessHeader(lines);
  const names = split(lines[index], delimiter);
  if (names.length > LIMITS.columns) throw pastLimit(origin, 'the number of columns', LIMITS.columns);
  const sample = lines.slice(index + 1).map((line) => split(line, delimiter));
  if (hasUnnamedIndex(names, sample)) names.unshift('');

  const hasUnits = isUnitsRow(sample);
  const lastOfHead = lines[hasUnits ? index + 1 : index];
  if (hasUnits)
    options.warn?.(`${origin}: line ${lastOfHead.number} is taken for a row of units, and left out.`);

  const marks = decimalMarks(sample, names.length);
  const unsure = marks.includes(undefined) && delimiter !== ',';
  const doubtful = unsure && sample.flat().find((cell) => /^-?[1-9]\d{0,2},\d{3}$/.test(cell));
  if (doubtful && delimiter !== ';') {
    throw new InputError(
      `${origin}: nothing shows whether the comma in ${quoted(doubtful)} marks decimals or thousands. ` +
        'Save the file with decimal points and without thousands separators.',
    );
  }
  return {
    delimiter,
    names,
    marks: marks.map((mark) => mark ?? (doubtful ? ',' : '.')),
    fewestCells: fewestCellsOf(names, sample),
    header: Buffer.from(lines[index].text, 'latin1'),
    bodyStart: lastOfHead.end,
    bodyLine: lastOfHead.number + 1,
  };
}
