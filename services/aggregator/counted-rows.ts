import type { Detections } from '../../lib/domain/detections/batch.js';
import { RowTable, detectionsOf } from '../../lib/domain/detections/rows.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { monthRecords } from './months.js';
import { partOf } from './parts.js';
import type { TotalsQuery } from './query.js';
import { parseSatellites } from './satellite-filter.js';
import { shippedStaticHeat } from './static-heat.js';
import { blockKey, dayBlocks, sharesOf, unpackDay } from './tables.js';

export type RowsQuery = Omit<TotalsQuery, 'by' | 'maxRows'>;

/** Rows that a batch aims at. A county's day is never cut. */
const BATCH_ROWS = 20_000;

interface DayId {
  geoid: number;
  day: number;
}

/** How many detections are in the totals of the query, but no longer have their rows. */
export async function prunedDetections(state: StateReader, query: RowsQuery): Promise<number> {
  const { from = -Infinity, to = Infinity, satellites = parseSatellites(), exclude } = query;
  let pruned = 0;
  for await (const entries of monthRecords(state, query)) {
    for (const { day, satellite, part, detections, isPruned } of entries.flatMap(([, tallies]) => tallies))
      if (isPruned && day >= from && day <= to && satellites.has(satellite) && !exclude?.has(part))
        pruned += detections;
  }
  return pruned;
}

/**
 * The rows behind the totals of the same query, in bounded batches and in order of day, county and time.
 * Loaded into an empty store with their satellite, tier, copy number and county, they give the same totals.
 */
export async function* countedRows(state: StateReader, query: RowsQuery = {}): AsyncGenerator<Detections> {
  const { from = -Infinity, to = Infinity, satellites = parseSatellites() } = query;
  for await (const entries of monthRecords(state, query)) {
    const wanted: (DayId & { rows: number })[] = [];
    for (const [key, tallies] of entries) {
      const geoid = Number(key);
      for (const { day, satellite, detections, isPruned } of tallies) {
        if (isPruned || day < from || day > to || !satellites.has(satellite)) continue;
        const last = wanted.at(-1);
        if (last?.geoid === geoid && last.day === day) last.rows += detections;
        else wanted.push({ geoid, day, rows: detections });
      }
    }
    wanted.sort((a, b) => a.day - b.day || a.geoid - b.geoid);
    for (let start = 0, end = 0; start < wanted.length; start = end) {
      for (let rows = 0; end < wanted.length && rows < BATCH_ROWS; end++) rows += wanted[end].rows;
      const batch = await rowsOfDays(state, wanted.slice(start, end), { ...query, satellites });
      if (batch.length > 0) yield batch;
    }
  }
}

async function rowsOfDays(
  state: StateReader,
  days: readonly DayId[],
  { satellites, exclude }: RowsQuery,
): Promise<Detections> {
  const shares = await sharesOf(state);
  const keys = [...new Set(days.map(({ geoid, day }) => blockKey(day, geoid, shares)))];
  const blocks = new Map((await state.getMany(dayBlocks, keys)).map((block, at) => [keys[at], block]));
  const [table, staticHeat] = [new RowTable(), shippedStaticHeat()];
  const rows: number[] = [];
  for (const { geoid, day } of days) {
    const stored = blocks.get(blockKey(day, geoid, shares))?.get(geoid);
    for (const { replaced, satellite, start, end } of unpackDay(table, geoid, stored)) {
      if (replaced || !satellites?.has(satellite)) continue;
      for (let row = start; row < end; row++) {
        if (table.isCopy(row)) continue;
        if (!exclude?.size || !exclude.has(partOf(satellite, table, row, staticHeat))) rows.push(row);
      }
    }
  }
  return detectionsOf(table, rows);
}
