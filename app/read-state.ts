import { usesCluster } from '../lib/runtime/cluster/settings.js';
import type { Log } from '../lib/support/log.js';
import type { Values } from '../lib/support/settings/setting.js';
import { hasData } from '../lib/runtime/store/folder.js';
import { MemoryStore } from '../lib/runtime/store/memory.js';
import { stateReader, type StateReader } from '../lib/runtime/store/table.js';
import type { stateSettings } from './settings.js';
import { openToRead } from './upgrades.js';

export { backUp } from '../lib/runtime/store/backup.js';

/** Lends `work` the stored state, which a running service may be writing to meanwhile. */
export async function readState<Result>(
  settings: Values<typeof stateSettings>,
  log: Log,
  work: (state: StateReader) => Promise<Result>,
): Promise<Result> {
  if (usesCluster(settings)) {
    const { readCluster } = await import('../lib/runtime/cluster/read.js');
    return readCluster(settings, log, work);
  }
  const { data } = settings;
  const exists = hasData(data);
  if (!exists)
    log.warn(
      `${data} holds no data. Load some with "emberline backfill", or name another folder with --data.`,
    );
  const store = exists ? await openToRead(data, log) : new MemoryStore();
  try {
    return await work(stateReader(store));
  } finally {
    await store.close();
  }
}
