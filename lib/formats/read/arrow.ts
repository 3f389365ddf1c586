import { open } from 'node:fs/promises';
import { CompressionType, RecordBatchReader, compressionRegistry, type RecordBatch } from 'apache-arrow';
import { Decompress } from 'fzstd';
import { EmberlineError, messageOf } from '../../support/errors.js';
import { checkArrow } from './arrow-check.js';
import { arrowRows } from './arrow-rows.js';
import { fileChunks } from './bytes.js';
import { shorten } from './cells.js';
import { damaged, megabytes, pastLimit } from './limits.js';
import { unlz4 } from './lz4.js';
import type { Rows, Source, TableOptions } from './types.js';

/** As much as zstd's own decoder accepts unasked. fzstd sets aside whatever a frame claims. */
const LARGEST_WINDOW_BYTES = 2 ** 27;

/** From the frame's header (RFC 8878): its window, or its content if that is a single segment. */
function windowBytes(frame: Uint8Array): number {
  if ((frame[4] & 0x20) === 0) return 2 ** (10 + (frame[5] >> 3));
  const start = 5 + [0, 1, 2, 4][frame[4] & 3];
  return frame
    .subarray(start, start + 2 ** (frame[4] >> 6))
    .reduceRight((size, byte) => size * 256 + byte, 0);
}

function unzstd(bytes: Uint8Array, onBytes: (count: number) => void): Uint8Array {
  if (windowBytes(bytes) > LARGEST_WINDOW_BYTES) throw new Error('its zstd window is too large');
  const parts: Uint8Array[] = [];
  new Decompress((part) => {
    onBytes(part.length);
    parts.push(part.slice());
  }).push(bytes, true);
  return new Uint8Array(Buffer.concat(parts));
}

let turn: Promise<unknown> = Promise.resolve();

/** apache-arrow has one set of codecs for the whole process, so readers take turns to put in theirs, which count. */
function withCodecs<Result>(onBytes: (count: number) => void, work: () => Promise<Result>): Promise<Result> {
  const codecs = [
    [CompressionType.LZ4_FRAME, unlz4],
    [CompressionType.ZSTD, unzstd],
  ] as const;
  const result = turn.then(async () => {
    const before = codecs.map(([type]) => compressionRegistry.get(type) ?? {});
    codecs.forEach(([type, unpack], at) =>
      compressionRegistry.set(type, { ...before[at], decode: (bytes) => unpack(bytes, onBytes) }),
    );
    try {
      return await work();
    } finally {
      codecs.forEach(([type], at) => compressionRegistry.set(type, before[at]));
    }
  });
  turn = result.catch(() => undefined);
  return result;
}

/** Reads Arrow IPC, as a file (Feather) or a stream, from `path`, which holds the bytes of `source`. */
export async function* readArrow(path: string, source: Source, options: TableOptions): AsyncGenerator<Rows> {
  const { origin, maxUnpackedBytes } = source;
  let unpacked = 0;
  const onBytes = (count: number): void => {
    if ((unpacked += count) > maxUnpackedBytes)
      throw pastLimit(origin, 'the unpacked size', megabytes(maxUnpackedBytes));
  };
  const file = await open(path);
  let chunks: AsyncGenerator<Buffer> | undefined;
  try {
    const { size } = await file.stat();
    const isFile = (await checkArrow(file, size, maxUnpackedBytes)) === 'file';
    const readers = isFile
      ? [await withCodecs(onBytes, async () => (await RecordBatchReader.from(file)).open())]
      : RecordBatchReader.readAll((chunks = fileChunks(path, 0, size)));
    for await (const reader of readers) {
      async function* batches(): AsyncGenerator<RecordBatch> {
        for (let done = 0, next; !(next = await withCodecs(onBytes, async () => reader.next())).done;) {
          yield next.value;
          if (reader.isFile()) options.onProgress?.(++done / reader.numRecordBatches);
        }
      }
      yield* arrowRows(reader.schema, batches(), origin);
    }
  } catch (error) {
    if (error instanceof EmberlineError) throw error;
    throw damaged(origin, `it cannot be read as Arrow (${shorten(messageOf(error), 200)})`, error);
  } finally {
    await chunks?.return(undefined);
    await file.close();
  }
}
