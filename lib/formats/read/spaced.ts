// Tables whose cells are parted by spaces, as R's write.table, Fortran and printed data frames write them.
import { afterLastBreak } from './csv-end.js';
import { unquote } from './cells.js';
import { LIMITS } from './limits.js';
import { parseNumber } from './numbers.js';
import type { TableOptions } from './types.js';

const SAMPLE_BYTES = 32_768;
const TITLE_LINES = 60;
const CELL = /"[^"\r\n]*"(?!\S)|[^ \t\r\n]+/g;
/** Where one space parts all cells, as pandas and GDAL write them, two spaces stand around an empty one. */
const CELL_OR_EMPTY = /(?<=^| )("[^"]*"(?= |$)|[^ ]*)/g;
/** R leaves a timestamp unquoted, although it has a space in it. */
const CELL_OR_TIMESTAMP = new RegExp(String.raw`\d{4}[-/]\d\d[-/]\d\d \d\d:[^ \t\r\n]+|${CELL.source}`, 'g');

/** The pattern of one cell, if the text is a table parted by spaces. */
export function spacedCell(head: Buffer, options: TableOptions): RegExp | undefined {
  const lines = head
    .toString('latin1', 0, SAMPLE_BYTES)
    .split(/[\r\n]+/, 2 * TITLE_LINES)
    .filter((line) => line.trim() !== '');
  if (head.length > SAMPLE_BYTES) lines.pop();
  const hasDelimiter = (line: string): boolean =>
    /[,;|\t]/.test(line.replace(/"[^"]*"/g, '').replace(/\d,\d/g, ''));
  const rows = lines.map((line): string[] => line.replace(/^# +/, '').match(CELL) ?? []);
  const isNumber = (cell: string): boolean => !Number.isNaN(parseNumber(cell, ','));
  const index = rows.slice(0, TITLE_LINES).findIndex((names, at) => {
    if (names.length < 2 || hasDelimiter(lines[at]) || names.some(isNumber)) return false;
    const below = lines.slice(at + 1, at + 6);
    if (below.some(hasDelimiter)) return false;
    if (options.isHeader) return options.isHeader(names.map(unquote));
    // A single column of phrases must stay one column.
    const fits = (cells: string[]): boolean =>
      [0, 1].includes(cells.length - names.length) && cells.filter(isNumber).length > 1;
    return below.length > 0 && rows.slice(at + 1, at + 6).every(fits);
  });
  if (index < 0) return undefined;
  const isSingle = (line: string): boolean =>
    line.replace(/^# +/, '').match(CELL_OR_EMPTY)?.length === rows[index].length;
  if (lines.slice(index).every(isSingle)) return CELL_OR_EMPTY;
  const body = rows.slice(index + 1, index + 6);
  const isNumbered =
    body.every(([first]) => /^"?\d{1,7}"?$/.test(first)) &&
    new Set(body.map(([first]) => first)).size === body.length;
  const width = rows[index].length + (isNumbered ? 1 : 0);
  return body.length > 0 && body.every((cells) => cells.length > width) ? CELL_OR_TIMESTAMP : CELL;
}

/** The same lines with a tab between cells. */
export async function* withTabs(chunks: AsyncIterable<Buffer>, cell: RegExp): AsyncGenerator<Buffer> {
  const convert = (bytes: Buffer): Buffer =>
    Buffer.from(
      bytes
        .toString('latin1')
        .replace(/[^\r\n]+/g, (line) => line.replace(/^# +/, '#').match(cell)?.join('\t') ?? ''),
      'latin1',
    );
  let pending: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const data = Buffer.concat([pending, chunk]);
    const end = afterLastBreak(data);
    yield convert(data.subarray(0, end));
    pending = data.subarray(end);
    // The reader of CSV names the line that is too long.
    if (pending.length > LIMITS.lineBytes) yield pending;
  }
  if (pending.length > 0) yield convert(pending);
}
