import { readdirSync } from 'node:fs';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { MemoryStore } from '../../../lib/runtime/store/memory.js';
import { appWith } from '../../support/app.js';
import { scratch } from '../../support/cli.js';
import { totalsOf } from '../../support/embedded.js';
import { firmsCsv, line, row } from '../../support/rows.js';

const eventually = (check) => vi.waitFor(check, { timeout: 60_000 });
const LARGE_ROWS = 6000;
const large = firmsCsv(
  Array.from({ length: LARGE_ROWS }, (_, index) =>
    row({ latitude: 33.6 + (index % 60) * 0.004, longitude: -116.9 + Math.floor(index / 60) * 0.005 }),
  ),
);

/** A listening service whose temporary files can be seen. */
async function listening(batches, options) {
  const temporary = scratch();
  for (const name of ['TMPDIR', 'TEMP']) vi.stubEnv(name, temporary);
  onTestFinished(() => vi.unstubAllEnvs());
  const service = await appWith(batches, options);
  const url = await service.app.listen({ host: '127.0.0.1', port: 0 });
  onTestFinished(() => service.app.server.closeAllConnections());
  const sumOf = async (metric) =>
    (await service.registry.getSingleMetric(metric).get()).values.reduce((sum, { value }) => sum + value, 0);
  return {
    ...service,
    url,
    files: () => readdirSync(temporary),
    waiting: () => sumOf('emberline_requests_waiting'),
    holdsNothing: () =>
      eventually(async () =>
        expect([await sumOf('emberline_request_budget_bytes'), readdirSync(temporary)]).toEqual([0, []]),
      ),
  };
}

/** Its scans of totals stop until `open` is called. */
class GatedStore extends MemoryStore {
  scans = 0;
  gate = new Promise((resolve) => (this.open = resolve));
  async scan(range) {
    if (range.from.startsWith('month/')) {
      this.scans++;
      await this.gate;
    }
    return super.scan(range);
  }
}

test('large reads take turns, past a limit they are refused, and rows come in meanwhile', async () => {
  const store = new GatedStore();
  const { app, post, waiting, holdsNothing } = await listening([[row()]], { store });
  const reads = Array.from({ length: 257 }, () => Promise.resolve(app.inject('/v1/counties?format=geojson')));
  await eventually(async () => expect(await waiting()).toBe(256));
  expect(store.scans).toBe(1);
  const refused = await app.inject('/v1/counties?format=geojson');
  expect([refused.statusCode, refused.json().code, refused.headers['retry-after']]).toEqual([
    503,
    'busy',
    '10',
  ]);
  expect((await post(firmsCsv(line(2)))).json()).toMatchObject({ accepted: 1 });
  expect((await app.inject('/v1/alerts')).statusCode).toBe(200);

  store.open();
  expect(new Set((await Promise.all(reads)).map(({ statusCode }) => statusCode))).toEqual(new Set([200]));
  await holdsNothing();
});

test('a request reads no more once its client has left, whether it ran or waited', async () => {
  const store = new GatedStore();
  const { url, waiting, holdsNothing } = await listening([[row()]], { store });
  const clients = [0, 1].map(() =>
    request(`${url}/v1/counties?format=geojson`)
      .on('error', () => undefined)
      .end(),
  );
  await eventually(async () => expect(await waiting()).toBe(1));
  for (const client of clients) client.destroy();
  await eventually(async () => expect(await waiting()).toBe(0));
  await sleep(50);
  store.open();
  await holdsNothing();
  expect(store.scans).toBe(1);
});

test('large bodies sent at once, plain or in a form, all count once and leave no file', async () => {
  const { url, holdsNothing } = await listening();
  const form = new FormData();
  form.set('note', 'not a file');
  form.set('file', new Blob([`${large}north,-116.7,2026-07-06,1000,N20,2,4\n`]), 'big.csv');
  const [plain, formed] = await Promise.all(
    [large, form].map(async (body) => (await fetch(`${url}/v1/detections`, { method: 'POST', body })).json()),
  );
  expect([plain.accepted + formed.accepted, plain.duplicate + formed.duplicate]).toEqual([
    LARGE_ROWS,
    LARGE_ROWS,
  ]);
  expect(formed.rejections).toMatchObject([{ origin: 'big.csv', line: LARGE_ROWS + 2 }]);
  await holdsNothing();
});

const FORM = { 'content-type': 'multipart/form-data; boundary=x' };
const part = (text) => `--x\r\nContent-Disposition: form-data; name="f"; filename="a.csv"\r\n\r\n${text}\r\n`;

test.each([
  ['a body', {}, large],
  ['a form', FORM, part(large)],
])(
  '%s that is abandoned halfway, or grows past the limit, loads nothing and leaves nothing',
  async (_, headers, body) => {
    const { url, get, files, holdsNothing } = await listening([], { maxBodyMb: 0.4 });
    const start = () =>
      request(`${url}/v1/detections`, { method: 'POST', headers }).on('error', () => undefined);
    const abandoned = start();
    abandoned.write(body);
    await eventually(() => expect(files()).toHaveLength(1));
    abandoned.destroy();
    await holdsNothing();

    const growing = start();
    growing.write(body + large);
    expect((await new Promise((resolve) => growing.on('response', resolve))).statusCode).toBe(413);
    await holdsNothing();
    expect(await get('/v1/counties')).toEqual([]);
  },
);

test('a form that is cut short, or holds two files or none, is refused', async () => {
  const { post } = await appWith();
  const message = async (body) => (await post(body, FORM)).json().message;
  const csv = firmsCsv([row()]);
  expect(await message(part(csv))).toMatch(/cut short/);
  expect(await message(`${part(csv)}${part(csv)}--x--\r\n`)).toMatch(/holds 2 files/);
  expect(await message('--x\r\nContent-Disposition: form-data; name="a"\r\n\r\n1\r\n--x--\r\n')).toMatch(
    /holds 0 files/,
  );
});

test('wrong tokens and unknown routes use up the rate limit, which then hides whether a token is right', async () => {
  const { app, post } = await appWith([], { token: 'a-long-token', maxRequestsPerMinute: 3 });
  const status = async (token) => (await post('x', { authorization: `Bearer ${token}` })).statusCode;
  expect([await status('a'), await status('b'), (await app.inject('/nowhere')).statusCode]).toEqual([
    401, 401, 404,
  ]);
  expect([await status('c'), await status('a-long-token')]).toEqual([429, 429]);
});

test("an old flare's timeline is thinned, keeps its ends and polar passes, and can be paged in whole", async () => {
  const scans = Array.from({ length: 10_500 }, (_, scan) =>
    row({ satellite: 'GOES-18', acquired_at: Date.parse('2026-05-01') + scan * 300_000 }),
  );
  const { get } = await appWith([[...scans, row({ at: '2026-05-20T09:03Z' })]]);
  const [{ id }] = (await get('/v1/fires')).features;
  const detail = async (query = '') => (await get(`/v1/fires/${id}${query}`)).properties;
  const { timeline, timeline_passes, last_detected_at } = await detail();
  expect([timeline.length, timeline_passes]).toEqual([10_000, 10_501]);
  expect([timeline[0].time, timeline.at(-1).time]).toEqual(['2026-05-01T00:00:00Z', last_detected_at]);
  expect(timeline.filter(({ satellite }) => satellite === 'NOAA-20')).toHaveLength(1);
  const pages = [await detail('?timeline_offset=0'), await detail('?timeline_offset=10000')];
  expect(new Set(pages.flatMap((page) => page.timeline.map(({ time }) => time))).size).toBe(10_501);
});

test('totals by day, which are streamed a few counties at a time, are the same as when read whole', async () => {
  const places = [
    {},
    { latitude: 37.8, longitude: -120.5 },
    { latitude: 36.7, longitude: -119.8 },
    { latitude: 44, longitude: -121 },
  ];
  const { app, get, runtime } = await appWith([
    places.flatMap((place) => [row(place), row({ ...place, at: '2026-06-01T10:00Z' })]),
  ]);
  expect(await get('/v1/counties?by=day')).toEqual(await totalsOf(runtime.state, { by: 'day' }));
  expect(await get('/v1/counties?by=month&state=ME')).toEqual([]);
  const lines = (await app.inject('/v1/counties?by=day&state=CA&format=csv')).body.trim().split('\n');
  const geoids = (await totalsOf(runtime.state, { by: 'day', state: 'CA' })).map(({ geoid }) => geoid);
  expect(lines.map((text) => text.split(',')[0])).toEqual(['geoid', ...geoids]);
  expect(geoids).toHaveLength(6);
});
