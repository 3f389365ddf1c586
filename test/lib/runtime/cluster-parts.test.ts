import { createRequire } from 'node:module';
import fc from 'fast-check';
import kafkajs from 'kafkajs';
import { describe, expect, test } from 'vitest';
import { readRows, writeRows } from '../../../lib/runtime/cluster/avro-rows.js';
import { RepeatFilter } from '../../../lib/runtime/cluster/envelope.js';
import '../../../lib/runtime/cluster/kafka/compression.js';
import { MAX_BATCH_BYTES, encodeBatches, recordsOf } from '../../../lib/runtime/cluster/kafka/records.js';
import { cutNear } from '../../../lib/runtime/cluster/outbox.js';
import { ownType } from '../../../lib/runtime/cluster/schemas.js';
import { partitionOfCounty } from '../../../lib/runtime/stage.js';
import * as codes from '../../../lib/domain/detections/codes.js';
import { fromRecords, toRecords } from '../../../lib/domain/detections/record.js';
import { emberline } from '../../support/cli.js';
import { boundaries } from '../../support/embedded.js';

const require = createRequire(import.meta.url);
const [Decoder, decode] = ['decoder', 'recordBatch/v0/decoder'].map((path) =>
  require(`kafkajs/src/protocol/${path}`),
);
const readBack = async (batch) => recordsOf({ messages: (await decode(new Decoder(batch))).records });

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

describe('record batches', () => {
  test('are read by kafkajs as they were written', () =>
    fc.assert(
      fc.asyncProperty(messages, async (sent) => {
        const records = await readBack(encodeBatches(sent, 1234)[0]);
        const plain = ({ key, value, headers }) => [key?.toString('hex'), value?.toString('hex'), headers];
        expect(records.map(plain)).toEqual(sent.map(plain));
      }),
      { numRuns: 30 },
    ));

  test("stay within a broker's limit", async () => {
    const batches = encodeBatches(
      Array(25).fill({ key: null, value: Buffer.alloc(MAX_BATCH_BYTES / 10) }),
      0,
    );
    expect((await Promise.all(batches.map(readBack))).map(({ length }) => length)).toEqual([9, 9, 7]);
  });

  test('may be LZ4 with a content size, stored blocks and block checksums', async () => {
    const header = '04224d18' + '7840' + '0b00000000000000' + '00';
    const blocks = '02000080' + '6869' + 'ffffffff' + '06000000' + '136101001062' + 'ffffffff';
    const { decompress } = kafkajs.CompressionCodecs[kafkajs.CompressionTypes.LZ4]();
    expect(String(await decompress(Buffer.from(`${header}${blocks}00000000`, 'hex')))).toBe('hiaaaaaaaab');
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
  const [NOTHING, NO_EDIT] = [Buffer.alloc(0), Buffer.of(0)];

  test('are the bytes that avsc writes for the schema, and read back the same', () => {
    fc.assert(
      fc.property(records.map(fromRecords), (batch) => {
        const bytes = ownType('detection-batch').toBuffer({ detections: toRecords(batch) });
        expect(Buffer.concat([writeRows(batch), NO_EDIT]).toString('hex')).toBe(bytes.toString('hex'));
        expect(readRows(bytes, NO_EDIT)).toEqual(batch);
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
        const seen = new RepeatFilter(list);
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
  [['totals', ...CLUSTER, '--kafka-tls', '--tls-cert', 'me.pem'], 'needs both --tls-cert and --tls-key'],
  [['backfill', 'x.csv', ...CLUSTER], 'needs --registry-url'],
])('%j is wrong usage', async (args, message) => {
  expect(await emberline(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
