import { realpathSync } from 'node:fs';
import { Scratch } from './bytes.js';
import { readSource } from './formats.js';
import { WrongKindError } from './limits.js';
import { expandPath } from './paths.js';
import { withSidecars } from './shapefile.js';
import type { Rows, Source, TableOptions } from './types.js';
import { unpack } from './unpack.js';

/** A file that several paths lead to is read once: twice, its WildfireDB rows would count as further copies. */
function distinct(files: readonly Source[]): Source[] {
  const byPath = new Map<string | Source, Source>();
  for (const file of files) {
    const key = file.path === undefined ? file : realpathSync(file.path);
    if (!byPath.has(key)) byPath.set(key, file);
  }
  return [...byPath.values()];
}

/** The sources behind files, folders and globs, unpacked. Remove `scratch` once they have been read. */
export async function listSources(paths: readonly string[], scratch: Scratch): Promise<Source[]> {
  const files: Source[][] = [];
  for (const path of paths) files.push(await expandPath(path, scratch));
  const empty = files.flat().find((file) => file.storedBytes === 0 && !file.found);
  if (empty) throw new WrongKindError(`${empty.origin} is empty.`);
  const tables: Source[][] = [];
  // A shell that expands `fires.*` names a shapefile's files one by one.
  for (const file of withSidecars(distinct(files.flat()))) tables.push(await unpack(file, scratch));
  return tables.flat();
}

/** Each source with a function that turns its own progress into progress over all, which never goes back. */
export function* withShares(
  sources: readonly Source[],
  onProgress?: (done: number) => void,
): Generator<[Source, ((done: number) => void) | undefined]> {
  const total = sources.reduce((sum, source) => sum + source.storedBytes, 0) || 1;
  let before = 0;
  let reached = 0;
  for (const source of sources) {
    const overall = (done: number): number => (before + Math.min(done, 1) * source.storedBytes) / total;
    yield [source, onProgress && ((done) => onProgress((reached = Math.max(reached, overall(done)))))];
    before += source.storedBytes;
  }
  onProgress?.(1);
}

/**
 * Streams the rows of files, folders and globs, in bounded memory. A file gives at least one batch, so that
 * its columns are known even if it has no rows. Throws InputError, or LimitError, naming the file and cause.
 */
export async function* readTable(paths: readonly string[], options: TableOptions = {}): AsyncGenerator<Rows> {
  const scratch = new Scratch();
  try {
    const sources = await listSources(paths, scratch);
    let skipped = 0;
    for (const [source, onProgress] of withShares(sources, options.onProgress?.bind(options))) {
      try {
        yield* readSource(source, { ...options, onProgress });
      } catch (error) {
        if (!(error instanceof WrongKindError && source.found) || ++skipped === sources.length) throw error;
        options.warn?.(`Skipped: ${error.message}`);
      }
    }
  } finally {
    await scratch.remove();
  }
}
