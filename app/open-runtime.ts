import { SHIPPED_ID, type Boundaries } from '../lib/domain/counties/boundaries.js';
import { usesCluster } from '../lib/runtime/cluster/settings.js';
import { boundariesFor } from '../lib/runtime/pinned-boundaries.js';
import { GuestRuntime } from '../lib/runtime/embedded/guest.js';
import { EmbeddedRuntime } from '../lib/runtime/embedded/runtime.js';
import { ThreadedRuntime } from '../lib/runtime/embedded/threaded.js';
import type { Values } from '../lib/support/settings/setting.js';
import { FolderStore, hasData } from '../lib/runtime/store/folder.js';
import { MemoryStore } from '../lib/runtime/store/memory.js';
import { readServiceAddress, type ServiceAddress } from '../lib/runtime/store/service-address.js';
import { stateReader } from '../lib/runtime/store/table.js';
import { EmberlineError, InputError } from '../lib/support/errors.js';
import type { Log } from '../lib/support/log.js';
import { Thread } from '../lib/support/thread.js';
import type { OpenOptions, Opened } from './opened.js';
import { buildTopology } from './topology.js';
import { topologySettings, type writerSettings } from './settings.js';
import { openToRead, openUpgraded } from './upgrades.js';

export type RuntimeSettings = Omit<Values<typeof writerSettings & typeof topologySettings>, 'data'> & {
  data?: string;
};

/** Room for all of one batch's short-lived objects. */
const BACKFILL_YOUNG_MB = 192;

/** What a thread builds its topology from. */
export interface TopologyData {
  /** Absent for the shipped ones: a thread reads those itself, and copying them would hold up this one. */
  boundaries?: Boundaries;
  settings: Values<typeof topologySettings>;
}

export function topologyData(boundaries: Boundaries, settings: TopologyData['settings']): TopologyData {
  const needed = Object.entries(settings).filter(([key]) => key in topologySettings);
  return {
    boundaries: boundaries.id === SHIPPED_ID ? undefined : boundaries,
    settings: Object.fromEntries(needed) as typeof settings,
  };
}

/** Without a folder, nothing outlives the process. */
export async function openEmbedded(
  folder: string | undefined,
  settings: Values<typeof topologySettings>,
  options: OpenOptions,
): Promise<Opened<EmbeddedRuntime>> {
  const store =
    folder === undefined ? new MemoryStore() : await openUpgraded(folder, options.log, options.clock?.());
  try {
    const boundaries = await boundariesFor(stateReader(store), settings.counties);
    const topology = await buildTopology(boundaries, settings, options.log);
    if (!(options.threads && folder && store instanceof FolderStore))
      return { runtime: new EmbeddedRuntime(topology, store, options), boundaries };
    const data = (): TopologyData & { folder: string } => ({ folder, ...topologyData(boundaries, settings) });
    // A service's threads live as long as it does, so they are spared the memory that speeds up a backfill.
    const thread = { workerData: data, youngMb: options.alone ? undefined : BACKFILL_YOUNG_MB };
    return {
      runtime: new ThreadedRuntime(topology, store, () => new Thread('app/stage-thread.js', thread), options),
      boundaries,
    };
  } catch (error) {
    await store.close();
    throw error;
  }
}

/** A folder that is only read here. With an `address`, rows go to the service that holds it. */
export async function openAsGuest(
  folder: string,
  log: Log,
  counties?: string,
  address?: ServiceAddress,
): Promise<Opened> {
  if (!hasData(folder)) throw new InputError(`${folder} holds no data.`);
  const runtime = new GuestRuntime(folder, await openToRead(folder, log), address);
  try {
    const boundaries = await boundariesFor(runtime.state, counties);
    if (address && counties !== undefined && boundaries.id !== address.boundaries)
      throw new EmberlineError(
        'other_boundaries',
        `The service that holds ${folder} uses other boundaries than ${counties}.`,
      );
    return { runtime, boundaries };
  } catch (error) {
    await runtime.close();
    throw error;
  }
}

async function openFolder(folder: string, settings: RuntimeSettings, options: OpenOptions): Promise<Opened> {
  try {
    return await openEmbedded(folder, settings, options);
  } catch (error) {
    const isHeld = error instanceof EmberlineError && error.code === 'second_writer';
    const address = isHeld && !options.alone ? readServiceAddress(folder) : undefined;
    if (!address) throw error;
    options.log.info(`The service at ${address.url} holds ${folder}, so changes go by way of it.`);
    return openAsGuest(folder, options.log, settings.counties, address);
  }
}

/** The runtime that the settings ask for. */
export async function openRuntime(settings: RuntimeSettings, options: OpenOptions): Promise<Opened> {
  const { data } = settings;
  if (!usesCluster(settings))
    return data === undefined
      ? openEmbedded(undefined, settings, options)
      : openFolder(data, settings, options);
  const { openCluster } = await import('./open-cluster.js');
  return openCluster(settings, options);
}
