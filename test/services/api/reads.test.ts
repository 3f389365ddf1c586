import { describe, expect, test } from 'vitest';
import { appWith } from '../../support/app.js';
import { intakeOf, line, row } from '../../support/rows.js';

const oregon = { latitude: 43.5, longitude: -121.5 };

describe('totals', () => {
  const batches = [[row(), row({ at: '2026-06-01T10:00Z', frp_mw: 2.5 }), row(oregon)]];

  test('come per county, for one county, and by month', async () => {
    const { get } = await appWith(batches);
    expect(await get('/v1/counties?state=ca&from=07/01/2026')).toMatchObject([
      { geoid: '06065', name: 'Riverside', state: 'CA', detections: 1, fire_intensity: 10 },
    ]);
    expect(await get('/v1/counties/06065')).toMatchObject({ detections: 2, fire_intensity: 12.5 });
    expect(await get('/v1/counties/06065/months')).toMatchObject([
      { year_month: '2026-06', fire_intensity: 2.5 },
      { year_month: '2026-07', fire_intensity: 10 },
    ]);
    expect(await get('/v1/counties/06001')).toMatchObject({
      name: 'Alameda',
      detections: 0,
      fire_intensity: 0,
    });
    expect(await get('/v1/status')).toMatchObject({
      first_day: '2026-06-01',
      last_day: '2026-07-06',
      simulated: false,
    });
  });

  test.each([
    ['/v1/counties/99999', 404, /no county "99999"/],
    ['/v1/counties?from=soon', 400, /from must be a real date/],
    ['/v1/counties?form=2026-01-01', 400, /no parameter "form"/],
    ['/v1/status?x=1', 400, /no parameter "x"/],
    ['/v1/counties?by=week', 400, /by must be one of county, month/],
    ['/v1/counties?county=Orange', 400, /8 counties are named/],
    ['/v1/fires?limit=50001', 400, /limit must be <= 50000/],
    ['/v1/fires?bbox=1,2,3', 400, /bbox must be/],
    ['/v1/fires/..%2F..%2Fmonth', 404, /no fire/],
    ['/v1/nothing', 404, /no such GET route/],
  ])('%s is refused with its cause', async (url, status, message) => {
    const reply = await (await appWith()).app.inject(url);
    expect([reply.statusCode, reply.json()]).toEqual([
      status,
      { code: expect.any(String), message: expect.stringMatching(message) },
    ]);
  });
});

describe('fires', () => {
  const batches = [[...line(5), ...line(3, oregon), ...line(2, { at: '2026-06-01T10:00Z' })]];
  const pixels = ({ features }) => features.map(({ properties }) => properties.pixels);

  test('are GeoJSON of the latest days, unless dates are given', async () => {
    const { get } = await appWith(batches);
    const latest = await get('/v1/fires?sort=size');
    expect(pixels(latest)).toEqual([5, 3]);
    expect(latest.features[0]).toMatchObject({
      geometry: { type: 'Polygon' },
      properties: { county: 'Riverside', active: true, last_detected_at: '2026-07-06T10:00:00Z' },
    });
    expect((await get('/v1/fires?to=2026-06-30')).features).toMatchObject([
      { properties: { pixels: 2, active: false } },
    ]);
  });

  test('of some days are those detected on them, wherever the stored periods end', async () => {
    for (let day = 1; day <= 5; day++) {
      const { get } = await appWith([[0, 3].map((later) => row({ at: `2026-06-0${day + later}T10:00Z` }))]);
      const on = async (later) =>
        (await get(`/v1/fires?from=2026-06-0${day + later}&to=2026-06-0${day + later}`)).numberMatched;
      expect([await on(0), await on(1), await on(3)]).toEqual([1, 0, 1]);
    }
  });

  test('can be filtered and paged', async () => {
    const { get } = await appWith(batches);
    expect(pixels(await get('/v1/fires?state=OR'))).toEqual([3]);
    expect(pixels(await get('/v1/fires?county=06065&from=2026-01-01&sort=size'))).toEqual([5, 2]);
    expect(pixels(await get('/v1/fires?bbox=-122,43,-121,44'))).toEqual([3]);
    expect(await get('/v1/fires?from=2026-01-01&sort=size&limit=1&offset=1')).toMatchObject({
      numberMatched: 3,
      features: [{ properties: { pixels: 3 } }],
    });
  });

  test('a merged id redirects to the fire that holds it', async () => {
    const { app, get, runtime } = await appWith([
      [row()],
      [row({ at: '2026-07-06T11:00Z', latitude: 33.78 })],
    ]);
    const [newer, older] = (await get('/v1/fires?sort=newest')).features.map(({ id }) => id);
    await runtime.submit(intakeOf(line(20, { at: '2026-07-06T12:00Z' })));
    expect(await app.inject(`/v1/fires/${newer}`)).toMatchObject({
      statusCode: 308,
      headers: { location: `/v1/fires/${older}` },
    });
    expect((await get(`/v1/fires/${older}`)).properties.timeline).toHaveLength(3);
  });
});

test('what the demo serves says that it is simulated', async () => {
  const { app, get } = await appWith([[row()]], { mode: 'simulated' });
  expect((await app.inject('/v1/sources')).headers['x-emberline-simulated']).toBe('true');
  expect([
    await get('/v1/status'),
    (await get('/v1/counties'))[0],
    (await get('/v1/fires')).features[0].properties,
  ]).toMatchObject(Array(3).fill({ simulated: true }));
});

test('metrics count rows, and label requests by route and never by county', async () => {
  const { app } = await appWith([[row(), row()]]);
  await app.inject('/v1/counties/06065');
  const { body } = await app.inject('/metrics');
  expect(body).toContain('emberline_rows_total{outcome="duplicate"} 1');
  expect(body).toContain('route="/v1/counties/:geoid"');
  expect(body).not.toMatch(/"[^"\n]*06065[^"\n]*"/);
});

test('past the rate limit a request is refused, and health checks still pass', async () => {
  const { app } = await appWith([], { maxRequestsPerMinute: 2 });
  const replies = [];
  for (const url of ['/v1/counties', '/v1/fires', '/v1/counties', '/healthz'])
    replies.push(await app.inject(url));
  expect(replies.map(({ statusCode }) => statusCode)).toEqual([200, 200, 429, 200]);
  expect(replies[2].json().message).toMatch(/limit of 2 requests a minute/);
});

test('every script, style and icon of /docs is served whole', async () => {
  const { app } = await appWith();
  const origin = await app.listen({ host: '127.0.0.1', port: 0 });
  const page = await fetch(`${origin}/docs`);
  const files = [...(await page.text()).matchAll(/(?:src|href)="([^"]+)"/g)].map(([, path]) => path);
  expect(files.filter((path) => path.endsWith('.js')).length).toBeGreaterThan(1);
  for (const path of [...files, '/docs/json']) {
    const reply = await fetch(new URL(path, page.url));
    expect([path, reply.status]).toEqual([path, 200]);
    expect((await reply.arrayBuffer()).byteLength, path).toBeGreaterThan(100);
  }
});
