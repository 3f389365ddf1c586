import { gunzipSync } from 'node:zlib';
import { feature } from 'topojson-client';
import { expect, test } from 'vitest';
import { pageSettings } from '../../services/api/page-settings.js';
import { appWith } from '../support/app.js';
import { boundaries } from '../support/embedded.js';

test('without a basemap the page may load only its own files, which browsers may keep', async () => {
  const { app } = await appWith([], { basemap: 'none' });
  const page = await app.inject('/');
  expect(page.headers).toMatchObject({
    'content-type': 'text/html; charset=utf-8',
    'cache-control': 'no-cache',
  });
  const policy = page.headers['content-security-policy'].split('; ');
  expect(policy).toEqual(expect.arrayContaining(["default-src 'none'", "frame-ancestors 'none'"]));
  for (const rule of policy) expect(rule).toMatch(/^[a-z-]+ '(self|none)'$/);

  const assets = page.body.match(/assets\/[\w.-]+/g);
  expect(assets).toHaveLength(3);
  for (const path of assets)
    expect((await app.inject(`/${path}`)).headers['cache-control']).toContain('immutable');
  expect((await app.inject('/assets/absent.js')).statusCode).toBe(404);
});

test('the licences of the bundled libraries and fonts ship with the page', async () => {
  const { app } = await appWith();
  const { body } = await app.inject('/assets/licenses.txt');
  for (const name of ['preact', 'd3-zoom', '@observablehq/plot', '@fontsource/inter'])
    expect(body).toMatch(new RegExp(`^${name} \\d`, 'm'));
});

test('the boundaries are those in use, compressed on request, and not sent twice', async () => {
  const { app } = await appWith();
  const answer = await app.inject({ url: '/v1/boundaries', headers: { 'accept-encoding': 'br, gzip' } });
  const topology = JSON.parse(gunzipSync(answer.rawPayload));
  const { features } = feature(topology, topology.objects.counties);
  expect(features.map(({ id }) => id)).toEqual(boundaries.shapes.map(({ geoid }) => geoid));

  const served = features.find(({ id }) => id === '06065');
  expect(served.properties).toEqual({ name: 'Riverside', state: 'CA' });
  const west = (polygons) => Math.min(...polygons.flat(2).map(([x]) => x));
  expect(west(served.geometry.coordinates)).toBeCloseTo(
    west(boundaries.shapes.find(({ geoid }) => geoid === '06065').polygons),
    2,
  );

  expect(
    (await app.inject({ url: '/v1/boundaries', headers: { 'accept-encoding': 'gzip;q=0' } })).json(),
  ).toEqual(topology);
  expect(
    (await app.inject({ url: '/v1/boundaries', headers: { 'if-none-match': answer.headers.etag } }))
      .statusCode,
  ).toBe(304);
});

const ruleOf = async (app, url, name) =>
  (await app.inject(url)).headers['content-security-policy']
    .split('; ')
    .find((rule) => rule.startsWith(name));

test.each([
  [{}, 'https://tiles.openfreemap.org https://basemap.nationalmap.gov'],
  [{ basemap: 'http://tiles.test:81/{z}/{x}/{y}.png' }, 'http://tiles.test:81'],
  [
    { basemap: 'https://a.test/style.json?key=1', basemapHosts: ['https://b.test'] },
    'https://a.test https://b.test',
  ],
])('with the settings %j a browser may contact %s, and no other host', async (settings, origins) => {
  const { app } = await appWith([], settings);
  expect(await ruleOf(app, '/', 'connect-src')).toBe(`connect-src 'self' ${origins}`);
});

test('an allowed site may frame the compact page and read, but not frame the whole page or write', async () => {
  const [origin, other] = ['https://news.test', 'https://news.test.other.test'];
  const { app, post } = await appWith([], { allowOrigins: [origin] });
  expect(await ruleOf(app, '/embed', 'frame-ancestors')).toBe(`frame-ancestors 'self' ${origin}`);
  expect(await ruleOf(app, '/', 'frame-ancestors')).toBe("frame-ancestors 'none'");

  const headersOf = async (url, origin, method = 'GET') =>
    (await app.inject({ method, url, headers: { origin } })).headers;
  expect(await headersOf('/v1/boundaries', origin)).toMatchObject({
    'access-control-allow-origin': origin,
    vary: 'accept-encoding, origin',
  });
  const write = await post('latitude,longitude', { origin });
  expect(write.statusCode).toBe(403);
  for (const headers of [
    write.headers,
    await headersOf('/v1/fires', other),
    await headersOf('/metrics', origin),
    await headersOf('/v1/detections', origin, 'OPTIONS'),
  ])
    expect(headers).not.toHaveProperty('access-control-allow-origin');
});

test('origins are read as browsers write them, and what is no origin is refused', () => {
  const { allowOrigins, basemap } = pageSettings;
  expect(allowOrigins.parse('HTTPS://News.test:443/, http://127.0.0.1:81,*')).toEqual([
    'https://news.test',
    'http://127.0.0.1:81',
    '*',
  ]);
  for (const typed of [
    'news.test',
    'https://news.test/story',
    'https://*.news.test',
    'https://a.test;b',
    'ftp://a.test',
  ])
    expect(() => allowOrigins.parse(typed)).toThrow(`not "${typed}"`);
  expect(() => basemap.parse('https://{s}.tiles.test/{z}/{x}/{y}.png')).toThrow('plain host name');
  expect(() => basemap.parse('https://me:secret@tiles.test/style.json')).toThrow('every viewer');
});
