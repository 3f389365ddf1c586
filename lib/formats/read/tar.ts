import { Readable, pipeline } from 'node:stream';
import { extract } from 'tar-stream';
import { EmberlineError, messageOf } from '../../support/errors.js';
import { withProgress } from './bytes.js';
import { LIMITS, damaged, pastLimit } from './limits.js';
import type { Range, Source } from './types.js';

const HEADER_BYTES = 512;

/** The files in a tar archive of `size` bytes, by their names. Links are passed over, and nothing is written. */
export async function tarEntries(archive: Source, range: Range, size: number): Promise<Map<string, Source>> {
  const entries = new Map<string, Source>();
  const files = extract();
  // An error reaches the loop below, so the callback has nothing to do.
  pipeline(Readable.from(range(0, size)), files as unknown as NodeJS.WritableStream, () => undefined);
  let count = 0;
  try {
    for await (const file of files) {
      file.resume();
      if (++count > LIMITS.archiveEntries)
        throw pastLimit(archive.origin, 'the number of files in it', LIMITS.archiveEntries);
      const { type, size: bytes } = file.header;
      if (type !== 'file' && type !== 'contiguous-file') continue;
      const name = file.header.name.replace(/^(\.?\/)+/, '').slice(-1024);
      const start = file.offset + HEADER_BYTES;
      const inside: Range = (from, to) => range(start + from, start + Math.min(to, bytes));
      entries.set(name, {
        origin: `${archive.origin}/${name}`,
        found: true,
        storedBytes: (archive.storedBytes * bytes) / size,
        maxUnpackedBytes: (archive.maxUnpackedBytes * bytes) / size,
        chunks: (onProgress) => withProgress(inside(0, bytes), bytes, onProgress),
      });
    }
  } catch (error) {
    if (error instanceof EmberlineError) throw error;
    throw damaged(archive.origin, `its tar data cannot be unpacked (${messageOf(error)})`, error);
  }
  return entries;
}
