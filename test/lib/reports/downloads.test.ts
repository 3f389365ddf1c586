import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { unzipSync } from 'fflate';
import { read } from 'shapefile';
import { describe, expect, test } from 'vitest';
import { wind } from '../../../lib/domain/geo/winding.js';
import { shapefile } from '../../../lib/formats/write/shapefile.js';
import { appWith } from '../../support/app.js';
import { boundaries } from '../../support/embedded.js';
import { ROWS, folderWith, needsGdal, readWithGdal } from './support.js';

async function downloader(options) {
  const { app } = await appWith([ROWS], options);
  return async (query) => {
    const { statusCode, headers, body, rawPayload } = await app.inject(`/v1/counties${query}`);
    const name = /^attachment; filename="(.+)"$/.exec(headers['content-disposition'])?.[1];
    return { status: statusCode, type: headers['content-type'], name, body, bytes: rawPayload };
  };
}

test('each CSV has the columns and the name of its report', async () => {
  const get = await downloader();
  expect(await get('/06065/months?format=csv')).toMatchObject({
    name: 'wildfiresRiverside.csv',
    type: 'text/csv; charset=utf-8',
    body: 'year_month,fire_intensity\n2025-08,1.25\n2026-07,10\n',
  });
  expect(await get('?state=CA&from=01/01/2026&format=csv')).toMatchObject({
    name: 'wildfires_CA.csv',
    body: 'county_name,total_fire_intensity\nSan Diego,30.5\nRiverside,10\n',
  });
  expect(await get('?state=maryland&format=csv')).toMatchObject({
    name: 'wildfires_Maryland.csv',
    body: 'county_name,total_fire_intensity\nBaltimore,3\nBaltimore city,2\n',
  });
  expect(await get('/35013/months?format=csv&all_columns=true')).toMatchObject({
    name: 'wildfiresDonaAna.csv',
    body: 'geoid,name,state,year_month,detections,fire_intensity,peak_frp_mw\n35013,Doña Ana,NM,2026-07,1,4,4\n',
  });
});

test('GeoJSON has the attributes of the shapefile, and rings as its standard asks', async () => {
  const { name, body } = await (await downloader())('?state=NM&format=geojson');
  const [{ properties, geometry }] = JSON.parse(body).features;
  expect([name, properties]).toEqual([
    'wildfireIntensityCounty.geojson',
    { GEOID: '35013', NAME: 'Doña Ana', intensity: 4 },
  ]);
  const [ring] = geometry.coordinates[0];
  const shoelace = ring
    .slice(1)
    .reduce((sum, [x, y], index) => sum + ring[index][0] * y - x * ring[index][1], 0);
  expect(shoelace).toBeGreaterThan(0);
});

test('each report gets its own kind of chart, with its place, days and satellites', async () => {
  const get = await downloader();
  const line = await get('/06065/months?format=svg');
  expect(line).toMatchObject({ name: 'wildfiresRiverside.svg', type: 'image/svg+xml' });
  expect(line.body).toMatch(/by month: Riverside, CA.*2025-08-02 to 2026-07-06.*aria-label="line".*NOAA-20/);
  expect((await get('?state=CA&format=svg')).body).toMatch(/by county: California.*aria-label="San Diego"/);
  expect((await get('?format=svg')).body).toContain('<title>Riverside: 11.3 MW</title>');
  expect((await get('?state=CA&format=svg&chart_type=map')).body).not.toContain('Doña Ana');
});

test('every download of the demo says that it is simulated, in its name and in itself', async () => {
  const get = await downloader({ mode: 'simulated' });
  for (const format of ['csv', 'geojson', 'svg', 'shapefile']) {
    const { name, bytes } = await get(`?state=CA&format=${format}`);
    const content = format === 'shapefile' ? unzipSync(bytes)[name.replace('.zip', '.dbf')] : bytes;
    expect(name).toMatch(/^simulated_/);
    expect(Buffer.from(content).toString()).toMatch(/simulated/i);
  }
});

test('a download that cannot be made is refused with its reason', async () => {
  const get = await downloader();
  for (const [query, reason] of [
    ['?by=month&format=shapefile', /cannot be split by month/],
    ['?format=xlsx', /format must be one of/],
    ['?chart_type=map', /needs format svg or png/],
  ]) {
    expect(await get(query)).toMatchObject({
      status: 400,
      name: undefined,
      body: expect.stringMatching(reason),
    });
  }
});

test('another reader gets back whatever text, numbers and holes went into a shapefile', async () => {
  const square = (size) => [
    [-size, -size],
    [size, -size],
    [size, size],
    [-size, size],
    [-size, -size],
  ];
  const shape = fc.record({
    polygons: fc.constantFrom([], [[square(1)]], [[square(9), square(2)]]),
    values: fc.tuple(
      fc.stringMatching(/^[a-zñé漢"=]{1,20}$/u),
      fc.maxSafeNat().map((kw) => (kw % 1e15) / 1000),
    ),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(shape), async (shapes) => {
      const { shp, dbf } = shapefile([{ name: 'NAME' }, { name: 'intensity', decimals: 3 }], shapes);
      const { features } = await read(new Uint8Array(shp), new Uint8Array(dbf), { encoding: 'utf-8' });
      expect(
        features.map(({ properties, geometry }) => [Object.values(properties), geometry?.coordinates]),
      ).toEqual(shapes.map(({ values, polygons }) => [values, wind(polygons, 'clockwise')[0]]));
    }),
    { numRuns: 40 },
  );
});

describe('GDAL', () => {
  needsGdal();

  test('opens the zipped shapefile, with its accents and further columns', async () => {
    const { name, bytes } = await (await downloader())('?state=NM&format=shapefile&all_columns=true');
    const { at } = folderWith({ [name]: bytes });
    expect(
      readWithGdal(`/vsizip/${at('wildfireIntensityCounty.zip')}`).map((feature) => feature.properties),
    ).toEqual([{ GEOID: '35013', NAME: 'Doña Ana', intensity: 4, state: 'NM', detections: 1, peak_mw: 4 }]);
  });

  test("finds every county's islands and holes as they were", () => {
    const { at } = folderWith();
    const shapes = boundaries.shapes.map(({ geoid, polygons }) => ({ polygons, values: [geoid] }));
    for (const [extension, bytes] of Object.entries(shapefile([{ name: 'GEOID' }], shapes)))
      writeFileSync(at(`all.${extension}`), bytes);
    const ringCounts = (polygons = []) => polygons.map((rings) => rings.length).sort();
    expect(
      readWithGdal(at('all.shp')).map(({ properties, geometry }) => [
        properties.GEOID,
        ringCounts(geometry?.coordinates),
      ]),
    ).toEqual(shapes.map(({ values, polygons }) => [values[0], ringCounts(wind(polygons, 'clockwise'))]));
  });
});

test('a labelled download names its period and filters, and has the parts that the page leaves out', async () => {
  const get = await downloader();
  const asked = '?state=california&from=01/01/2026&labelled=true';
  expect(await get(`${asked}&format=csv`)).toMatchObject({
    name: 'totals_by_county_2026-01-01_to_2026-07-06_state-CA_satellite-polar.csv',
    body: expect.stringContaining(
      'peak_frp_mw,suspect_intensity,static_intensity,first_day,last_day,filters\n' +
        '06065,Riverside,CA,1,10,10,0,0,2026-01-01,2026-07-06,state=CA & satellite=polar\n',
    ),
  });
  const { features } = JSON.parse((await get(`${asked}&format=geojson`)).body);
  expect(features[0].properties).toMatchObject({ static_mw: 0, first_day: '2026-01-01' });
});

test('totals by year and by state add up to those by county', async () => {
  const get = await downloader();
  expect(JSON.parse((await get('?county=06065&by=year')).body)).toMatchObject([
    { year: '2025', fire_intensity: 1.25 },
    { year: '2026', fire_intensity: 10 },
  ]);
  expect(JSON.parse((await get('?state=CA&by=state')).body)).toMatchObject([
    { geoid: '06', name: 'California', state: 'CA', fire_intensity: 41.75, peak_frp_mw: 30.5 },
  ]);
  expect(JSON.parse((await get('?state=CA&by=year')).body)).toHaveLength(3);
});
