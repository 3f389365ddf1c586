// Gives kafkajs the codecs that other producers use. It has only gzip.
import { createRequire } from 'node:module';
import { decompress as unzstd } from 'fzstd';
import kafkajs from 'kafkajs';
import { unlz4 } from '../../../formats/read/lz4.js';

// It ships no types.
const require = createRequire(import.meta.url);
const snappy = require('snappyjs') as { uncompress(block: Buffer): Buffer };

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

const { CompressionCodecs, CompressionTypes } = kafkajs;

for (const [type, decompress] of [
  [CompressionTypes.Snappy, unsnappy],
  [CompressionTypes.LZ4, (frame: Buffer) => unlz4(frame, () => undefined)],
  [CompressionTypes.ZSTD, unzstd],
] as const) {
  CompressionCodecs[type] = () => ({
    async decompress(bytes: Buffer): Promise<Buffer> {
      const plain: Uint8Array = decompress(bytes);
      return Buffer.from(plain.buffer, plain.byteOffset, plain.length);
    },
  });
}
