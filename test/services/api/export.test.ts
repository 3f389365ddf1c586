import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { tableFromIPC } from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { storedRows } from '../../../app/export.js';
import { encodeExport } from '../../../lib/formats/write/detections/encode.js';
import { EXPORT_FORMAT_NAMES } from '../../../lib/formats/write/detections/formats.js';
import { silentLog } from '../../../lib/support/log.js';
import { parseDetections } from '../../../services/ingest/index.js';
import { folderWith, needsGdal } from '../../lib/reports/support.js';
import { NOW, appWith } from '../../support/app.js';
import { loaded } from '../../support/embedded.js';
import { crowdedRows, firmsCsv, line, row } from '../../support/rows.js';

const HEADER =
  'latitude,longitude,brightness,acq_date,acq_time,satellite,confidence,version,frp,daynight,type,geoid';
const DETAILED = row({
  at: '2026-07-05T09:06Z',
  latitude: 33.70001,
  frp_mw: 1.234,
  brightness_k: 330.1,
  confidence: 'high',
  daynight: 'night',
  source_type: 'static',
  tier: 'standard',
});
const EVERY_KIND = [
  DETAILED,
  row({ satellite: 'unknown', frp_mw: null, latitude: 33.9 }),
  row({ satellite: 'GOES-18', tier: 'alternate' }),
  row({ satellite: 'S-NPP', tier: 'hms' }),
  row({ satellite: 'NOAA-21', tier: 'urt', geoid: '41069' }),
  ...[0, 1].map((copy) => row({ at: '2016-02-01T00:00Z', satellite: 'WildfireDB', tier: 'standard', copy })),
];
const ALL = '/v1/counties?by=satellite&satellite=all';

test("a row leaves in FIRMS's columns, with its county", async () => {
  const { app } = await appWith([[DETAILED]]);
  const answer = await app.inject('/v1/detections');
  expect(answer.body).toBe(
    `${HEADER}\n33.70001,-116.7,330.1,2026-07-05,0906,NOAA-20,high,SP,1.234,N,2,06065\n`,
  );
  expect(answer.headers['content-disposition']).toContain('detections.csv');
});

test.each(EXPORT_FORMAT_NAMES)(
  'an export as %s gives an empty store the same totals and rows, and its own nothing new',
  async (format) => {
    const [first, second] = [await appWith([EVERY_KIND]), await appWith()];
    const { rawPayload } = await first.app.inject(`/v1/detections?satellite=all&format=${format}`);
    expect((await second.post(rawPayload)).json()).toMatchObject({ read: 7, accepted: 7 });
    expect(await second.get(ALL)).toEqual(await first.get(ALL));
    const rowsOf = async ({ app }) => (await app.inject('/v1/detections?satellite=all')).body;
    expect(await rowsOf(second)).toBe(await rowsOf(first));
    expect((await first.post(rawPayload)).json()).toMatchObject({ accepted: 0, duplicate: 7 });

    const none = await first.app.inject(`/v1/detections?state=ME&format=${format}`);
    expect((await second.post(none.rawPayload)).json()).toMatchObject({ read: 0 });
  },
);

test('whatever was repeated or revised, the export holds just the rows that count', () =>
  fc.assert(
    fc.asyncProperty(crowdedRows, async (rows) => {
      const [first, second] = [await loaded([rows]), await loaded()];
      let csv = '';
      const found = await storedRows(first.runtime, { satellite: 'all' }, silentLog);
      for await (const piece of encodeExport(found, 'csv')) csv += piece;
      await second.runtime.submit(
        await parseDetections(Buffer.from(csv), { origin: 'export', now: NOW + 1e10 }),
      );
      const query = { by: 'day', satellite: 'all' };
      const totals = await first.totals(query);
      expect(await second.totals(query)).toEqual(totals);
      expect(found.rows).toBe(totals.reduce((sum, { detections }) => sum + detections, 0));
    }),
    { numRuns: 40 },
  ));

test('rows are chosen by county, period, satellite and fire', async () => {
  const acrossStates = line(30, { latitude: 41.95, longitude: -120.5 });
  const { app, get } = await appWith([
    [...EVERY_KIND, ...acrossStates, row({ latitude: 41.5, longitude: -120.5 })],
  ]);
  const count = async (query) =>
    tableFromIPC((await app.inject(`/v1/detections?format=arrow&${query}`)).rawPayload).numRows;
  const [{ id }] = (await get('/v1/fires?sort=size')).features;
  expect(await count('county=Riverside,CA')).toBe(5);
  expect(await count('from=2026-07-05&to=2026-07-05')).toBe(1);
  expect(await count('satellite=goes')).toBe(1);
  expect(await count(`fire=${id}`)).toBe(30);
  expect((await count(`fire=${id}&state=CA`)) + (await count(`fire=${id}&state=OR`))).toBe(30);
  expect(await get('/v1/detections?fire=nothing')).toEqual({
    code: 'not_found',
    message: 'There is no fire "nothing".',
  });
});

test("the demo's rows say that they are simulated", async () => {
  const { get } = await appWith([[row()]], { mode: 'simulated' });
  expect((await get('/v1/detections?format=geojson')).features[0].properties).toMatchObject({
    simulated: 'true',
    brightness: null,
  });
});

describe('the command', () => {
  needsGdal();

  test('writes the format that the name says, which GDAL reads, or refuses', async () => {
    const { run, at } = folderWith({ 'rows.csv': firmsCsv(line(3)) });
    await run('backfill', 'rows.csv');
    expect((await run('detections', '--out', 'x.geojson')).stderr).toBe('Wrote 3 rows to x.geojson\n');
    expect(execFileSync('ogrinfo', ['-so', '-al', at('x.geojson')], { encoding: 'utf8' })).toMatch(
      /Geometry: Point\s+Feature Count: 3.*geoid: String/s,
    );
    await run('detections', '--out', 'x.parquet');
    expect(readFileSync(at('x.parquet')).toString('latin1', 0, 4)).toBe('PAR1');
    expect(await run('detections', '--out', 'x.xlsx')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('cannot be written as .xlsx'),
    });
  });
});
