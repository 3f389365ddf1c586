import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { EmberlineError } from '../../../lib/support/errors.js';
import { wholeOf } from '../../../lib/formats/read/bytes.js';
import { bunzip2 } from '../../../lib/formats/read/bzip2.js';
import { readCsv } from '../../../lib/formats/read/csv.js';
import { parseStamp, textsOf } from '../../../lib/formats/read/index.js';
import { readJson } from '../../../lib/formats/read/json.js';
import { parsePlainNumber } from '../../../lib/formats/read/numbers.js';
import { normaliseRecords } from '../../../services/ingest/read.js';
import { scratch } from '../../support/cli.js';
import { needs } from '../../support/needs.js';
import {
  CELLS,
  CLEAN,
  CLEAN_BZ2,
  HEADER,
  NOW,
  OBJECTS,
  dbf,
  features,
  parse,
  saved,
  shapefile,
  writeParquet,
} from './samples.js';

const clean = (await parse(CLEAN)).records;

/** The bytes with a few stretches replaced, and perhaps cut short. */
function mutations(content) {
  const bytes = Buffer.from(content);
  const place = fc.noBias(fc.nat(bytes.length));
  const insert = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc.constantFrom(...'",;\n\r\t[]{}:\\.-09 ').map((char) => Buffer.from(char)),
  );
  const edit = fc.tuple(place, insert, fc.option(fc.nat(3), { freq: 2 }));
  return fc
    .tuple(fc.array(edit, { minLength: 1, maxLength: 4 }), fc.option(place, { freq: 2 }))
    .map(([edits, end]) =>
      edits
        .reduce(
          (all, [at, part, removed]) =>
            Buffer.concat([all.subarray(0, at), part, all.subarray(at + (removed ?? part.length))]),
          bytes,
        )
        .subarray(0, end ?? undefined),
    );
}

function expectSound({ latitude, longitude, acquired_at, frp_mw, satellite, tier }) {
  expect(Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180 && frp_mw >= 0 && frp_mw <= 50_000).toBe(
    true,
  );
  expect(acquired_at >= Date.UTC(2000, 0) && acquired_at <= NOW + 86_400_000).toBe(true);
  expect([satellite, tier]).not.toContain(undefined);
}

/** The records, or undefined after a clear error. */
async function rowsOrClearError(bytes) {
  const result = await parse(bytes).catch((error) => {
    if (!(error instanceof EmberlineError && error.message.startsWith('sample'))) throw error;
  });
  result?.records.forEach(expectSound);
  return result?.records;
}

const holds = (arbitrary, check, numRuns) =>
  fc.assert(
    fc.asyncProperty(arbitrary, async (value) => void (await check(value))),
    { numRuns },
  );

describe('any bytes end in sound rows or a clear error', () => {
  test('made at random', () => holds(fc.uint8Array({ maxLength: 300 }), rowsOrClearError, 200));

  test.each(
    Object.entries({
      CSV: CLEAN,
      'UTF-16': Buffer.from(`\uFEFF${CLEAN}`, 'utf16le'),
      JSON: JSON.stringify(OBJECTS),
      'JSON Lines': OBJECTS.map((object) => JSON.stringify(object)).join('\n'),
      GeoJSON: JSON.stringify({ crs: { properties: { name: 'EPSG:4326' } }, features: features() }),
      dBase: dbf(HEADER, CELLS),
    }),
  )('made from %s', (_, content) => holds(mutations(content), rowsOrClearError, 300));

  test('made from a .shp', () =>
    holds(
      mutations(shapefile()['fires.shp']),
      (bytes) => rowsOrClearError(zipSync({ ...shapefile(), 'fires.shp': bytes })),
      100,
    ));

  test('made from Parquet', async () => {
    const path = await writeParquet(join(scratch(), 'a'), `FROM read_csv('${saved('a.csv', CLEAN)}')`);
    await holds(mutations(readFileSync(path)), rowsOrClearError, 60);
  });
});

test.each(
  Object.entries({
    gzip: gzipSync(CLEAN),
    bzip2: CLEAN_BZ2,
    zip: zipSync({ a: Buffer.from(CLEAN) }, { mtime: NOW }),
  }),
)('damaged %s never gives a wrong row', (_, content) =>
  holds(
    mutations(content),
    async (bytes) => {
      const records = await rowsOrClearError(bytes);
      if (records?.length) expect(records).toEqual(clean);
    },
    200,
  ),
);

test('any values become detections or rejections, one for each', () => {
  const key = fc.constantFrom(
    ...HEADER,
    'conditions',
    'properties',
    'geometry',
    'acquired_at',
    'copy',
    '__proto__',
  );
  const anything = fc.anything({ withBigInt: true, withDate: true, withNullPrototype: true, maxDepth: 2 });
  const changed = fc.tuple(key, anything).map(([name, value]) => ({ ...OBJECTS[0], [name]: value }));
  fc.assert(
    fc.property(fc.array(fc.oneof(anything, changed)), (values) => {
      const { detections, rejections } = normaliseRecords(values, { now: NOW, origin: 'raw' });
      expect(detections.length + new Set(rejections.map(({ line }) => line)).size).toBe(values.length);
    }),
  );
});

async function* inChunks(bytes, first, size) {
  yield bytes.subarray(0, first);
  for (let at = first; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

const chunkSize = fc.integer({ min: 1, max: 40 });

test('CSV gives back the cells that were written, wherever its chunks end', () => {
  const cell = fc
    .string({ unit: fc.constantFrom(...'ab1é,;"\n \t'), maxLength: 14 })
    .map((text) => `x${text}x`);
  const table = fc.array(fc.tuple(cell, cell), { minLength: 1 });
  const ending = fc.constantFrom('\n', '\r\n');
  return holds(
    fc.tuple(table, fc.constantFrom(...',;\t'), ending, chunkSize),
    async ([rows, delimiter, end, size]) => {
      const quote = (text) => (/[,;"\n\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
      const lines = [['a', 'b'], ...rows].map((cells) => cells.map(quote).join(delimiter) + end);
      const found = [];
      for await (const batch of readCsv(
        inChunks(Buffer.from(lines.join('')), lines[0].length, size),
        'sample',
        {},
      )) {
        textsOf(batch.column('a')).forEach((text, row) =>
          found.push([text, batch.column('b').text(row), batch.line(row)]),
        );
      }
      expect(found).toEqual(
        rows.map((cells, row) => [
          ...cells,
          lines
            .slice(0, row + 1)
            .join('')
            .split('\n').length,
        ]),
      );
    },
    300,
  );
});

test('JSON gives back the records that were written, wherever its chunks end', () =>
  holds(
    fc.tuple(fc.array(fc.record({ a: fc.jsonValue({ maxDepth: 3 }), b: fc.string() })), chunkSize),
    async ([records, size]) => {
      const text = JSON.stringify({ before: records.slice(0, 1), data: records, after: '\\"]' });
      const found = [];
      for await (const batch of readJson(inChunks(Buffer.from(text), 1, size), 'sample', {}))
        found.push(...batch.records);
      expect(found).toEqual(JSON.parse(text).data);
    },
    150,
  ));

test('numbers read from bytes are exactly those of Number()', () => {
  const digits = fc.noBias(fc.bigInt(0n, 10n ** 18n - 1n));
  fc.assert(
    fc.property(digits, fc.integer({ min: 1, max: 18 }), fc.nat(18), (whole, length, point) => {
      const all = String(whole).slice(0, length);
      const text = `-${all.slice(0, point)}.${all.slice(point)}`;
      return parsePlainNumber(Buffer.from(text), 0, text.length, 46) === Number(text);
    }),
    { numRuns: 20_000 },
  );
});

test('a moment reads the same in each way of writing it', () => {
  fc.assert(
    fc.property(fc.integer({ min: 16e6, max: 30e6 }), (minute) => {
      const date = new Date(minute * 60_000);
      const written = [
        date.toISOString(),
        date.toUTCString(),
        `${+date}`,
        `${date / 1000}`,
        `${date / 864e5 + 25569}`,
      ];
      for (const text of written) expect(parseStamp(text)?.ms, text).toBe(+date);
      expect(parseStamp(date.toLocaleString('en-US', { timeZone: 'UTC' }), 'month-first').ms).toBe(+date);
      expect(parseStamp(date.toLocaleString('de-DE', { timeZone: 'UTC' }), 'day-first').ms).toBe(+date);
    }),
  );
});

describe('against the bzip2 program', () => {
  needs(spawnSync('bzip2', ['--help']).status === 0, 'bzip2 is not installed');

  test('runs, several blocks and several streams unpack to what was packed', () => {
    const run = fc.tuple(
      fc.uint8Array({ maxLength: 300, size: 'max' }),
      fc.oneof(fc.nat(600), fc.nat(120_000)),
    );
    const stream = fc
      .array(run, { maxLength: 3 })
      .map((runs) =>
        Buffer.concat(
          runs.flatMap(([bytes, length]) => [
            bytes,
            Buffer.alloc(length % 700, 7),
            Buffer.alloc(length, `${bytes.join()}x`),
          ]),
        ),
      );
    return holds(
      fc.array(stream, { minLength: 1, maxLength: 2 }),
      async (streams) => {
        const packed = Buffer.concat(streams.map((input) => spawnSync('bzip2', ['-1'], { input }).stdout));
        expect((await wholeOf(bunzip2(inChunks(packed, 3, 500)))).equals(Buffer.concat(streams))).toBe(true);
      },
      25,
    );
  });
});
