import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { CountyLocator } from '../lib/domain/counties/locator.js';
import { loadBoundaries } from '../lib/runtime/pinned-boundaries.js';
import type { Detections, Rejection } from '../lib/domain/detections/batch.js';
import { InputError, UsageError } from '../lib/support/errors.js';
import { progressOf, type Log } from '../lib/support/log.js';
import { Scratch, type DateOrder } from '../lib/formats/read/index.js';
import { expandPath } from '../lib/formats/read/paths.js';
import { isSpecialFile, namesFolder } from '../lib/support/output.js';
import { writeParquet } from '../lib/formats/write/parquet/write.js';
import { readDetections, withCounties } from '../services/ingest/index.js';

const DEFAULT_NAME = 'wildfiredb_ZIP';
const SHOWN_REJECTIONS = 5;

export interface Prepared {
  path: string;
  read: number;
  written: number;
  outside: number;
  rejected: number;
  /** As stored, so compressed if the input is. Null for a pipe. */
  input_bytes: number | null;
  parquet_bytes: number;
}

function outputPath(out: string | undefined): string {
  const path = out === undefined ? DEFAULT_NAME : namesFolder(out) ? join(out, DEFAULT_NAME) : out;
  if (isSpecialFile(path))
    throw new UsageError(`${path} exists and is not a plain file. Choose another --out.`);
  if (out !== undefined && existsSync(join(out, '_SUCCESS'))) {
    throw new UsageError(
      `${out} holds Spark's output, and a further file there would add to its rows. Choose another --out.`,
    );
  }
  return path;
}

/** The size of the input, which must not include the output. */
async function checkInput(paths: readonly string[], out: string): Promise<number | null> {
  // A pipe can be read only once.
  const files = paths.filter(
    (path) => !['-', '/dev/stdin'].includes(path) && (!isSpecialFile(path) || namesFolder(path)),
  );
  const sources = (await Promise.all(files.map((path) => expandPath(path, new Scratch())))).flat();
  const identity = (path: string): string => {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev}/${ino}`;
  };
  if (existsSync(out) && sources.some(({ path }) => path && identity(path) === identity(out))) {
    throw new UsageError(`${out} is both input and output. Choose another --out.`);
  }
  return files.length < paths.length ? null : sources.reduce((sum, source) => sum + source.storedBytes, 0);
}

/** Reads detections, adds their counties and writes them as one Parquet file. */
export async function prepare(
  paths: string[],
  {
    out,
    counties,
    dateOrder,
    column,
  }: { out?: string; counties?: string; dateOrder?: DateOrder; column?: string[] },
  log: Log,
): Promise<Prepared> {
  const path = outputPath(out);
  const inputBytes = await checkInput(paths, path);
  const boundaries = await loadBoundaries(counties);
  const counts = { read: 0, written: 0, outside: 0, rejected: 0 };
  const shown: Rejection[] = [];
  const warnings: string[] = [];
  const bar = progressOf('Preparing', log);

  async function* located(): AsyncGenerator<Detections> {
    const locator = new CountyLocator(boundaries);
    const intakes = readDetections(paths, {
      dateOrder,
      column,
      now: Date.now(),
      onProgress: (done) => bar.update(done),
      warn: (message) => warnings.push(message),
    });
    for await (const { detections, rejections } of intakes) {
      const inside = withCounties(detections, locator);
      counts.read += detections.length + rejections.length;
      counts.written += inside.length;
      counts.outside += detections.length - inside.length;
      counts.rejected += rejections.length;
      shown.push(...rejections.slice(0, SHOWN_REJECTIONS - shown.length));
      yield inside;
    }
    if (counts.rejected > 0 && counts.rejected === counts.read)
      throw new InputError('Every row was rejected, so nothing was written.');
  }

  try {
    await writeParquet(
      path,
      boundaries.shapes.map(({ geoid }) => geoid),
      located(),
    );
  } finally {
    bar.stop();
    for (const warning of warnings) log.warn(warning);
    for (const { origin, line, reason } of shown) log.warn(`${origin}, line ${line}: ${reason}`);
    if (counts.rejected > shown.length)
      log.warn(`${counts.rejected - shown.length} more rows were rejected.`);
  }
  if (counts.outside > 0 && counts.written === 0)
    log.warn('Every detection lies outside the US counties, so the file has no rows.');
  return { path, ...counts, input_bytes: inputBytes, parquet_bytes: statSync(path).size };
}
