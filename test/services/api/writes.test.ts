import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { UnavailableError } from '../../../lib/support/errors.js';
import { MemoryStore } from '../../../lib/runtime/store/memory.js';
import { appWith } from '../../support/app.js';
import { firmsCsv, line } from '../../support/rows.js';

const csv = firmsCsv(line(2));
const records = [33.7, 33.8].map((latitude) => ({
  latitude,
  longitude: -116.7,
  acq_date: '2026-07-06',
  acq_time: '1000',
  satellite: 'N20',
  frp: 10,
}));
const form = `--x\r\nContent-Disposition: form-data; name="f"; filename="a.csv"\r\n\r\n${csv}\r\n--x--\r\n`;

describe('POST /v1/detections', () => {
  test.each([
    ['CSV', csv, 'text/csv'],
    ["CSV under curl's default type", csv, 'application/x-www-form-urlencoded'],
    ['gzipped CSV', gzipSync(csv), 'application/gzip'],
    ['JSON', JSON.stringify(records), 'application/json'],
    ['JSON Lines', records.map((record) => JSON.stringify(record)).join('\n'), 'application/x-ndjson'],
    ['a form', form, 'multipart/form-data; boundary=x'],
  ])('takes %s, once', async (_, body, type) => {
    const { post, get } = await appWith();
    expect((await post(body, { 'content-type': type })).json()).toEqual({
      read: 2,
      accepted: 2,
      duplicate: 0,
      outside: 0,
      replaced: 0,
      rejected: 0,
    });
    expect((await post(body, { 'content-type': type })).json()).toMatchObject({ accepted: 0, duplicate: 2 });
    expect(await get('/v1/counties')).toMatchObject([{ fire_intensity: 20 }]);
  });

  test('keeps a bad row with its reason, and loads the rest', async () => {
    const { post, get } = await appWith();
    const bad = '33.7,-116.7,2026-07-06,1000,N20,2.0NRT,-5';
    const rejection = { line: 4, raw: bad, reason: expect.stringMatching(/frp/i) };
    expect((await post(`${csv}${bad}\n`)).json()).toMatchObject({
      accepted: 2,
      rejected: 1,
      rejections: [rejection],
    });
    expect(await get('/v1/rejections')).toMatchObject([rejection]);
  });

  test.each([
    ['name,age\nx,3\n', 400, /latitude|detections/i],
    ['', 400, /body is empty/],
    [csv.repeat(20), 413, /limit of 0.001 MiB/],
  ])('refuses what is not detections, or too much (%#)', async (body, status, message) => {
    const { post, get } = await appWith([], { maxBodyMb: 0.001 });
    const reply = await post(body);
    expect([reply.statusCode, reply.json().message]).toEqual([status, expect.stringMatching(message)]);
    expect([await get('/v1/counties'), await get('/v1/rejections')]).toEqual([[], []]);
  });

  test('does not acknowledge rows that could not be stored, and takes them later', async () => {
    const store = new MemoryStore();
    const { app, post } = await appWith([], { store });
    store.commit = () => Promise.reject(new UnavailableError('write_failed', 'No space.'));
    expect([(await post(csv)).statusCode, (await app.inject('/readyz')).statusCode]).toEqual([503, 503]);
    delete store.commit;
    expect([(await app.inject('/readyz')).statusCode, (await post(csv)).json().accepted]).toEqual([200, 2]);
  });
});

describe('who may write', () => {
  const token = 'a-long-token';
  test.each([
    ['the page itself', {}, { origin: 'http://localhost:80', 'sec-fetch-site': 'same-origin' }, 200],
    ['another website', {}, { origin: 'https://example.org' }, 403],
    ['a page on another local port', {}, { origin: 'http://localhost:3000' }, 403],
    ['a sandboxed frame', {}, { origin: 'null' }, 403],
    ['a name rebound to loopback', {}, { host: 'example.org:8080', origin: 'http://example.org:8080' }, 403],
    ['a proxy', {}, { 'x-forwarded-for': '192.0.2.1' }, 403],
    ['anyone, beyond loopback with no token set', { host: '0.0.0.0' }, {}, 403],
    ['one without the token', { host: '0.0.0.0', token }, {}, 401],
    ['one with a wrong token', { token }, { authorization: 'Bearer other' }, 401],
    [
      'one with the token',
      { host: '0.0.0.0', token },
      { authorization: `Bearer ${token}`, host: 'example.org' },
      200,
    ],
    ['anyone, in the demo', { mode: 'simulated' }, {}, 403],
  ])('%s', async (_, settings, headers, status) => {
    const { app, post, get } = await appWith([], settings);
    expect((await post(csv, headers)).statusCode).toBe(status);
    expect(await get('/v1/counties')).toHaveLength(status === 200 ? 1 : 0);
    if (!settings.mode)
      expect((await app.inject({ url: '/v1/rejections', headers })).statusCode).toBe(status);
  });

  test('a wrong token is told apart from a missing one', async () => {
    const { post } = await appWith([], { token });
    expect((await post(csv)).json().message).toContain('Writes need the token');
    expect((await post(csv, { authorization: 'Bearer other' })).json().message).toContain('not the token');
  });
});
