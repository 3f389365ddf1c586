import { mkdirSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { CountyLocator } from '../../../lib/domain/counties/locator.js';
import { concatDetections } from '../../../lib/domain/detections/batch.js';
import { CONDITIONS, SATELLITES, SOURCE_TYPES, TIERS } from '../../../lib/domain/detections/codes.js';
import { connectDuckDb, literalGlob } from '../../../lib/formats/read/duckdb.js';
import { readDetections, withCounties } from '../../../services/ingest/index.js';
import { start } from '../../support/cli.js';
import { boundaries } from '../../support/embedded.js';
import { needsSharedData, sharedPath } from '../../support/needs.js';
import { FIRMS_HEADER, firmsCsv, row } from '../../support/rows.js';
import { ROWS, folderWith } from './support.js';

const CELL = [
  '-116.7',
  '33.7',
  '7',
  '2017-08-23',
  '42.3,66.2',
  '955,1010',
  '1',
  '2',
  '3',
  '4',
  '5',
  '',
  '7',
  '8',
];
const WILDFIRE_DB = [['x', 'y', 'Polygon_ID', 'acq_date', 'frp', 'acq_time', ...CONDITIONS], CELL, CELL]
  .map((cells) => `${cells.join('\t')}\n`)
  .join('');
const BAD_ROW = '33.7,-116.7,2026-13-45,1000,N20,2.0NRT,5\n';

async function sql(query, ...paths) {
  const db = await connectDuckDb();
  return db.runAndReadAll(query, paths.map(literalGlob)).finally(() => db.closeSync());
}

async function detectionsIn(path) {
  const batches = [];
  for await (const { detections, rejections } of readDetections([path], { now: Date.now() })) {
    expect(rejections).toEqual([]);
    batches.push(detections);
  }
  return concatDetections(batches);
}

test("WildfireDB keeps exactly Spark's columns and every copy of a row, and both sizes are printed", async () => {
  const { run, json, at } = folderWith({ 'in.csv': WILDFIRE_DB });
  const { stdout } = await run('prepare', 'in.csv');
  expect(stdout).toContain(`CSV size: ${WILDFIRE_DB.length} B`);
  expect(stdout).toContain(`(${statSync(at('wildfiredb_ZIP')).size.toLocaleString('en-US')} bytes)`);

  const table = await sql('FROM read_parquet($1)', at('wildfiredb_ZIP'));
  const texts = ['acq_date', 'acq_time', 'County'];
  const names =
    'x y acq_date frp acq_time ELEV_mean SLP_mean EVT_mean EVH_mean CH_mean TEMP_ave TEMP_min TEMP_max County'.split(
      ' ',
    );
  expect(table.columnNames()).toEqual(names);
  expect(table.columnTypes().map(String)).toEqual(
    names.map((name) => (texts.includes(name) ? 'VARCHAR' : 'DOUBLE')),
  );
  const cell = [-116.7, 33.7, '2017-08-23', 42.3, '955', 1, 2, 3, 4, 5, null, 7, 8, '06065'];
  expect(table.getRows()).toEqual([cell, cell]);
  const metadata = await sql(
    'SELECT decode(key), decode(value) FROM parquet_kv_metadata($1)',
    at('wildfiredb_ZIP'),
  );
  expect(metadata.getRows()).toEqual([['emberline_format', '1']]);

  expect(await json('backfill', 'wildfiredb_ZIP', '--json')).toMatchObject({ accepted: 2 });
  expect(await json('backfill', 'in.csv', '--json')).toMatchObject({ accepted: 0, duplicate: 2 });
});

test('whatever the satellite, tier or gaps, the output reads back as the very detections of the input', async () => {
  const orEmpty = (values) => fc.option(values, { nil: '' });
  const cells = fc.tuple(
    fc.double({ min: 25, max: 50, noNaN: true }),
    fc.double({ min: -125, max: -66, noNaN: true }),
    fc.constantFrom('2000-11-01', '2024-02-29', '2026-07-06'),
    fc.constantFrom('0', '3', '0130', '2359'),
    fc.constantFrom(...SATELLITES.filter((name) => name !== 'unknown'), '', 'G18FRP'),
    fc.constantFrom(...TIERS, '2.0NRT', '6.1', ''),
    orEmpty(fc.nat(9_000_000).map((kw) => kw / 1000)),
    fc.constantFrom('', 'l', 'n', 'h', '10', '85'),
    orEmpty(fc.integer({ min: 20_000, max: 50_000 }).map((centi) => centi / 100)),
    fc.constantFrom('', 'D', 'N'),
    fc.constantFrom('', ...SOURCE_TYPES),
    fc.constantFrom('', '2026-07-06T10:20:30.123Z'),
  );
  const lines = fc.sample(cells, 7000).map((values) => values.join());
  const csv = `${FIRMS_HEADER},confidence,bright_ti4,daynight,type,first_seen\n${lines.join('\n')}\n`;
  const { json, at } = folderWith({ 'in.csv': csv });
  const out = "it's [a] *; --.parquet.gz";
  const counts = await json('prepare', 'in.csv', '--out', out, '--json');
  const expected = withCounties(await detectionsIn(at('in.csv')), new CountyLocator(boundaries));
  expect(expected.length).toBeGreaterThan(2048);
  expect(counts).toMatchObject({ read: 7000, written: expected.length, outside: 7000 - expected.length });
  expect(await detectionsIn(at(out))).toEqual(expected);
});

test('a bad row is named by its line and the rest are written', async () => {
  const { run } = folderWith({ 'in.csv': firmsCsv([row()]) + BAD_ROW });
  expect(await run('prepare', 'in.csv', '--out', 'new/')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Wrote 1 of 2 rows to new.wildfiredb_ZIP: 0 outside the US, 1 rejected/),
    stderr: expect.stringMatching(/in\.csv, line 3: .*2026-13-45/),
  });
});

test.each([
  ['a later file is cut short', ['a.csv', 'cut.gz'], 1, /cut\.gz/],
  ['the files need different columns', ['a.csv', 'cells.csv'], 1, /Prepare each kind by itself/],
  ['no row can be read', ['bad.csv'], 1, /Every row was rejected/],
  ['the output lies among the input', ['.'], 2, /both input and output/],
])('when %s, the earlier output stays and no draft is left', async (_, paths, status, reason) => {
  const files = {
    'a.csv': firmsCsv(ROWS),
    'bad.csv': `${FIRMS_HEADER}\n${BAD_ROW}`,
    'cells.csv': WILDFIRE_DB,
    'cut.gz': gzipSync(firmsCsv(ROWS)).subarray(0, -12),
    out: 'earlier',
  };
  const { run, at, cwd } = folderWith(files);
  expect(await run('prepare', ...paths, '--out', 'out')).toMatchObject({
    status,
    stdout: '',
    stderr: expect.stringMatching(reason),
  });
  expect([readdirSync(cwd), readFileSync(at('out'), 'utf8')]).toEqual([Object.keys(files), 'earlier']);
});

test("nothing is added to a folder of Spark's output", async () => {
  const { run, at } = folderWith({ 'a.csv': firmsCsv(ROWS) });
  mkdirSync(at('old'));
  writeFileSync(at('old/_SUCCESS'), '');
  expect(await run('prepare', 'a.csv', '--out', 'old')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Spark'),
  });
});

test('Ctrl-C leaves no draft', async () => {
  const { cwd } = folderWith({ 'a.csv': firmsCsv(Array(20_000).fill(row())) });
  const running = start(['prepare', ...Array(80).fill('a.csv')], { cwd });
  await vi.waitFor(() => expect(readdirSync(cwd)).toHaveLength(2), { timeout: 100_000, interval: 20 });
  expect(await running.kill('SIGINT')).toMatchObject(
    process.platform === 'win32' ? { status: 1 } : { signal: 'SIGINT' },
  );
  expect(readdirSync(cwd)).toEqual(['a.csv']);
});

describe('the published 1k sample', () => {
  needsSharedData();

  test("gives Spark's rows, and with the Census's boundaries nearly all of its counties", async () => {
    const { json, at } = folderWith();
    const counties = sharedPath('counties/cb_2018_us_county_500k.geojson.gz');
    const { written } = await json(
      'prepare',
      sharedPath('wildfiredb/wildfiredb_1k.csv.bz2'),
      '--counties',
      counties,
      '--json',
    );
    const unmatched = async (columns) => {
      const theirs = `read_parquet('${sharedPath('wildfiredb/wildfiredb1k_ZIP')}/*.parquet')`;
      const query = `SELECT ${columns} FROM read_parquet($1) EXCEPT ALL SELECT ${columns} FROM ${theirs}`;
      return (await sql(query, at('wildfiredb_ZIP'))).currentRowCount;
    };
    expect(written).toBe(999);
    expect(await unmatched("x, y, acq_date, frp, split_part(acq_time, ',', 1)")).toBe(0);
    expect(await unmatched('x, y, County')).toBeLessThanOrEqual(2);
  });
});
