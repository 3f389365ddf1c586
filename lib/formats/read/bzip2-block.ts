// One block of bzip2: Huffman codes, then move-to-front with runs, then the Burrows-Wheeler transform, then
// runs again, each undone in turn.

const MAX_CODE_BITS = 20;
const FAST_BITS = 10;
const SYMBOLS_PER_SELECTOR = 50;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  return crc;
});

/** Reads bits from the highest down. Past the end it reads zeros, and `check` throws. */
export class Bits {
  private readonly padded: Buffer;
  private readonly end: number;

  constructor(
    bytes: Buffer,
    public position: number,
  ) {
    this.padded = Buffer.concat([bytes], bytes.length + 256);
    this.end = bytes.length * 8;
  }

  get left(): number {
    return this.end - this.position;
  }

  /** At most 24 bits. */
  peek(count: number): number {
    const { padded, position } = this;
    const at = position >>> 3;
    const word = (padded[at] << 24) | (padded[at + 1] << 16) | (padded[at + 2] << 8) | padded[at + 3];
    return (word << (position & 7)) >>> (32 - count);
  }

  read(count: number): number {
    const value = this.peek(count);
    this.position += count;
    this.check();
    return value;
  }

  readWord(): number {
    return (this.read(16) << 16) | this.read(16);
  }

  check(): void {
    if (this.position > this.end) throw new Error('unexpected end of file');
  }

  rest(): Buffer {
    return this.padded.subarray(this.position >>> 3, this.end / 8);
  }
}

function ensure(condition: boolean): void {
  if (!condition) throw new Error('a block is malformed');
}

/** A canonical Huffman code. Entries are `symbol << 5 | length`. */
interface Code {
  /** By the next `FAST_BITS` bits; 0 for a longer code. */
  fast: Int32Array;
  /** In the order of their codes, with where each begins among all values of `MAX_CODE_BITS` bits. */
  entries: number[];
  starts: number[];
}

function readCode(bits: Bits, symbols: number): Code {
  const entries: number[] = [];
  for (let symbol = 0, length = bits.read(5); symbol < symbols; symbol++) {
    while (bits.read(1)) length += bits.read(1) ? -1 : 1;
    ensure(length >= 1 && length <= MAX_CODE_BITS);
    entries.push((symbol << 5) | length);
  }
  entries.sort((a, b) => (a & 31) - (b & 31) || a - b);
  const fast = new Int32Array(1 << FAST_BITS);
  const starts = [0];
  const slack = MAX_CODE_BITS - FAST_BITS;
  entries.forEach((entry, index) => {
    starts.push(starts[index] + (1 << (MAX_CODE_BITS - (entry & 31))));
    if ((entry & 31) <= FAST_BITS) fast.fill(entry, starts[index] >> slack, starts[index + 1] >> slack);
  });
  return { fast, entries, starts };
}

function longEntry({ entries, starts }: Code, value: number): number {
  let [low, high] = [0, entries.length];
  ensure(value < starts[high]);
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (starts[middle] <= value) low = middle;
    else high = middle;
  }
  return entries[low];
}

function readAlphabet(bits: Bits): Uint8Array {
  const used: number[] = [];
  const ranges = bits.read(16);
  for (let range = 0; range < 16; range++) {
    const members = ranges & (0x8000 >> range) ? bits.read(16) : 0;
    for (let member = 0; member < 16; member++)
      if (members & (0x8000 >> member)) used.push(range * 16 + member);
  }
  ensure(used.length > 0);
  return Uint8Array.from(used);
}

/** The code of each stretch of symbols. */
function readCodes(bits: Bits, symbols: number): Code[] {
  const order = Array.from({ length: bits.read(3) }, (_, index) => index);
  const selectors = Array.from({ length: bits.read(15) }, () => {
    let rank = 0;
    while (bits.read(1)) rank++;
    ensure(rank < order.length);
    order.unshift(...order.splice(rank, 1));
    return order[0];
  });
  const codes = order.map(() => readCode(bits, symbols));
  return selectors.map((selector) => codes[selector]);
}

/** Fills `block` with the transform's last column, and gives its length. */
function readSymbols(bits: Bits, block: Int32Array): number {
  const recent = readAlphabet(bits);
  const endOfBlock = recent.length + 1;
  let length = 0;
  let run = 0;
  let weight = 1;
  for (const code of readCodes(bits, endOfBlock + 1)) {
    const { fast } = code;
    for (let count = 0; count < SYMBOLS_PER_SELECTOR; count++) {
      const value = bits.peek(MAX_CODE_BITS);
      const entry = fast[value >> (MAX_CODE_BITS - FAST_BITS)] || longEntry(code, value);
      bits.position += entry & 31;
      const symbol = entry >> 5;
      if (symbol < 2) {
        run += weight << symbol;
        weight <<= 1;
        if (run <= block.length) continue;
      }
      if (length + run > block.length) {
        bits.check();
        ensure(false);
      }
      for (const byte = recent[0]; run > 0; run--) block[length++] = byte;
      weight = 1;
      if (symbol === endOfBlock) return length;
      const byte = recent[symbol - 1];
      for (let rank = symbol - 1; rank > 0; rank--) recent[rank] = recent[rank - 1];
      block[length++] = recent[0] = byte;
    }
    bits.check();
  }
  throw new Error('a block has no end');
}

/** Adds to each entry, above its byte, the place of the entry that follows it in the original. */
function link(block: Int32Array, length: number): void {
  const starts = new Int32Array(257);
  for (let at = 0; at < length; at++) starts[block[at] + 1]++;
  for (let byte = 1; byte < 256; byte++) starts[byte] += starts[byte - 1];
  for (let at = 0; at < length; at++) block[starts[block[at] & 255]++] |= at << 8;
}

/** Follows the links from `origin`. After four equal bytes, the next is a count of further ones. */
function unwind(block: Int32Array, length: number, origin: number): { bytes: Buffer; crc: number } {
  let bytes = Buffer.allocUnsafe(length + (length >> 2) + 256);
  let size = 0;
  let crc = -1;
  let previous = -1;
  let streak = 0;
  for (let left = length, entry = block[origin]; left > 0; left--) {
    entry = block[entry >> 8];
    const byte = entry & 255;
    if (streak === 4) {
      if (size + byte + left > bytes.length) bytes = Buffer.concat([bytes], bytes.length * 2);
      for (let count = byte; count > 0; count--) {
        crc = (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ (bytes[size++] = previous)];
      }
      streak = 0;
    } else {
      streak = byte === previous ? streak + 1 : 1;
      crc = (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ (bytes[size++] = previous = byte)];
    }
  }
  return { bytes: bytes.subarray(0, size), crc: ~crc };
}

/** Reads the block whose magic number has just been read. `block` is working memory of the stream's block size. */
export function readBlock(bits: Bits, block: Int32Array): { bytes: Buffer; crc: number } {
  const expectedCrc = bits.readWord();
  // Set only by versions from before 1999.
  const isRandomised = bits.read(1) === 1;
  const origin = bits.read(24);
  const length = readSymbols(bits, block);
  bits.check();
  ensure(!isRandomised && origin < length);
  link(block, length);
  const unpacked = unwind(block, length, origin);
  if (unpacked.crc !== expectedCrc) throw new Error('a checksum does not match');
  return unpacked;
}
