import { Readable, pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { EmberlineError, messageOf } from '../../support/errors.js';
import { damaged } from './limits.js';

export function gunzip(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  const packed = Readable.from(chunks, { objectMode: false });
  // An error reaches whoever iterates over the result, so the callback has nothing to do.
  return pipeline(packed, createGunzip({ chunkSize: 2 ** 19 }), () => undefined);
}

/** Unpacked bytes, held to a size, with any failure told as damage to the file. */
export async function* guarded(
  chunks: AsyncIterable<Buffer>,
  {
    origin,
    format,
    maxBytes,
    tooLarge,
  }: { origin: string; format: string; maxBytes: number; tooLarge: () => Error },
): AsyncGenerator<Buffer> {
  let size = 0;
  try {
    for await (const chunk of chunks) {
      if ((size += chunk.length) > maxBytes) throw tooLarge();
      yield chunk;
    }
  } catch (error) {
    if (error instanceof EmberlineError) throw error;
    throw damaged(origin, `its ${format} data cannot be unpacked (${messageOf(error)})`, error);
  }
}
