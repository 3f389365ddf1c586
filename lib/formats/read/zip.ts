// yauzl reads the archive's directory. It verifies no checksums, so entries are unpacked here, by zlib.

import { Readable } from 'node:stream';
import { RandomAccessReader, fromRandomAccessReaderPromise, type Entry, type ZipFile } from 'yauzl';
import { EmberlineError, InputError } from '../../support/errors.js';
import { wholeOf, withProgress } from './bytes.js';
import { decodeText } from './cells.js';
import { guarded, gunzip } from './inflate.js';
import { LIMITS, damaged, megabytes, pastLimit } from './limits.js';
import type { Range, Source } from './types.js';

const END = Buffer.from('PK\x05\x06', 'latin1');
const END_BYTES = 22;
const [STORED, DEFLATED] = [0, 8];
const GZIP_HEADER = Buffer.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0);

class RangeReader extends RandomAccessReader {
  constructor(private readonly range: Range) {
    super();
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(this.range(start, end), { objectMode: false });
  }
}

/** yauzl refuses bytes after the archive's end, such as the padding that bsdtar writes to a pipe. */
async function sizeWithoutPadding(range: Range, size: number): Promise<number> {
  const from = Math.max(0, size - END_BYTES - 0xffff);
  const tail = await wholeOf(range(from, size));
  const end = tail.lastIndexOf(END);
  return end < 0 ? size : Math.min(size, from + end + END_BYTES + tail.readUInt16LE(end + END_BYTES - 2));
}

async function readDirectory(range: Range, size: number, origin: string): Promise<[ZipFile, Entry[]]> {
  try {
    // Names are never used as paths, so those that yauzl would refuse as unsafe do no harm.
    const options = { autoClose: false, decodeStrings: false };
    const zip = await fromRandomAccessReaderPromise(
      new RangeReader(range),
      await sizeWithoutPadding(range, size),
      options,
    );
    if (zip.entryCount > LIMITS.archiveEntries)
      throw pastLimit(origin, 'the number of files in it', LIMITS.archiveEntries);
    const entries: Entry[] = [];
    let nameBytes = 0;
    for await (const entry of zip.eachEntry()) {
      nameBytes += entry.fileNameLength + entry.extraFieldLength + entry.fileCommentLength;
      if (
        nameBytes > 1024 * LIMITS.archiveEntries ||
        entry.relativeOffsetOfLocalHeader + entry.compressedSize > size
      )
        throw new RangeError('out of bounds');
      entries.push(entry);
    }
    return [zip, entries];
  } catch (error) {
    if (error instanceof EmberlineError) throw error;
    throw damaged(origin, 'the list of files at the end of the zip archive is missing or damaged', error);
  }
}

const nameOf = (entry: Entry): string => decodeText(entry.fileNameRaw).replaceAll('\\', '/');

/** An entry's data dressed as gzip, so that zlib checks its length and checksum as it unpacks. */
async function* asGzip(
  zip: ZipFile,
  range: Range,
  entry: Entry,
  onProgress?: (done: number) => void,
): AsyncGenerator<Buffer> {
  const { fileDataStart: start } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
  yield GZIP_HEADER;
  for await (const chunk of withProgress(
    range(start, start + entry.compressedSize),
    entry.compressedSize,
    onProgress,
  )) {
    if (entry.compressionMethod === DEFLATED) yield chunk;
    for (let at = 0; entry.compressionMethod === STORED && at < chunk.length; at += 0xffff) {
      const part = chunk.subarray(at, at + 0xffff);
      yield Buffer.concat([
        Buffer.of(0, part.length, part.length >> 8, ~part.length, ~part.length >> 8),
        part,
      ]);
    }
  }
  if (entry.compressionMethod === STORED) yield Buffer.of(1, 0, 0, 0xff, 0xff);
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(entry.crc32);
  trailer.writeUInt32LE(entry.uncompressedSize % 2 ** 32, 4);
  yield trailer;
}

/** The files in a zip archive of `size` bytes, by their names. Nothing is written under those names. */
export async function zipEntries(archive: Source, range: Range, size: number): Promise<Map<string, Source>> {
  const [zip, all] = await readDirectory(range, size, archive.origin);
  const entries = all.filter((entry) => !nameOf(entry).endsWith('/'));
  const total = entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
  if (total > archive.maxUnpackedBytes)
    throw pastLimit(archive.origin, 'the unpacked size', megabytes(archive.maxUnpackedBytes));

  const sourceOf = (entry: Entry): Source => {
    const origin = `${archive.origin}/${nameOf(entry)}`;
    if (entry.isEncrypted()) throw new InputError(`${origin} is locked with a password. Unpack it first.`);
    if (entry.compressionMethod !== STORED && entry.compressionMethod !== DEFLATED) {
      throw new InputError(
        `${origin} is packed with zip method ${entry.compressionMethod}, not deflate. Unpack it first.`,
      );
    }
    const share = entry.uncompressedSize / (total || 1);
    const tooLarge = (): Error => damaged(origin, 'it unpacks to more than the archive says');
    return {
      origin,
      found: true,

      storedBytes: archive.storedBytes * share,
      maxUnpackedBytes: archive.maxUnpackedBytes * share,
      chunks: (onProgress) =>
        guarded(gunzip(asGzip(zip, range, entry, onProgress)), {
          origin,
          format: 'zip',
          maxBytes: entry.uncompressedSize,
          tooLarge,
        }),
    };
  };
  return new Map(entries.map((entry) => [nameOf(entry), sourceOf(entry)]));
}
