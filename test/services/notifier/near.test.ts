import { describe, expect, test } from 'vitest';
import { MS_PER_HOUR, isoOfMs } from '../../../lib/support/time.js';
import { alertsAfter } from '../../../services/notifier/index.js';
import { grid, listed, north, push, scene } from './scene.js';

const about = (km) => ({ asymmetricMatch: (found) => Math.abs(found - km) < 0.8 });

describe('an alerted fire', () => {
  test('is told when it comes within range, when much closer and when there, with no alert of its own', async () => {
    const { burn, restart, runtime } = await scene(grid(16, { 'within-km': 8 }));
    expect(await burn(0, 5, { width: 8 })).toEqual([]);
    const [inRange] = await burn(5, 9);
    expect(inRange).toMatchObject({
      kind: 'near',
      first: true,
      nearest: { area: 'Grid', feature: 'Line 12', distance_km: about(7), bearing_degrees: 180 },
      title: expect.stringMatching(/fire 4\.\d mi S of Line 12/),
    });
    expect(await restart()).toEqual([]);
    expect(await burn(9, 11)).toEqual([]);
    const [closer] = await burn(11, 14);
    expect(closer).toMatchObject({ first: false, nearest: { distance_km: about(2) } });
    const [there] = await burn(14, 17);
    expect(there.title).toMatch(/^Fire now at Line 12: /);
    expect(await burn(17, 19)).toEqual([]);
    expect(new Set([inRange.id, closer.id, there.id]).size).toBe(3);

    const log = await alertsAfter(runtime.state, 0, 100);
    expect(log.map(({ id }) => id)).toEqual([there.opening_id]);
    expect(JSON.stringify(log)).not.toMatch(/Line 12|Grid/);
  });

  test('that opens with its edge in a circle and its centre far outside is told once, as that alert', async () => {
    const { burn } = await scene({
      radius: { latitude: north(22), longitude: -117, km: 3 },
      channels: ['ops'],
    });
    expect(await burn(0, 20)).toMatchObject([
      { kind: 'large-fire', nearest: { feature: 'the centre of Grid' } },
    ]);
  });

  test('is placed by GOES between polar passes, and told again when one confirms it', async () => {
    const { burn } = await scene(grid(12));
    await burn(0, 5, { width: 8 });
    expect(await burn(5, 12, { satellite: 'GOES-18' })).toMatchObject([{ nearest: { source: 'goes' } }]);
    expect(await burn(5, 13)).toMatchObject([{ nearest: { source: 'polar', distance_km: 0 } }]);
  });

  test('is followed by GOES far beyond its polar pixels', async () => {
    const { burn } = await scene(grid(35));
    await burn(0, 1, { width: 8 });
    expect(await burn(1, 35, { satellite: 'GOES-18' })).toMatchObject([{ urgency: 'urgent' }]);
  });

  test('that comes within range as it grows leads with the distance, and is urgent', async () => {
    const { burn, wait } = await scene(grid(16, { states: 'NV', 'pace-minutes': 0 }), 'pixels', push);
    await burn(0, 3, { width: 8 });
    wait(2);
    expect(await burn(3, 13, { width: 8 })).toMatchObject([
      { priority: 5, title: expect.stringMatching(/^Fire now \d\.\d mi S of Line 12, growing: /) },
    ]);
    wait(2);
    expect(await burn(-20, 0, { width: 8 })).toMatchObject([
      { priority: 3, title: expect.stringMatching(/^Fire \d\.\d mi S of Line 12, growing: /) },
    ]);
  });

  test('is told once to an area that wants no follow-ups', async () => {
    const { burn } = await scene(grid(9, { 'follow-ups': false }));
    expect(await burn(0, 5, { width: 8 })).toHaveLength(1);
    expect(await burn(5, 10)).toEqual([]);
  });
});

describe('of incidents that burn as one fire', () => {
  test('an area hears of the main one and of one in its range, but not of one far off', async () => {
    const { burn, list } = await scene(grid(33), 'model');
    await list(listed('Main', 1, 9000));
    const opening = await burn(0, 30, { width: 3 });
    expect(opening.map(({ name }) => name)).toEqual(['Main Fire']);
    expect(await list(listed('Close', 29.5, 1100))).toMatchObject([
      { kind: 'large-fire', name: 'Close Fire' },
    ]);
    expect(await list(listed('Distant', 14, 1200))).toEqual([]);
  });

  test('a message gives its own size, and that of the whole', async () => {
    const { burn, list } = await scene({ states: 'NV', channels: ['ops'] }, 'model', push);
    await list(listed('Main', 1, 9000));
    await burn(0, 30, { width: 3 });
    const [{ message }] = await list(listed('Lesser', 14, 1200));
    expect(message).toContain('It has run together with the Main Fire. In all: 10,200 acres (official)');
  });

  test('heat apart from a listed fire is no new fire', async () => {
    const { burn, list } = await scene({ states: 'NV', 'new-fires': true, channels: ['ops'] });
    await list(listed('Main', 0, 400));
    await burn(0, 1);
    expect(await burn(3.3, 3.3)).toEqual([]);
  });

  test('a digest gives a fire as it is at the time of sending, not as its last alert had it', async () => {
    const digest = isoOfMs(Date.now() - 90 * MS_PER_HOUR).slice(11, 16);
    const area = { states: 'NV', digest, 'time-zone': 'UTC', channels: ['ops'] };
    const { list, wait, restart } = await scene(area, 'model', push);
    await list(listed('Main', 0, 2000));
    await list({ ...listed('Main', 0, 2600), containment: 30 });
    wait(10);
    expect(await restart()).toMatchObject([
      { message: expect.stringContaining('2,600 acres (official), 30% contained') },
    ]);
  });

  test('one that no satellite has seen is measured from its listed point', async () => {
    const { list } = await scene(grid(4), 'model');
    expect(await list(listed('Unseen', 0, 1500))).toMatchObject([
      { basis: 'official', fire_id: '', nearest: { source: 'point', distance_km: 4 } },
    ]);
  });
});

describe('an area that asks for new fires', () => {
  test('hears of a small one in range, once, even after it merges into an older one', async () => {
    const { burn } = await scene(grid(10, { 'new-fires': true }));
    expect(await burn(3, 3)).toEqual([]);
    expect(await burn(6.5, 6.5)).toMatchObject([
      { kind: 'new-fire', first: true, already_burning: false, nearest: { distance_km: about(3.5) } },
    ]);
    expect(await burn(4.75, 4.75)).toEqual([]);
    expect(await burn(8, 9)).toMatchObject([{ kind: 'near', first: false }]);
  });

  test('hears of one anywhere in its state, and again when that turns large', async () => {
    const { burn } = await scene({ states: 'NV', 'new-fires': true, channels: ['ops'] });
    expect(await burn(0, 0)).toMatchObject([{ kind: 'new-fire', state: 'NV' }]);
    expect(await burn(0, 1)).toEqual([]);
    expect(await burn(0, 5, { width: 8 })).toMatchObject([{ kind: 'large-fire' }]);
  });

  test('does not hear of a place that is hot week after week', async () => {
    const { burn } = await scene(grid(1, { 'new-fires': true }), 'model');
    for (let days = 90; days > 0; days -= 6) await burn(0, 0, { hoursAgo: 24 * days });
    expect(await burn(0, 0)).toEqual([]);
    expect(await burn(5, 5)).toMatchObject([{ kind: 'new-fire' }]);
  });
});

test('an area that does not ask for new fires hears of no small one', async () => {
  const { burn } = await scene(grid(0));
  expect(await burn(0, 1)).toEqual([]);
});
