import { readFileSync, readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { connectDuckDb } from '../../../lib/formats/read/duckdb.js';
import { FolderStore } from '../../../lib/runtime/store/folder.js';
import { loaded } from '../../support/embedded.js';
import { needsSharedData, sharedPath } from '../../support/needs.js';
import { ROWS, folderWith, needsGdal, readWithGdal } from './support.js';

async function withData(files) {
  const folder = folderWith(files);
  const { runtime } = await loaded([ROWS], {
    store: await FolderStore.openToWrite(folder.at('emberline-data')),
  });
  await runtime.close();
  const written = (path = '.') => readdirSync(folder.at(path)).filter((name) => name !== 'emberline-data');
  return { ...folder, written, totals: (flags) => folder.run('totals', ...flags.split(' ')) };
}

test('a report goes to standard output, beside the chart that was asked for', async () => {
  const { totals, written, at } = await withData();
  expect(
    await totals('--county Riverside --state CA --by month --format csv --chart line.png'),
  ).toMatchObject({
    status: 0,
    stdout: 'year_month,fire_intensity\n2025-08,1.25\n2026-07,10\n',
  });
  expect(written()).toEqual(['line.png']);
  expect(readFileSync(at('line.png')).subarray(1, 4).toString()).toBe('PNG');
});

test('a folder gets default names, and the ending of a file chooses its format', async () => {
  const { totals, written, at } = await withData();
  for (const flags of ['--state CA --out new/', '--out new/a.geojson', '--out new/b.zip']) {
    expect(await totals(flags)).toMatchObject({ status: 0, stdout: '' });
  }
  expect(written('new')).toEqual(['a.geojson', 'b.zip', 'wildfires_CA.csv']);
  expect(JSON.parse(readFileSync(at('new/a.geojson'), 'utf8')).features).toHaveLength(5);
});

test('Parquet holds every column with its type, even without rows', async () => {
  const { totals, at } = await withData();
  await totals('--county Riverside --state CA --out a.parquet');
  await totals('--from 2001-01-01 --to 2001-01-02 --out none.parquet');
  const connection = await connectDuckDb();
  const [some, none] = [
    await connection.runAndReadAll('FROM read_parquet($1)', [at('a.parquet')]),
    await connection.runAndReadAll('FROM read_parquet($1)', [at('none.parquet')]),
  ];
  connection.closeSync();
  expect(some.getRowObjects()).toMatchObject([
    { geoid: '06065', name: 'Riverside', detections: 2n, fire_intensity: 11.25 },
  ]);
  expect([none.currentRowCount, none.columnTypes()]).toEqual([0, some.columnTypes()]);
});

describe('a workbook', () => {
  needsGdal();

  test('opens in GDAL, with a GEOID as text and an intensity as a number', async () => {
    const { totals, at } = await withData();
    await totals('--out a.xlsx');
    const rows = readWithGdal(at('a.xlsx')).map(({ properties }) => properties);
    expect(rows).toHaveLength(5);
    expect(rows).toContainEqual(
      expect.objectContaining({ geoid: '06065', detections: 2, fire_intensity: 11.25 }),
    );
    expect(rows.map(({ name }) => name)).toContain('Doña Ana');
  });
});

test('wrong usage is refused before anything is written', async () => {
  const { totals, written } = await withData();
  for (const [flags, reason] of [
    ['--out a.csv --chart a.jpg', /must end in \.svg or \.png/],
    ['--out a.gpkg', /cannot be written as \.gpkg/],
    ['--out a.xlsx --format csv', /does not fit the name/],
    ['--format parquet', /needs --out/],
    ['--out a.png', /use --chart a\.png/],
    ['--format shapefile --by day', /cannot be split by day/],
  ]) {
    expect(await totals(flags)).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(reason),
    });
  }
  expect(written()).toEqual([]);
});

test('when one file cannot be written, the others stay as they were', async () => {
  const { totals, written, at } = await withData({ 'a.csv': 'earlier' });
  const { status, stderr } = await totals('--state CA --out a.csv --chart a.csv/bars.svg');
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^Error: Cannot write a\.csv\/bars\.svg/)]);
  expect([written(), readFileSync(at('a.csv'), 'utf8')]).toEqual([['a.csv'], 'earlier']);
});

describe("Spark's 10k sample", () => {
  needsSharedData();
  needsGdal();

  test('gives a shapefile in which GDAL finds 88 counties for 2016 and 2017, each with the sum of its rows', async () => {
    const { run, at } = folderWith();
    const sample = sharedPath('wildfiredb/wildfiredb10k_ZIP');
    await run('backfill', sample);
    await run('totals', '--from', '01/01/2016', '--to', '12/31/2017', '--format', 'shapefile');
    const features = readWithGdal(at('wildfireIntensityCounty.shp'));
    expect(features.filter(({ geometry }) => geometry.coordinates.length > 0)).toHaveLength(88);

    const db = await connectDuckDb();
    const sums = await db.runAndReadAll(
      `SELECT County, round(sum(frp), 3) FROM read_parquet($1)
       WHERE acq_date BETWEEN '2016-01-01' AND '2017-12-31' GROUP BY 1 ORDER BY 1`,
      [`${sample}/*.parquet`],
    );
    db.closeSync();
    expect(features.map(({ properties }) => properties)).toEqual(
      sums
        .getRows()
        .map(([GEOID, intensity]) => ({ GEOID, NAME: expect.stringMatching(/^[A-Z]/), intensity })),
    );
  });
});
