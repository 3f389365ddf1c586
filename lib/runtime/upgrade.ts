// Brings a store of an earlier format up to date, a slice at a time. Each slice commits together with the place that
// it reached, so a killed upgrade goes on from there, and several processes of a cluster can share one.
import { progressOf, type Log, type Progress } from '../support/log.js';
import { jsonTable } from './store/table.js';
import type { State } from './store/transaction.js';

export interface UpgradeContext {
  state: State;
  /** Milliseconds since 1970. */
  now: number;
  /** In a cluster, how many partitions the counties are spread over. */
  countyPartitions?: number;
}

/** One step of an upgrade. It also runs on a Redis that is new, so it must do no harm where nothing is old. */
export interface Upgrade {
  /** Is stored, and so never changes. */
  name: string;
  /** What the user is shown. */
  label: string;
  /**
   * Does a bounded part of the work, from the `cursor` that the last slice gave, or from '' at first. Returns the
   * next cursor, with the share that is done from 0 to 1, or nothing at the end.
   */
  slice(cursor: string, context: UpgradeContext): Promise<{ cursor: string; done: number } | undefined>;
}

/** What an upgrade needs of a data folder or of Redis. */
export interface Upgradable {
  /** False for a store that is up to date. Any other is from now on refused by earlier versions. */
  beginUpgrade(): Promise<boolean>;
  endUpgrade(): Promise<void>;
  /** Commits what `work` changes, as `Runtime.update` does. */
  update<Result>(work: (state: State) => Promise<Result>): Promise<Result>;
  countyPartitions?: number;
}

/** By step: where it goes on, or null once it has ended. */
const cursors = jsonTable<string | null>('upgrade', 1);

async function runStep(store: Upgradable, step: Upgrade, log: Log, now: number): Promise<void> {
  let bar: Progress | undefined;
  try {
    for (;;) {
      const next = await store.update(async (state) => {
        const cursor = await state.get(cursors, step.name);
        if (cursor === null) return undefined;
        const { countyPartitions } = store;
        const reached = await step.slice(cursor ?? '', { state, now, countyPartitions });
        state.put(cursors, step.name, reached?.cursor ?? null);
        return reached;
      });
      if (!next) return;
      if (!bar) log.info(`Upgrading the stored data: ${step.label}. This is safe to interrupt.`);
      (bar ??= progressOf('Upgrading', log)).update(next.done);
    }
  } finally {
    bar?.stop();
  }
}

/** Runs the steps that the store still needs, in their order. No stage may run on it meanwhile. */
export async function upgrade(
  store: Upgradable,
  steps: readonly Upgrade[],
  log: Log,
  now = Date.now(),
): Promise<void> {
  if (!(await store.beginUpgrade())) return;
  for (const step of steps) await runStep(store, step, log, now);
  await store.endUpgrade();
}

/** How far a step has come that goes through the records in time order. */
export const shareOfTime = (first: number, reached: number, last: number): number =>
  (reached - first + 1) / (last - first + 1);
