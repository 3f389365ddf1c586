import type { Detections } from '../../lib/domain/detections/batch.js';
import { RowTable, detectionsOf } from '../../lib/domain/detections/rows.js';
import type { Block } from '../../lib/runtime/store/block.js';
import type { Entry } from '../../lib/runtime/store/store.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { isoOfDay } from '../../lib/support/time.js';
import { dayBlocks, unpackDay } from './tables.js';

const PAGE_BLOCKS = 24;

/** How many rows one batch should make the stages hold. */
const BATCH_ROWS = 50_000;

/** One row for each county's day before `before` that still has rows, in order of day: what to prune with. */
export async function* prunableDays(state: StateReader, before: number): AsyncGenerator<Detections> {
  const table = new RowTable();
  const samples: number[] = [];
  for (let from: string | undefined = ''; from !== undefined;) {
    const page: Entry<Block>[] = await state.scan(dayBlocks, {
      from,
      to: isoOfDay(before),
      limit: PAGE_BLOCKS,
    });
    from = page.length === PAGE_BLOCKS ? `${page[PAGE_BLOCKS - 1][0]}!` : undefined;
    for (const [, { ids, values }] of page) {
      ids.forEach((geoid, at) => {
        const first = table.length;
        unpackDay(table, geoid, values[at]);
        if (table.length > first) samples.push(first);
      });
      if (table.length < BATCH_ROWS) continue;
      yield detectionsOf(table, samples.splice(0));
      table.length = 0;
    }
  }
  if (samples.length > 0) yield detectionsOf(table, samples);
}
