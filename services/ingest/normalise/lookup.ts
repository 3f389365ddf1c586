import type { Column } from '../../../lib/formats/read/index.js';

/** Converts a column of repeating texts to numbers, interpreting each distinct text once. */
export type Lookup = (column: Column | undefined, length: number) => Float64Array;

/** An absent column reads as empty text in every row. */
export function lookup(interpret: (text: string) => number): Lookup {
  const tables = new WeakMap<readonly string[], number[]>();
  return (column, length) => {
    const numbers = new Float64Array(length);
    if (!column) return numbers.fill(interpret(''));
    const { codes, values } = column.coded();
    const table = tables.get(values) ?? [];
    tables.set(values, table);
    while (table.length < values.length) table.push(interpret(values[table.length]));
    for (let row = 0; row < length; row++) numbers[row] = table[codes[row]];
    return numbers;
  };
}
