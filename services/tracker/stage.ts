import { detectionsOf, withRows, type RowPass } from '../../lib/domain/detections/passes.js';
import { addReceipt, type Outputs, type Stage } from '../../lib/runtime/stage.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { RowChanges } from '../aggregator/index.js';
import { addToTiles, takeFromTiles, type Changes } from './changes.js';
import { dissolve, firesOfRows } from './dissolve.js';
import { groupIntoFires } from './group.js';
import type { Former } from './heirs.js';
import { afterHorizon, pruneFires } from './prune.js';
import { TileSet } from './tile-set.js';

const goneSightings = (ids: readonly string[]): Outputs =>
  ids.length > 0 ? { sightings: ids.map((gone) => ({ gone })) } : {};

/** Groups detections into fires: the connected groups of rows that are near in space and time. */
export function tracker(): Stage<'detections'> {
  return {
    async process(batch, { state, receipt }) {
      if (batch.action === 'prune-rows' || batch.action === 'only-totals') return {};
      const set = new TileSet(state);
      let outputs: Outputs;
      if (batch.action === 'prune-fires') {
        outputs = goneSightings(await pruneFires(state, set, batch));
      } else {
        const change = batch.action === 'remove' ? takeFromTiles : addToTiles;
        const recent = await afterHorizon(state, batch);
        if (recent.length < batch.length) addReceipt(receipt, { ungrouped: batch.length - recent.length });
        const counts = new RowChanges();
        outputs = await regroup(state, set, await change(set, recent, counts));
        await counts.saveGrouped(state);
      }
      set.save();
      return outputs;
    },
  };
}

/** Groups the fresh rows, and with them all that remains of the fires that had a stale one. */
async function regroup(state: State, set: TileSet, { fresh, stale }: Changes): Promise<Outputs> {
  const formers: Former[] = [];
  const passes: RowPass[] = [];
  if (stale.length > 0) {
    const { rows } = await dissolve(state, set, await firesOfRows(state, set, stale));
    const isFresh = new Set(fresh.flatMap((pass) => pass.rows));
    let end = 0;
    for (const [id, ofFire] of rows) {
      const start = end;
      for (const pass of ofFire) {
        const kept = pass.rows.filter((row) => !isFresh.has(row));
        passes.push(withRows(pass, kept));
        end += kept.length;
      }
      formers.push({ id, start, end });
    }
  }
  const { fires, gone } = await groupIntoFires(state, set, detectionsOf(passes.concat(fresh)), formers);
  return { fires, ...goneSightings(gone) };
}
