// An Avro array of `schemas/detection.avsc`, straight from and to columns. Going through an object for each
// row, with `toRecords` and avsc, took over a third of a worker's time. A test holds both ways to the same bytes.
import { NO_FRP, allocateDetections, type Detections } from '../../domain/detections/batch.js';
import {
  CONDITIONS,
  CONFIDENCES,
  DAY_NIGHT,
  SATELLITES,
  SOURCE_TYPES,
  TIERS,
  geoidText,
} from '../../domain/detections/codes.js';
import { allRows } from '../../support/radix.js';
import { MS_PER_MINUTE, minuteOfMs } from '../../support/time.js';

/** The two branches of an optional field. */
const [ABSENT, PRESENT] = [0, 2];

/** As Avro writes strings under 64 bytes. */
const spelled = (names: readonly string[]): Buffer[] =>
  names.map((name) => Buffer.concat([Buffer.of(2 * name.length), Buffer.from(name)]));

/** Code 0 is null. */
const optional = (names: readonly string[]): Buffer[] =>
  spelled(names).map((bytes, code) =>
    code === 0 ? Buffer.of(ABSENT) : Buffer.concat([Buffer.of(PRESENT), bytes]),
  );

const [SATELLITE, TIER, CONDITION] = [SATELLITES, TIERS, CONDITIONS].map(spelled);
const [CONFIDENCE, DAYNIGHT, SOURCE_TYPE] = [CONFIDENCES, DAY_NIGHT, SOURCE_TYPES].map(optional);

const ROW_BYTES = { least: 30, most: 160, mostPerCondition: 32 };

/** Room for an array's count and end, and for `writePart` to run over. */
const SPARE_BYTES = 16;

class Cursor {
  at = 0;
  private readonly view: DataView;

  constructor(readonly bytes: Buffer) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  writeLong(value: number): void {
    let zigzag = value < 0 ? -2 * value - 1 : 2 * value;
    for (; zigzag >= 0x80; zigzag = Math.floor(zigzag / 0x80)) this.bytes[this.at++] = zigzag | 0x80;
    this.bytes[this.at++] = zigzag;
  }

  writeDouble(value: number): void {
    this.view.setFloat64(this.at, value, true);
    this.at += 8;
  }

  writeWord(word: Buffer): void {
    for (let index = 0; index < word.length; index++) this.bytes[this.at++] = word[index];
  }

  /** Four bytes at a step, and so up to three too many: for a row, that is quicker than `Buffer.copy`. */
  writePart(from: Cursor, start: number, end: number): void {
    for (let at = start, to = this.at; at < end; at += 4, to += 4)
      this.view.setInt32(to, from.view.getInt32(at, true), true);
    this.at += end - start;
  }

  writeBranch(isPresent: boolean): boolean {
    this.bytes[this.at++] = isPresent ? PRESENT : ABSENT;
    return isPresent;
  }

  readLong(): number {
    const isNegative = this.bytes[this.at] & 1;
    let zigzag = 0;
    for (let scale = 1, byte = 0x80; byte >= 0x80; scale *= 0x80)
      zigzag += ((byte = this.view.getUint8(this.at++)) & 0x7f) * scale;
    return isNegative ? -(zigzag + 1) / 2 : zigzag / 2;
  }

  readDouble(): number {
    this.at += 8;
    return this.view.getFloat64(this.at - 8, true);
  }

  readWord(words: readonly Buffer[]): number {
    for (let code = 0; code < words.length; code++) {
      const word = words[code];
      let index = 0;
      while (index < word.length && word[index] === this.bytes[this.at + index]) index++;
      if (index < word.length) continue;
      this.at += index;
      return code;
    }
    throw new RangeError('unknown name');
  }

  readBranch(): boolean {
    return this.view.getUint8(this.at++) === PRESENT;
  }

  readDigits(): number {
    let value = 0;
    for (let left = this.readLong(); left > 0; left--)
      value = 10 * value + this.view.getUint8(this.at++) - 0x30;
    return value;
  }
}

function writeConditions(out: Cursor, conditions: Float64Array[], row: number): void {
  let known = 0;
  for (const column of conditions) if (!Number.isNaN(column[row])) known++;
  if (!out.writeBranch(known > 0)) return;
  out.writeLong(known);
  conditions.forEach((column, index) => {
    if (Number.isNaN(column[row])) return;
    out.writeWord(CONDITION[index]);
    out.writeDouble(column[row]);
  });
  out.writeLong(0);
}

const geoidWords = new Map<number, Buffer>();

function geoidWord(geoid: number): Buffer {
  let word = geoidWords.get(geoid);
  if (!word) geoidWords.set(geoid, (word = spelled([geoidText(geoid)])[0]));
  return word;
}

function writeRow(out: Cursor, batch: Detections, row: number): void {
  out.writeDouble(batch.latitude[row]);
  out.writeDouble(batch.longitude[row]);
  out.writeLong(batch.minute[row] * MS_PER_MINUTE);
  out.writeWord(SATELLITE[batch.satellite[row]]);
  out.writeWord(TIER[batch.tier[row]]);
  if (out.writeBranch(batch.frpKw[row] !== NO_FRP)) out.writeDouble(batch.frpKw[row] / 1000);
  out.writeWord(CONFIDENCE[batch.confidence[row]]);
  if (out.writeBranch(!Number.isNaN(batch.brightnessK[row])))
    out.writeDouble(Math.round(batch.brightnessK[row] * 100) / 100);
  out.writeWord(DAYNIGHT[batch.dayNight[row]]);
  out.writeWord(SOURCE_TYPE[batch.sourceType[row]]);
  out.writeLong(batch.copy[row]);
  if (out.writeBranch(batch.geoid[row] !== 0)) out.writeWord(geoidWord(batch.geoid[row]));
  if (out.writeBranch(Number.isFinite(batch.firstSeenMs[row])))
    out.writeLong(Math.round(batch.firstSeenMs[row]));
  writeConditions(out, batch.conditions, row);
}

/** A batch with each row encoded once, however many messages it goes into. */
export class EncodedRows {
  private readonly encoded: Cursor;
  /** Where each row starts, and where the last one ends. */
  private readonly starts: Int32Array;

  constructor(batch: Detections) {
    const rowBytes = ROW_BYTES.most + ROW_BYTES.mostPerCondition * batch.conditions.length;
    this.encoded = new Cursor(Buffer.allocUnsafe(batch.length * rowBytes + SPARE_BYTES));
    this.starts = new Int32Array(batch.length + 1);
    for (let row = 0; row < batch.length; row++) {
      writeRow(this.encoded, batch, row);
      this.starts[row + 1] = this.encoded.at;
    }
  }

  /** Some of the rows as an Avro array, between two other parts of a message. */
  message(head: Buffer, rows: Int32Array, tail: Buffer): Buffer {
    const out = new Cursor(Buffer.allocUnsafe(head.length + this.sizeOf(rows) + tail.length + SPARE_BYTES));
    out.writeWord(head);
    if (rows.length > 0) out.writeLong(rows.length);
    this.copy(rows, out);
    out.writeLong(0);
    out.writeWord(tail);
    return out.bytes.subarray(0, out.at);
  }

  private sizeOf(rows: Int32Array): number {
    let size = 0;
    for (let at = 0; at < rows.length; at++) size += this.starts[rows[at] + 1] - this.starts[rows[at]];
    return size;
  }

  private copy(rows: Int32Array, out: Cursor): void {
    for (let at = 0; at < rows.length; at++)
      out.writePart(this.encoded, this.starts[rows[at]], this.starts[rows[at] + 1]);
  }
}

const NOTHING = Buffer.alloc(0);

export const writeRows = (batch: Detections): Buffer =>
  new EncodedRows(batch).message(NOTHING, allRows(batch.length), NOTHING);

function readRow(from: Cursor, batch: Detections, row: number): void {
  batch.latitude[row] = from.readDouble();
  batch.longitude[row] = from.readDouble();
  batch.minute[row] = minuteOfMs(from.readLong());
  batch.satellite[row] = from.readWord(SATELLITE);
  batch.tier[row] = from.readWord(TIER);
  if (from.readBranch()) batch.frpKw[row] = Math.round(from.readDouble() * 1000);
  batch.confidence[row] = from.readWord(CONFIDENCE);
  if (from.readBranch()) batch.brightnessK[row] = from.readDouble();
  batch.dayNight[row] = from.readWord(DAYNIGHT);
  batch.sourceType[row] = from.readWord(SOURCE_TYPE);
  batch.copy[row] = from.readLong();
  if (from.readBranch()) batch.geoid[row] = from.readDigits();
  if (from.readBranch()) batch.firstSeenMs[row] = from.readLong();
  if (!from.readBranch()) return;
  if (batch.conditions.length === 0) batch.conditions = allocateDetections(batch.length, true).conditions;
  for (let left = from.readLong(); left > 0; left--)
    batch.conditions[from.readWord(CONDITION)][row] = from.readDouble();
  from.readLong();
}

/** Reads what `writeRows` wrote, if `tail` is all that follows it. Any other bytes are left to avsc. */
export function readRows(bytes: Buffer, tail: Buffer): Detections | undefined {
  const from = new Cursor(bytes);
  try {
    const length = from.readLong();
    if (length <= 0 || length * ROW_BYTES.least > bytes.length) return undefined;
    const batch = allocateDetections(length);
    for (let row = 0; row < length; row++) readRow(from, batch, row);
    return from.readLong() === 0 && bytes.subarray(from.at).equals(tail) ? batch : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
