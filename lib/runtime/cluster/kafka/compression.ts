import { createRequire } from 'node:module';
import { gunzipSync } from 'node:zlib';
import { decompress as unzstd } from 'fzstd';

// Neither ships types.
const require = createRequire(import.meta.url);
const snappy = require('snappyjs') as { uncompress(block: Buffer): Buffer };
const lz4 = require('lz4js') as {
  decompressBlock(source: Buffer, target: Buffer, start: number, length: number, at: number): number;
};

const XERIAL_MAGIC = Buffer.from('\x82SNAPPY\0', 'latin1');
const XERIAL_HEADER_BYTES = 16;

/** Java's client cuts its input into blocks behind a header. librdkafka sends one bare block. */
function unsnappy(bytes: Buffer): Buffer {
  if (!bytes.subarray(0, XERIAL_MAGIC.length).equals(XERIAL_MAGIC)) return snappy.uncompress(bytes);
  const blocks: Buffer[] = [];
  for (let at = XERIAL_HEADER_BYTES; at < bytes.length;) {
    const end = at + 4 + bytes.readUInt32BE(at);
    blocks.push(snappy.uncompress(bytes.subarray(at + 4, end)));
    at = end;
  }
  return Buffer.concat(blocks);
}

const LZ4_STORED = 0x80000000;

/** lz4js's own reader of frames looks for a block's checksum before the block. Kafka's blocks are independent. */
function unlz4(frame: Buffer): Buffer {
  const [flags, sizeCode] = [frame[4], frame[5] >> 4];
  const [checksumBytes, contentSizeBytes] = [flags & 0x10 ? 4 : 0, flags & 0x08 ? 8 : 0];
  const scratch = Buffer.allocUnsafe(2 ** (8 + 2 * sizeCode));
  const blocks: Buffer[] = [];
  for (let at = 7 + contentSizeBytes, header; (header = frame.readUInt32LE(at)) !== 0;) {
    const [start, length] = [at + 4, header % LZ4_STORED];
    blocks.push(
      header >= LZ4_STORED
        ? frame.subarray(start, start + length)
        : Buffer.from(scratch.subarray(0, lz4.decompressBlock(frame, scratch, start, length, 0))),
    );
    at = start + length + checksumBytes;
  }
  return Buffer.concat(blocks);
}

/** By the number that a record batch gives its codec. */
const CODECS: ((bytes: Buffer) => Uint8Array)[] = [(bytes) => bytes, gunzipSync, unsnappy, unlz4, unzstd];

export function decompress(codec: number, bytes: Buffer): Buffer {
  if (codec >= CODECS.length) throw new Error(`A record batch has the unknown compression codec ${codec}.`);
  const plain = CODECS[codec](bytes);
  return Buffer.from(plain.buffer, plain.byteOffset, plain.length);
}
