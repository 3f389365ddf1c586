// Whole numbers in as few bytes as they need, seven bits to a byte, as Avro writes them.

const MAX_NUMBER_BYTES = 8;

export class ByteWriter {
  private buffer = Buffer.allocUnsafeSlow(2 ** 16);
  private at = 0;
  /** Up to here, any number fits. */
  private lastSafe = this.buffer.length - MAX_NUMBER_BYTES;

  /** From 0 up to 2^53. */
  unsigned(value: number): void {
    if (this.at > this.lastSafe) this.grow(MAX_NUMBER_BYTES);
    if (value < 128) this.buffer[this.at++] = value;
    else this.long(value);
  }

  /** Up to 2^52 on either side of 0. */
  signed(value: number): void {
    this.unsigned(value < 0 ? -2 * value - 1 : 2 * value);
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
    const bytes = Buffer.allocUnsafe(this.at);
    this.buffer.copy(bytes, 0, 0, this.at);
    this.at = 0;
    return bytes;
  }

  private long(value: number): void {
    const { buffer } = this;
    let { at } = this;
    for (; value > 0x7fffffff; value = Math.floor(value / 128)) buffer[at++] = value | 128;
    let rest = value | 0;
    for (; rest > 127; rest >>= 7) buffer[at++] = rest | 128;
    buffer[at++] = rest;
    this.at = at;
  }

  private grow(needed: number): void {
    this.buffer = Buffer.concat([this.buffer], 2 * this.buffer.length + needed);
    this.lastSafe = this.buffer.length - MAX_NUMBER_BYTES;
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
