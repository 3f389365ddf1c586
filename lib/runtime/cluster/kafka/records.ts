// Kafka's records. kafkajs reads them, and their batches (format 2) are written here: its producer spends several
// buffers on every record, which costs a worker over a quarter of its time.
import type { Batch } from 'kafkajs';
import { crc32c } from './crc32c.js';

export type Headers = Record<string, string>;

export interface Message {
  key: Buffer | null;
  value: Buffer | null;
  headers?: Headers;
}

export interface Received extends Message {
  offset: number;
}

export function recordsOf({ messages }: Pick<Batch, 'messages'>): Received[] {
  return messages.map(({ offset, key, value, headers: given }) => {
    let headers: Headers | undefined;
    for (const name in given) (headers ??= {})[name] = given[name]?.toString() ?? '';
    return { offset: Number(offset), key, value, headers };
  });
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

/** Stays under a broker's default limit of 1 MiB. */
export const MAX_BATCH_BYTES = 1_000_000;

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
