import { Registry, collectDefaultMetrics } from 'prom-client';
import { Member, type SingletonJob } from '../lib/runtime/cluster/member.js';
import { serveMonitoring } from '../lib/runtime/cluster/monitoring.js';
import { OutageError, withDeadline } from '../lib/runtime/cluster/retry.js';
import { PolledRuntime } from '../lib/runtime/cluster/polled.js';
import type { ClusterRuntime } from '../lib/runtime/cluster/runtime.js';
import { usesCluster } from '../lib/runtime/cluster/settings.js';
import { StageWorker } from '../lib/runtime/cluster/worker.js';
import { CountyDirectory } from '../lib/domain/counties/directory.js';
import { UsageError } from '../lib/support/errors.js';
import type { Log } from '../lib/support/log.js';
import { PipelineMetrics } from '../lib/runtime/metrics.js';
import type { Values } from '../lib/support/settings/setting.js';
import type { Clock } from '../lib/support/time.js';
import { normaliseRecords } from '../services/ingest/index.js';
import { parseSubscriptions, startDelivery } from '../services/notifier/index.js';
import { startPoller } from '../services/poller/index.js';
import { buildTopology } from './topology.js';
import type { workerSettings } from './settings.js';
import { openCluster } from './open-cluster.js';
import type { Opened } from './opened.js';
import { reloader, type ConfigSource } from './reload.js';
import { stopRequested } from './signals.js';

type Settings = Values<typeof workerSettings>;

/** Within the 10 s that Docker allows. What has not finished by then is taken over, as after a crash. */
const GRACE_MS = 8000;

/** Where `serve` is by default, and in the compose file. A link in an alert is of no use without an address. */
const USUAL_API_URL = 'http://127.0.0.1:8080';

/** A job can come and go, so its metrics are in `registry` only while it runs. */
function meteredJob(registry: Registry, start: (own: Registry) => ReturnType<SingletonJob>): SingletonJob {
  return async () => {
    const own = new Registry();
    const running = await start(own);
    const names = own.getMetricsAsArray().map(({ name }) => name);
    for (const name of names) registry.registerMetric(own.getSingleMetric(name)!);
    return {
      stop() {
        for (const name of names) registry.removeSingleMetric(name);
        return running.stop();
      },
    };
  };
}

/** Stands for the job of polling, which one process of the cluster has at a time. */
export function joinPollers(
  { cluster }: ClusterRuntime,
  settings: Pick<Settings, 'sessionSeconds'> & Parameters<typeof startPoller>[0]['settings'],
  { registry, log }: { registry: Registry; log: Log },
): Member {
  const runtime = new PolledRuntime(cluster);
  return new Member('poller', {
    cluster,
    sessionMs: settings.sessionSeconds * 1000,
    job: meteredJob(registry, (own) => startPoller({ runtime, settings, registry: own, log })),
  });
}

export async function stopMembers(members: readonly Member[]): Promise<void> {
  await withDeadline(Promise.all(members.map((member) => member.stop())), GRACE_MS).catch(() => undefined);
}

export async function startMembers(
  roles: readonly string[],
  { runtime, boundaries }: Opened<ClusterRuntime>,
  {
    settings,
    registry,
    log,
    clock = Date.now,
  }: { settings: Settings; registry: Registry; log: Log; clock?: Clock },
): Promise<Member[]> {
  const directory = new CountyDirectory(boundaries.shapes);
  // A worker on standby must not learn of a bad config only when it takes over.
  if (roles.includes('notifier')) await parseSubscriptions(settings, directory, log);
  const topology = await buildTopology(boundaries, settings, log);
  const shared = {
    cluster: runtime.cluster,
    metrics: new PipelineMetrics(registry),
    clock,
    sessionMs: settings.sessionSeconds * 1000,
    normalise: (records: unknown[], origin: string) =>
      normaliseRecords(records, {
        origin,
        now: clock(),
        dateOrder: settings.dateOrder,
        column: settings.column,
      }),
  };
  const delivery = meteredJob(registry, (own) =>
    startDelivery({ runtime, directory, settings, registry: own, log, clock }),
  );
  // The registrar comes with the scorer, so that a deployment which names its roles needs no further one.
  const stages = topology
    .filter(({ name }) => roles.includes(name === 'registrar' ? 'scorer' : name))
    .map(
      (node) => new StageWorker({ ...shared, node, job: node.name === 'notifier' ? delivery : undefined }),
    );
  return roles.includes('poller') ? [...stages, joinPollers(runtime, settings, { registry, log })] : stages;
}

/** Runs the roles until it is told to stop, or one of them cannot go on. */
export async function runWorker(
  roles: readonly string[],
  given: Settings,
  log: Log,
  source: ConfigSource<Settings>,
): Promise<void> {
  const settings = { ...given, publicUrl: given.publicUrl ?? USUAL_API_URL };
  if (!usesCluster(settings))
    throw new UsageError(
      'A worker needs --brokers and --redis-url. Without a cluster, use "emberline serve".',
    );
  const registry = new Registry();
  collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: 100 });
  let opened: Opened<ClusterRuntime> | undefined;
  let members: Member[] = [];
  let isStopping = false;
  const stopped = stopRequested().then(() => (isStopping = true));

  const monitoring = await serveMonitoring({
    host: settings.metricsHost,
    port: settings.metricsPort,
    registry,
    async checkReady() {
      const problem =
        members.length === 0 ? 'The worker is starting.' : members.find((one) => one.problem)?.problem;
      if (problem !== undefined) throw new Error(problem);
      await opened?.runtime.checkReady();
    },
  });
  const config = reloader(source, given, log);
  try {
    opened = await openCluster(settings, { log, registry }, () => !isStopping);
    members = await startMembers(roles, opened, { settings, registry, log });
    const directory = new CountyDirectory(opened.boundaries.shapes);
    config.follow(
      settings,
      async (next) => roles.includes('notifier') && parseSubscriptions(next, directory, log),
    );
    log.info(`Working as ${roles.join(', ')}. Metrics are at ${monitoring.url}/metrics`);
    await Promise.race([stopped, ...members.map(({ ended }) => ended)]);
    log.info('Stopping.');
  } catch (error) {
    if (!(isStopping && error instanceof OutageError)) throw error;
  } finally {
    await stopMembers(members);
    await opened?.runtime.close();
    monitoring.close();
    await config.stop();
  }
}
