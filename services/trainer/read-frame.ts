import { InputError } from '../../lib/support/errors.js';
import { progressOf, type Log } from '../../lib/support/log.js';
import {
  ColumnBuilder,
  frameOfColumns,
  matchesName,
  missingColumns,
  readCell,
  sameName,
  type Frame,
} from '../../lib/ml/models/frame.js';
import type { InputSettings } from '../../lib/ml/models/model.js';
import { nameFinder, readTable, type Column } from '../../lib/formats/read/index.js';

/** A column that every table is given: the file that a row came from. */
export const SOURCE_FILE = 'source_file';

export interface Reading {
  /** Names, which every file must have, and patterns with `*`. */
  columns: readonly string[];
  input: InputSettings;
  /** Keeps each cell as it was written, such as a code with a leading zero. */
  asText?: boolean;
  log: Log;
}

/** Finds a column among a file's `names`, by its own name or by one of its aliases. */
export function columnFinder(
  names: readonly string[],
  { aliases = {} }: InputSettings,
): (name: string) => string | undefined {
  const find = nameFinder(names);
  return (name) => {
    const others = Object.entries(aliases).find(([aliased]) => sameName(aliased, name))?.[1] ?? [];
    return names[[name, ...others].map(find).find((index) => index >= 0) ?? -1];
  };
}

/** The columns of the first file. */
export async function firstNames(
  paths: readonly string[],
  { table }: InputSettings,
): Promise<readonly string[]> {
  for await (const { names } of readTable(paths, { table })) return names;
  return [];
}

function append(builder: ColumnBuilder, column: Column, { input, asText }: Reading): void {
  const missing = new Set(input.missing?.map(readCell));
  const numbers = column.numbers();
  for (let row = 0; row < numbers.length; row++) {
    const cell = asText || numbers[row] !== numbers[row] ? column.text(row) : numbers[row];
    builder.add(missing.size > 0 && !asText && missing.has(readCell(cell)) ? null : cell);
  }
}

/** Reads the wanted columns of all files into memory, and says which files those were. */
export async function readFrame(
  paths: readonly string[],
  reading: Reading,
): Promise<{ frame: Frame; files: string[] }> {
  const { columns, input, asText, log } = reading;
  const required = columns.filter((name) => !name.includes('*'));
  const patterns = columns.filter((name) => name.includes('*'));
  // By lower-case name, since files may differ in case.
  const builders = new Map<string, { name: string; builder: ColumnBuilder }>();
  const namesByFile = new Map<string, Set<string>>();
  const wantedOf = (names: readonly string[]): string[] => [
    ...names.filter((name) => name && patterns.some((pattern) => matchesName(pattern, name))),
    ...required,
  ];
  const checkFile = (file: string): void => {
    const names = [...namesByFile.get(file)!];
    const find = columnFinder([...names, SOURCE_FILE], input);
    const absent = required.filter((name) => find(name) === undefined);
    if (absent.length > 0) throw missingColumns(absent, names, file);
  };

  let rows = 0;
  const bar = progressOf('Reading', log);
  const batches = readTable(paths, {
    table: input.table,
    columns: (names) =>
      wantedOf(names)
        .map(columnFinder(names, input))
        .filter((name) => name !== undefined),
    onProgress: (done) => bar.update(done),
    warn: (message) => log.warn(message),
  });
  try {
    for await (const batch of batches) {
      const { origin, names, faults, length } = batch;
      if (faults.length > 0) throw new InputError(`${origin}, line ${faults[0].line}: ${faults[0].reason}`);
      namesByFile.set(origin, new Set([...(namesByFile.get(origin) ?? []), ...names]));
      // Records may leave out a key, so their columns are known only at the end.
      if (!batch.records) checkFile(origin);
      for (const name of wantedOf(names)) {
        if (builders.has(name.toLowerCase())) continue;
        const builder = new ColumnBuilder(asText ? (cell) => String(cell ?? '') : readCell);
        for (let row = 0; row < rows; row++) builder.add(null);
        builders.set(name.toLowerCase(), { name, builder });
      }
      const find = columnFinder(names, input);
      for (const { name, builder } of builders.values()) {
        const found = find(name);
        const column = found === undefined ? undefined : batch.column(found);
        if (column) append(builder, column, reading);
        else for (let row = 0; row < length; row++) builder.add(name === SOURCE_FILE ? origin : null);
      }
      rows += length;
    }
  } finally {
    bar.stop();
  }
  const files = [...namesByFile.keys()];
  files.forEach(checkFile);
  const finished = Array.from(builders.values(), ({ name, builder }) => [name, builder.finish()] as const);
  return { frame: frameOfColumns(rows, new Map(finished)), files };
}
