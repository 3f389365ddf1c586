import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { open } from '../../../app/index.js';
import { readListings } from '../../../lib/formats/read/incidents/index.js';
import { isLarge, readIncidents } from '../../../lib/ml/backtest/index.js';
import { listOptionsOf } from '../../../services/ingest/index.js';
import { emberline, emberlineJson, scratch } from '../../support/cli.js';
import { listCase } from '../../support/needs.js';

async function read(path, settings = {}, reader = readListings) {
  const warnings = [];
  const log = { info() {}, warn: (text) => warnings.push(text) };
  return { listings: await reader(path, log, listOptionsOf(settings, false)), warnings };
}
function written(text, name = 'list.csv') {
  const path = join(scratch(), name);
  writeFileSync(path, text);
  return path;
}
async function opened() {
  const library = await open();
  onTestFinished(() => library.close());
  return library;
}
const at = (text) => Date.parse(`2026-${text}Z`);
const quillwort = (more = {}) => ({ type: 'WF', acres: 1500, latitude: 39.7, longitude: -121.4, ...more });

describe('the cases', () => {
  test.each([
    ['type-in-words-a.csv', [{ type: 'RX' }, quillwort()], []],
    ['size-column-ignored-a.geojson', [quillwort({ containment: 5 })], []],
    [
      'day-first-a.csv',
      ['06-28T20:00', '07-02T23:45', '07-05T07:10'].map((time) => ({ discovered_at: at(time) })),
      [],
    ],
    ['impossible-position-a.csv', [{ name: 'Dipper Creek' }], [/left out: 2.*lost its minus sign/]],
    ['excel-percent-a.xlsx', [{ containment: 100 }, { containment: 45 }], [/1 is read as 100%/]],
    [
      'wfigs-download-a.csv',
      [{ type: 'RX', acres: 1800, latitude: 44.1 }, quillwort({ discovered_at: at('07-05T07:10') })],
      [/month-first/],
    ],
    ['wfigs-other-layer-a.geojson', [quillwort({ name: 'Quillwort', containment: 5 })], []],
    [
      'calfire-list-a.csv',
      [{ type: 'WF', acres: 42 }, quillwort({ discovered_at: at('07-05T14:10'), state: 'CA' })],
      [/California's/],
    ],
    [
      'agency-list-a.csv',
      [{ acres: 42, containment: 100 }, quillwort({ modified_at: at('07-05T22:00') })],
      [],
    ],
    ['kml-placemark-name-a.kml', [{ name: 'Buckbrush', acres: 42 }, quillwort({ name: 'Quillwort' })], []],
    ['unit-in-cell-a.csv', [{ containment: null }, { containment: 100 }, { containment: 5 }], []],
  ])('%s', async (file, expected, warned) => {
    const { listings, warnings } = await read(listCase(file));
    expect(listings.sort((a, b) => a.discovered_at - b.discovered_at)).toMatchObject(expected);
    expect(warnings).toEqual(warned.map((words) => expect.stringMatching(words)));
  });

  test.each([
    ['type-column-ignored-a.csv', 1, 0],
    ['repeated-incident-a.csv', 2, 1],
    ['wfigs-in-backtest-a.geojson', 1, 0],
  ])('%s has %d large fires', async (file, large, warned) => {
    const { listings, warnings } = await read(listCase(file), {}, readIncidents);
    expect([listings.filter(isLarge).length, warnings.length]).toEqual([large, warned]);
  });

  test.each([
    ['type-in-words-a.csv', [1500]],
    ['size-column-ignored-a.geojson', [1500]],
    ['same-name-same-day-a.csv', [1500, 4200]],
    ['impossible-position-a.csv', [1200]],
    ['renamed-twice-a.csv', [1500]],
  ])('%s opens alerts of %j acres', async (file, sizes) => {
    const { stdout } = await emberline([
      'replay',
      listCase('with-detections-a.csv'),
      '--listings',
      listCase(file),
    ]);
    const alerts = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(alerts.map((alert) => alert.size_acres).sort()).toEqual(sizes);
  });

  test.each([
    [['future-date-a.1.csv', 'future-date-a.2.csv'], 6000, /2062.* is in the future/],
    [
      ['later-reply-ignored-a.1.geojson', 'later-reply-ignored-a.2.geojson'],
      300,
      /passed over as older.*: 1/,
    ],
    [['renamed-twice-a.csv'], 1700, /renamed incident: 1/],
  ])('%j leave Quillwort at %d acres', async (files, acres, warned) => {
    const library = await opened();
    const warnings = [];
    for (const file of files)
      warnings.push(...((await library.load([], { listings: listCase(file) })).warnings ?? []));
    expect((await library.incidents({ name: 'Quillwort' })).features).toMatchObject([
      { properties: { acres } },
    ]);
    expect(warnings).toEqual([expect.stringMatching(warned)]);
  });

  test('what Python prints is no JSON', () =>
    expect(read(listCase('one-line-not-a-table-a.json'))).rejects.toThrow('not valid JSON'));

  test('dBase types in a header are no part of the names', async () => {
    const flags = ['--data', scratch()];
    await emberline(['backfill', listCase('dbf-headers-a.xlsx'), ...flags]);
    const { stdout } = await emberline(['detections', '--format', 'csv', '--out', '-', ...flags]);
    expect(stdout.match(/2026-07-05,2110,Aqua/g)).toHaveLength(2);
    expect(await emberlineJson(['totals', '--format', 'json', ...flags])).toMatchObject([
      { fire_intensity: 50 },
    ]);
  });
});

describe('a list', () => {
  test.each([
    ['date,hectares', '2026-07-05,100', { acres: expect.closeTo(247.1, 1) }],
    ['date,Size (sq mi),size', '2026-07-05,,"2 sq mi"', { acres: 1280 }],
    ['Start Date,Acres Burned', '2026-07-05,"1,500 acres"', { acres: 1500 }],
    ['started_pdt,acres', '2026-07-05 10:00,1', { discovered_at: at('07-05T17:00') }],
    ['started_local,acres', '2026-01-05 10:00,1', { discovered_at: at('01-05T18:00') }],
    [
      'DISCOVERY_DATE,DISCOVERY_TIME,FIRE_SIZE',
      '2026-07-05 00:00:00,930,1',
      { discovered_at: at('07-05T16:30') },
    ],
    ['Started,AcresBurned', '2026-01-05T10:00:00Z,1', { discovered_at: at('01-05T18:00') }],
    [
      'attr_Incid,attr_Fir_7,attr_Fir10,attr_Inc_4,attr_Inc_5',
      '7,2026-07-05,,RX,FI',
      { acres: 7, type: 'RX' },
    ],
    ['FireDiscov,IncidentSi,PercentCon', '2026-07-05,7,5', { acres: 7, containment: 5 }],
    [
      'started,acres,state,ContainmentDateTime',
      '2026-07-05,7,Oregon,2026-07-06',
      { state: 'OR', containment: 100 },
    ],
  ])('may have the columns %s', async (header, cells, expected) => {
    const { listings } = await read(written(`name,lat,lon,${header}\nFern,39.7,-121.4,${cells}\n`));
    expect(listings).toMatchObject([expected]);
  });

  test('takes --column, and names the flag that it needs', async () => {
    const path = written('Feuer,N,O,Beginn,Fläche\nFern,39.7,-121.4,2026-07-05 10:00,12\n');
    await expect(read(path)).rejects.toThrow('--column name=NAME --column discovered=NAME');
    const column = ['name=Feuer', 'lat=N', 'incident_lon=O', 'discovered=Beginn', 'timezone=MDT'];
    expect((await read(path, { column })).warnings).toEqual([expect.stringContaining('no column of sizes')]);
    expect(await read(path, { column: [...column, 'acres=Fläche'] })).toMatchObject({
      listings: [quillwort({ acres: 12, discovered_at: at('07-05T16:00') })],
      warnings: [],
    });
    await expect(read(path, { column: [...column, 'acres=Area'] })).rejects.toThrow('no column "Area"');
  });

  test('holds no flood, and two fires of one lightning strike', async () => {
    const rows = ['Fern,Wildfire', 'Moss,Fire', 'Creek,Flood'].map(
      (row) => `${row},39.7,-121.4,2026-07-05T10:00Z,5`,
    );
    const { listings, warnings } = await read(
      written(['name,type,lat,lon,started,acres', ...rows].join('\n')),
    );
    expect(new Set(listings.map(({ id }) => id)).size).toBe(2);
    expect(warnings).toEqual([expect.stringContaining('"Flood", is no wildfire')]);
  });

  test('of many years leaves only its last fires current', async () => {
    const library = await opened();
    const rows = 'Old,39.7,-121.4,2020-07-05,9000\nNew,41,-121,2026-07-05,5\n';
    await library.load([], { listings: written(`name,lat,lon,started,acres\n${rows}`) });
    expect((await library.incidents()).features).toMatchObject([{ properties: { name: 'New Fire' } }]);
  });

  test('of perimeters gives each fire once, from its first map, with its last', async () => {
    const map = (date, acres, east) => ({
      type: 'Feature',
      properties: { id: 'f-1', name: 'Fern', date, acres },
      geometry: {
        type: 'Polygon',
        coordinates: [
          [
            [-121, 39],
            [east, 39],
            [east, 39.1],
            [-121, 39],
          ],
        ],
      },
    });
    const features = [map('2026-07-07', 900, -120.8), map('2026-07-05', 300, -120.9)];
    const path = written(JSON.stringify({ type: 'FeatureCollection', features }), 'maps.geojson');
    const library = await opened();
    await library.load([], { listings: path });
    expect((await library.incidents()).features).toMatchObject([
      { properties: { acres: 900, discovered_at: '2026-07-05T00:00:00Z' } },
    ]);
  });

  test('of perimeters in KML stores them', async () => {
    const ring = '<LinearRing><coordinates>-121,39 -120.9,39 -120.9,39.1 -121,39</coordinates></LinearRing>';
    const data = '<Data name="date"><value>2026-07-05</value></Data><Data name="id"><value>f1</value></Data>';
    const place = `<name>Fern</name><ExtendedData>${data}</ExtendedData><Polygon><outerBoundaryIs>${ring}</outerBoundaryIs></Polygon>`;
    const library = await opened();
    await library.load([], { listings: written(`<kml><Placemark>${place}</Placemark></kml>`, 'maps.kml') });
    expect((await library.wildfire('f1')).properties.perimeter).toMatchObject({
      geometry: { type: 'Polygon' },
    });
  });

  test('accounts for every row, as a listing or in a warning', async () => {
    const cell = (...good) => fc.constantFrom(...good, ...good, '', 'n/a', 'soon', '-5', '1e99');
    const row = fc.tuple(cell('Fern'), cell('39.7'), cell('-121.4'), cell('2026-07-05'), cell('12'));
    await fc.assert(
      fc.asyncProperty(fc.array(row, { maxLength: 8 }), async (rows) => {
        const lines = [['Moss', 40, -120, '2026-07-01', 1], ...rows].map(
          (cells, id) => `k${id},${cells.join()}\n`,
        );
        const { listings, warnings } = await read(
          written(`id,name,lat,lon,started,acres\n${lines.join('')}`),
        );
        const leftOut = Number(/Listings left out: (\d+)/.exec(warnings.join())?.[1] ?? 0);
        expect(listings.length + leftOut).toBe(lines.length);
      }),
      { seed: 23, numRuns: 40 },
    );
  });
});

test.each([
  ['Size,Units', '700,hectares', 1729.735],
  ['Size,Units', '700,3 engines', 700],
  ['Acres (thousands)', '12.5', 12_500],
  ['Thousands of acres', '12.5', 12_500],
])('a size under "%s" of %s is read in its unit', async (header, cells, acres) => {
  const path = written(`name,date,lat,lon,${header}\nElm,2024-07-16,42.5,-119.1,${cells}\n`);
  const column = header.includes(',') ? [] : [`acres=${header}`];
  expect((await read(path, { column })).listings).toMatchObject([{ acres }]);
});

test('a column of "local time" is read in the zone of each incident', async () => {
  const path = written(
    'name,Discovery Date (local time),lat,lon,acres\nElm,2026-07-16 18:30,42.5,-119.1,700\n',
  );
  expect((await read(path)).listings).toMatchObject([{ discovered_at: at('07-17T01:30') }]);
});

test('two names for one size and place get a warning, since both count', async () => {
  const rows = ['a,Elm,2026-07-16,42.5,-119.1,25578.4', 'b,Elm Complex,2026-07-19,42.5,-119.1,25578.4'];
  const { warnings } = await read(
    written(['irwin_id,name,discovered,lat,lon,acres', ...rows, ''].join('\n')),
  );
  expect(warnings).toEqual([expect.stringMatching(/may be one fire, and count twice: 1.*Elm Complex/)]);
});
