import { setTimeout as sleep } from 'node:timers/promises';
import { Registry } from 'prom-client';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { openCluster } from '../../../../app/open-cluster.js';
import { startMembers, stopMembers } from '../../../../app/worker.js';
import { KafkaClient } from '../../../../lib/runtime/cluster/kafka/client.js';
import { Outbox } from '../../../../lib/runtime/cluster/outbox.js';
import { PolledRuntime } from '../../../../lib/runtime/cluster/polled.js';
import { Task } from '../../../../lib/runtime/cluster/task.js';
import { inputOf } from '../../../../lib/runtime/cluster/topics.js';
import { silentLog as log } from '../../../../lib/support/log.js';
import { PipelineMetrics } from '../../../../lib/runtime/metrics.js';
import { jsonTable } from '../../../../lib/runtime/store/table.js';
import { shippedBoundaries } from '../../../../lib/formats/read/shipped-boundaries.js';
import { ingest } from '../../../../services/ingest/index.js';
import { aggregator } from '../../../../services/aggregator/index.js';
import { CONTRACT_SETTINGS, runtimeContract } from '../contract/suite.js';
import { totalsOf } from '../../../support/embedded.js';
import { intakeOf, line } from '../../../support/rows.js';
import { clusterOn, hasServers, settingsFor, useServers } from './support.js';

const servers = useServers();

describe('the contract', () => {
  runtimeContract(async () => {
    if (!hasServers) return {};
    const settings = { ...settingsFor(servers, 'contract'), ...CONTRACT_SETTINGS };
    const opened = await openCluster(settings, { log });
    const roles = ['ingest', 'aggregator', 'tracker', 'scorer', 'notifier'];
    const start = () => startMembers(roles, opened, { settings, log, registry: new Registry() });
    const members = [...(await start()), ...(await start())];
    return { runtime: opened.runtime, close: () => stopMembers(members).then(() => opened.runtime.close()) };
  });

  test('the rows that every poll repeats go to Kafka once, and a failed poll is not remembered', async () => {
    const { cluster, read } = await clusterOn(servers, 'contract');
    const polled = new PolledRuntime(cluster);
    const poll = (count) => polled.submit(intakeOf(line(count, { latitude: 45.2, longitude: -100.2 })));
    cluster.kafka.send = () => Promise.reject(new Error('away'));
    await expect(poll(3)).rejects.toThrow('away');
    delete cluster.kafka.send;
    expect(await poll(3)).toMatchObject({ read: 3, accepted: 3 });
    expect(await poll(4)).toMatchObject({ read: 4, accepted: 1, duplicate: 3 });
    const sent = (await read('raw')).flatMap(({ detections }) => detections);
    expect(sent.filter(({ longitude }) => longitude === -100.2)).toHaveLength(4);
  });

  test("a poll is done only once the tracker's sightings of it are in Kafka", async () => {
    const { cluster, read } = await clusterOn(servers, 'contract');
    const { send } = KafkaClient.prototype;
    const slow = vi.spyOn(KafkaClient.prototype, 'send').mockImplementation(async function (parcels) {
      if (parcels.some(({ topic }) => topic.endsWith('sightings'))) await sleep(500);
      return send.call(this, parcels);
    });
    onTestFinished(() => slow.mockRestore());
    const before = (await read('sightings')).length;
    const at = new Date(Date.now() - 3_600_000).toISOString();
    await new PolledRuntime(cluster).submit(intakeOf(line(2, { latitude: 44.2, longitude: -101.2, at })));
    expect(await read('sightings')).toHaveLength(before + 1);
  });
});

test('updates from several processes lose nothing', async () => {
  const counters = jsonTable('counter', 1);
  const clusters = [
    await clusterOn(servers, 'updates', { partitions: 1 }),
    await clusterOn(servers, 'updates'),
  ];
  const add = async (state) => state.put(counters, 'n', ((await state.get(counters, 'n')) ?? 0) + 1);
  await Promise.all(clusters.flatMap(({ runtime }) => Array.from({ length: 25 }, () => runtime.update(add))));
  expect(await clusters[0].runtime.state.get(counters, 'n')).toBe(50);
});

describe('a task', () => {
  /** An aggregator's task, driven by hand, and a fetch of one message with three rows. */
  async function byHand(prefix) {
    const { cluster, runtime, read, recordAt } = await clusterOn(servers, prefix, { partitions: 1 });
    const node = { name: 'aggregator', from: 'detections', partition: 'county', stage: aggregator() };
    const registry = new Registry();
    const options = {
      cluster,
      node,
      topic: inputOf(node),
      metrics: new PipelineMetrics(registry),
      clock: Date.now,
    };
    const outbox = new Outbox(cluster, 'sender');
    outbox.add({ detections: intakeOf(line(3, { geoid: '06065' })).detections });
    await cluster.kafka.send(outbox.take(Date.now()));
    const record = await recordAt('detections', 0);
    const fetchAt = (offset) => ({ from: offset, next: offset + 1, records: [{ ...record, offset }] });
    return { cluster, runtime, read, registry, fetchAt, claim: () => Task.claim(options, 0, 0) };
  }

  test('that another has claimed changes nothing and sends nothing', async () => {
    const { runtime, read, claim, fetchAt } = await byHand('fenced');
    const stale = await claim();
    await claim();
    await expect(stale.consume(fetchAt(0))).rejects.toThrow('Redis refused a stale commit');
    expect(await totalsOf(runtime.state)).toEqual([]);
    expect(await read('county-totals')).toEqual([]);
    expect((await claim()).offset).toBe(0);
  });

  test('that dies between its commit and Kafka has its output sent by the next, once', async () => {
    const { cluster, read, claim, fetchAt } = await byHand('outbox');
    const dying = await claim();
    cluster.kafka.send = () => Promise.reject(new Error('killed'));
    await expect(dying.consume(fetchAt(0))).rejects.toThrow('killed');
    delete cluster.kafka.send;
    expect(await read('county-totals')).toEqual([]);
    expect((await claim()).offset).toBe(1);
    await claim();
    expect(await read('county-totals')).toMatchObject([{ geoid: '06065', detections: 3 }]);
  });

  test("of ingest sends other producers' rows before it commits, so a death on either side loses none", async () => {
    const { cluster, read } = await clusterOn(servers, 'direct', { partitions: 1 });
    const node = { name: 'ingest', from: 'raw', partition: 'any', stage: ingest(shippedBoundaries()) };
    const metrics = new PipelineMetrics(new Registry());
    const normalise = () => intakeOf(line(3, { geoid: '06065' }));
    const options = { cluster, node, topic: inputOf(node), metrics, normalise, clock: Date.now };
    const claim = () => Task.claim(options, 0, 0);
    const consume = (task) => {
      const { offset } = task;
      return task.consume({
        from: offset,
        next: offset + 1,
        records: [{ offset, value: Buffer.from('{}') }],
      });
    };
    // The first batch stores the boundaries, and so goes by way of the outbox.
    await consume(await claim());

    for (const [server, call, messages] of [
      [cluster.kafka, 'send', 1],
      [cluster.store, 'commit', 2],
    ]) {
      const dying = await claim();
      const working = server[call].bind(server);
      server[call] = (...args) =>
        call === 'commit' && !args[1].control ? working(...args) : Promise.reject(new Error('killed'));
      await expect(consume(dying)).rejects.toThrow('killed');
      delete server[call];
      expect(await cluster.store.hasUnsent('ingest/0')).toBe(false);
      expect((await claim()).offset).toBe(1);
      expect(await read('detections')).toHaveLength(messages);
    }
    await consume(await claim());
    expect((await claim()).offset).toBe(2);
  });

  test('passes over a message that was sent twice, even after a takeover', async () => {
    const { registry, claim, fetchAt } = await byHand('repeats');
    await (await claim()).consume(fetchAt(0));
    const next = await claim();
    await next.consume(fetchAt(1));
    expect(next.offset).toBe(2);
    expect(await registry.metrics()).toMatch(/outcome="accepted"} 3\n.*outcome="duplicate"} 0\n/);
  });
});
