import { createReadStream, type Stats } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, join, relative, sep } from 'node:path';
import { InputError } from '../../support/errors.js';
import { fileSource, unreadable, type Scratch } from './bytes.js';
import { withSidecars } from './shapefile.js';
import type { Source } from './types.js';

/** Hidden files, notes, and what Spark, Office and macOS leave beside the data. */
export const isLitter = (name: string): boolean =>
  /^(readme|licen[cs]e)(\.(txt|md))?$/i.test(name) ||
  /^(\.|~\$|__MACOSX$|_(SUCCESS|temporary|(common_)?metadata|started|committed|delta_log|spark))|\.crc$/.test(
    name,
  );

const statOf = (path: string): Promise<Stats> =>
  stat(path).catch((error: unknown) => Promise.reject(unreadable(path, error)));

async function filesUnder(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch((error: unknown) =>
    Promise.reject(unreadable(folder, error)),
  );
  const files: string[] = [];
  for (const entry of entries.filter(({ name }) => !isLitter(name))) {
    const path = join(folder, entry.name);
    // Links to folders are not followed, since they can form a loop.
    if (entry.isDirectory()) files.push(...(await filesUnder(path)));
    else if ((await statOf(path)).isFile()) files.push(path);
  }
  return files;
}

export function partitionsOf(folders: readonly string[]): Record<string, string> {
  const pairs = folders.flatMap((folder) => {
    const [, key, value] = /^([^=]+)=(.*)$/.exec(folder) ?? [];
    const text = value?.replace(/%([0-9A-F]{2})/g, (_, hex: string) =>
      String.fromCharCode(parseInt(hex, 16)),
    );
    return key ? [[key, text === '__HIVE_DEFAULT_PARTITION__' ? '' : text] as const] : [];
  });
  return Object.fromEntries(pairs);
}

async function found(files: string[], root: string): Promise<Source[]> {
  const sources: Source[] = [];
  for (const path of files.sort()) {
    const partitions = partitionsOf(relative(root, dirname(path)).split(sep));
    const [source] = await named(path, (await statOf(path)).size);
    sources.push({ ...source, found: true, partitions });
  }
  return sources;
}

/** A file that was named, with its sidecars if it is a shapefile. */
async function named(path: string, size: number): Promise<Source[]> {
  const extensions = /\.shp$/i.test(path) ? ['dbf', 'prj', 'DBF', 'PRJ'] : [];
  const sources = [fileSource(path, size)];
  for (const sidecar of extensions.map((extension) => path.slice(0, -3) + extension)) {
    const stats = await stat(sidecar).catch(() => undefined);
    if (stats?.isFile()) sources.push(fileSource(sidecar, stats.size));
  }
  return withSidecars(sources);
}

async function matches(pattern: string): Promise<Source[]> {
  const { glob } = await import('tinyglobby');
  const options = { onlyFiles: false, expandDirectories: false, absolute: /^([/\\]|\w:)/.test(pattern) };
  const files = new Set<string>();
  for (const path of await glob(pattern.split(sep).join('/'), options)) {
    if (isLitter(basename(path))) continue;
    for (const file of (await statOf(path)).isDirectory() ? await filesUnder(path) : [path]) files.add(file);
  }
  if (files.size === 0) throw new InputError(`No file matches ${pattern}.`);
  return found([...files], dirname(pattern.replace(/[*?[{].*/s, 'x')));
}

/** The files that a path means: itself, those in a folder, or those that match a glob. */
export async function expandPath(path: string, scratch: Scratch): Promise<Source[]> {
  if (path === '-' || path === '/dev/stdin') {
    const saved = await scratch.save(process.stdin);
    return [fileSource(saved.path, saved.size, 'standard input')];
  }
  const stats = await statOf(path).catch((error: Error) =>
    /[*?[{]/.test(path) ? undefined : Promise.reject(error),
  );
  if (!stats) return matches(path);
  if (stats.isFile()) return named(path, stats.size);
  if (stats.isFIFO()) {
    // A pipe can be read only once, and settling a file's dates takes two passes.
    const saved = await scratch.save(createReadStream(path));
    return [fileSource(saved.path, saved.size, path)];
  }
  if (!stats.isDirectory()) throw new InputError(`${path} is not a file or a folder.`);
  const files = await filesUnder(path);
  if (files.length === 0) throw new InputError(`The folder ${path} has no files to read.`);
  return found(files, path);
}
