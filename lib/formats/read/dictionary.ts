import { randomInt } from 'node:crypto';

const FULL_ENTRIES = 50_000;
const FULL_BYTES = 4 * 2 ** 20;
// Unknown to a file's author, who could otherwise fill a column with texts that all collide.
const SEED = randomInt(2 ** 31);

const GOLDEN = 0x9e3779b1 | 0;
const SHORT_BYTES = 12;
/** For each of three words in turn, the bits that belong to a text of 0 to 12 bytes. */
const MASKS = Int32Array.from({ length: 3 * 13 }, (_, index) => {
  const bytes = (index % 13) - 4 * Math.floor(index / 13);
  return bytes <= 0 ? 0 : 256 ** Math.min(bytes, 4) - 1;
});

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Numbers the distinct byte strings of a column, so that each is decoded and interpreted only once. */
export class Dictionary {
  readonly values: string[] = [];
  /** Open addressing: a code plus one, or 0 where free. */
  private slots = new Int32Array(64);
  private readonly hashes: number[] = [];
  /** Entry `code` is `pool` from `bounds[code]` up to `bounds[code + 1]`. */
  private readonly bounds = [0];
  /** For each slot, a short text's three words, then its code and length. */
  private recent = new Int32Array(64 * 4);
  private recentShift = 32 - 6;
  private pool = Buffer.allocUnsafe(256);

  constructor(private readonly decode: (bytes: Buffer) => string) {}

  /** Itself, or an empty one if a column of ever new texts has filled it. Call between batches. */
  renewed(): Dictionary {
    const isFull = this.values.length > FULL_ENTRIES || this.pool.length > FULL_BYTES;
    return isFull ? new Dictionary(this.decode) : this;
  }

  /** As `codeOf`, but a short text that was seen lately is found a word at a time. `view` is over `bytes`. */
  quickCodeOf(bytes: Uint8Array, view: DataView, start: number, end: number): number {
    const length = end - start;
    if (length > SHORT_BYTES || start + SHORT_BYTES > bytes.length) return this.codeOf(bytes, start, end);
    const first = view.getInt32(start, true) & MASKS[length];
    const second = view.getInt32(start + 4, true) & MASKS[length + 13];
    const third = view.getInt32(start + 8, true) & MASKS[length + 26];
    const mixed = Math.imul(first ^ Math.imul(second ^ Math.imul(third + length, GOLDEN), GOLDEN), GOLDEN);
    const at = (mixed >>> this.recentShift) * 4;
    const { recent } = this;
    const held = recent[at + 3];
    const isHit = recent[at] === first && recent[at + 1] === second && recent[at + 2] === third;
    if (isHit && (held & 15) === length + 1) return held >> 4;
    const code = this.codeOf(bytes, start, end);
    recent[at] = first;
    recent[at + 1] = second;
    recent[at + 2] = third;
    recent[at + 3] = (code << 4) | (length + 1);
    return code;
  }

  codeOf(bytes: Uint8Array, start: number, end: number): number {
    let hash = SEED;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    hash = (hash ^ (hash >>> 15)) & 0x3fffffff;
    const { slots, pool, bounds } = this;
    const mask = slots.length - 1;
    for (let slot = hash & mask; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const code = slots[slot] - 1;
      let held = bounds[code];
      if (bounds[code + 1] - held !== end - start) continue;
      let at = start;
      while (at < end && bytes[at] === pool[held++]) at++;
      if (at === end) return code;
    }
    return this.add(bytes.subarray(start, end), hash);
  }

  private add(bytes: Uint8Array, hash: number): number {
    const code = this.values.length;
    const start = this.bounds[code];
    const end = start + bytes.length;
    if (end > this.pool.length) this.pool = Buffer.concat([this.pool], end * 2);
    this.pool.set(bytes, start);
    this.bounds.push(end);
    this.hashes.push(hash);
    this.values.push(this.decode(this.pool.subarray(start, end)));
    if (code * 4 > this.slots.length) {
      this.slots = new Int32Array(this.slots.length * 4);
      this.recent = new Int32Array(Math.min(this.slots.length, 2 ** 16) * 4);
      this.recentShift = 32 - Math.log2(this.recent.length / 4);
      for (let earlier = 0; earlier < code; earlier++) this.place(earlier);
    }
    this.place(code);
    return code;
  }

  private place(code: number): void {
    const mask = this.slots.length - 1;
    let slot = this.hashes[code] & mask;
    while (this.slots[slot] !== 0) slot = (slot + 1) & mask;
    this.slots[slot] = code + 1;
  }
}
