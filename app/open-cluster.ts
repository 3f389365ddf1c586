import { Cluster } from '../lib/runtime/cluster/cluster.js';
import { Retrier } from '../lib/runtime/cluster/retry.js';
import { ClusterRuntime } from '../lib/runtime/cluster/runtime.js';
import type { WriterSettings } from '../lib/runtime/cluster/settings.js';
import { boundariesFor, pinBoundaries } from '../lib/runtime/pinned-boundaries.js';
import { stateReader } from '../lib/runtime/store/table.js';
import type { OpenOptions, Opened } from './opened.js';
import { UPGRADES } from './upgrades.js';

/** Connects, and makes what is missing. While `keepTrying` holds, it waits for servers that are away. */
export async function openCluster(
  settings: WriterSettings & { counties?: string },
  { log, registry }: OpenOptions,
  keepTrying = (): boolean => false,
): Promise<Opened<ClusterRuntime>> {
  const cluster = new Cluster(settings, log, UPGRADES);
  const runtime = new ClusterRuntime(cluster);
  try {
    const boundaries = await new Retrier('Starting up', log).retry(async () => {
      await cluster.prepare();
      const boundaries = await boundariesFor(stateReader(cluster.store), settings.counties);
      // Ingest would pin them too, but by then two workers could have started with different ones.
      await runtime.update((state) => pinBoundaries(state, boundaries));
      return boundaries;
    }, keepTrying);
    if (registry) runtime.registerMetrics(registry);
    return { runtime, boundaries };
  } catch (error) {
    await runtime.close();
    throw error;
  }
}
