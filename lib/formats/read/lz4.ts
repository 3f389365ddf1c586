import { createRequire } from 'node:module';

const lz4 = createRequire(import.meta.url)('lz4js') as {
  decompressBlock(source: Uint8Array, target: Uint8Array, start: number, length: number, at: number): number;
};

const MAGIC = 0x184d2204;
const [HAS_BLOCK_SUMS, HAS_SIZE, IS_STORED] = [0x10, 0x08, 2 ** 31];

/**
 * Unpacks one LZ4 frame, telling `onBytes` of each block. lz4js's own reader of frames looks for a block's
 * checksum before the block, and cannot be stopped at a size.
 */
export function unlz4(bytes: Uint8Array, onBytes: (count: number) => void): Uint8Array {
  const frame = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (frame.readUInt32LE(0) !== MAGIC) throw new Error('not an LZ4 frame');
  const blockBytes = 2 ** (8 + 2 * ((frame[5] >> 4) & 7));
  let target = new Uint8Array(0);
  let size = 0;
  for (let at = frame[4] & HAS_SIZE ? 15 : 7, word; (word = frame.readUInt32LE(at)) !== 0;) {
    const [start, length] = [at + 4, word % IS_STORED];
    if (start + length > frame.length) throw new Error('an LZ4 block is cut');
    if (target.length < size + blockBytes) {
      const larger = new Uint8Array(2 * size + blockBytes);
      larger.set(target.subarray(0, size));
      target = larger;
    }
    if (word >= IS_STORED) target.set(frame.subarray(start, start + length), size);
    const end = word >= IS_STORED ? size + length : lz4.decompressBlock(frame, target, start, length, size);
    if (end > size + blockBytes) throw new Error('an LZ4 block is too long');
    onBytes(end - size);
    [size, at] = [end, start + length + (frame[4] & HAS_BLOCK_SUMS ? 4 : 0)];
  }
  return target.slice(0, size);
}
