import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Webhook } from 'standardwebhooks';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { emberline, emberlineJson, scratch, serve } from '../../support/cli.js';
import { SECRET, hook, mailServer, parseFeed, receiver, until } from './support.js';

const PIXEL_RULE = ['--alert-rule', 'pixels'];

/** Made-up fires in Nevada, an hour old, each of 36 pixels and far from the others. */
function firesCsv(from, count) {
  const [, date, hour, minute] = /(.*)T(\d+):(\d+)/.exec(new Date(Date.now() - 3_600_000).toISOString());
  const rows = Array.from({ length: count * 36 }, (_, row) => {
    const fire = from + Math.floor(row / 36);
    const latitude = 39 + Math.floor(fire / 5) * 0.5 + (row % 6) * 0.004;
    const longitude = -118 + (fire % 5) * 0.5 + (Math.floor(row / 6) % 6) * 0.005;
    return `${latitude.toFixed(4)},${longitude.toFixed(4)},${date},${hour}${minute},N20,80\n`;
  });
  return `latitude,longitude,acq_date,acq_time,satellite,frp\n${rows.join('')}`;
}

async function post({ url }, body, headers = {}) {
  const response = await fetch(`${url}/v1/detections`, {
    method: 'POST',
    headers: { 'content-type': 'text/csv', ...headers },
    body,
  });
  expect(response.ok).toBe(true);
}

function folderWith(config) {
  const cwd = scratch();
  writeFileSync(join(cwd, 'emberline.yaml'), stringify(config));
  return cwd;
}

test('every alert arrives, through a receiver that fails and recovers and two kills in between', async () => {
  const ops = await receiver(() => [503]);
  const mail = await mailServer();
  const cwd = folderWith({ channels: { ops: hook({ url: `${ops.url}/hunter2` }), mail: mail.channel } });

  // The first kill comes while the webhook is failing.
  const first = await serve(PIXEL_RULE, { cwd });
  await post(first, firesCsv(0, 10));
  const scrape = async () => (await fetch(`${first.url}/metrics`)).text();
  await until(() => expect(mail.mails.length * ops.requests.length).toBeGreaterThan(0));
  await until(async () => expect(await scrape()).toContain('emberline_channel_up{channel="ops"} 0'));
  const metrics = await scrape();
  expect(metrics).toContain('emberline_outbox_pending{channel="ops"} 10');
  const { stderr } = await first.kill('SIGKILL');
  expect(stderr).toContain('HTTP 503');
  expect(stderr + metrics).not.toMatch(/hunter2|whsec_/);

  writeFileSync(join(cwd, 'more.csv'), firesCsv(10, 5));
  await emberlineJson(['backfill', 'more.csv', '--json', ...PIXEL_RULE], { cwd });

  // The second comes in the middle of a request, after the receiver has taken four alerts.
  ops.answer = () => (ops.taken().length < 4 ? [200] : undefined);
  const second = await serve(PIXEL_RULE, { cwd });
  await until(() => expect(ops.requests.at(-1).status).toBeUndefined());
  await post(second, firesCsv(15, 5));
  await second.kill('SIGKILL');

  ops.answer = () => [200];
  const third = await serve(PIXEL_RULE, { cwd });
  const raised = (await third.get('/v1/alerts?after=0')).map(({ id }) => id);
  expect(raised).toHaveLength(20);
  await until(() => expect(ops.ids()).toEqual(raised));
  await until(() => expect(new Set(mail.mails.map(({ messageId }) => messageId)).size).toBe(20));
  for (const { body, headers } of ops.taken())
    expect(new Webhook(SECRET).verify(body, headers).link).toMatch(/^http/);
  expect((await third.kill('SIGTERM')).status).toBe(0);
});

test('the service has a feed for everywhere, and one for each watch area', async () => {
  const near = { radius: { latitude: 39, longitude: -118, km: 10 } };
  const service = await serve(PIXEL_RULE, { cwd: folderWith({ 'watch-areas': { 'Lines & poles': near } }) });
  await post(service, firesCsv(0, 3));
  const get = (query) => fetch(`${service.url}/v1/alerts.atom${query}`);
  const all = await get('');
  expect(all.headers.get('content-type')).toBe('application/atom+xml; charset=utf-8');
  expect(parseFeed(await all.text()).entries).toHaveLength(3);
  const query = '?area=Lines%20%26%20poles';
  expect(parseFeed(await (await get(query)).text())).toMatchObject({
    title: 'Emberline fire alerts: Lines & poles',
    self: `${service.url}/v1/alerts.atom${query}`,
    entries: [{ link: expect.stringContaining(`${service.url}/#/wildfires/`) }],
  });
  expect((await get('?area=other')).status).toBe(404);

  // The first fire's edge is 1.9 km from this place, and its centre 3.2 km.
  const entries = async (search) => parseFeed(await (await get(search)).text()).entries;
  expect(await entries('?near=39.039,-117.9875&within_km=2.5')).toHaveLength(1);
  expect(await entries('?near=39.039,-117.9875&within_km=1')).toHaveLength(0);
  for (const bad of ['?near=39', '?near=-118,39', '?within_km=5', '?near=39,-118&area=x'])
    expect((await get(bad)).status).toBe(400);
});

test("an area's features are for those who may write, and its feed names none", async () => {
  const features = [-118, -110].map((longitude) => ({
    type: 'Feature',
    properties: { name: `Substation ${-longitude}`, gate_code: 4711 },
    geometry: { type: 'Point', coordinates: [longitude, 38.99] },
  }));
  const cwd = folderWith({ 'watch-areas': { Grid: { places: { type: 'FeatureCollection', features } } } });
  const { url } = await serve([...PIXEL_RULE, '--token', 'made-up token'], { cwd });
  const headers = { authorization: 'Bearer made-up token' };
  await post({ url }, firesCsv(0, 1), headers);
  expect((await fetch(`${url}/v1/watch-areas`)).status).toBe(401);
  const [area] = await (await fetch(`${url}/v1/watch-areas?bbox=-119,38,-117,40`, { headers })).json();
  expect([area.within_km, area.features.features]).toEqual([
    5,
    [{ ...features[0], properties: { name: 'Substation 118' } }],
  ]);
  const feed = await (await fetch(url + area.feed)).text();
  expect(parseFeed(feed).entries).toHaveLength(1);
  expect(feed).not.toMatch(/Substation|Nearest/);
});

test('a replay shows the messages that the areas would have got, needs no secret, and sends nothing', async () => {
  const ops = await receiver();
  const cwd = folderWith({
    units: 'metric',
    channels: { ops: { ...hook(ops), secret: '${NOT_SET}' } },
    'watch-areas': {
      Ranch: { places: { type: 'Point', coordinates: [-117.9875, 39.039] }, channels: ['ops'] },
      Nevada: { states: 'NV', digest: '07:00' },
    },
  });
  writeFileSync(join(cwd, 'rows.csv'), firesCsv(0, 3));
  const { status } = await emberline(['replay', 'rows.csv', '--messages', 'messages.txt', ...PIXEL_RULE], {
    cwd,
  });
  const text = readFileSync(join(cwd, 'messages.txt'), 'utf8');
  expect([status, ops.requests, text.match(/^To .*?(?=,)/gm)]).toEqual([0, [], ['To ops', 'To Nevada']]);
  expect(text).toMatch(/fire \d\.\d km S\w? of Ranch: /);
  expect(text).toContain('Fire digest for Nevada: 3 wildfires burning');
});

test('the service does not start with a faulty delivery config', async () => {
  const cwd = folderWith({ channels: { ops: { type: 'pager' } } });
  const { status, stderr } = await emberline(['serve', '--port', '0', '--no-poll'], { cwd });
  expect(status).toBe(2);
  expect(stderr).toContain('Channel "ops": "type" must be one of');
});
