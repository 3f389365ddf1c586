import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import proj4 from 'proj4';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../lib/support/errors.js';
import { readDetections } from '../../../services/ingest/read.js';
import { scratch } from '../../support/cli.js';
import {
  CELLS,
  CLEAN,
  CLEAN_BZ2,
  HEADER,
  NOW,
  OBJECTS,
  POINTS,
  csv,
  dbf,
  features,
  parse,
  read,
  saved,
  shapefile,
  writeParquet,
} from './samples.js';

const clean = (await parse(CLEAN)).records;
const json = (value) => JSON.stringify(value);
const jsonLines = (values) => `${values.map(json).join('\n')}\n`;
const zip = (files, level = 6) =>
  Buffer.from(
    zipSync(
      Object.fromEntries(Object.entries(files).map(([name, content]) => [name, Buffer.from(content)])),
      { level },
    ),
  );
const square = ([x, y]) => ({
  type: 'Polygon',
  coordinates: [
    [
      [x, y],
      [x, y],
      [x, y],
      [x, y],
    ],
  ],
});
const byColumn = Object.fromEntries(HEADER.map((name, at) => [name, { ...CELLS.map((cells) => cells[at]) }]));
const esri = OBJECTS.map((object, row) => ({
  ...object,
  acq_date: Date.parse(object.acq_date),
  acq_time: clean[row].acquired_at,
  esritimeutc: clean[row].acquired_at + 7 * 3_600_000,
}));

const FORMS = {
  gzip: gzipSync(CLEAN),
  'gzip in two members': Buffer.concat([gzipSync(CLEAN.slice(0, 150)), gzipSync(CLEAN.slice(150))]),
  bzip2: CLEAN_BZ2,
  'a zip with a readme': zip({ 'Readme.txt': 'Hello', '__MACOSX/._a.csv': '\0\0', 'data/a.csv': CLEAN }),
  'a zip without compression': zip({ 'a.csv': CLEAN }, 0),
  'a gzip in a zip in a zip': zip({ 'a.zip': zip({ 'a.csv.gz': gzipSync(CLEAN) }) }),
  'a zipped shapefile': zip(shapefile()),
  'a .dbf with a deleted record': dbf(HEADER, [CELLS[1], ...CELLS], [0]),
  'a JSON list': JSON.stringify(OBJECTS, null, 2),
  'a wrapped JSON list': json({ note: 'a "[" {', detections: OBJECTS, count: 3 }),
  'JSON Lines': jsonLines(OBJECTS),
  "pandas' JSON by column": json(byColumn),
  "pandas' JSON by index": json({ ...OBJECTS }),
  "pandas' split JSON": json({ columns: HEADER, index: [0, 1, 2], data: CELLS }),
  "Python's JSON with NaN": json(OBJECTS.map((object) => ({ ...object, type: 0 }))).replaceAll(
    '"type":0',
    '"type": NaN',
  ),
  'GeoJSON with positions in the geometry alone': json({ type: 'FeatureCollection', features: features() }),
  'GeoJSON footprints': json({ features: features(square), type: 'FeatureCollection' }),
  'a GeoJSON text sequence': jsonLines(features()).replace(/^\{/gm, '\x1e{'),
  'a GeoJSON feature on each line': jsonLines(features()),
  "Esri's JSON": json({ features: esri.map((attributes) => ({ attributes, geometry: { x: 1e7, y: 1e6 } })) }),
};

test.each(Object.entries(FORMS))('%s is known by its content, on disk and in memory', async (_, content) => {
  const expected = { records: clean, rejections: [], warnings: [] };
  expect(await parse(content)).toEqual(expected);
  expect(await read(saved('misnamed.xml', content))).toEqual(expected);
});

test.each([
  '',
  '\n',
  '[]',
  `${HEADER.join()}\n`,
  HEADER.join(),
  '{"type":"FeatureCollection","features":[]}',
])('%j means no fires', async (content) => {
  expect(await parse(content)).toEqual({ records: [], rejections: [], warnings: [] });
});

test.each([
  [
    'name,acres\nPilot,30\n',
    /sample does not hold fire detections.*latitude, longitude, acq_date.*name, acres/,
  ],
  ['name,lat,lon,date\nPilot,40.5,-123.5,2019-01-01\n', /no column for acq_date/],
  ['Invalid MAP_KEY.', /does not hold fire detections.*Invalid MAP_KEY/],
  ['[{"a":1}]', /does not hold fire detections/],
  ['<!DOCTYPE html><html>', /a web page/],
  ['{"error":{"code":498}}', /holds an error.*498/],
  ['// fires\n[{"a":1}]', /JSON with a comment/],
  [Buffer.alloc(600, 1), /is not CSV, JSON/],
  [zip({ '[Content_Types].xml': '<Types/>' }), /Save the table as xlsx or CSV/],
  [zip({ 'fires.shp': shapefile()['fires.shp'] }), /without its .dbf/],
  [CLEAN.replace('scan', 'frp'), /two columns named "frp"/],
])('what is not detections gets one clear message (%#)', async (content, message) => {
  await expect(parse(content)).rejects.toThrow(InputError);
  await expect(parse(content)).rejects.toThrow(message);
});

test('a bad line of JSON Lines is a rejection, even the first', async () => {
  expect(await parse('{"a":}\n' + jsonLines([OBJECTS[0], 5, ...OBJECTS.slice(1)]))).toMatchObject({
    records: clean,
    rejections: [
      { line: 1, raw: '{"a":}' },
      { line: 3, raw: '5' },
    ],
  });
});

test('one page of an Esri query says that it is not all', async () => {
  const { warnings } = await parse(
    json({ features: features(), properties: { exceededTransferLimit: true } }),
  );
  expect(warnings).toEqual([expect.stringContaining('one page')]);
});

describe('projected geometry', () => {
  const project = (point) => proj4('EPSG:4326', 'EPSG:3857', point);
  const projected = features((point) => ({ type: 'Point', coordinates: project(point) }));
  const near = POINTS.map(([x, y]) => ({ longitude: expect.closeTo(x, 7), latitude: expect.closeTo(y, 7) }));

  test('is turned into degrees where the file declares its system', async () => {
    const crs = { type: 'name', properties: { name: 'urn:ogc:def:crs:EPSG::3857' } };
    expect((await parse(json({ crs, features: projected }))).records).toMatchObject(near);
    const prj =
      'PROJCS["WGS_1984_Web_Mercator_Auxiliary_Sphere",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",' +
      'SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],' +
      'PROJECTION["Mercator_Auxiliary_Sphere"],PARAMETER["Central_Meridian",0.0],UNIT["Meter",1.0]]';
    expect((await parse(zip({ ...shapefile(POINTS.map(project)), 'fires.prj': prj }))).records).toMatchObject(
      near,
    );
  });

  test('is rejected where it does not', async () => {
    const { rejections } = await parse(json({ features: projected }));
    expect(rejections).toMatchObject(Array(3).fill({ reason: expect.stringContaining('projected') }));
  });
});

describe('damage', () => {
  const cut = (content, bytes) => Buffer.from(content).subarray(0, -bytes);
  const flipped = (content, at) =>
    Buffer.from(content).map((byte, index) => (index === at ? byte ^ 4 : byte));

  test.each([
    ['CSV cut in a row', cut(CLEAN, 20)],
    ['CSV cut in its first row', `${HEADER.join()}\n39.1,-12`],
    ['cut gzip', cut(FORMS.gzip, 4)],
    ['cut bzip2', cut(CLEAN_BZ2, 3)],
    ['cut zip', cut(FORMS['a zipped shapefile'], 30)],
    ['cut JSON', cut(json(OBJECTS), 1)],
    ['cut JSON Lines', cut(jsonLines(OBJECTS), 9)],
    ['cut .dbf', zip({ ...shapefile(), 'fires.dbf': cut(shapefile()['fires.dbf'], 20) })],
    ['cut .shp', zip({ ...shapefile(), 'fires.shp': cut(shapefile()['fires.shp'], 28) })],
    ['gzip with a changed digit', flipped(gzipSync(CLEAN, { level: 0 }), 115)],
    ['zip with a changed digit', flipped(zip({ 'a.csv': CLEAN }, 0), 135)],
    ['bzip2 with a changed bit', flipped(CLEAN_BZ2, 120)],
  ])('%s says so', async (_, content) => {
    await expect(parse(content)).rejects.toThrow(/^sample.* is truncated or corrupt: /);
  });

  test('a note on the last line is a bad row, not a cut', async () => {
    expect(await parse(`${CLEAN}Source: NASA`)).toMatchObject({ records: clean, rejections: [{ line: 5 }] });
  });
});

describe('Parquet', () => {
  const sample = () => `read_csv('${saved('a.csv', CLEAN)}', all_varchar = true)`;

  test.each([
    'frp AS frp',
    'acq_date::DATE AS acq_date, acq_time::BIGINT AS acq_time, frp::DECIMAL(9, 3) AS frp',
    'acq_date::TIMESTAMP_NS AS acq_date, latitude::FLOAT AS latitude, longitude::DOUBLE AS longitude',
    "(acq_date || ' 00:00:00Z')::TIMESTAMPTZ AS acq_date, strptime(acq_time, '%H%M')::TIME AS acq_time",
  ])('with %s reads like the CSV', async (casts) => {
    const path = await writeParquet(join(scratch(), 'a'), `SELECT * REPLACE (${casts}) FROM ${sample()}`);
    expect(await read(path)).toMatchObject({ records: clean, rejections: [] });
    expect((await parse(readFileSync(path))).records).toEqual(clean);
  });

  test("from Spark is WildfireDB, and its folder's other files are passed over", async () => {
    const folder = scratch();
    const row =
      "SELECT -120.5 x, 38.5 y, '2015-06-14' acq_date, NULL::DOUBLE frp, '934' acq_time, 6003 County";
    for (const part of ['part-0.parquet', 'part-1.parquet']) await writeParquet(join(folder, part), row);
    for (const litter of ['_SUCCESS', '.part-0.parquet.crc']) saved(litter, 'crc\0', folder);
    const record = { satellite: 'WildfireDB', latitude: 38.5, frp_mw: null, geoid: '06003' };
    for (const path of [folder, `${folder}/*`, `${folder}/**/*.parquet`]) {
      expect(await read(path)).toMatchObject({ records: [record, record], warnings: [] });
    }
  });

  test('in folders by date gets its dates from their names', async () => {
    const folder = await writeParquet(
      join(scratch(), 'out'),
      `FROM ${sample()}`,
      ', PARTITION_BY (acq_date)',
    );
    expect((await read(folder)).records).toEqual(clean);
  });

  test('is read whatever its path and columns are called', async () => {
    const folder = scratch();
    await writeParquet(join(folder, 'a1.parquet'), 'SELECT 1');
    const query = `SELECT * RENAME (frp AS "frp""); --") FROM ${sample()}`;
    const bytes = readFileSync(await writeParquet(join(folder, 'b'), query));
    for (const name of ['a[1].parquet', 'a*.parquet', "it's; --.gz"]) {
      expect((await read(saved(name, bytes, folder))).records).toEqual(clean);
    }
  });

  test('that is cut, or damaged in a late row group, says so', async () => {
    const query = `SELECT 39 + random() latitude, -121.5 longitude, '2025-03-04' acq_date FROM range(300000)`;
    const bytes = readFileSync(await writeParquet(join(scratch(), 'a'), query, ', ROW_GROUP_SIZE 10000'));
    await expect(parse(bytes.subarray(0, -10))).rejects.toThrow(/^sample is truncated or corrupt/);
    await expect(parse(bytes.fill(0xff, bytes.length - 300_000, bytes.length - 100_000))).rejects.toThrow(
      /^sample is truncated or corrupt/,
    );
  });
});

describe('paths', () => {
  test('a folder gives its detections, shapefiles included, and names what it passes over', async () => {
    const folder = scratch();
    mkdirSync(join(folder, 'inner'));
    saved('inner/a.csv', CLEAN, folder);
    saved('notes.csv', 'name,acres\nPilot,30\n', folder);
    for (const [name, content] of Object.entries(shapefile())) saved(name, content, folder);
    const progress = [];
    expect(await read(folder, { onProgress: (done) => progress.push(done) })).toMatchObject({
      records: [...clean, ...clean],
      warnings: [expect.stringMatching(/^Skipped: .*notes.csv/)],
    });
    expect(progress).toEqual(progress.toSorted((a, b) => a - b));
    expect(progress.at(-1)).toBe(1);
    expect((await read(join(folder, 'fires.shp'))).records).toEqual(clean);
    expect((await read([join(folder, 'fires.dbf'), join(folder, 'fires.shp')])).records).toEqual(clean);
  });

  test('a named file that is not detections is refused before any row of another is given', async () => {
    const intakes = readDetections([saved('a.csv', CLEAN), saved('b.csv', csv([['a', 'b']]))], { now: NOW });
    await expect(intakes[Symbol.asyncIterator]().next()).rejects.toThrow(/b.csv does not hold/);
  });

  test('what is missing or empty is named', async () => {
    const folder = scratch();
    await expect(read(folder)).rejects.toThrow(/has no files/);
    await expect(read(join(folder, 'a.csv'))).rejects.toThrow(/a.csv: there is no such file/);
    await expect(read(join(folder, '*.csv'))).rejects.toThrow(/No file matches/);
    await expect(read(saved('a.csv', ''))).rejects.toThrow(/a.csv is empty/);
  });
});
