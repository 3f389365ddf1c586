import { open } from 'node:fs/promises';
import { CompressionType, RecordBatchReader, compressionRegistry, type RecordBatch } from 'apache-arrow';
import { Decompress } from 'fzstd';
import { EmberlineError, messageOf } from '../../support/errors.js';
import { arrowRows } from './arrow-rows.js';
import { fileChunks, wholeOf } from './bytes.js';
import { shorten } from './cells.js';
import { damaged, megabytes, pastLimit } from './limits.js';
import { unlz4 } from './lz4.js';
import type { Rows, Source, TableOptions } from './types.js';

const FILE_MARK = 'ARROW1';
const END_OF_STREAM = '\xff\xff\xff\xff\0\0\0\0';

function unzstd(bytes: Uint8Array, onBytes: (count: number) => void): Uint8Array {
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
  try {
    const { size } = await file.stat();
    const textAt = async (start: number): Promise<string> =>
      (await wholeOf(fileChunks(path, Math.max(0, start), start + 8))).toString('latin1');
    const isFile = (await textAt(0)).startsWith(FILE_MARK);
    // The library would take a stream that was cut for a shorter one.
    if (!(await textAt(size - 8)).endsWith(isFile ? FILE_MARK : END_OF_STREAM))
      throw damaged(origin, 'the mark at the end of its Arrow data is missing');
    const readers = isFile
      ? [await withCodecs(onBytes, async () => (await RecordBatchReader.from(file)).open())]
      : RecordBatchReader.readAll(fileChunks(path, 0, size));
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
    await file.close();
  }
}
