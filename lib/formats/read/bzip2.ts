import { bufferChunks } from './bytes.js';
import { Bits, readBlock } from './bzip2-block.js';

const STREAM_MAGIC = 0x425a68;
const BLOCK_MAGIC = 0x314159_265359;
const END_MAGIC = 0x177245_385090;
/** 900,000 symbols of 20 bits, and their tables. */
const LARGEST_BLOCK_BITS = 8 * 2_400_000;

/** Unpacks bzip2, including files of several streams. No byte is given out before its block's checksum holds. */
export async function* bunzip2(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let bits = new Bits(Buffer.alloc(0), 0);
  let memory = new Int32Array(0);
  let block: Int32Array | undefined;
  let streamCrc = 0;

  function step(): Buffer | undefined {
    if (!block) {
      const level = bits.read(24) === STREAM_MAGIC ? bits.read(8) - 48 : 0;
      if (level < 1 || level > 9) throw new Error('other bytes follow it');
      if (memory.length < level * 100_000) memory = new Int32Array(level * 100_000);
      [block, streamCrc] = [memory.subarray(0, level * 100_000), 0];
    }
    const magic = bits.read(24) * 2 ** 24 + bits.read(24);
    if (magic === BLOCK_MAGIC) {
      const { bytes, crc } = readBlock(bits, block);
      streamCrc = ((streamCrc << 1) | (streamCrc >>> 31)) ^ crc;
      return bytes;
    }
    if (magic !== END_MAGIC || bits.readWord() !== streamCrc)
      throw new Error('a block is missing or damaged');
    bits.position = (bits.position + 7) & ~7;
    return (block = undefined);
  }

  async function* unpackWhile(hasMore: () => boolean): AsyncGenerator<Buffer> {
    while (hasMore()) {
      const bytes = step();
      if (bytes) yield* bufferChunks(bytes);
    }
  }

  for await (const chunk of chunks) {
    bits = new Bits(Buffer.concat([bits.rest(), chunk]), bits.position & 7);
    yield* unpackWhile(() => bits.left > LARGEST_BLOCK_BITS);
  }
  yield* unpackWhile(() => block !== undefined || bits.rest().some(Boolean));
}
