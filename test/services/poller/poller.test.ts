import { once } from 'node:events';
import { createServer } from 'node:http';
import { Registry } from 'prom-client';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { defaultsOf } from '../../../lib/support/settings/resolve.js';
import { feedsFor } from '../../../services/poller/feeds.js';
import { listSources, registerSourceMetrics, startPoller } from '../../../services/poller/index.js';
import { waitAfter } from '../../../services/poller/poller.js';
import { pollerSettings } from '../../../services/poller/settings.js';
import { loaded } from '../../support/embedded.js';
import { FIRMS_HEADER, firmsCsv, row } from '../../support/rows.js';

const NOW = Date.parse('2026-07-06T12:00Z');
const HOUR = 3_600_000;
const KEY = '0123456789abcdef';

const send =
  (status, body, headers = {}) =>
  (response) =>
    response.writeHead(status, headers).end(body);
const rows = send(200, firmsCsv([row()]));
const quiet = send(200, `${FIRMS_HEADER}\n`);

/** Polls a local server, on which `replyTo(path, request)` chooses each reply. */
async function polling(replyTo, { now = () => NOW, ...given } = {}) {
  const paths = [];
  const server = createServer((request, response) => {
    paths.push(request.url);
    replyTo(request.url, request)(response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  const { runtime, totals } = await loaded();
  const [lines, registry, clock] = [[], new Registry(), now];
  registerSourceMetrics(registry, runtime.state, clock);
  const settings = {
    ...defaultsOf(pollerSettings),
    firmsUrl: url,
    hmsUrl: url,
    hms: false,
    pollSeconds: 0.1,
    ...given,
  };
  const log = { info: (text) => lines.push(text), warn: (text) => lines.push(text) };
  const poller = await startPoller({ runtime, settings, registry, log, clock });
  onTestFinished(async () => {
    await poller.stop();
    server.close().closeAllConnections();
  });
  const source = (name, status) =>
    vi.waitUntil(
      async () =>
        (await listSources(runtime.state, NOW)).find(
          (found) => found.name === name && found.status === status,
        ),
      30_000,
    );
  return { paths, lines, registry, totals, source };
}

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
          expect.stringContaining('modis no longer offers 2026-07-06 to 2026-07-09'),
        ),
      30_000,
    );
  });

  test('an empty body means no fires', async () => {
    expect(await (await polling(() => send(200, ''))).source('modis', 'ok')).toMatchObject({ error: null });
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
      send(200, firmsCsv([row({ satellite: 'N99' })])),
      /every row was rejected: .*N99/,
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

  test('it asks for two days at least, five at most and two of GOES, on both sides of 180°', () => {
    const feeds = feedsFor({ ...defaultsOf(pollerSettings), firmsUrl: '', firmsKey: 'K' });
    const urls = (name, gapMs) =>
      feeds
        .find((feed) => feed.name === name)
        .requests(gapMs, NOW)
        .map(({ url }) => url);
    expect(urls('modis', 0)).toEqual([
      '/api/area/csv/K/MODIS_NRT/-180,17,-64,72/2',
      '/api/area/csv/K/MODIS_NRT/172,50,180,54/2',
    ]);
    expect(
      [urls('modis', 30 * HOUR), urls('modis', Infinity), urls('goes', Infinity)].map(([url]) => url.at(-1)),
    ).toEqual(['3', '5', '2']);
  });
});

test('after an outage, the window covers the gap', () => {
  const [feed] = feedsFor(defaultsOf(pollerSettings));
  expect(
    [1, 30, 50].map((hours) => /_(\w{2,3})\.csv$/.exec(feed.requests(hours * HOUR, NOW)[0].url)[1]),
  ).toEqual(['24h', '48h', '7d']);
});

test('the wait doubles with each failure, up to a cap, and heeds the server', () => {
  expect([0, 1, 2, 3, 6, 60].map((failures) => waitAfter(failures, 800, 0))).toEqual([
    800, 100, 200, 400, 3200, 3200,
  ]);
  expect([waitAfter(1, 800, 9000), waitAfter(1, 800, Infinity)]).toEqual([9000, HOUR]);
});
