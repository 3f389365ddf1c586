// Entries are found through the directory at the archive's end and streamed one by one, with their checksums
// verified. fflate, which is at hand, would hold the archive in memory and verifies none.

import { InputError } from '../../support/errors.js';
import { wholeOf, withProgress } from './bytes.js';
import { decodeText } from './cells.js';
import { guarded, gunzip } from './inflate.js';
import { LIMITS, damaged, megabytes, pastLimit } from './limits.js';
import type { Source } from './types.js';

const END = Buffer.from('PK\x05\x06', 'latin1');
const END_BYTES = 22;
const LOCATOR_BYTES = 20;
const IN_ZIP64 = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];
const GZIP_HEADER = Buffer.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0);

interface Entry {
  name: string;
  isEncrypted: boolean;
  method: number;
  crc: number;
  size: number;
  packedSize: number;
  offset: number;
}

type Range = NonNullable<Source['range']>;

function parseEntry(directory: Buffer, at: number): [Entry, next: number] {
  if (directory.readUInt32LE(at) !== 0x02014b50) throw new RangeError('not an entry');
  const extras = at + 46 + directory.readUInt16LE(at + 28);
  const extrasEnd = extras + directory.readUInt16LE(at + 30);
  const numbers = [24, 20, 42].map((offset) => directory.readUInt32LE(at + offset));
  for (let extra = extras; extra + 4 <= extrasEnd; extra += 4 + directory.readUInt16LE(extra + 2)) {
    if (directory.readUInt16LE(extra) !== 1) continue;
    for (let index = 0, wide = extra - 4; index < numbers.length; index++) {
      if (numbers[index] === IN_ZIP64) numbers[index] = Number(directory.readBigUInt64LE((wide += 8)));
    }
  }
  const entry = {
    name: decodeText(directory.subarray(at + 46, extras)).replaceAll('\\', '/'),
    isEncrypted: (directory[at + 8] & 1) === 1,
    method: directory.readUInt16LE(at + 10),
    crc: directory.readUInt32LE(at + 16),
    size: numbers[0],
    packedSize: numbers[1],
    offset: numbers[2],
  };
  return [entry, extrasEnd + directory.readUInt16LE(at + 32)];
}

async function readDirectory(range: Range, size: number, origin: string): Promise<Entry[]> {
  const tail = await wholeOf(range(Math.max(0, size - END_BYTES - LOCATOR_BYTES - 0xffff), size));
  const end = tail.lastIndexOf(END);
  if (end < 0) throw new RangeError('no end');
  let [count, bytes, start] = [
    tail.readUInt16LE(end + 10),
    tail.readUInt32LE(end + 12),
    tail.readUInt32LE(end + 16),
  ];
  if (end >= LOCATOR_BYTES && tail.readUInt32LE(end - LOCATOR_BYTES) === 0x07064b50) {
    const at = Math.min(size, Number(tail.readBigUInt64LE(end - 12)));
    const wideEnd = await wholeOf(range(at, at + 56));
    [count, bytes, start] = [32, 40, 48].map((offset) => Number(wideEnd.readBigUInt64LE(offset)));
  }
  if (count > LIMITS.archiveEntries)
    throw pastLimit(origin, 'the number of files in it', LIMITS.archiveEntries);
  if (start + bytes > size || bytes > 1024 * LIMITS.archiveEntries) throw new RangeError('out of bounds');
  const directory = await wholeOf(range(start, start + bytes));
  const entries: Entry[] = [];
  for (let at = 0; entries.length < count;) [entries[entries.length], at] = parseEntry(directory, at);
  if (entries.some((entry) => entry.offset + entry.packedSize > size)) throw new RangeError('out of bounds');
  return entries;
}

/** An entry's data dressed as gzip, so that zlib checks its length and checksum as it unpacks. */
async function* asGzip(
  range: Range,
  entry: Entry,
  onProgress?: (done: number) => void,
): AsyncGenerator<Buffer> {
  const header = await wholeOf(range(entry.offset, entry.offset + 30));
  const start = entry.offset + 30 + header.readUInt16LE(26) + header.readUInt16LE(28);
  yield GZIP_HEADER;
  for await (const chunk of withProgress(
    range(start, start + entry.packedSize),
    entry.packedSize,
    onProgress,
  )) {
    if (entry.method === DEFLATED) yield chunk;
    for (let at = 0; entry.method === STORED && at < chunk.length; at += 0xffff) {
      const part = chunk.subarray(at, at + 0xffff);
      yield Buffer.concat([
        Buffer.of(0, part.length, part.length >> 8, ~part.length, ~part.length >> 8),
        part,
      ]);
    }
  }
  if (entry.method === STORED) yield Buffer.of(1, 0, 0, 0xff, 0xff);
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(entry.crc);
  trailer.writeUInt32LE(entry.size % 2 ** 32, 4);
  yield trailer;
}

/** The files in a zip archive of `size` bytes, by their names. Nothing is written under those names. */
export async function zipEntries(archive: Source, range: Range, size: number): Promise<Map<string, Source>> {
  const all = await readDirectory(range, size, archive.origin).catch((error: unknown) => {
    if (!(error instanceof RangeError)) throw error;
    throw damaged(
      archive.origin,
      'the list of files at the end of the zip archive is missing or damaged',
      error,
    );
  });
  const entries = all.filter((entry) => !entry.name.endsWith('/'));
  const total = entries.reduce((sum, entry) => sum + entry.size, 0);
  if (total > archive.maxUnpackedBytes)
    throw pastLimit(archive.origin, 'the unpacked size', megabytes(archive.maxUnpackedBytes));

  const sourceOf = (entry: Entry): Source => {
    const origin = `${archive.origin}/${entry.name}`;
    if (entry.isEncrypted) throw new InputError(`${origin} is locked with a password. Unpack it first.`);
    if (entry.method !== STORED && entry.method !== DEFLATED) {
      throw new InputError(
        `${origin} is packed with zip method ${entry.method}, not deflate. Unpack it first.`,
      );
    }
    const share = entry.size / (total || 1);
    const tooLarge = (): Error => damaged(origin, 'it unpacks to more than the archive says');
    return {
      origin,
      found: true,

      storedBytes: archive.storedBytes * share,
      maxUnpackedBytes: archive.maxUnpackedBytes * share,
      chunks: (onProgress) =>
        guarded(gunzip(asGzip(range, entry, onProgress)), {
          origin,
          format: 'zip',
          maxBytes: entry.size,
          tooLarge,
        }),
    };
  };
  return new Map(entries.map((entry) => [entry.name, sourceOf(entry)]));
}
