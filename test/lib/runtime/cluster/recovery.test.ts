import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { pruneBefore } from '../../../../app/prune.js';
import { encodeBatches } from '../../../../lib/runtime/cluster/kafka/records.js';
import { isoOfMs, parseDay } from '../../../../lib/support/time.js';
import { alertsAfter } from '../../../../services/notifier/index.js';
import { emberline, serve } from '../../../support/cli.js';
import { firesOf, totalsOf } from '../../../support/embedded.js';
import { firmsCsv, intakeOf, line } from '../../../support/rows.js';
import { answersOf, clusterOn, until, useServers, withAdmin, withRedis } from './support.js';

const servers = useServers();

const recently = isoOfMs(Date.now() - 3_600_000);
/** The second load comes late and joins two fires, so that the ids depend on the batches. */
const LOADS = [
  [
    ...line(3),
    ...line(2, { latitude: 33.78 }),
    ...line(25, { latitude: 43.9, longitude: -122.8, at: recently }),
  ],
  [...line(22, { at: '2026-07-05T10:00Z' }), ...line(2, { latitude: 65.5, longitude: -152 })],
];

const keysOf = (redis, prefix) => redis.keys(`{${prefix}}:*`);
const wipe = (prefix) => withRedis(servers, async (redis) => redis.del(await keysOf(redis, prefix)));

const expire = (topic) =>
  withAdmin(servers, async (admin) => {
    const [{ high }] = await admin.fetchTopicOffsets(topic);
    await admin.deleteTopicRecords({ topic, partitions: [{ partition: 0, offset: high }] });
  });

async function loadedCluster(prefix, afterFirstLoad = async () => undefined) {
  const made = await clusterOn(servers, prefix, { partitions: 1 });
  const running = made.worker('all');
  for (const rows of LOADS) {
    await made.runtime.submit(intakeOf(rows));
    await made.settled();
    if (rows === LOADS[0]) await afterFirstLoad();
  }
  const { state } = made.runtime;
  const everything = async () => ({ ...(await answersOf(state)), alerts: await alertsAfter(state, 0, 99) });
  const before = await everything();
  expect(before.alerts).toHaveLength(1);
  const stop = async () => expect(await running.kill('SIGTERM')).toMatchObject({ status: 0 });
  return {
    ...made,
    running,
    stop,
    rebuilt: () => until(async () => expect(await everything()).toEqual(before)),
  };
}

test('an emptied Redis is refused by the API and the commands, and rebuilt to the same answers', async () => {
  const { flags, worker, stop, rebuilt, settled, ends } = await loadedCluster('emptied');
  const api = await serve(flags);
  const counties = await api.get('/v1/counties');
  expect(counties).toHaveLength(3);
  const lengths = () => Promise.all(['detections', 'county-totals', 'fires'].map(ends));
  const before = await lengths();
  await stop();
  await wipe('emptied');

  for (const path of ['/v1/counties', '/v1/fires', '/readyz'])
    expect((await fetch(api.url + path)).status).toBe(503);
  expect(await (await fetch(`${api.url}/metrics`)).text()).toContain('emberline_rebuilding 1');
  expect(await emberline(['totals', ...flags])).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('Redis has lost work of these stages: ingest, aggregator, tracker'),
  });

  // Raw rows that were read long ago are not needed.
  await expire('emptied.raw');
  worker('all');
  await rebuilt();
  await settled();
  expect(await api.get('/v1/counties')).toEqual(counties);
  expect(await lengths()).toEqual(before);
  const body = firmsCsv(line(4));
  const posted = await fetch(`${api.url}/v1/detections`, { method: 'POST', body });
  expect(await posted.json()).toMatchObject({
    read: 4,
    accepted: 1,
    duplicate: 3,
    outside: 0,
    rejected: 0,
    replaced: 0,
  });
  expect(await api.kill('SIGTERM')).toMatchObject({ status: 0 });
});

test('a rebuild of Redis repeats removals and pruning', async () => {
  const { runtime, worker, settled } = await clusterOn(servers, 'edited', { partitions: 2 });
  const running = worker('all');
  const [old, wrong] = [line(4, { at: '2025-07-06T10:00Z' }), line(2, { tier: 'standard' })];
  for (const rows of [old, line(9), wrong]) await runtime.submit(intakeOf(rows));
  await runtime.submit({ ...intakeOf(wrong), action: 'remove' });
  expect(await pruneBefore(runtime, parseDay('2026-01-01', 'before'))).toBe(4);
  await settled();
  const before = await answersOf(runtime.state);
  expect(await totalsOf(runtime.state)).toMatchObject([{ detections: 13 }]);
  expect(await firesOf(runtime.state)).toMatchObject([{ fire: { detections: 9 } }]);
  await running.kill('SIGTERM');
  await wipe('edited');

  worker('all');
  await until(async () => expect(await answersOf(runtime.state)).toEqual(before));
  expect(await runtime.submit(intakeOf(old))).toMatchObject({ accepted: 0, pruned: 4 });
});

test('idle workers notice a Redis that has gone back to a backup, and catch up', async () => {
  const backup = new Map();
  const { running, rebuilt } = await loadedCluster('behind', () =>
    withRedis(servers, async (redis) => {
      for (const key of await keysOf(redis, 'behind')) backup.set(key, await redis.dumpBuffer(key));
    }),
  );
  await until(() =>
    withAdmin(servers, async (admin) => {
      const [{ partitions }] = await admin.fetchOffsets({ groupId: 'behind.aggregator' });
      expect(partitions[0].offset).toBe('2');
    }),
  );
  await withRedis(servers, (redis) =>
    redis.multi(Array.from(backup, ([key, dump]) => ['restore', key, 0, dump, 'REPLACE'])).exec(),
  );
  await running.logged(/Redis has lost work of aggregator\. Rebuilding partition 0 from offset 1 to 2/);
  await rebuilt();
});

test('where retention no longer allows a rebuild, the worker stops and says so, and totals stay refused', async () => {
  const { flags, worker, stop } = await loadedCluster('expired');
  await stop();
  await expire('expired.detections');
  await wipe('expired');
  const { status, stderr } = await worker('all').ended;
  expect(stderr).toContain(
    'offset 0 of expired.detections, partition 0, but retention has removed all before 2',
  );
  expect(status).toBe(1);
  expect(await emberline(['totals', ...flags])).toMatchObject({ status: 1, stdout: '' });
});

test('without workers, rows wait in Kafka, every answer says so, and none expires in silence', async () => {
  const { runtime, flags, worker } = await clusterOn(servers, 'waiting', {
    partitions: 1,
    receiptSeconds: 2,
  });
  await expect(runtime.submit(intakeOf(line(3)))).rejects.toThrow('are safe in Kafka');
  expect((await emberline(['totals', ...flags])).stderr).toContain('still waiting (1 for ingest)');
  const bystander = worker('notifier');
  await bystander.logged(/Working as/);
  await until(async () =>
    expect(await bystander.metric('emberline_consumer_lag_messages{stage="ingest"}')).toBe(1),
  );
  await expire('waiting.raw');
  expect(await worker('ingest').ended).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('To go on without them, reset the offsets of the group waiting.ingest'),
  });
});

test('rows that expire under a running worker are never skipped in silence', async () => {
  const { runtime, cluster, worker, settled } = await clusterOn(servers, 'overtaken', { partitions: 1 });
  const running = worker('all', '--session-seconds', '120');
  await runtime.submit(intakeOf(line(3)));
  await settled();
  const send = () =>
    cluster.kafka.send([
      {
        topic: 'overtaken.raw',
        partition: 0,
        batches: encodeBatches([{ key: null, value: Buffer.from('[]') }], Date.now()),
      },
    ]);
  running.child.kill('SIGSTOP');
  // The fetch under way is answered with the first, at the most.
  for (let count = 0; count < 3; count++) await send().then(() => sleep(200));
  await expire('overtaken.raw');
  await send();
  running.child.kill('SIGCONT');
  expect(await running.ended).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('of overtaken.raw, partition 0, but retention has removed all before 4'),
  });
});

test("a fire that format 1's scorer had yet to read alerts after the upgrade, once", async () => {
  const { runtime, worker, settled, read } = await clusterOn(servers, 'unread', { partitions: 1 });
  const counting = worker('ingest', 'aggregator', 'tracker');
  for (const longitude of [-122.8, -120.8])
    await runtime.submit(intakeOf(line(25, { latitude: 43.9, longitude, at: recently })));
  await counting.kill('SIGTERM');
  const [, second] = await read('fires');

  // As format 1 would have left it: no sightings, positions that name no topic, and a scorer past the first fire.
  await withAdmin(servers, (admin) => admin.deleteTopics({ topics: ['unread.sightings'] }));
  await withRedis(servers, async (redis) => {
    const key = '{unread}:control';
    for (const [field, value] of Object.entries(await redis.hgetall(key)))
      if (field.startsWith('position/'))
        await redis.hset(key, field, JSON.stringify({ ...JSON.parse(value), topic: undefined }));
    await redis.hset(key, 'position/scorer/0', JSON.stringify({ offset: 1, seen: [] }));
    await redis.hdel(key, 'first-unread-fire');
  });

  const upgraded = worker('all');
  await until(async () =>
    expect(await alertsAfter(runtime.state, 0, 9)).toMatchObject([{ fire_id: second.id }]),
  );
  await upgraded.kill('SIGTERM');
  worker('all');
  await runtime.submit(intakeOf(line(1)));
  await settled();
  expect((await read('sightings')).filter(({ fire }) => fire?.id === second.id)).toHaveLength(1);
});

test('a Redis that may evict keys is refused', async () => {
  const configure = (policy, bytes) =>
    withRedis(servers, (redis) => redis.config('SET', 'maxmemory-policy', policy, 'maxmemory', bytes));
  await configure('allkeys-lru', '1gb');
  const { status, stderr } = await emberline(['totals', ...servers.flags]);
  await configure('noeviction', 0);
  expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining('Set it to noeviction') });
});
