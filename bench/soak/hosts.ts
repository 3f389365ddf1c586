// The two runtimes, each started and stopped as a service would, but on a simulated clock.
import { setTimeout as sleep } from 'node:timers/promises';
import { Registry } from 'prom-client';
import { openCluster } from '../../app/open-cluster.js';
import { openEmbedded } from '../../app/open-runtime.js';
import { workerSettings } from '../../app/settings.js';
import { startMembers, stopMembers } from '../../app/worker.js';
import type { Cluster } from '../../lib/runtime/cluster/cluster.js';
import { PolledRuntime } from '../../lib/runtime/cluster/polled.js';
import { lagOfStages } from '../../lib/runtime/cluster/progress.js';
import type { Runtime } from '../../lib/runtime/runtime.js';
import { silentLog as log } from '../../lib/support/log.js';
import { defaultsOf } from '../../lib/support/settings/resolve.js';
import type { Clock } from '../../lib/support/time.js';
import type { Servers } from '../../test/servers/index.js';

export interface Running {
  runtime: Runtime;
  /** Resolves once the stages have done all that is due. */
  settle(): Promise<void>;
  stop(): Promise<void>;
}

/** Each start finds what the last one stored. */
export type Host = (clock: Clock) => Promise<Running>;

const defaults = defaultsOf(workerSettings);

/** Without a folder, it can be started only once. */
export const embeddedHost =
  (folder?: string): Host =>
  async (clock) => {
    const { runtime } = await openEmbedded(folder, defaults, { log, clock });
    return { runtime, settle: () => runtime.tick(), stop: () => runtime.close() };
  };

const ROLES = ['ingest', 'aggregator', 'tracker', 'scorer', 'notifier'];
const PARTITIONS = 2;

async function isIdle(cluster: Cluster): Promise<boolean> {
  const lags = await lagOfStages(cluster);
  const outboxes = lags.flatMap(([stage]) =>
    Array.from({ length: PARTITIONS }, (_, at) => `outbox/${stage}/${at}`),
  );
  return lags.every(([, lag]) => lag === 0) && !(await cluster.store.control(outboxes)).some(Boolean);
}

export const clusterHost =
  ({ brokers, redisUrl, registryUrl }: Servers, prefix: string): Host =>
  async (clock) => {
    const settings = {
      ...defaults,
      brokers: brokers.split(','),
      redisUrl,
      registryUrl,
      prefix,
      partitions: PARTITIONS,
      receiptSeconds: 300,
    };
    const opened = await openCluster(settings, { log }, () => true);
    const { cluster } = opened.runtime;
    const members = await startMembers(ROLES, opened, { settings, registry: new Registry(), log, clock });
    let failure: Error | undefined;
    for (const { ended } of members) ended.catch((error: Error) => (failure = error));
    return {
      runtime: new PolledRuntime(cluster),
      async settle() {
        // Twice, since a message can pass from one stage to the next between two readings.
        while (!((await isIdle(cluster)) && (await isIdle(cluster)))) {
          if (failure) throw failure;
          await sleep(10);
        }
      },
      async stop() {
        await stopMembers(members);
        await opened.runtime.close();
      },
    };
  };
