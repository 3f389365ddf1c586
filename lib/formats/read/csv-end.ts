import { unquote } from './cells.js';
import type { Dialect } from './csv-dialect.js';
import { CR, LF } from './csv-split.js';

const FOOTER_BYTES = 16_384;
const FOOTER =
  /(?<=^|[\r\n])(```|[,;|\t" ]{0,4}(?<total>(grand )?totals?|sum|summe|gesamt):?"? ?[,;|\t][^\r\n]*)([\r\n][\s,;|]*)?$/i;

/** The end of the last whole line. A final CR may be half of a CRLF. */
export function afterLastBreak(data: Buffer): number {
  const feed = data.lastIndexOf(LF);
  return feed >= 0 || data.length < 2 ? feed + 1 : data.lastIndexOf(CR, data.length - 2) + 1;
}

/** A spreadsheet's row of totals, or the end of a code fence, with nothing but empty lines after it. */
export function findFooter(data: Buffer): { start: number; isTotal: boolean } | undefined {
  const from = Math.max(0, data.length - FOOTER_BYTES);
  const footer = FOOTER.exec(data.toString('latin1', from));
  if (!footer || (footer.index === 0 && from > 0)) return undefined;
  return { start: from + footer.index, isTotal: footer.groups?.total !== undefined };
}

const startsLikeNumber = (cell: string): boolean => /^[\s"]*[-+\d]/.test(cell);

/** Whether a last line without a line break is the first part of a row, rather than a note. */
export function isCutRow(
  last: string,
  previous: string | undefined,
  { delimiter, fewestCells }: Dialect,
): boolean {
  const cells = last.split(delimiter);
  if (last.trim() === '') return false;
  if (last.split('"').length % 2 === 0 && /^ *"/.test(cells.at(-1)!)) return true;
  if (cells.length >= fewestCells) return false;
  const model = previous?.split(delimiter) ?? ['0'];
  return cells.every(
    (cell, index) =>
      unquote(cell) === '' || !model[index] || startsLikeNumber(cell) === startsLikeNumber(model[index]),
  );
}
