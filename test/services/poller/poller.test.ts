import { describe, expect, test, vi } from 'vitest';
import { waitAfter } from '../../../services/poller/poller.js';
import { firmsCsv, row } from '../../support/rows.js';
import { HOUR, NOW, polling, quiet, rows, send } from './support.js';

const KEY = '0123456789abcdef';

describe('replies', () => {
  test('rows load once however often they come, and each source shows the age of its newest', async () => {
    const { source, totals, paths, registry } = await polling((path) =>
      path.includes('J1_') ? rows : quiet,
    );
    expect(await source('noaa-20', 'ok')).toMatchObject({
      age_seconds: 7200,
      newest_detection_at: '2026-07-06T10:00:00Z',
    });
    expect(await source('modis', 'ok')).toMatchObject({
      age_seconds: null,
      last_success_at: '2026-07-06T12:00:00Z',
    });
    await vi.waitUntil(
      () => paths.includes('/data/active_fire/noaa-20-viirs-c2/csv/J1_VIIRS_C2_Alaska_24h.csv'),
      30_000,
    );
    expect(await totals()).toMatchObject([{ detections: 1 }]);
    expect(await registry.metrics()).toContain('emberline_source_age_seconds{source="noaa-20"} 7200');
  });

  test('a gap that the longest window cannot cover is named', async () => {
    let now = NOW;
    const { source, lines } = await polling(() => quiet, { now: () => now });
    await source('modis', 'ok');
    now += 240 * HOUR;
    await vi.waitFor(
      () =>
        expect(lines).toContainEqual(
          expect.stringContaining('modis no longer offers 2026-07-05 to 2026-07-09'),
        ),
      30_000,
    );
  });

  test.each([
    [
      'text under 400',
      send(400, 'Invalid day range. Expects [1..5].'),
      /status 400 without detections: Invalid day range/,
    ],
    ['text under 200', send(200, 'Invalid source.'), /status 200 without detections: Invalid source/],
    [
      'HTML under 200',
      send(200, '<html><style>p{}</style><p>Down for upkeep</p></html>'),
      /detections: Down for upkeep$/,
    ],
    ['an empty 503', send(503, ''), /status 503/],
    [
      'rows that cannot be read',
      send(200, firmsCsv([row({ latitude: 133 })])),
      /every row was rejected: .*133/,
    ],
    ['404', send(404, ''), /status 404/],
    [
      'a body cut short',
      (response) =>
        response
          .writeHead(200, { 'content-length': 9999 })
          .write(firmsCsv([row({ frp_mw: 1 })]), () => response.destroy()),
      /connection failed/,
    ],
    ['a body that ends within a row', send(200, firmsCsv([row(), row()]).slice(0, -12)), /middle of a row/],
    ['silence', () => undefined, /no whole reply within 1 s/],
  ])('%s fails one source, which recovers, while the others go on', async (_, bad, message) => {
    let reply = bad;
    const { source, totals } = await polling((path) => (path.includes('J1_') ? reply : quiet), {
      pollTimeoutSeconds: 1,
    });
    expect((await source('noaa-20', 'failing')).error).toMatch(message);
    await source('noaa-21', 'ok');
    expect(await totals()).toEqual([]);
    reply = rows;
    await source('noaa-20', 'ok');
    expect(await totals()).toMatchObject([{ fire_intensity: 10 }]);
  });

  test('an unchanged file is not fetched again', async () => {
    let unchanged = 0;
    const { source } = await polling((_, { headers }) =>
      headers['if-none-match'] === '"a"' && ++unchanged
        ? send(304)
        : send(200, firmsCsv([row()]), { etag: '"a"' }),
    );
    await vi.waitUntil(() => unchanged > 14, 30_000);
    expect(await source('noaa-20', 'ok')).toMatchObject({ age_seconds: 7200 });
  });

  test('with no feed in reach, it says so once and names the demo', async () => {
    const { lines, paths } = await polling(() => (response) => response.destroy());
    await vi.waitUntil(() => paths.length > 28, 30_000);
    expect(lines.filter((line) => /No feed can be reached[^]*npm start -- --demo/.test(line))).toHaveLength(
      1,
    );
  });

  test("HMS gives its GOES rows alone, and today's file may not exist yet", async () => {
    const file = [
      '      Lon,       Lat, YearDay, Time,  Satellite, Method, Ecosystem,      FRP',
      ' -116.700,    33.700, 2026186, 2100,  GOES-WEST,    FDC,        22,  120.500',
      ' -116.700,    33.700, 2026186, 2110,    NOAA 20,  VIIRS,        22,    3.000\n',
    ].join('\n');
    const yesterday = '/pub/FIRE/web/HMS/Fire_Points/Text/2026/07/hms_fire20260705.txt';
    const { source, totals } = await polling(
      (path) => (path === yesterday ? send(200, file) : send(404, 'Not found')),
      { hms: true },
    );
    await source('hms', 'ok');
    expect(await totals({ satellite: 'all', by: 'satellite' })).toMatchObject([
      { satellite: 'GOES-18', fire_intensity: 120.5 },
    ]);
  });
});

describe('with a key', () => {
  test.each([200, 400])('a refused key under %i is tried slowly, and never shown', async (status) => {
    const reply = (path) =>
      path.includes('GOES') ? send(500, `No route for ${path}`) : send(status, 'Invalid MAP_KEY.');
    const { source, paths, lines, registry } = await polling(reply, { firmsKey: KEY });
    await vi.waitUntil(() => paths.filter((path) => path.includes('GOES')).length > 8, 30_000);
    const statuses = [await source('modis', 'failing'), await source('goes', 'failing')];
    expect(statuses.map(({ error }) => error)).toEqual([
      expect.stringMatching(/wrong, or its quota is spent/),
      expect.stringContaining('/csv/[hidden]/GOES_NRT'),
    ]);
    expect(paths.filter((path) => path.includes('MODIS'))).toHaveLength(1);
    expect(JSON.stringify([statuses, lines, await registry.metrics()])).not.toContain(KEY);
  });

  test('it asks for five days at first and two of GOES, then for two, on both sides of 180°', async () => {
    const { paths } = await polling(() => quiet, { firmsKey: KEY });
    const asked = (name) =>
      paths.filter((path) => path.includes(name)).map((path) => path.split(`${name}/`)[1]);
    await vi.waitUntil(() => asked('MODIS_NRT').length > 2, 30_000);
    expect(asked('MODIS_NRT').slice(0, 3)).toEqual([
      '-180,17,-64,72/5',
      '172,50,180,54/5',
      '-180,17,-64,72/2',
    ]);
    expect(asked('GOES_NRT')[0]).toBe('-180,17,-64,72/2');
  });

  test('the rows of Himawari and Meteosat are passed over, also where they are the only ones', async () => {
    const foreign = ['Him9', 'Met12'].map((satellite) => row({ satellite }));
    const reply = (path) =>
      firmsCsv(path.includes('/172,') ? foreign : [...foreign, row({ satellite: 'G18' })]);
    const { source, totals } = await polling(
      (path) => (path.includes('GOES') ? send(200, reply(path)) : quiet),
      {
        firmsKey: KEY,
      },
    );
    await source('goes', 'ok');
    expect(await totals({ satellite: 'all' })).toMatchObject([{ detections: 1 }]);
  });
});

test("FIRMS's mirror is asked when FIRMS does not deliver, and the first reason is kept when neither does", async () => {
  const reply = (path) =>
    !path.startsWith('/mirror')
      ? send(503, 'Down for upkeep')
      : path.includes('J1_')
        ? rows
        : send(500, 'No');
  const { source, totals } = await polling(reply, (url) => ({ firmsMirrorUrl: `${url}/mirror` }));
  await source('noaa-20', 'ok');
  expect(await totals()).toMatchObject([{ detections: 1 }]);
  expect((await source('modis', 'failing')).error).toMatch(/^modis .*503.*Down for upkeep/);
});

test('the wait doubles with each failure, up to a cap, and heeds the server', () => {
  expect([0, 1, 2, 3, 6, 60].map((failures) => waitAfter(failures, 800, 0))).toEqual([
    800, 100, 200, 400, 3200, 3200,
  ]);
  expect([waitAfter(1, 800, 9000), waitAfter(1, 800, Infinity)]).toEqual([9000, HOUR]);
});
