import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { MemoryStore } from '../../../lib/runtime/store/memory.js';
import { MS_PER_DAY, isoOfMs } from '../../../lib/support/time.js';
import { retryAfterMs } from '../../../lib/support/http.js';
import { TIMING, backoffMs, rebuffMs } from '../../../services/notifier/retry.js';
import { UNKNOWN, keysOf, storedWeather } from '../../../services/poller/weather/stored.js';
import { alertFor, hook, pipeline, receiver, until } from './support.js';

const shows = (delivery, line) => until(async () => expect(await delivery.metrics()).toContain(`${line}\n`));
const drained = (delivery) => shows(delivery, 'emberline_outbox_pending{channel="ops"} 0');

async function oneChannel(answer, { watchAreas, timing, store } = {}) {
  const ops = await receiver(answer);
  const { deliver, raise } = pipeline(store);
  const settings = { channels: { ops: hook(ops) }, watchAreas };
  const restart = () => deliver(settings, timing);
  return { ops, raise, restart, delivery: await restart() };
}

describe('what a channel is sent', () => {
  test('a new channel is spared old alerts, and a known one gets those raised while it was stopped', async () => {
    const [known, added] = [await receiver(), await receiver()];
    const { deliver, raise } = pipeline();
    await raise(alertFor('old'));
    await (await deliver({ channels: { known: hook(known) } })).stop();
    await raise(alertFor('meanwhile'));
    await deliver({ channels: { known: hook(known), added: hook(added) } });
    await raise(alertFor('new'));
    await until(() => expect(known.ids()).toEqual(['meanwhile-large-fire', 'new-large-fire']));
    await until(() => expect(added.ids()).toEqual(['new-large-fire']));
  });

  test('replayed and simulated alerts reach nobody, however many pages of the log they fill', async () => {
    const { ops, raise } = await oneChannel();
    const unreal = Array.from({ length: 1200 }, (_, n) =>
      alertFor(`f${n}`, 'large-fire', { mode: n % 2 ? 'replay' : 'simulated' }),
    );
    await raise(...unreal, alertFor('real'));
    await until(() => expect(ops.ids()).toEqual(['real-large-fire']));
  });

  test('two matching areas make one message that names both', async () => {
    const watchAreas = {
      county: { counties: ['Riverside'], channels: ['ops'] },
      state: { states: ['CA'], channels: ['ops'] },
      elsewhere: { states: ['OR'], channels: ['ops'] },
    };
    const { ops, raise } = await oneChannel(undefined, { watchAreas });
    await raise(alertFor('a'), alertFor('b'));
    await until(() => expect(ops.ids()).toEqual(['a-large-fire', 'b-large-fire']));
    expect(ops.requests[0].json.watch_areas).toEqual(['county', 'state']);
  });

  test('a fire is first news when it passes the threshold, and is followed from then on, across a restart', async () => {
    const watchAreas = { state: { states: ['CA'], threshold: 0.8, channels: ['ops'] } };
    const { ops, raise, delivery, restart } = await oneChannel(undefined, { watchAreas });
    await raise(
      alertFor('a', 'large-fire', { probability: 0.5 }),
      alertFor('b', 'large-fire', { probability: 0.5 }),
    );
    await raise(
      alertFor('a', 'growing', { probability: 0.9 }),
      alertFor('b', 'growing', { probability: 0.6 }),
    );
    await shows(delivery, 'emberline_deliveries_total{channel="ops",outcome="delivered"} 1');
    await delivery.stop();
    await restart();
    await raise(alertFor('b', 'quiet', { probability: 0.9 }), alertFor('a', 'quiet', { probability: 0.1 }));
    await until(() => expect(ops.ids()).toEqual(['a-growing', 'a-quiet']));
    expect(ops.requests.map(({ json }) => [json.first, json.title])).toEqual([
      [true, 'Likely large fire: Riverside County, CA'],
      [false, 'Fire quiet: Riverside County, CA'],
    ]);
  });

  test('a fire is followed through a merge that changes its id', async () => {
    const { ops, raise } = await oneChannel();
    await raise(alertFor('a'), alertFor('a', 'quiet', { fire_id: 'older' }));
    await until(() => expect(ops.ids()).toEqual(['a-large-fire', 'a-quiet']));
  });

  test('an opening message waits a moment for the wind, and goes without if none comes', async () => {
    const phones = await receiver();
    const { deliver, raise, runtime } = pipeline();
    const settings = {
      channels: { phones: { type: 'ntfy', url: `${phones.url}/fires` } },
      poll: true,
      weather: true,
    };
    await deliver(settings, { weatherWaitMs: 60_000 });
    await raise(
      alertFor('still', 'large-fire', { raised_at: isoOfMs(Date.now() - 59_000) }),
      alertFor('windy'),
    );
    await until(() => expect(phones.requests).toHaveLength(1));
    const hours = [{ ...UNKNOWN, wind_kmh: 32, wind_from_degrees: 270 }];
    const forecast = { fetchedAt: Date.now(), from: Date.now() - 1000, hours };
    await runtime.update((state) =>
      state.put(storedWeather, keysOf({ fire_id: 'windy' })[0], { forecast, flags: [] }),
    );
    await until(() => expect(phones.requests[1].json.message).toContain('Wind: 20 mph from the W'));
    expect(phones.requests[0].json.message).not.toContain('Wind');
  });

  test('a link that a backfill left relative is completed with the public address', async () => {
    const ops = await receiver();
    const { deliver, raise } = pipeline();
    await deliver({ channels: { ops: hook(ops) }, publicUrl: 'https://fires.example.org' });
    await raise(alertFor('a', 'large-fire', { link: '/#/fires/a' }));
    await until(() => expect(ops.requests[0].json.link).toBe('https://fires.example.org/#/fires/a'));
  });
});

describe('when a receiver fails', () => {
  test('a silent channel and a dead one hold up no other, and show in the metrics', async () => {
    const [silent, dead, well] = [
      await receiver(() => undefined),
      await receiver(() => [503]),
      await receiver(),
    ];
    const { deliver, raise } = pipeline();
    const channels = { silent: hook(silent), dead: hook(dead), well: hook(well) };
    const delivery = await deliver({ channels }, { sendTimeoutMs: 600_000 });
    await raise(alertFor('a', 'large-fire', { raised_at: isoOfMs(Date.now() - 100_000) }), alertFor('b'));
    await shows(delivery, 'emberline_deliveries_total{channel="well",outcome="delivered"} 2');
    await shows(delivery, 'emberline_channel_up{channel="dead"} 0');
    await until(() => expect(dead.requests.length).toBeGreaterThan(3));
    const metrics = await delivery.metrics();
    expect(metrics).toContain('emberline_channel_up{channel="well"} 1');
    expect(metrics).toContain('emberline_outbox_pending{channel="dead"} 2');
    expect(metrics).toContain('emberline_outbox_pending{channel="silent"} 2');
    expect(metrics).toMatch(/emberline_outbox_oldest_seconds{channel="dead"} 1\d\d\b/);
    expect(delivery.lines.filter((line) => line.includes('HTTP 503'))).toHaveLength(1);
  });

  test('an attempt that gets no answer is ended and made again', async () => {
    const { ops, raise, delivery } = await oneChannel(() => undefined, { timing: { sendTimeoutMs: 200 } });
    await raise(alertFor('a'));
    await until(() => expect(delivery.lines.join()).toContain('no answer within 0.2 s'));
    ops.answer = () => [200];
    await until(() => expect(ops.ids()).toContain('a-large-fire'));
  });

  test('Retry-After is obeyed, even when a new alert comes', async () => {
    const { ops, raise, delivery } = await oneChannel(() => [429, { 'retry-after': '1' }]);
    await raise(alertFor('a'));
    await shows(delivery, 'emberline_channel_up{channel="ops"} 0');
    ops.answer = () => [200];
    await raise(alertFor('b'));
    await until(() => expect(ops.ids()).toHaveLength(2));
    expect(ops.requests[1].at - ops.requests[0].at).toBeGreaterThanOrEqual(1000);
  });

  test('a new alert cuts our own pause short', async () => {
    const timing = { firstRetryMs: 600_000, longestRetryMs: 600_000 };
    const { ops, raise, delivery } = await oneChannel(() => [500], { timing });
    await raise(alertFor('a'));
    await shows(delivery, 'emberline_channel_up{channel="ops"} 0');
    ops.answer = () => [200];
    await raise(alertFor('b'));
    await until(() => expect(ops.ids()).toEqual(['a-large-fire', 'b-large-fire']));
  });

  test('an alert refused for good is given up, and those behind it arrive', async () => {
    const { ops, raise, delivery } = await oneChannel(({ json }) => [json.id === 'a-large-fire' ? 422 : 200]);
    await raise(alertFor('a'), alertFor('a', 'growing'), alertFor('b'));
    await shows(delivery, 'emberline_deliveries_total{channel="ops",outcome="refused"} 1');
    await drained(delivery);
    expect(ops.ids()).toEqual(['a-growing', 'b-large-fire']);
    expect(delivery.lines.join()).toContain('gave up alert a-large-fire');
  });

  test('an alert that crashes the receiver is kept, and holds up only its own fire', async () => {
    const { ops, raise } = await oneChannel(({ json }) => [json.id === 'a-large-fire' ? 500 : 200]);
    await raise(alertFor('a'), alertFor('a', 'quiet'), alertFor('b'));
    await until(() => expect(ops.requests.length).toBeGreaterThan(8));
    expect(ops.ids()).toEqual(['b-large-fire']);
    ops.answer = () => [200];
    await until(() => expect(ops.ids()).toEqual(['b-large-fire', 'a-large-fire', 'a-quiet']));
  });

  test.each([401, 403, 429])(
    'after status %i, not even a new alert hurries the next attempt',
    async (status) => {
      const { ops, raise } = await oneChannel(() => [status], { timing: { firstRetryMs: 5 } });
      await raise(alertFor('a'));
      await until(() => expect(ops.requests).toHaveLength(4));
      ops.answer = () => [200];
      await raise(alertFor('b'));
      await until(() => expect(ops.ids()).toHaveLength(2));
      expect(ops.requests[4].at - ops.requests[3].at).toBeGreaterThanOrEqual(5 * 4 ** 3);
    },
  );

  test('a receiver that turns the sender away for a day gets 30 requests', () => {
    let requests = 0;
    for (let at = 0; at < MS_PER_DAY; at += rebuffMs(requests, TIMING)) requests++;
    expect(requests).toBe(30);
  });

  test.each([302, 400, 401, 404, 410])('nothing is lost while everything gets status %i', async (status) => {
    const { ops, raise } = await oneChannel(() => [status, { location: '/elsewhere' }]);
    await raise(alertFor('a'), alertFor('b'));
    await until(() => expect(ops.requests.length).toBeGreaterThan(12));
    ops.answer = () => [200];
    await until(() => expect(ops.ids().sort()).toEqual(['a-large-fire', 'b-large-fire']));
    expect(ops.requests.every(({ path }) => path === '/')).toBe(true);
  });

  test('an alert over a week old expires, and says so', async () => {
    const { ops, raise, delivery } = await oneChannel();
    const aged = (days) =>
      alertFor(`d${days}`, 'large-fire', { raised_at: isoOfMs(Date.now() - days * MS_PER_DAY) });
    await raise(aged(8), aged(6));
    await until(() => expect(ops.ids()).toEqual(['d6-large-fire']));
    await shows(delivery, 'emberline_deliveries_total{channel="ops",outcome="expired"} 1');
  });

  test('a full disk does not make a delivered alert repeat', async () => {
    const store = new MemoryStore();
    let commit;
    const fillDisk = () => {
      commit ??= vi.spyOn(store, 'commit').mockRejectedValue(new Error('no space left'));
      return [200];
    };
    const { ops, raise, delivery } = await oneChannel(fillDisk, { store });
    await raise(alertFor('a'));
    await until(() => expect(commit.mock.calls.length).toBeGreaterThan(5));
    commit.mockRestore();
    await raise(alertFor('b'));
    await until(() => expect(ops.ids()).toEqual(['a-large-fire', 'b-large-fire']));
    expect(delivery.lines.join()).toContain('no space left');
  });

  test("through any failures and restarts every alert arrives, and each fire's in order", async () => {
    const alerts = fc.array(fc.tuple(fc.constantFrom('a', 'b', 'c'), fc.boolean()), {
      minLength: 1,
      maxLength: 8,
    });
    const statuses = fc.array(fc.constantFrom(200, 401, 429, 500, 503), { maxLength: 12 });
    const property = fc.asyncProperty(alerts, statuses, async (steps, answers) => {
      const left = [...answers];
      const channel = await oneChannel(() => [left.shift() ?? 200]);
      let { delivery } = channel;
      const ids = steps.map(([fire], index) => `${fire}${index}`);
      for (const [index, [fire, restarts]] of steps.entries()) {
        await channel.raise(alertFor(fire, 'growing', { id: ids[index] }));
        if (restarts) delivery = await delivery.stop().then(channel.restart);
      }
      const byFire = (list) => [...new Set(list)].sort((x, y) => x[0].localeCompare(y[0]));
      await until(() => expect(new Set(channel.ops.ids()).size).toBe(ids.length));
      expect(byFire(channel.ops.ids())).toEqual(byFire(ids));
      await delivery.stop();
    });
    await fc.assert(property, { numRuns: 20 });
  });
});

test('pauses double from a second up to a minute, less up to a quarter of jitter', () => {
  for (const [failures, ms] of [
    [1, 1000],
    [4, 8000],
    [7, 60_000],
    [5000, 60_000],
  ]) {
    expect(backoffMs(failures, TIMING)).toBeLessThanOrEqual(ms);
    expect(backoffMs(failures, TIMING)).toBeGreaterThan(ms * 0.75);
  }
});

test('Retry-After may be seconds or a date, and nonsense asks for no wait', () => {
  const now = Date.parse('2026-07-06T12:00:00Z');
  const headers = [
    '120',
    'Mon, 06 Jul 2026 12:00:30 GMT',
    'Mon, 06 Jul 2026 11:00:00 GMT',
    'soon',
    undefined,
  ];
  expect(headers.map((header) => retryAfterMs(header, now))).toEqual([120_000, 30_000, 0, 0, 0]);
});
