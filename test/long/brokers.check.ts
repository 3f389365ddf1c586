// npm run check:brokers
import { expect, test } from 'vitest';
import { addReceipt, emptyReceipt } from '../../lib/runtime/stage.js';
import { isoOfMs } from '../../lib/support/time.js';
import { alertsAfter } from '../../services/notifier/index.js';
import { readSeason, stretchesOf } from '../lib/runtime/cluster/season.js';
import {
  GROUPS,
  answersOf,
  clusterOn,
  membersJoined,
  until,
  useOwnServers,
  withAdmin,
} from '../lib/runtime/cluster/support.js';
import { hasLocalServers } from '../servers/index.js';
import { needs, needsSharedData } from '../support/needs.js';
import { intakeOf, line } from '../support/rows.js';

needsSharedData();
needs(hasLocalServers(), 'three brokers need the servers that .ci/setup/cluster.sh installs');
const servers = useOwnServers({ brokerCount: 3 });

/** Waits until every replica is in sync and every partition is back with its first leader, so a strike hits work. */
const healed = () =>
  until(() =>
    withAdmin(servers, async (admin) => {
      const { topics } = await admin.fetchTopicMetadata({ topics: await admin.listTopics() });
      const partitions = topics.flatMap((topic) => topic.partitions);
      expect(
        partitions.filter(({ isr, leader, replicas }) => isr.length < 3 || leader !== replicas[0]),
      ).toEqual([]);
      expect(new Set(partitions.map(({ leader }) => leader)).size).toBe(3);
    }),
  );

test('with each of three brokers frozen and then killed, work resumes within a minute, and totals are exact', async () => {
  const { runtime, cluster, worker, read, settled } = await clusterOn(servers, 'three');
  const workers = [0, 1].map(() => worker('all', '--session-seconds', '10'));
  const { rows, embedded, receipt: expected } = await readSeason(servers);
  const stretches = stretchesOf(rows, 6);
  const receipt = emptyReceipt();
  const openings = async ({ state }) =>
    (await alertsAfter(state, 0, 1000)).filter(({ kind }) => kind === 'large-fire').map(({ id }) => id);

  /**
   * Strikes as ingest commits the first rows of a stretch. Gives the seconds until the rest, which goes through every
   * raw partition, is counted, and a made-up large fire after it has its alert in the log.
   */
  async function secondsAfter(strike) {
    await healed();
    await membersJoined(
      servers,
      GROUPS.map((group) => `three.${group}`),
      2,
    );
    const fire = line(25, {
      latitude: 39,
      longitude: -118 + stretches.length,
      at: isoOfMs(Date.now() - 3_600_000),
    });
    addReceipt(expected, await embedded.submit(intakeOf(fire)));
    const struck = new Promise((resolve) => {
      const stop = cluster.store.on('ingest', () => (stop(), resolve(performance.now()), strike()));
    });
    const stretch = stretches.shift();
    expect(stretch.length).toBeGreaterThan(6);
    const since = async () => Math.round((performance.now() - (await struck)) / 1000);
    const counted = [];
    for (const intake of [...stretch, intakeOf(fire)]) {
      addReceipt(receipt, await runtime.submit(intake));
      counted.push(await since());
    }
    console.log(`Submissions were counted ${counted.join(', ')} s after the strike.`);
    await until(async () => expect(await openings(runtime)).toEqual(await openings(embedded)));
    return since();
  }

  const seconds = [];
  for (const broker of servers.kafka) {
    const frozen = await secondsAfter(broker.freeze);
    await broker.thaw();
    const killed = await secondsAfter(broker.kill);
    await broker.start();
    seconds.push({ frozen, killed });
    console.log(
      `Broker ${seconds.length}: back at work ${frozen} s after its freeze, and ${killed} s after its kill.`,
    );
  }

  await healed();
  await settled();
  expect(receipt).toEqual(expected);
  expect(await answersOf(runtime.state)).toEqual(await answersOf(embedded.state));
  expect(await openings(runtime)).toHaveLength(6);
  expect(await read('dead-letters')).toEqual([]);
  for (const { child } of workers) expect(child.exitCode).toBeNull();
  expect(Math.max(...seconds.flatMap(Object.values))).toBeLessThan(60);
}, 1_800_000);
