import { createWriteStream } from 'node:fs';
import { mkdtemp, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setImmediate } from 'node:timers/promises';
import { InputError, UnavailableError, messageOf } from '../../support/errors.js';
import { LIMITS, damaged } from './limits.js';
import type { Source } from './types.js';

export const CHUNK_BYTES = 2 ** 20;

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'there is no such file or folder',
  EACCES: 'permission is denied',
};

export function unreadable(origin: string, error: unknown): InputError {
  const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
  return new InputError(`Cannot read ${origin}: ${cause}.`, { cause: error });
}

/** Bytes `start` up to `end` of a file. */
export async function* fileChunks(path: string, start: number, end: number): AsyncGenerator<Buffer> {
  const fail = (error: unknown): never => {
    throw unreadable(path, error);
  };
  const file = await open(path).catch(fail);
  const readAt = (at: number): Promise<Buffer> => {
    const buffer = Buffer.allocUnsafe(Math.max(0, Math.min(CHUNK_BYTES, end - at)));
    const reading = file
      .read(buffer, 0, buffer.length, at)
      .then(({ bytesRead }) => buffer.subarray(0, bytesRead), fail);
    // Its failure counts only once it is awaited, which it never is if the caller stops early.
    reading.catch(() => undefined);
    return reading;
  };
  try {
    // The next chunk is on its way while this one is used.
    for (let at = start, next = readAt(at), chunk; (chunk = await next).length > 0;) {
      next = readAt((at += chunk.length));
      yield chunk;
    }
  } finally {
    await file.close();
  }
}

export async function* bufferChunks(bytes: Buffer): AsyncGenerator<Buffer> {
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    // A service must go on answering while it reads a large body.
    await setImmediate();
    yield bytes.subarray(at, at + CHUNK_BYTES);
  }
}

export async function* withProgress(
  chunks: AsyncIterable<Buffer>,
  totalBytes: number,
  onProgress?: (done: number) => void,
): AsyncGenerator<Buffer> {
  let read = 0;
  for await (const chunk of chunks) {
    onProgress?.((read += chunk.length) / totalBytes);
    yield chunk;
  }
}

export function fileSource(path: string, size: number, origin = path): Source {
  return {
    origin,
    path,
    range: (start, end) => fileChunks(path, start, end),
    storedBytes: size,
    maxUnpackedBytes: Math.max(LIMITS.unpackedFileBytes, LIMITS.unpackedRatio * size),
    chunks: (onProgress) => withProgress(fileChunks(path, 0, size), size, onProgress),
  };
}

export function bufferSource(bytes: Buffer, origin: string): Source {
  return {
    origin,
    range: (start, end) => bufferChunks(bytes.subarray(start, end)),
    storedBytes: bytes.length,
    maxUnpackedBytes: LIMITS.unpackedBodyBytes,
    chunks: (onProgress) => withProgress(bufferChunks(bytes), bytes.length, onProgress),
  };
}

/** The same bytes in chunks of at least `bytes`, but for the last. */
export async function* atLeast(chunks: AsyncIterable<Buffer>, bytes: number): AsyncGenerator<Buffer> {
  let held: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    held.push(chunk);
    if ((size += chunk.length) < bytes) continue;
    yield held.length === 1 ? chunk : Buffer.concat(held);
    [held, size] = [[], 0];
  }
  if (size > 0) yield Buffer.concat(held);
}

/** The first chunk, and then all of them, that one included. Close the rest with `return` if it is not used up. */
export async function peek(chunks: AsyncGenerator<Buffer>): Promise<[Buffer, AsyncGenerator<Buffer>]> {
  const first = await chunks.next();
  async function* all(): AsyncGenerator<Buffer> {
    if (first.done) return;
    yield first.value;
    yield* chunks;
  }
  return [first.done ? Buffer.alloc(0) : first.value, all()];
}

export async function headOf(source: Source): Promise<Buffer> {
  for await (const chunk of atLeast(source.chunks(), 512)) return chunk;
  return Buffer.alloc(0);
}

export async function wholeOf(chunks: AsyncIterable<Buffer>): Promise<Buffer> {
  const parts: Buffer[] = [];
  for await (const chunk of chunks) parts.push(chunk);
  return Buffer.concat(parts);
}

/** Takes exact numbers of bytes from a stream, in which too few mean that the file was cut. */
export class ByteReader {
  private readonly chunks: AsyncIterator<Buffer>;
  private held: Buffer = Buffer.alloc(0);

  constructor(
    chunks: AsyncIterable<Buffer>,
    readonly origin: string,
  ) {
    this.chunks = chunks[Symbol.asyncIterator]();
  }

  async take(bytes: number): Promise<Buffer> {
    while (this.held.length < bytes) {
      const next = await this.chunks.next();
      if (next.done) throw damaged(this.origin, 'it ends before its last record');
      this.held = Buffer.concat([this.held, next.value]);
    }
    const taken = this.held.subarray(0, bytes);
    this.held = this.held.subarray(bytes);
    return taken;
  }

  async skip(bytes: number): Promise<void> {
    for (let left = bytes; left > 0; left -= CHUNK_BYTES) await this.take(Math.min(left, CHUNK_BYTES));
  }

  /** Gives the number of bytes that were left. */
  async skipRest(): Promise<number> {
    let left = this.held.length;
    for (let next; !(next = await this.chunks.next()).done;) left += next.value.length;
    return left;
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }
}

/** Temporary files, for readers that need a path or must seek. Their names never come from the input. */
export class Scratch {
  private folder?: string;
  private count = 0;

  async newPath(): Promise<string> {
    this.folder ??= await mkdtemp(join(tmpdir(), 'emberline-read-'));
    return join(this.folder, String(this.count++));
  }

  async save(chunks: AsyncIterable<Buffer>): Promise<{ path: string; size: number }> {
    const path = await this.newPath();
    const file = createWriteStream(path);
    await pipeline(chunks, file).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'ENOSPC') throw error;
      throw new UnavailableError(
        'disk_full',
        `${tmpdir()} has no room for a copy of the input. Free some, or set TMPDIR.`,
      );
    });
    return { path, size: file.bytesWritten };
  }

  async remove(): Promise<void> {
    if (this.folder) await rm(this.folder, { recursive: true, force: true });
  }
}
