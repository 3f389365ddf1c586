import type { Table as ArrowTable } from 'apache-arrow';
import { allocateDetections, concatIntakes, type Intake } from '../../lib/domain/detections/batch.js';
import { messageOf } from '../../lib/support/errors.js';
import {
  DateOrderVote,
  LIMITS,
  Scratch,
  WrongKindError,
  bufferSource,
  flattenFeature,
  jsonOf,
  listSources,
  pastLimit,
  readSource,
  shorten,
  unpack,
  withShares,
  type Source,
} from '../../lib/formats/read/index.js';
import { RecordBatcher } from '../../lib/formats/read/records.js';
import { RejectionCap } from './kept-rejections.js';
import { namedColumns } from './named-columns.js';
import { orderlessDates } from './normalise/date-order.js';
import { Layouts } from './normalise/layout.js';
import { normaliser, partsOf } from './normalise/rows.js';
import { checkKind, intakesOf, type ReadOptions, type Table } from './normalise/source.js';

export type { ReadOptions };

const tableOf = (source: Source): Table => ({
  origin: source.origin,
  read: (options) => readSource(source, options),
});

/**
 * The sources that hold detections, found before any is loaded. Others are passed over with a warning if
 * they only lay in a folder or archive beside some that do.
 */
async function detectionSources(sources: Source[], options: ReadOptions): Promise<Source[]> {
  if (sources.length === 1) return sources;
  const kept: Source[] = [];
  const refusals: WrongKindError[] = [];
  for (const source of sources) {
    try {
      await checkKind(tableOf(source), options);
      kept.push(source);
    } catch (error) {
      if (!(error instanceof WrongKindError && source.found)) throw error;
      refusals.push(error);
    }
  }
  if (kept.length === 0 && refusals.length > 0) throw refusals[0];
  for (const { message } of refusals) options.warn?.(`Skipped: ${message}`);
  return kept;
}

async function* intakesOfAll(sources: Source[], options: ReadOptions): AsyncGenerator<Intake> {
  const kept = await detectionSources(sources, options);
  for (const [source, onProgress] of withShares(kept, options.onProgress?.bind(options))) {
    yield* intakesOf(tableOf(source), { ...options, onProgress });
  }
}

/**
 * Streams the detections of files, folders and globs, in bounded memory. A bad row becomes a rejection.
 * A file that is not detections, or is damaged, throws InputError; one past a limit throws LimitError.
 * Damage may show only in a checksum at a file's end, so keep nothing for good until the stream has ended.
 */
export async function* readDetections(paths: string[], options: ReadOptions): AsyncIterable<Intake> {
  const scratch = new Scratch();
  try {
    yield* intakesOfAll(await listSources(paths, scratch), options);
  } finally {
    await scratch.remove();
  }
}

/** Streams the detections of an Arrow table, as `readDetections` does those of a file. */
export async function* tableDetections(
  table: ArrowTable,
  options: ReadOptions & { origin?: string },
): AsyncIterable<Intake> {
  const { origin = 'the table' } = options;
  const { arrowRows } = await import('../../lib/formats/read/arrow-rows.js');
  yield* intakesOf({ origin, read: () => arrowRows(table.schema, table.batches, origin) }, options);
}

/** Streams a request's body or a feed's reply, under the tighter limits that those have. */
export async function* bodyIntakes(source: Source, options: ReadOptions): AsyncGenerator<Intake> {
  const { origin } = source;
  let [rows, rejections] = [0, 0];
  const scratch = new Scratch();
  try {
    for await (const intake of intakesOfAll(await unpack(source, scratch), options)) {
      rows += intake.detections.length;
      rejections += intake.rejections.length;
      if (rows > LIMITS.bodyRows) throw pastLimit(origin, 'the number of rows', LIMITS.bodyRows);
      if (rejections > LIMITS.bodyRejections) {
        const [{ line, reason }] = intake.rejections;
        throw pastLimit(
          origin,
          `the number of bad rows (such as line ${line}: ${reason})`,
          LIMITS.bodyRejections,
        );
      }
      yield intake;
    }
  } finally {
    await scratch.remove();
  }
}

/**
 * Reads the same formats from memory. No bytes, a header alone and `[]` all give an empty intake.
 * `unkept` counts the bad rows beyond those that one load keeps.
 */
export async function parseDetections(
  bytes: Buffer,
  options: ReadOptions & { origin: string },
): Promise<Intake & { unkept: number }> {
  const intakes: Intake[] = [];
  const cap = new RejectionCap();
  for await (const intake of bodyIntakes(bufferSource(bytes, options.origin), options))
    intakes.push({ ...intake, rejections: cap.keep(intake.rejections) });
  return { ...concatIntakes(intakes), unkept: cap.unkept };
}

/**
 * Reads plain objects, which may each have their own keys, or be `DetectionRecord`s. It never throws: what
 * cannot be read becomes a rejection, whose line is its position from 1.
 */
export function normaliseRecords(records: unknown[], options: ReadOptions & { origin: string }): Intake {
  const { origin } = options;
  const named = namedColumns(options.column);
  const read = (values: unknown[], first: number): Intake => {
    try {
      const batcher = new RecordBatcher(origin);
      values.forEach((value, index) => batcher.add(flattenFeature(value, origin), first + index));
      const rows = batcher.take();
      const layouts = new Layouts(named);
      const parts = partsOf(rows, layouts);
      const dates = orderlessDates()(parts);
      // Records that share a batch only by chance say nothing of each other's dates.
      if (values.length > 1 && dates.length > 0) return readEach(values);
      const vote = new DateOrderVote();
      for (const text of dates) vote.add(text);
      return normaliser({ now: options.now, layouts, order: vote.settle(options.dateOrder) })(rows, parts);
    } catch (error) {
      if (values.length > 1) return readEach(values);
      const rejection = { origin, line: first, reason: messageOf(error), raw: shorten(jsonOf(values[0])) };
      return { detections: allocateDetections(0), rejections: [rejection] };
    }
  };
  const readEach = (values: unknown[]): Intake =>
    concatIntakes(values.map((value, index) => read([value], index + 1)));
  return read(records, 1);
}
