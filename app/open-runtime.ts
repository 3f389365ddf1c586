import { usesCluster } from '../lib/runtime/cluster/settings.js';
import { boundariesFor } from '../lib/runtime/pinned-boundaries.js';
import { EmbeddedRuntime } from '../lib/runtime/embedded/runtime.js';
import { ThreadedRuntime } from '../lib/runtime/embedded/threaded.js';
import type { Values } from '../lib/support/settings/setting.js';
import { FolderStore } from '../lib/runtime/store/folder.js';
import { MemoryStore } from '../lib/runtime/store/memory.js';
import { stateReader } from '../lib/runtime/store/table.js';
import { Thread } from '../lib/support/thread.js';
import type { OpenOptions, Opened } from './opened.js';
import { buildTopology } from './topology.js';
import { topologySettings, type writerSettings } from './settings.js';
import type { StageThreadData } from './stage-thread.js';

export type RuntimeSettings = Values<typeof writerSettings & typeof topologySettings>;

/** Without a folder, nothing outlives the process. */
export async function openEmbedded(
  folder: string | undefined,
  settings: Values<typeof topologySettings>,
  options: OpenOptions,
): Promise<Opened<EmbeddedRuntime>> {
  const store = folder === undefined ? new MemoryStore() : await FolderStore.openToWrite(folder);
  try {
    const boundaries = await boundariesFor(stateReader(store), settings.counties);
    const topology = await buildTopology(boundaries, settings, options.log);
    if (!(options.threads && folder && store instanceof FolderStore))
      return { runtime: new EmbeddedRuntime(topology, store, options), boundaries };
    const data = (): StageThreadData => {
      const needed = Object.entries(settings).filter(([key]) => key in topologySettings);
      return { folder, boundaries, settings: Object.fromEntries(needed) as typeof settings };
    };
    return {
      runtime: new ThreadedRuntime(topology, store, () => new Thread('app/stage-thread.js', data), options),
      boundaries,
    };
  } catch (error) {
    await store.close();
    throw error;
  }
}

/** The runtime that the settings ask for. */
export async function openRuntime(settings: RuntimeSettings, options: OpenOptions): Promise<Opened> {
  if (!usesCluster(settings)) return openEmbedded(settings.data, settings, options);
  const { openCluster } = await import('./open-cluster.js');
  return openCluster(settings, options);
}
