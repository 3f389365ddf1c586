import { loadModel, shippedModelPath } from '../lib/ml/models/index.js';
import { boundariesFor } from '../lib/runtime/pinned-boundaries.js';
import { noteCountedMonths } from '../lib/runtime/row-counts.js';
import { FolderStore, isOutdated } from '../lib/runtime/store/folder.js';
import { transact } from '../lib/runtime/store/transaction.js';
import { upgrade, type Upgrade } from '../lib/runtime/upgrade.js';
import { EmberlineError, UnavailableError } from '../lib/support/errors.js';
import type { Log } from '../lib/support/log.js';
import { daysIntoBlocks, earlierPasses } from '../services/aggregator/index.js';
import { MODEL_NAME, extrasOf, locatorOf, wildfiresUpgrade } from '../services/scorer/index.js';
import { tilesIntoSlots } from '../services/tracker/index.js';

/** What a store of format 1 or 2 goes through when it is first opened, in this order. */
export const UPGRADES: readonly Upgrade[] = [
  noteCountedMonths,
  // Format 1's fires get their rows from the counties' records, so those move afterwards.
  tilesIntoSlots(earlierPasses),
  daysIntoBlocks,
  wildfiresUpgrade(async (state) => ({
    locate: locatorOf(await boundariesFor(state)),
    knownHeat: extrasOf(loadModel(shippedModelPath(MODEL_NAME))),
  })),
];

/** Opens a data folder to write, and brings it up to date. */
export async function openUpgraded(folder: string, log: Log, now?: number): Promise<FolderStore> {
  const store = await FolderStore.openToWrite(folder);
  try {
    await upgrade(
      {
        beginUpgrade: async () => isOutdated(folder),
        endUpgrade: async () => store.markUpToDate(),
        update: (work) => transact(store, work),
      },
      UPGRADES,
      log,
      now,
    );
    return store;
  } catch (error) {
    await store.close();
    throw error;
  }
}

/** Opens a data folder to read. One of an earlier format is upgraded first, for which it must be free. */
export async function openToRead(folder: string, log: Log): Promise<FolderStore> {
  try {
    if (isOutdated(folder)) await (await openUpgraded(folder, log)).close();
  } catch (error) {
    if (!(error instanceof EmberlineError && error.code === 'second_writer')) throw error;
    throw new UnavailableError(
      'outdated_format',
      `${folder} is of an earlier format, and another process holds it. If that one is upgrading it, wait. ` +
        'If it is an earlier Emberline, stop it.',
    );
  }
  return FolderStore.openToRead(folder);
}
