import { gunzipSync } from 'node:zlib';
import { feature } from 'topojson-client';
import { expect, test } from 'vitest';
import { appWith } from '../support/app.js';
import { boundaries } from '../support/embedded.js';

test('the page may load only its own files, which browsers may keep', async () => {
  const { app } = await appWith();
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
