import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { LIMITS } from '../../../lib/formats/read/index.js';
import { scratch } from '../../support/cli.js';
import {
  BLANKS_BZ2,
  CLEAN,
  CLEAN_BZ2,
  HEADER,
  OBJECTS,
  features,
  parse,
  saved,
  shapefile,
  sheetOf,
  workbook,
  writeParquet,
} from './samples.js';

const MB = 2 ** 20;
const HEAP_CAP_MB = 192;
const RESIDENT_CAP_MB = 700;
const TIME_CAP_MS = 60_000;

const READER = `
  import { readFileSync } from 'node:fs';
  import { parseDetections, readDetections } from '${new URL('../../../dist/services/ingest/read.js', import.meta.url)}';
  const [path, way] = process.argv.slice(1);
  const options = { now: Date.now(), origin: 'body' };
  try {
    if (way === 'body') await parseDetections(readFileSync(path), options);
    else for await (const _ of readDetections([path], options));
  } catch ({ code, message }) {
    console.log(JSON.stringify({ code, message, residentMb: process.resourceUsage().maxRSS / 1024 }));
  }`;

const repeated = (bytes, times) => Buffer.concat(Array(times).fill(bytes));
/** Gzip members can be joined, which makes a bomb without packing all of it. */
const bomb = (start, filler, megabytes) =>
  Buffer.concat([gzipSync(start), repeated(gzipSync(Buffer.alloc(MB, filler)), megabytes)]);
const list = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const LONG_ROW = `${'#'.repeat(8191)}\n`;

function manyVertices() {
  const shape = Buffer.alloc(152);
  shape.writeUInt32BE(9994);
  shape.writeUInt32BE(22, 104);
  shape.writeUInt32LE(5, 108);
  shape.writeUInt32LE(2 ** 31, 148);
  return zipSync({ ...shapefile(), 'fires.shp': shape });
}

/** An archive whose list of files claims that its one entry unpacks to `size` bytes. */
function zipClaiming(size) {
  const bytes = Buffer.from(zipSync({ 'a.csv': Buffer.from(CLEAN + LONG_ROW.repeat(300)) }));
  bytes.writeUInt32LE(size, bytes.lastIndexOf('PK\x01\x02') + 24);
  return bytes;
}

const manyRows = async () =>
  readFileSync(
    await writeParquet(
      join(scratch(), 'a'),
      "SELECT 39.5 lat, -121.5 lon, '2025-03-04' acq_date FROM range(3000000)",
    ),
  );
const polygon = () => ({ type: 'Polygon', coordinates: [list(100_001, () => [-121, 39])] });

test.each([
  ['a first line without end', 'file', () => bomb('', 'a', 2000), /length of line 1 .* 1 MB/],
  ['a later line without end', 'file', () => bomb(CLEAN, 'a', 2000), /length of line 5 .* 1 MB/],
  [
    'a line of JSON without end',
    'body',
    () => bomb(`${JSON.stringify(OBJECTS[0])}\n{"a":"`, 'a', 2000),
    /length of line 2/,
  ],
  [
    'too many columns',
    'body',
    () => `${HEADER.join()}${',a'.repeat(200_000)}\n`,
    /number of columns .* 4,096/,
  ],
  ['deep JSON', 'body', () => bomb('', '[', 2000), /nesting of JSON .* 64 levels/],
  ['a JSON record without end', 'body', () => bomb('[{"a":"', 'a', 2000), /size of one JSON record .* 16 MB/],
  ['a JSON record of tiny parts', 'body', () => bomb('[{"a":[', '{}, ', 15), /lists and objects .* 500,000/],
  [
    'a GeoJSON polygon of too many vertices',
    'body',
    () => JSON.stringify(features(polygon).slice(0, 1)),
    /vertices .* 100,000/,
  ],
  ['a shape of too many vertices', 'body', manyVertices, /vertices .* 100,000/],
  ['a gzip bomb in a body', 'body', () => bomb(CLEAN, LONG_ROW, 2000), /unpacked size .* 128 MB/],
  ['a gzip bomb in a file', 'file', () => bomb(CLEAN, LONG_ROW, 500), /unpacked size .* 256 MB/],
  [
    'a bzip2 bomb',
    'body',
    () => Buffer.concat([CLEAN_BZ2, repeated(BLANKS_BZ2, 1000)]),
    /unpacked size .* 128 MB/,
  ],
  ['a zip bomb', 'body', () => zipClaiming(2 ** 31), /unpacked size .* 128 MB/],
  [
    'archives within archives',
    'file',
    () => gzipSync(gzipSync(gzipSync(gzipSync(CLEAN)))),
    /nesting of archives .* 3 levels/,
  ],
  [
    'too many files in a zip',
    'body',
    () => zipSync(Object.fromEntries(list(10_001, (index) => [`a${index}`, Buffer.of()])), { level: 0 }),
    /number of files .* 10,000/,
  ],
  ['deep XML', 'body', () => bomb('<kml>', '<a> ', 2000), /nesting of XML .* 64 levels/],
  [
    'a placemark without end',
    'body',
    () => bomb('<kml><Placemark>', '<value/>', 2000),
    /XML element .* 4 MB/,
  ],
  ['an XML comment without end', 'body', () => bomb('<kml><!--', 'a', 2000), /XML element .* 4 MB/],
  [
    'a workbook of too many texts',
    'body',
    () => workbook({ a: '' }, { texts: `<t>${'a'.repeat(MB)}</t>`.repeat(65) }),
    /distinct texts .* 64 MB/,
  ],
  [
    'a workbook that repeats one long text',
    'body',
    () =>
      workbook(
        { a: sheetOf([HEADER]) + '<row><c t="s"><v>0</v></c></row>'.repeat(9000) },
        { texts: `<si><t>${'a'.repeat(MB / 2)}</t></si>` },
      ),
    /unpacked size .* 128 MB/,
  ],
  ['too many bad rows', 'body', () => bomb(CLEAN, 'a\n', 100), /number of bad rows .* 100,000/],
  ['too many rows', 'body', manyRows, /number of rows .* 2,000,000/],
])('%s is refused by name, in capped memory and time', async (_, way, make, message) => {
  const { stdout } = await promisify(execFile)(
    process.execPath,
    [
      `--max-old-space-size=${HEAP_CAP_MB}`,
      '--input-type=module',
      '--eval',
      READER,
      saved('input', await make()),
      way,
    ],
    { timeout: TIME_CAP_MS },
  );
  const refusal = JSON.parse(stdout);
  expect(refusal).toMatchObject({ code: 'limit_exceeded', message: expect.stringMatching(message) });
  expect(refusal.residentMb).toBeLessThan(RESIDENT_CAP_MB);
});

test('a zip entry is not unpacked past the size that it claims', async () => {
  await expect(parse(zipClaiming(100))).rejects.toThrow(/unpacks to more than the archive says/);
});

test('the manual gives every limit', () => {
  const manual = readFileSync(new URL('../../../docs/inputs.md', import.meta.url), 'utf8').split(
    '## Limits',
  )[1];
  for (const [name, limit] of Object.entries(LIMITS)) {
    expect(manual, name).toContain(
      name.endsWith('Bytes') ? ` ${limit / MB} MB` : ` ${limit.toLocaleString('en-US')} `,
    );
  }
});
