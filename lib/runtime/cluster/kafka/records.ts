// Kafka's record batches (format 2). kafkajs spends several BigInts and a buffer on every record, which
// costs more than all the stages together, so the records are read and written here.
import { decompress } from './compression.js';
import { crc32c } from './internals.js';

export type Headers = Record<string, string>;

export interface Message {
  key: Buffer | null;
  value: Buffer | null;
  headers?: Headers;
}

export interface Received extends Message {
  offset: number;
}

export interface AbortedTransaction {
  producerId: string;
  firstOffset: number;
}

/** Where each field of a batch's header starts. */
const AT = {
  length: 8,
  leaderEpoch: 12,
  magic: 16,
  crc: 17,
  attributes: 21,
  lastOffsetDelta: 23,
  firstTimestamp: 27,
  maxTimestamp: 35,
  producerId: 43,
  count: 57,
  records: 61,
};
const [CODEC_BITS, IS_TRANSACTIONAL, IS_CONTROL] = [0x07, 0x10, 0x20];

/** Stays under a broker's default limit of 1 MiB. */
export const MAX_BATCH_BYTES = 1_000_000;

/** Reading stops at the first batch that ends past this many bytes, once they are decompressed. */
const MAX_READ_BYTES = 8 * 2 ** 20;

function readRecords(body: Buffer, count: number, baseOffset: number, from: number, into: Received[]): void {
  let at = 0;
  const varint = (): number => {
    let [zigzag, scale, byte] = [0, 1, 0x80];
    for (; byte >= 0x80; scale *= 0x80) zigzag += ((byte = body[at++]) & 0x7f) * scale;
    return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
  };
  const bytes = (): Buffer | null => {
    const length = varint();
    return length < 0 ? null : body.subarray(at, (at += length));
  };
  for (let index = 0; index < count; index++) {
    const end = varint() + at;
    if (end > body.length) throw new Error(`The record batch at offset ${baseOffset} is cut short.`);
    at++; // Attributes
    varint(); // Timestamp
    const record: Received = {
      offset: baseOffset + varint(),
      key: bytes(),
      value: bytes(),
      headers: undefined,
    };
    for (let left = varint(); left > 0; left--)
      (record.headers ??= {})[String(bytes())] = bytes()?.toString() ?? '';
    if (record.offset >= from) into.push(record);
    at = end;
  }
}

/**
 * The committed records from offset `from` on, and the offset to fetch next. Transaction markers and
 * aborted records take up offsets too. The last batch may be incomplete, and is then left for the next fetch.
 */
export function decodeBatches(
  bytes: Buffer,
  from: number,
  aborted: readonly AbortedTransaction[] = [],
): { records: Received[]; next: number } {
  const records: Received[] = [];
  const upcoming = aborted.toSorted((a, b) => b.firstOffset - a.firstOffset);
  const aborting = new Set<string>();
  let [next, readBytes] = [from, 0];
  for (let rest = bytes; rest.length >= AT.records && readBytes < MAX_READ_BYTES;) {
    const size = AT.leaderEpoch + rest.readInt32BE(AT.length);
    if (size > rest.length) break;
    const batch = rest.subarray(0, size);
    rest = rest.subarray(size);
    if (batch[AT.magic] !== 2) throw new Error(`Records of format ${batch[AT.magic]} cannot be read.`);

    const baseOffset = Number(batch.readBigInt64BE(0));
    const attributes = batch.readInt16BE(AT.attributes);
    const producerId = String(batch.readBigInt64BE(AT.producerId));
    next = Math.max(next, baseOffset + batch.readInt32BE(AT.lastOffsetDelta) + 1);
    while ((upcoming.at(-1)?.firstOffset ?? Infinity) < next) aborting.add(upcoming.pop()?.producerId ?? '');
    if (attributes & IS_CONTROL) {
      aborting.delete(producerId);
    } else if (!(attributes & IS_TRANSACTIONAL && aborting.has(producerId))) {
      const body = decompress(attributes & CODEC_BITS, batch.subarray(AT.records));
      readRecords(body, batch.readInt32BE(AT.count), baseOffset, from, records);
      readBytes += body.length;
    }
  }
  return { records, next };
}

const zigzagOf = (value: number): number => (value << 1) ^ (value >> 31);
const varintSize = (value: number): number => Math.ceil((32 - Math.clz32(zigzagOf(value) | 1)) / 7);

function fieldSize(field: Buffer | string | null): number {
  const length = field === null ? 0 : Buffer.byteLength(field);
  return varintSize(length) + length;
}

function recordSize({ key, value, headers = {} }: Message, index: number): number {
  let size =
    2 + varintSize(index) + fieldSize(key) + fieldSize(value) + varintSize(Object.keys(headers).length);
  for (const name in headers) size += fieldSize(name) + fieldSize(headers[name]);
  return size;
}

function encodeBatch(messages: readonly Message[], sizes: readonly number[], now: number): Buffer {
  const batch = Buffer.alloc(sizes.reduce((sum, size) => sum + varintSize(size) + size, AT.records));
  let at = AT.records;
  const varint = (value: number): void => {
    let zigzag = zigzagOf(value);
    for (; zigzag >= 0x80; zigzag >>>= 7) batch[at++] = zigzag | 0x80;
    batch[at++] = zigzag;
  };
  const field = (content: Buffer | string | null): void => {
    varint(content === null ? -1 : Buffer.byteLength(content));
    if (content !== null)
      at += typeof content === 'string' ? batch.write(content, at) : content.copy(batch, at);
  };
  messages.forEach(({ key, value, headers = {} }, index) => {
    varint(sizes[index]);
    at += 2; // No attributes, and the batch's own timestamp
    varint(index);
    field(key);
    field(value);
    varint(Object.keys(headers).length);
    for (const name in headers) {
      field(name);
      field(headers[name]);
    }
  });

  batch.writeInt32BE(batch.length - AT.leaderEpoch, AT.length);
  batch[AT.magic] = 2;
  batch.writeInt32BE(messages.length - 1, AT.lastOffsetDelta);
  batch.writeBigInt64BE(BigInt(now), AT.firstTimestamp);
  batch.writeBigInt64BE(BigInt(now), AT.maxTimestamp);
  batch.fill(0xff, AT.producerId, AT.count); // No producer id, epoch or sequence
  batch.writeInt32BE(messages.length, AT.count);
  batch.writeUInt32BE(crc32c(batch.subarray(AT.attributes)), AT.crc);
  return batch;
}

/** The messages of one partition, in as few batches as a broker will take. */
export function encodeBatches(messages: readonly Message[], now: number): Buffer[] {
  const batches: Buffer[] = [];
  for (let start = 0; start < messages.length;) {
    const sizes: number[] = [];
    for (let total = AT.records; start + sizes.length < messages.length;) {
      const size = recordSize(messages[start + sizes.length], sizes.length);
      total += varintSize(size) + size;
      if (total > MAX_BATCH_BYTES && sizes.length > 0) break;
      sizes.push(size);
    }
    batches.push(encodeBatch(messages.slice(start, (start += sizes.length)), sizes, now));
  }
  return batches;
}
