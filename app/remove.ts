import { usesCluster } from '../lib/runtime/cluster/settings.js';
import { boundariesFor } from '../lib/runtime/pinned-boundaries.js';
import { acquisitionMinute } from '../lib/runtime/sorter.js';
import { hasData } from '../lib/runtime/store/folder.js';
import { InputError } from '../lib/support/errors.js';
import { progressOf, type Log } from '../lib/support/log.js';
import type { Values } from '../lib/support/settings/setting.js';
import {
  pretendToRemove,
  removalWarnings,
  removeFrom,
  removeRows,
  sortLoad,
  type Removal,
  type Remover,
} from '../services/ingest/index.js';
import { intakesOf, type LoadPlan } from './load.js';
import { openRuntime } from './open-runtime.js';
import { readState } from './read-state.js';
import type { readSettings, removeSettings, stateSettings } from './settings.js';

/** Reads the files as a load would, to their end, before any row is taken out. */
export async function removeFiles(
  remover: Remover,
  paths: LoadPlan['paths'],
  settings: Values<typeof readSettings>,
  log: Log,
): Promise<Removal> {
  const intakes = intakesOf(paths, {
    ...settings,
    now: Date.now(),
    warn: (message) => log.warn(message),
  });
  let rejected = 0;
  const { rows, unkept, batches } = await sortLoad(intakes, acquisitionMinute, async ({ rejections }) => {
    const [{ origin, line, reason }] = rejections;
    log.warn(
      `Some rows cannot be read, and are passed over. The first is ${origin}, line ${line}: ${reason}`,
    );
    rejected += rejections.length;
  });
  const bar = progressOf('Removing', log);
  const removal = await removeRows(remover, batches, rejected + unkept, (done) =>
    bar.update(done / rows),
  ).finally(() => bar.stop());
  for (const warning of removalWarnings(removal)) log.warn(warning);
  return removal;
}

/** A misspelt folder must not be created, and reported as having nothing to change. */
export function requireData(settings: Values<typeof stateSettings>): void {
  if (!usesCluster(settings) && !hasData(settings.data))
    throw new InputError(`${settings.data} holds no data. Name another folder with --data.`);
}

export async function remove(
  paths: string[],
  settings: Values<typeof removeSettings> & { dryRun: boolean },
  log: Log,
): Promise<Removal> {
  requireData(settings);
  if (settings.dryRun) {
    return readState(settings, log, async (state) =>
      removeFiles(
        pretendToRemove(state, await boundariesFor(state, settings.counties)),
        paths,
        settings,
        log,
      ),
    );
  }
  const { runtime } = await openRuntime(settings, { log });
  try {
    return await removeFiles(removeFrom(runtime), paths, settings, log);
  } finally {
    await runtime.close();
  }
}
