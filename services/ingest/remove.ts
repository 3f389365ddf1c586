import type { Boundaries } from '../../lib/domain/counties/boundaries.js';
import { CountyLocator } from '../../lib/domain/counties/locator.js';
import type { Detections } from '../../lib/domain/detections/batch.js';
import type { Runtime } from '../../lib/runtime/runtime.js';
import { addReceipt, emptyReceipt, type Receipt } from '../../lib/runtime/stage.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { trialRun } from '../aggregator/index.js';
import { withCounties } from './stage.js';

/** What became of the rows to remove. `removed`, `absent`, `pruned`, `outside` and `rejected` add up to `read`. */
export interface Removal {
  read: number;
  removed: number;
  /** Stored rows that had given way to the removed ones, and count again. */
  restored: number;
  /** Not stored, or twice in the input. */
  absent: number;
  /** Of pruned days, whose totals are final. */
  pruned: number;
  outside: number;
  rejected: number;
  dry_run: boolean;
}

/** Takes a batch out, or only pretends to. Batches must come in time order. */
export type Remover = ((batch: Detections) => Promise<Receipt>) & { isDryRun?: true };

export const removeFrom =
  (runtime: Runtime): Remover =>
  (detections) =>
    runtime.submit({ detections, rejections: [], action: 'remove' });

export function pretendToRemove(state: StateReader, boundaries: Boundaries): Remover {
  const locator = new CountyLocator(boundaries);
  const run = trialRun(state);
  async function pretend(batch: Detections): Promise<Receipt> {
    const inside = withCounties(batch, locator);
    const receipt = await run({ ...inside, action: 'remove' });
    return addReceipt(receipt, { read: batch.length, outside: batch.length - inside.length });
  }
  return Object.assign(pretend, { isDryRun: true } as const);
}

/** `rejected` rows could not be read. They were never loaded either, so they are only counted. */
export async function removeRows(
  remover: Remover,
  batches: Iterable<Detections> | AsyncIterable<Detections>,
  rejected: number,
  onProgress?: (rows: number) => void,
): Promise<Removal> {
  const sum = emptyReceipt();
  for await (const batch of batches) {
    addReceipt(sum, await remover(batch));
    onProgress?.(sum.read);
  }
  const { read, removed = 0, restored = 0, absent = 0, pruned = 0, outside } = sum;
  return {
    read: read + rejected,
    removed,
    restored,
    absent,
    pruned,
    outside,
    rejected,
    dry_run: !!remover.isDryRun,
  };
}

export function removalWarnings({ removed, absent, pruned }: Removal): string[] {
  const warnings: string[] = [];
  if (pruned > 0)
    warnings.push(`${pruned.toLocaleString('en-US')} of the rows are of pruned days, and cannot be removed.`);
  if (removed === 0 && absent > 0)
    warnings.push(
      'None of the rows is stored. Give the file as it was loaded: a rounded copy does not match.',
    );
  return warnings;
}
