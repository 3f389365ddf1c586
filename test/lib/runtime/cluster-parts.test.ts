import { createRequire } from 'node:module';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readRows, writeRows } from '../../../lib/runtime/cluster/avro-rows.js';
import { Seen } from '../../../lib/runtime/cluster/envelope.js';
import { decompress } from '../../../lib/runtime/cluster/kafka/compression.js';
import { Decoder } from '../../../lib/runtime/cluster/kafka/internals.js';
import { MAX_BATCH_BYTES, decodeBatches, encodeBatches } from '../../../lib/runtime/cluster/kafka/records.js';
import { cutNear } from '../../../lib/runtime/cluster/outbox.js';
import { ownType } from '../../../lib/runtime/cluster/schemas.js';
import { partitionOfCounty } from '../../../lib/runtime/cluster/topics.js';
import * as codes from '../../../lib/domain/detections/codes.js';
import { fromRecords, toRecords } from '../../../lib/domain/detections/record.js';
import { emberline } from '../../support/cli.js';
import { boundaries } from '../../support/embedded.js';

const theirDecode = createRequire(import.meta.url)('kafkajs/src/protocol/recordBatch/v0/decoder');

const field = fc.option(fc.uint8Array({ maxLength: 300, size: 'max' }).map((bytes) => Buffer.from(bytes)));
const headers = fc.dictionary(fc.constantFrom('a', 'é'), fc.string({ unit: 'grapheme' }), {
  minKeys: 1,
  noNullPrototype: true,
});
const messages = fc.array(
  fc.record({ key: field, value: field, headers: fc.option(headers, { nil: undefined }) }),
  {
    minLength: 1,
    maxLength: 140,
    size: 'max',
  },
);

/** One batch as a broker would store it. */
function stored(offset, values, { producerId = -1, attributes = 0 } = {}) {
  const [batch] = encodeBatches(
    values.map((text) => ({ key: null, value: Buffer.from(text) })),
    0,
  );
  batch.writeBigInt64BE(BigInt(offset));
  batch.writeInt16BE(attributes, 21);
  batch.writeBigInt64BE(BigInt(producerId), 43);
  return batch;
}
const textsOf = ({ records, next }) => ({ texts: records.map(({ value }) => String(value)), next });

describe('record batches', () => {
  test('read back as they were written, here and in kafkajs', () =>
    fc.assert(
      fc.asyncProperty(messages, async (sent) => {
        const [batch] = encodeBatches(sent, 1234);
        const hex = ({ key, value }) => [key?.toString('hex'), value?.toString('hex')];
        const { records } = decodeBatches(batch, 0);
        expect(records.map(hex)).toEqual(sent.map(hex));
        expect(records.map(({ headers }) => headers)).toEqual(sent.map(({ headers }) => headers));
        expect((await theirDecode(new Decoder(batch))).records.map(hex)).toEqual(sent.map(hex));
      }),
      { numRuns: 30 },
    ));

  test("stay within a broker's limit", () => {
    const batches = encodeBatches(
      Array(25).fill({ key: null, value: Buffer.alloc(MAX_BATCH_BYTES / 10) }),
      0,
    );
    expect(batches.map((batch) => decodeBatches(batch, 0).records.length)).toEqual([9, 9, 7]);
  });

  test('are read from the offset asked for, and a cut one is left for the next fetch', () => {
    const bytes = Buffer.concat([stored(10, ['a', 'b']), stored(12, ['c', 'd'])]);
    expect(textsOf(decodeBatches(bytes, 11))).toEqual({ texts: ['b', 'c', 'd'], next: 14 });
    expect(textsOf(decodeBatches(bytes.subarray(0, -1), 11))).toEqual({ texts: ['b'], next: 12 });
  });

  test("leave out markers and aborted records, and keep another producer's between them", () => {
    const [record, marker] = [0x10, 0x30];
    const log = [
      ['aborted', 7, record],
      ['kept', 8, record],
      ['abort', 7, marker],
      ['again', 7, record],
      ['commit', 7, marker],
    ].map(([text, producerId, attributes], offset) => stored(offset, [text], { producerId, attributes }));
    const decoded = decodeBatches(Buffer.concat(log), 0, [{ producerId: '7', firstOffset: 0 }]);
    expect(textsOf(decoded)).toEqual({ texts: ['kept', 'again'], next: 5 });
  });

  test('may be LZ4 with a content size, stored blocks and block checksums', () => {
    const header = '04224d18' + '7840' + '0b00000000000000' + '00';
    const blocks = '02000080' + '6869' + 'ffffffff' + '06000000' + '136101001062' + 'ffffffff';
    expect(String(decompress(3, Buffer.from(`${header}${blocks}00000000`, 'hex')))).toBe('hiaaaaaaaab');
  });
});

describe('rows written straight from columns', () => {
  const named = (names) => fc.constantFrom(null, ...names.slice(1));
  const scaled = (min, max, unit) => fc.integer({ min, max }).map((count) => count / unit);
  const records = fc.array(
    fc.record({
      latitude: scaled(-9e6, 9e6, 1e5),
      longitude: scaled(-18e6, 18e6, 1e5),
      acquired_at: fc.integer({ min: -1e6, max: 1e8 }).map((minute) => minute * 60_000),
      satellite: fc.constantFrom(...codes.SATELLITES),
      tier: fc.constantFrom(...codes.TIERS),
      frp_mw: fc.option(scaled(0, 2e9, 1000)),
      confidence: named(codes.CONFIDENCES),
      brightness_k: fc.option(scaled(0, 1e5, 100)),
      daynight: named(codes.DAY_NIGHT),
      source_type: named(codes.SOURCE_TYPES),
      copy: fc.nat(),
      geoid: fc.option(fc.integer({ min: 1, max: 99_999 }).map(codes.geoidText)),
      first_seen: fc.option(fc.integer({ min: 0, max: 4e12 })),
      conditions: fc.option(
        fc.dictionary(fc.constantFrom(...codes.CONDITIONS), scaled(-1e7, 1e7, 7), { minKeys: 1 }),
      ),
    }),
    { minLength: 1 },
  );
  const NOTHING = Buffer.alloc(0);

  test('are the bytes that avsc writes for the schema, and read back the same', () => {
    fc.assert(
      fc.property(records.map(fromRecords), (batch) => {
        const bytes = ownType('detection-batch').toBuffer({ detections: toRecords(batch) });
        expect(writeRows(batch).toString('hex')).toBe(bytes.toString('hex'));
        expect(readRows(bytes, NOTHING)).toEqual(batch);
      }),
    );
  });

  test('are not read when cut short or followed by something else', () => {
    fc.assert(
      fc.property(records.map(fromRecords).map(writeRows), fc.nat(), (bytes, cut) => {
        expect(readRows(bytes.subarray(0, cut % bytes.length), NOTHING)).toBeUndefined();
        expect(readRows(Buffer.concat([bytes, Buffer.of(2)]), Buffer.of(0))).toBeUndefined();
      }),
    );
  });
});

test("a sender's message counts once, however its repeats fall among those of others", () => {
  const sendings = fc.array(fc.tuple(fc.constantFrom('a', 'b', 'c'), fc.nat(6)), { maxLength: 20 });
  fc.assert(
    fc.property(sendings, (sent) => {
      const taken = [];
      const all = new Set();
      let list = [];
      for (const [sender, count] of sent) {
        const seen = new Seen(list);
        for (let at = 0; at < count; at++) {
          all.add(sender + at);
          if (seen.add({ sender, batch: at >> 1, index: at & 1 })) taken.push(sender + at);
        }
        list = seen.list();
      }
      expect(taken).toEqual([...all]);
    }),
  );
});

test('rows are cut between minutes, unless one minute fills the message', () => {
  const batch = { length: 6, minute: Int32Array.of(1, 1, 1, 2, 2, 3) };
  expect([2, 3, 4, 5, 9].map((end) => cutNear(batch, end))).toEqual([2, 3, 3, 5, 6]);
});

test('counties spread evenly over the partitions, and never move', () => {
  const counts = Array(6).fill(0);
  for (const { geoid } of boundaries.shapes) counts[partitionOfCounty(Number(geoid), 6)]++;
  expect(Math.max(...counts) / Math.min(...counts)).toBeLessThan(1.2);
  expect([6065, 41039, 2290].map((geoid) => partitionOfCounty(geoid, 6))).toEqual([2, 1, 0]);
});

const CLUSTER = ['--brokers', '127.0.0.1:1', '--redis-url', 'redis://127.0.0.1:1'];

test.each([
  [['worker', 'tracker'], 'A worker needs --brokers and --redis-url'],
  [['worker', 'trakcer'], '"trakcer" is no role'],
  [['totals', '--brokers', '127.0.0.1:1'], 'needs both --brokers and --redis-url'],
  [['totals', '--brokers', 'kafka'], '--brokers must be host:port pairs'],
  [['totals', '--redis-url', '127.0.0.1:1'], '--redis-url must be a redis://'],
  [['totals', '--redis-url', 'redis://127.0.0.1:1/fires'], '--redis-url must be a redis://'],
  [['totals', '--prefix', 'a b'], '--prefix must be letters'],
  [['totals', ...CLUSTER, '--kafka-user', 'me'], 'SASL needs'],
  [['backfill', 'x.csv', ...CLUSTER], 'needs --registry-url'],
])('%j is wrong usage', async (args, message) => {
  expect(await emberline(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
