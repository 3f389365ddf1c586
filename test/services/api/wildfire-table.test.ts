import { execFileSync } from 'node:child_process';
import readXlsx from 'read-excel-file/node';
import { describe, expect, test } from 'vitest';
import { folderWith, needsGdal } from '../../lib/reports/support.js';
import { appWith } from '../../support/app.js';
import { listing } from '../../support/incidents.js';
import { firmsCsv, line } from '../../support/rows.js';

const ODD_NAME = '=Peña & <Sons>';
/** Heat across the line between San Diego and Riverside counties, and a prescribed burn's. */
const ROWS = [...line(20, { latitude: 33.4 }), ...line(30, { latitude: 39, longitude: -121 })];
const LISTINGS = [
  listing({ latitude: 33.42, acres: 2000, seen: '2026-07-06T23:00Z', complex: 'Birds' }),
  listing({ id: 'birds', name: 'Birds', type: 'CX', latitude: 33.5, acres: 2300 }),
  listing({ id: 'burn', name: 'Piles', type: 'RX', latitude: 39.02, longitude: -121, acres: 9000 }),
  listing({
    ...{ id: 'old', name: ODD_NAME, latitude: 33.8, acres: 300 },
    ...{ discovered: '2025-08-01T10:00Z', seen: '2025-08-09T10:00Z' },
  }),
];

async function service(options) {
  const { app, runtime, get } = await appWith(
    [ROWS, line(8, { latitude: 32.3, longitude: -106.8 })],
    options,
  );
  await runtime.publish({ incidents: LISTINGS });
  return {
    get: (query) => get(`/v1/wildfires?${query}`),
    file: (query) => app.inject(`/v1/wildfires?${query}`),
  };
}

test('sums part a fire by its heat, keep the kinds of acres apart, and count no complex', async () => {
  const { get } = await service();
  const [state, counties] = [await get('by=state'), await get('by=county&from=2026-01-01&state=CA')];
  const [burn] = await get('kind=prescribed&format=json');
  expect(state).toMatchObject([
    {
      state: 'CA',
      wildfires: 2,
      official_acres: 2300,
      estimated_acres: 0,
      prescribed_acres: burn.size_acres,
    },
    { state: 'NM', wildfires: 1, official_acres: 0, listed_acres: 0 },
  ]);
  expect(state[1].estimated_acres).toBeGreaterThan(0);
  const [riverside, sanDiego] = counties;
  expect([riverside.county, sanDiego.county]).toEqual(['Riverside', 'San Diego']);
  expect(riverside.official_acres + sanDiego.official_acres).toBeCloseTo(2000, 1);
  expect(await get('by=year&county=06065&kind=wildfire,complex')).toMatchObject([
    { year: 2025, official_acres: 300 },
    { year: 2026, official_acres: riverside.official_acres },
  ]);
});

test('the fastest-growing hold no prescribed burn', async () => {
  const { get } = await service();
  expect((await get('sort=growth&format=json')).map(({ kind }) => kind)).toEqual(['wildfire', 'unlisted']);
});

test('a download names its period and filters, and its text stays text', async () => {
  const { file } = await service({ mode: 'simulated' });
  const asked = 'from=2025-01-01&to=2025-12-31&county=Riverside&min_acres=100';
  const { headers, body } = await file(`${asked}&format=csv`);
  expect(headers['content-disposition']).toContain(
    'simulated_wildfires_2025-01-01_to_2025-12-31_state-CA_county-Riverside-06065_minacres-100.csv',
  );
  expect(body).toContain(`old,'${ODD_NAME} Fire,wildfire,out,CA,Riverside,06065,300,official`);
  expect(body).toContain('2025-01-01,2025-12-31,state=CA & county=Riverside 06065 & min_acres=100,true\n');
  const [{ data }] = await readXlsx((await file(`${asked}&format=xlsx`)).rawPayload);
  expect(data[1].slice(1, 8)).toEqual([
    `${ODD_NAME} Fire`,
    'wildfire',
    'out',
    'CA',
    'Riverside',
    '06065',
    300,
  ]);
  expect((await file('by=year&format=kml')).body).toContain('Only sums by county have shapes');
});

describe('the command', () => {
  needsGdal();

  test('lists all days, in files that GDAL reads', async () => {
    const list = `name,lat,lon,started,acres\nOwl,33.42,-116.7,2026-07-06T09:00Z,2000\n${ODD_NAME},33.8,-116.7,2025-08-01,300\n`;
    const { run, at } = folderWith({ 'rows.csv': firmsCsv(ROWS.slice(0, 20)), 'list.csv': list });
    await run('backfill', 'rows.csv', '--listings', 'list.csv');
    expect((await run('wildfires')).stdout).toMatch(
      /Owl Fire +wildfire +Riverside +CA +2026-07-06 +2,000 +official.*\n=Peña/,
    );
    for (const name of ['x.kml', 'x.geojson']) {
      await run('wildfires', '--out', name);
      const { features } = JSON.parse(
        execFileSync('ogr2ogr', ['-f', 'GeoJSON', '/vsistdout/', at(name)]).toString(),
      );
      expect(
        features.map(({ properties: { name, Name, size_acres }, geometry }) => [
          name ?? Name,
          size_acres,
          geometry.type,
        ]),
      ).toEqual([
        ['Owl Fire', 2000, 'Polygon'],
        [`${ODD_NAME} Fire`, 300, 'Point'],
      ]);
    }
    expect(await run('wildfires', '--out', 'x.gpkg')).toMatchObject({ status: 2 });
  });
});
