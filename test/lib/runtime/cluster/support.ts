import { Redis } from 'ioredis';
import kafkajs from 'kafkajs';
import { afterAll, beforeAll, inject, onTestFinished, vi } from 'vitest';
import { workerSettings } from '../../../../app/settings.js';
import { openCluster } from '../../../../app/open-cluster.js';
import { lagOfStages } from '../../../../lib/runtime/cluster/progress.js';
import { READ_TOPICS } from '../../../../lib/runtime/cluster/topics.js';
import { silentLog } from '../../../../lib/support/log.js';
import { defaultsOf } from '../../../../lib/support/settings/resolve.js';
import { canStartServers, startServers } from '../../../servers/index.js';
import { localFeedsOnly, start } from '../../../support/cli.js';
import { firesOf, totalsOf } from '../../../support/embedded.js';
import { needs } from '../../../support/needs.js';

/** Only a failing test waits this long. */
export const TIMEOUT_MS = 240_000;
vi.setConfig({ testTimeout: 2 * TIMEOUT_MS, hookTimeout: TIMEOUT_MS });

export const until = (check) => vi.waitFor(check, { timeout: TIMEOUT_MS / 2, interval: 200 });

export const GROUPS = READ_TOPICS.map(({ reader }) => reader);

export const hasServers = canStartServers();

const needsServers = () =>
  needs(hasServers, 'there is no Kafka, Redis and registry: run .ci/setup/cluster.sh, or start Docker');

/** The addresses of the servers that test files share. */
export function useServers() {
  needsServers();
  return inject('servers') ?? {};
}

/** Servers that the tests of one file may kill. The object is filled in before the first. */
export function useOwnServers(options) {
  needsServers();
  const servers = {};
  if (hasServers) beforeAll(async () => void Object.assign(servers, await startServers(options)));
  afterAll(() => servers.remove?.());
  return servers;
}

export const settingsFor = ({ brokers, redisUrl, registryUrl }, prefix) => ({
  ...defaultsOf(workerSettings),
  brokers: brokers.split(','),
  redisUrl,
  registryUrl,
  prefix,
  alertRule: 'pixels',
  receiptSeconds: TIMEOUT_MS / 2000,
});

/** Starts `emberline worker`. Unless `args` names a local feed, it polls nothing. */
export function startWorker(args) {
  const poll = localFeedsOnly(args);
  const running = start(['worker', '--metrics-port', '0', '--session-seconds', '4', ...poll, ...args], {
    env: { EMBERLINE_ALERT_RULE: 'pixels' },
  });
  const logged = (pattern) =>
    new Promise((resolve, reject) => {
      const look = () => pattern.test(running.output.stderr) && resolve(pattern.exec(running.output.stderr));
      running.child.stderr.on('data', look);
      look();
      running.ended.then(({ stderr }) =>
        reject(new Error(`The worker ended without ${pattern}:\n${stderr}`)),
      );
    });
  const get = async (path) => fetch((await logged(/Metrics are at (\S+)\/metrics/))[1] + path);
  const metric = async (series) => {
    const lines = (await (await get('/metrics')).text()).split('\n');
    return Number(lines.find((line) => line.startsWith(`${series} `))?.slice(series.length));
  };
  return { ...running, logged, get, metric };
}

/** A cluster of its own for the current test, with no workers yet. */
export async function clusterOn(servers, prefix, overrides = {}) {
  const settings = { ...settingsFor(servers, prefix), ...overrides };
  const { runtime } = await openCluster(settings, { log: silentLog }, () => true);
  const { cluster } = runtime;
  onTestFinished(() => runtime.close());
  const flags = [...servers.flags, '--prefix', prefix];
  const ends = (topic) => cluster.kafka.edgeOffsets(`${prefix}.${topic}`, 'end');

  const recordAt = async (topic, offset) =>
    (await cluster.kafka.read(`${prefix}.${topic}`, 0, offset).next()).value;
  return {
    recordAt,
    runtime,
    cluster,
    flags,
    ends,
    worker: (...args) => startWorker([...args, ...flags]),

    /** Waits until each stage in turn has read everything, and its output is in Kafka. */
    settled: () =>
      until(async () => {
        for (let stage = 0; stage < READ_TOPICS.length; stage++) {
          const [name, lag] = (await lagOfStages(cluster))[stage];
          const outboxes = await cluster.store.control(
            [0, 1, 2, 3, 4, 5].map((at) => `outbox/${name}/${at}`),
          );
          if (lag > 0 || outboxes.some(Boolean)) throw new Error(`${name} is still working`);
        }
        await runtime.checkReady();
      }),

    /** Every message of one of Emberline's topics, decoded, a partition at a time. */
    async read(topic) {
      const values = [];
      const { kafka, schemas } = cluster;
      for (const partition of (await ends(topic)).keys()) {
        for await (const { value } of kafka.read(`${prefix}.${topic}`, partition, 0))
          values.push(schemas.decode(value, schemas.knownType(value) ?? (await schemas.fetchType(value))));
      }
      return values;
    },
  };
}

export async function withAdmin(servers, work) {
  const admin = new kafkajs.Kafka({
    brokers: servers.brokers.split(','),
    logLevel: kafkajs.logLevel.NOTHING,
  }).admin({ retry: { retries: 8 } });
  await admin.connect();
  return work(admin).finally(() => admin.disconnect());
}

export async function withRedis({ redisUrl }, work) {
  const redis = new Redis(redisUrl);
  return work(redis).finally(() => redis.disconnect());
}

/** Waits until each of the groups has this many members, and has shared out its partitions. */
export const membersJoined = (servers, groups, count) =>
  until(() =>
    withAdmin(servers, async (admin) => {
      const unsettled = (await admin.describeGroups(groups)).groups.find(
        ({ state, members }) => state !== 'Stable' || members.length !== count,
      );
      if (unsettled) throw new Error(`${unsettled.groupId} has ${unsettled.members.length} members`);
    }),
  );

/** Every total by day and satellite, and every fire with its id and all of its passes. */
export async function answersOf(state) {
  return {
    byDay: await totalsOf(state, { by: 'day', satellite: 'all' }),
    bySatellite: await totalsOf(state, { by: 'satellite', satellite: 'all' }),
    fires: (await firesOf(state)).map((found) => JSON.stringify(found)).sort(),
  };
}

/** Registers a schema as another producer would, and gives its id. */
export async function registerSchema({ registryUrl }, subject, schema) {
  const response = await fetch(`${registryUrl}/subjects/${subject}/versions`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ schema: JSON.stringify(schema) }),
  });
  return (await response.json()).id;
}
