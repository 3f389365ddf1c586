import type { Detections } from '../../lib/domain/detections/batch.js';
import { detectionsOf, originalsOf, withRows, type RowPass } from '../../lib/domain/detections/passes.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { monthRecords } from './months.js';
import { partOf } from './parts.js';
import type { TotalsQuery } from './query.js';
import { parseSatellites } from './satellite-filter.js';
import { shippedStaticHeat } from './static-heat.js';
import { countyDays, dayKey, type CountyPass } from './tables.js';

export type RowsQuery = Omit<TotalsQuery, 'by' | 'maxRows'>;

/** Rows that a batch aims at. A county's day is never cut. */
const BATCH_ROWS = 20_000;

export interface DayId {
  geoid: number;
  day: number;
}

function withoutParts(pass: RowPass, exclude: RowsQuery['exclude']): RowPass {
  if (!exclude?.size) return pass;
  const staticHeat = shippedStaticHeat();
  return withRows(
    pass,
    pass.rows.filter((row) => !exclude.has(partOf(pass.satellite, row, staticHeat))),
  );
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
      const passes = await storedPasses(state, wanted.slice(start, end));
      const batch = detectionsOf(
        passes
          .filter(({ replaced, satellite }) => !replaced && satellites.has(satellite))
          .map((pass) => withoutParts(originalsOf(pass), query.exclude)),
      );
      if (batch.length > 0) yield batch;
    }
  }
}

/** Every stored row of these days, with its county. They are the store's own objects, and must not be changed. */
export async function storedPasses(state: StateReader, days: readonly DayId[]): Promise<CountyPass[]> {
  const stored = await state.getMany(
    countyDays,
    days.map(({ geoid, day }) => dayKey(geoid, day)),
  );
  return stored.flatMap((passes = [], index) => {
    for (const { rows } of passes) for (const row of rows) row.geoid = days[index].geoid;
    return passes;
  });
}
