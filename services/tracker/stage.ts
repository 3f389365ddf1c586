import { RowCounts } from '../../lib/runtime/row-counts.js';
import { addReceipt, type Outputs, type Stage } from '../../lib/runtime/stage.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { MINUTES_PER_DAY, minuteOfMs } from '../../lib/support/time.js';
import { addToSlots, isFresh, takeFromSlots, type Changes } from './changes.js';
import { dissolve, firesOfRows, type View } from './dissolve.js';
import { groupIntoFires } from './group.js';
import type { Former } from './heirs.js';
import { afterHorizon, pruneFires } from './prune.js';
import type { History } from './save.js';
import { Slots } from './slots.js';
import { TileSet } from './tile-set.js';

/** A fire that ended this long ago is unlikely to change again, and alerts no one. */
const HISTORY_MINUTES = 30 * MINUTES_PER_DAY;

const goneSightings = (ids: readonly string[]): Outputs =>
  ids.length > 0 ? { sightings: ids.map((gone) => ({ gone })) } : {};

/**
 * Groups detections into fires: the connected groups of rows that are near in space and time. A bulk load tells of
 * the small fires of history only if `isHistoryHeeded`.
 */
export function tracker(
  isHistoryHeeded: (state: StateReader) => Promise<boolean> = async () => true,
): Stage<'detections'> {
  return {
    async process(batch, { state, receipt, now, isBulk }) {
      if (batch.action === 'prune-rows' || batch.action === 'only-totals') return {};
      const view: View = { state, slots: new Slots(state), set: new TileSet(state) };
      let outputs: Outputs;
      if (batch.action === 'prune-fires') {
        outputs = goneSightings(await pruneFires(view, batch));
      } else {
        const change = batch.action === 'remove' ? takeFromSlots : addToSlots;
        const recent = await afterHorizon(state, batch);
        if (recent.length < batch.length) addReceipt(receipt, { ungrouped: batch.length - recent.length });
        const counts = new RowCounts('grouped', batch);
        const history: History = isBulk
          ? { before: minuteOfMs(now) - HISTORY_MINUTES, isHeeded: await isHistoryHeeded(state) }
          : { before: -Infinity, isHeeded: true };
        outputs = await regroup(view, await change(view.slots, recent, counts), history);
        await counts.save(state);
      }
      view.slots.save();
      view.set.save();
      return outputs;
    },
  };
}

/** Groups the fresh rows, and with them all that remains of the fires that had a stale one. */
async function regroup(view: View, { fresh, stale }: Changes, history: History): Promise<Outputs> {
  const formers: Former[] = [];
  let rows = fresh;
  if (stale.length > 0) {
    for (const [id, ofFire] of await dissolve(view, await firesOfRows(view, stale)))
      formers.push({ id, rows: ofFire.filter((row) => !isFresh(view.slots.table.marks[row])) });
    const kept = formers.flatMap((former) => former.rows);
    rows = new Int32Array(kept.length + fresh.length);
    rows.set(kept);
    rows.set(fresh, kept.length);
  }
  const { fires, gone } = await groupIntoFires(view, rows, formers, history);
  return { fires, ...goneSightings(gone) };
}
