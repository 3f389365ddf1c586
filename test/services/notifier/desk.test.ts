import { describe, expect, test, vi } from 'vitest';
import { pruneBefore } from '../../../app/prune.js';
import { jsonTable } from '../../../lib/runtime/store/table.js';
import { MS_PER_DAY, MS_PER_HOUR, isoOfMs } from '../../../lib/support/time.js';
import { pruneMessages } from '../../../services/notifier/index.js';
import { told } from '../../../services/notifier/told.js';
import { forebears } from '../../../services/wildfires/index.js';
import { appWith } from '../../support/app.js';
import { grid, lineAt, listed, north, push, scene } from './scene.js';
import { pager, violationsOf } from './pagerduty.js';
import { hook } from './support.js';

const site = (km, name, eastKm = 0) => ({
  type: 'Feature',
  properties: { name },
  geometry: { type: 'Point', coordinates: [-117 + eastKm / 85.8, north(km)] },
});
const area = (features, more = {}) => ({
  places: { type: 'FeatureCollection', features },
  channels: ['ops'],
  ...more,
});
const names = ({ places }) => places.map(({ feature }) => feature);

async function apiOf({ store, clock, settings }) {
  const { app, get } = await appWith([], { store, clock, ...settings });
  return { app, get, mute: (payload) => app.inject({ method: 'POST', url: '/v1/mutes', payload }) };
}

describe('every place', () => {
  test('is news when it comes in range, though the fire is at another, and a line is one place', async () => {
    const { burn } = await scene(area([lineAt(2, 'Line 12'), lineAt(3, 'Line 12'), site(13, 'Yard')]));
    expect((await burn(0, 5, { width: 8 })).map(names)).toEqual([['Line 12']]);
    const [message, ...others] = await burn(5, 9);
    expect([names(message), others]).toEqual([['Line 12', 'Yard'], []]);
    expect(message).toMatchObject({ urgency: 'normal', nearest: { feature: 'Yard', chance: null } });
    expect(message.title).toMatch(/^Fire at Line 12, and now also 2\.\d mi S of Yard: /);
    expect(await burn(9, 12)).toMatchObject([{ urgency: 'urgent' }]);
  });
});

describe('under new-fires', () => {
  test('a listed wildfire without heat is told, and again when it is listed far larger', async () => {
    const { list } = await scene(grid(0.2, { 'new-fires': true }), 'model');
    expect(await list(listed('Owl', 0, 40))).toMatchObject([
      { kind: 'new-fire', urgency: 'urgent', fire_id: '' },
    ]);
    expect(await list(listed('Owl', 0, 60))).toEqual([]);
    expect(await list(listed('Owl', 0, 700))).toMatchObject([{ kind: 'listed', size_acres: 700 }]);
    expect(await list({ ...listed('Plan', 1, 300), type: 'RX' })).toEqual([]);
  });

  test('a fire that comes closer under a new name is given its old one too', async () => {
    const { list } = await scene(grid(4, { 'new-fires': true }), 'model');
    await list(listed('Owl', 0, 20));
    const [{ title }] = await list({ ...listed('Owl', 3.5, 20), name: 'Hawk' });
    expect(title).toContain('Hawk Fire, formerly Owl Fire (');
  });

  test('heat that is listed later is told once more, across a restart, as the same fire', async () => {
    const { burn, list, restart } = await scene(grid(4, { 'new-fires': true }), 'model');
    const [heat] = await burn(0, 0);
    expect(await list(listed('Owl', 0, 20))).toMatchObject([
      { kind: 'listed', first: false, name: 'Owl Fire', opening_id: heat.opening_id },
    ]);
    expect(await restart()).toEqual([]);
  });

  test('lesser news waits for the next message or the end of a pause, and urgent news does not', async () => {
    const { burn, list, wait, news } = await scene(
      grid(0, { 'new-fires': true, 'within-km': 50 }),
      'model',
      push,
    );
    wait(2);
    expect(await list(listed('Ash', 10, 0.1))).toHaveLength(1);
    expect([await list(listed('Elm', 20, 0.1)), await list(listed('Oak', 30, 0.1))]).toEqual([[], []]);
    const [{ title, message, priority }] = await burn(-1, -1);
    expect([priority, message.match(/\w+(?= Fire)/g)]).toEqual([5, ['Elm', 'Oak']]);
    expect(title).toMatch(/^New fire 0\.\d mi S of Line 12: .* \(\+2 more\)$/);
    expect(await list(listed('Fir', 40, 0.1))).toEqual([]);
    wait(3);
    expect(await news()).toMatchObject([{ title: expect.stringContaining('Fir Fire') }]);
  });
});

test('people hear of wildfires that burn together once, until the whole has doubled', async () => {
  const { burn, list, wait } = await scene({ states: 'NV', channels: ['ops'] }, 'model', push);
  await list(listed('Main', 1, 9000));
  await burn(0, 30, { width: 3 });
  expect(await list(listed('Lesser', 14, 1200))).toHaveLength(1);
  wait(2);
  expect(await list(listed('Lesser', 14, 3000))).toEqual([]);
  wait(2);
  expect(await list(listed('Main', 1, 30_000))).toHaveLength(1);
});

describe('quiet hours', () => {
  const night = () =>
    [-101, -90].map((hours) => isoOfMs(Date.now() + hours * MS_PER_HOUR).slice(11, 16)).join('-');
  const quiet = () => grid(14, { 'within-km': 10, 'quiet-hours': night(), 'time-zone': 'UTC' });

  test('hold a message until they end, across a restart', async () => {
    const setting = await scene(quiet());
    const { burn, restart, wait, news } = setting;
    expect([await burn(0, 5, { width: 8 }), await restart()]).toEqual([[], []]);
    expect(await (await apiOf(setting)).get('/v1/messages')).toMatchObject([{ outcome: 'held' }]);
    wait(10);
    expect([await news(), await restart()]).toMatchObject([[{ kind: 'large-fire' }], []]);
  });

  test.each([
    [hook, [/5\.\d mi S/, /0\.\d mi S/]],
    [push, [/^Large fire 0\.\d mi S/]],
  ])('let an urgent one through, and nothing older after it (%#)', async (channel, titles) => {
    const { burn, wait, news } = await scene(quiet(), 'pixels', channel);
    await burn(0, 5, { width: 8 });
    expect(await burn(5, 13)).toMatchObject(titles.map((title) => ({ title: expect.stringMatching(title) })));
    wait(10);
    expect(await news()).toEqual([]);
  });

  test('that a reload removes hold nothing more', async () => {
    const { burn, settings, news } = await scene(quiet());
    await burn(0, 5, { width: 8 });
    settings.watchAreas = { Grid: grid(14, { 'within-km': 10 }) };
    expect(await news()).toMatchObject([{ kind: 'large-fire' }]);
  });
});

describe('a mute', () => {
  async function muted(hours) {
    const setting = await scene(grid(14, { 'within-km': 10 }));
    const [{ wildfire_id }] = await setting.burn(0, 5, { width: 8 });
    const api = await apiOf(setting);
    expect((await api.mute({ channel: 'ops', wildfire_id, hours })).statusCode).toBe(201);
    setting.wait(2);
    return { ...setting, ...api, wildfire_id };
  }

  test('silences growth, is logged, and ends when the fire comes much closer', async () => {
    const { burn, get, restart, wildfire_id, clock, runtime } = await muted(24);
    expect([await burn(-12, 0, { width: 8 }), await restart()]).toEqual([[], []]);
    expect(await get(`/v1/mutes?wildfire_id=${wildfire_id}`)).toMatchObject([{ channel: 'ops' }]);
    expect(await burn(5, 11)).toMatchObject([{ kind: 'near' }]);
    expect(await get('/v1/mutes')).toEqual([]);

    const outcomes = async (search) => (await get(`/v1/messages?${search}`)).map(({ outcome }) => outcome);
    expect(await outcomes(`wildfire_id=${wildfire_id}`)).toEqual(['delivered', 'muted', 'delivered']);
    const [before, after] = [-30, 30].map((hours) => isoOfMs(clock() + hours * MS_PER_HOUR).slice(0, 10));
    expect(await outcomes(`from=${before}&to=${after}&outcome=muted`)).toEqual(['muted']);
    expect(await get(`/v1/alerts?from=${before}&to=${after}`)).toHaveLength(2);
    for (const search of ['wildfire_id=other', `from=${after}`, 'to=2001-01-01'])
      expect([await outcomes(search), await get(`/v1/alerts?${search}`)]).toEqual([[], []]);
    await pruneMessages(runtime, clock() - MS_PER_HOUR);
    expect(await outcomes('')).toEqual(['delivered', 'muted']);
  });

  test.each([1, 24])('for %i hours ends with its time, or on request', async (hours) => {
    const { app, burn, wildfire_id } = await muted(hours);
    const ended = await app.inject({
      method: 'DELETE',
      url: `/v1/mutes?channel=ops&wildfire_id=${wildfire_id}`,
    });
    expect(ended.statusCode).toBe(hours === 1 ? 404 : 204);
    expect(await burn(-12, 0, { width: 8 })).toMatchObject([{ kind: 'growing' }]);
  });

  test('needs a known channel and wildfire, one end in the future, and write access', async () => {
    const { mute, wildfire_id, store } = await muted(1);
    const faults = [
      { channel: 'no' },
      { wildfire_id: 'no' },
      { hours: 0 },
      { hours: 721 },
      { until: 'soon' },
    ];
    const statuses = [];
    for (const fault of [...faults, { hours: undefined, until: '2026-07-16T07:00' }])
      statuses.push((await mute({ channel: 'ops', wildfire_id, hours: 1, ...fault })).statusCode);
    expect(statuses).toEqual([404, 404, 400, 400, 400, 400]);
    const { app } = await appWith([], { store, token: 'a made-up token' });
    for (const path of ['mutes', 'messages', 'channels'])
      expect((await app.inject(`/v1/${path}`)).statusCode).toBe(401);
  });
});

test('a pager gets one alert for a wildfire whose id changes, resolved once when no alert would say so', async () => {
  const { burn, list, wait, news, restart } = await scene(
    grid(5, { 'new-fires': true, 'within-km': 8 }),
    'model',
    pager,
  );
  const events = [...(await burn(0, 0)), ...(await list(listed('Owl', 0, 20))), ...(await burn(0, 3))];
  wait(50);
  expect(await news()).toEqual([]);
  // Silence counts once the feeds have brought something newer.
  events.push(...(await list(listed('Far', 200, 1))));
  wait(1);
  events.push(...(await news()), ...(await restart()));
  expect(events.map(({ event_action, payload }) => payload?.severity ?? event_action)).toEqual([
    'error',
    'error',
    'critical',
    'resolve',
  ]);
  expect(new Set(events.map(({ dedup_key }) => dedup_key)).size).toBe(1);
  expect(events.flatMap(violationsOf)).toEqual([]);
});

test('what format 2 had told, of a large fire and a small one, is not told again', async () => {
  const { burn, restart, runtime } = await scene(grid(14, { 'within-km': 40, 'new-fires': true }));
  const [[large], [small]] = [await burn(0, 5, { width: 8 }), await burn(40, 40)];
  const released = ({ nearest }) => ({
    areas: ['Grid'],
    closest: [['Grid', nearest.distance_km]],
    nears: 0,
    at: 0,
  });
  const downgrade = () =>
    runtime.update(async (own) => {
      for (const [key] of await own.scan(told)) own.delete(told, key);
      own.put(jsonTable('outbox-followed', 1), `ops/${large.opening_id}`, released(large));
      own.put(jsonTable('outbox-small-fire', 1), `ops/${small.fire_id}`, released(small));
    });
  expect(await restart(downgrade)).toEqual([]);
  expect(await burn(5, 12)).toMatchObject([{ kind: 'near', first: false }]);
});

test('with no news, no wildfire is read', async () => {
  const { list, news, store } = await scene(grid(1, { 'new-fires': true }), 'model');
  await list(listed('Owl', 0, 20));
  const reads = vi.spyOn(store, 'getMany');
  await news();
  const tables = new Set(reads.mock.calls.flatMap(([keys]) => keys.map((key) => key.split('/')[0])));
  expect([...tables]).toEqual(['scorer']);
});

test("a pruned wildfire's forebears go with it", async () => {
  const { burn, runtime, clock } = await scene(grid(4));
  await burn(0, 1);
  await burn(8, 9);
  await burn(1, 8);
  expect(await runtime.state.scan(forebears)).toHaveLength(1);
  await pruneBefore(runtime, Math.floor(clock() / MS_PER_DAY) + 1);
  expect(await runtime.state.scan(forebears)).toEqual([]);
});
