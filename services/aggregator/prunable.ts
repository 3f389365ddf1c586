import type { Detections } from '../../lib/domain/detections/batch.js';
import { detectionsOf, withRows, type RowPass } from '../../lib/domain/detections/passes.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { isoOfDay } from '../../lib/support/time.js';
import { countyDays } from './tables.js';

const PAGE_DAYS = 200;

/** How many rows one batch should make the stages hold. */
const BATCH_ROWS = 50_000;

/** One row for each county's day before `before` that still has rows, in order of day: what to prune with. */
export async function* prunableDays(state: StateReader, before: number): AsyncGenerator<Detections> {
  let samples: RowPass[] = [];
  let rows = 0;
  for (let from: string | undefined = ''; from !== undefined;) {
    const page: [string, RowPass[]][] = await state.scan(countyDays, {
      from,
      to: isoOfDay(before),
      limit: PAGE_DAYS,
    });
    from = page.length === PAGE_DAYS ? `${page[PAGE_DAYS - 1][0]}!` : undefined;
    for (const [key, passes] of page) {
      const pass = passes.find((stored) => stored.rows.length > 0);
      if (pass) samples.push(withRows(pass, [{ ...pass.rows[0], geoid: Number(key.slice(-5)) }]));
      for (const stored of passes) rows += stored.rows.length;
    }
    if (samples.length === 0 || (rows < BATCH_ROWS && from !== undefined)) continue;
    yield detectionsOf(samples);
    [samples, rows] = [[], 0];
  }
}
