import { printable } from '../lib/support/log.js';

/** Columns of text for a terminal. `right` says which of them line up at their right edge. */
export function textTable(
  header: readonly string[],
  rows: readonly (readonly string[])[],
  right: readonly boolean[],
): string {
  const lines = [header, ...rows];
  const widths = header.map((_, column) =>
    lines.reduce((width, line) => Math.max(width, line[column].length), 0),
  );
  const pad = (cell: string, column: number): string =>
    right[column] ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return lines.map((line) => `${printable(line.map(pad).join('  ').trimEnd())}\n`).join('');
}
