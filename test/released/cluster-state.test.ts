import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { Redis } from 'ioredis';
import { Registry } from 'prom-client';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { serveSettings } from '../../app/settings.js';
import { UPGRADES } from '../../app/upgrades.js';
import { RedisStore } from '../../lib/runtime/cluster/redis/store.js';
import { MemoryStore } from '../../lib/runtime/store/memory.js';
import { upgrade } from '../../lib/runtime/upgrade.js';
import { silentLog } from '../../lib/support/log.js';
import { defaultsOf } from '../../lib/support/settings/resolve.js';
import { startDelivery } from '../../services/notifier/index.js';
import { freePort, isOnPath } from '../servers/process.js';
import { localRedis } from '../servers/redis.js';
import { appWith } from '../support/app.js';
import { scratch } from '../support/cli.js';
import { directory, upgraded } from '../support/embedded.js';
import { needs } from '../support/needs.js';
import { losses, remade } from './recorded.js';

// Every key that the first release left in Redis after it was sent the made-up rows of `csv`, one of them bad,
// while its one channel was failing. A data folder holds the same records as the hash of values.
const sample = JSON.parse(readFileSync(new URL('format-1-cluster.json', import.meta.url), 'utf8'));
const clock = () => Date.parse(sample.stored_at);
const bytesOf = (hash) =>
  new Map(Object.entries(hash).map(([key, value]) => [key, Buffer.from(value, 'base64')]));

async function reopened() {
  const store = new MemoryStore();
  await store.commit(bytesOf(sample.redis['{emberline}:values'].hash));
  return appWith([], { store: await upgraded(store, clock()), clock });
}

test('a rejected row of format 1 is still listed, and only once when it comes again', async () => {
  const { app, get } = await reopened();
  const again = await app.inject({
    method: 'POST',
    url: '/v1/detections?name=made-up.csv',
    payload: sample.csv,
  });
  expect(again.json()).toMatchObject({ accepted: 0, duplicate: 41, rejected: 1 });
  const [{ id, origin, line, raw }] = sample.routes['/v1/rejections'];
  expect(await get('/v1/rejections')).toMatchObject([{ id, origin, line, raw }]);
});

test('an alert that waited in an outbox of format 1 is delivered, under its id', async () => {
  vi.useFakeTimers({ toFake: ['Date'], now: clock(), shouldAdvanceTime: true });
  onTestFinished(() => vi.useRealTimers());
  const received = [];
  const receiver = createServer(async (request, response) => {
    received.push({ id: request.headers['webhook-id'], body: await text(request) });
    response.end();
  }).listen(0, '127.0.0.1');
  onTestFinished(() => receiver.close());
  await once(receiver, 'listening');
  const desk = {
    type: 'webhook',
    url: `http://127.0.0.1:${receiver.address().port}/`,
    secret: 'a made-up secret of some length',
  };
  const { runtime } = await reopened();
  const settings = { ...defaultsOf(serveSettings), channels: { desk } };
  const delivery = await startDelivery({
    runtime,
    directory,
    settings,
    registry: new Registry(),
    log: silentLog,
  });
  await vi.waitFor(() => expect(received).not.toEqual([]), { timeout: 60_000 });
  await delivery.stop();
  const [{ id, place }] = sample.routes['/v1/alerts'];
  expect(received).toEqual([{ id, body: expect.stringContaining(place) }]);
});

describe('in a real Redis', () => {
  needs(isOnPath('redis-server'), 'there is no redis-server: run .ci/setup/cluster.sh');

  test('state of format 1 gives every answer that it gave then, and keeps its positions', async () => {
    const port = await freePort();
    const server = localRedis(scratch(), port);
    await server.start();
    onTestFinished(() => server.remove());
    const redisUrl = `redis://127.0.0.1:${port}`;
    const redis = new Redis(redisUrl);
    for (const [key, { hash, members }] of Object.entries(sample.redis))
      await (hash
        ? redis.hset(key, bytesOf(hash))
        : redis.zadd(key, ...members.flatMap((member) => [0, member])));
    redis.disconnect();

    const store = new RedisStore({ ...defaultsOf(serveSettings), redisUrl });
    onTestFinished(() => store.close());
    await store.check();
    await expect(store.checkUpToDate()).rejects.toThrow('earlier format');
    await upgrade(store, UPGRADES, silentLog, clock());
    await store.checkUpToDate();
    const { get } = await appWith([], { store, clock });
    for (const [url, then] of Object.entries(sample.routes))
      expect(losses(then, await get(url), remade(url)), url).toEqual([]);
    const control = bytesOf(sample.redis['{emberline}:control'].hash);
    expect((await store.claim('notifier/0')).position).toEqual(control.get('position/notifier/0'));
  });
});
