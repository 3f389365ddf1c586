// Whole numbers in as few bytes as they need, seven bits to a byte, as Avro writes them.

const MAX_NUMBER_BYTES = 8;
const CHUNK_BYTES = 2 ** 16;

/** Below this, a number takes at most four bytes. */
const SHORT = 2 ** 28;

export class ByteWriter {
  private buffer = Buffer.allocUnsafeSlow(CHUNK_BYTES);
  private view = new DataView(this.buffer.buffer);
  /** What lies before this was lent out. */
  private start = 0;
  private at = 0;
  /** Up to here, any number fits. */
  private lastSafe = CHUNK_BYTES - MAX_NUMBER_BYTES;

  /** From 0 up to 2^53. */
  unsigned(value: number): void {
    if (value < SHORT) this.short(value | 0);
    else this.long(value);
  }

  /** Up to 2^52 on either side of 0. */
  signed(value: number): void {
    if (value < SHORT / 2 && value > -SHORT / 2) this.short((value << 1) ^ (value >> 31));
    else this.long(value < 0 ? -2 * value - 1 : 2 * value);
  }

  /** A length, and then each value. */
  signedList(values: readonly number[]): void {
    this.unsigned(values.length);
    for (let index = 0; index < values.length; index++) this.signed(values[index]);
  }

  ascii(text: string): void {
    this.unsigned(text.length);
    if (this.at + text.length > this.buffer.length) this.grow(text.length);
    for (let index = 0; index < text.length; index++) this.buffer[this.at++] = text.charCodeAt(index);
  }

  /** A length, and then the bytes. */
  bytes(bytes: Uint8Array): void {
    this.unsigned(bytes.length);
    if (this.at + bytes.length > this.buffer.length) this.grow(bytes.length);
    this.buffer.set(bytes, this.at);
    this.at += bytes.length;
  }

  /** A copy of all that was written. The writer starts afresh. */
  take(): Buffer {
    const bytes = Buffer.allocUnsafe(this.at - this.start);
    this.buffer.copy(bytes, 0, this.start, this.at);
    this.at = this.start;
    return bytes;
  }

  /** As `take`, without the copy. It keeps a large buffer alive, and so suits bytes that are soon dropped. */
  lend(): Buffer {
    return this.buffer.subarray(this.start, (this.start = this.at));
  }

  /** No branch depends on the length, which a processor cannot foresee. */
  private short(value: number): void {
    if (this.at > this.lastSafe) this.grow(MAX_NUMBER_BYTES);
    const more = ((31 - Math.clz32(value | 1)) * 37) >> 8;
    const spread =
      (value & 0x7f) | ((value & 0x3f80) << 1) | ((value & 0x1fc000) << 2) | ((value & 0xfe00000) << 3);
    this.view.setInt32(this.at, spread | (0x808080 >> (24 - 8 * more)), true);
    this.at += more + 1;
  }

  private long(value: number): void {
    if (this.at > this.lastSafe) this.grow(MAX_NUMBER_BYTES);
    for (; value > 127; value = Math.floor(value / 128)) this.buffer[this.at++] = value | 128;
    this.buffer[this.at++] = value;
  }

  private grow(needed: number): void {
    const buffer = Buffer.allocUnsafeSlow(Math.max(CHUNK_BYTES, 2 * (this.at - this.start + needed)));
    this.at = this.buffer.copy(buffer, 0, this.start, this.at);
    this.start = 0;
    this.buffer = buffer;
    this.view = new DataView(buffer.buffer);
    this.lastSafe = buffer.length - MAX_NUMBER_BYTES;
  }
}

export class ByteReader {
  private at = 0;

  constructor(private readonly buffer: Buffer) {}

  unsigned(): number {
    let value = 0;
    for (let shift = 0; shift < 28; shift += 7) {
      const byte = this.byte();
      value |= (byte & 127) << shift;
      if (byte < 128) return value;
    }
    for (let scale = 2 ** 28, large = value; ; scale *= 128) {
      const byte = this.byte();
      large += (byte & 127) * scale;
      if (byte < 128) return large;
    }
  }

  signed(): number {
    const value = this.unsigned();
    return value & 1 ? -(value + 1) / 2 : value / 2;
  }

  signedList(): number[] {
    const values: number[] = [];
    for (let left = this.unsigned(); left > 0; left--) values.push(this.signed());
    return values;
  }

  ascii(): string {
    const length = this.unsigned();
    return this.buffer.toString('latin1', this.at, (this.at += length));
  }

  /** What `ByteWriter.bytes` wrote, without a copy. */
  bytes(): Buffer {
    const length = this.unsigned();
    return this.buffer.subarray(this.at, (this.at += length));
  }

  private byte(): number {
    if (this.at >= this.buffer.length) throw new RangeError('A stored record ends too soon.');
    return this.buffer[this.at++];
  }
}
