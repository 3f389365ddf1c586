import { allocateDetections, type Detections } from '../../lib/domain/detections/batch.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { monthRecords, type TotalsQuery } from './query.js';
import { parseSatellites } from './satellite-filter.js';
import { ROW_WIDTH, countyDays, dayKey, type CountyPass } from './tables.js';

export interface RowsQuery extends Omit<TotalsQuery, 'by' | 'maxRows'> {
  /** Hears of detections that are in the totals, but whose rows were pruned. */
  onPruned?: (detections: number) => void;
}

/** Rows that a batch aims at. A county's day is never cut. */
const BATCH_ROWS = 20_000;

interface Wanted {
  geoid: number;
  day: number;
  rows: number;
}

/**
 * The rows behind the totals of the same query, in bounded batches and in order of day, county and time.
 * Loaded into an empty store with their satellite, tier, copy number and county, they give the same totals.
 */
export async function* countedRows(state: StateReader, query: RowsQuery = {}): AsyncGenerator<Detections> {
  const { from = -Infinity, to = Infinity, satellites = parseSatellites() } = query;
  for await (const entries of monthRecords(state, query)) {
    const wanted: Wanted[] = [];
    for (const [key, tallies] of entries) {
      const geoid = Number(key);
      for (const { day, satellite, detections } of tallies) {
        if (day < from || day > to || !satellites.has(satellite)) continue;
        const last = wanted.at(-1);
        if (last?.geoid === geoid && last.day === day) last.rows += detections;
        else wanted.push({ geoid, day, rows: detections });
      }
    }
    wanted.sort((a, b) => a.day - b.day || a.geoid - b.geoid);
    for (let start = 0, end = 0; start < wanted.length; start = end) {
      for (let rows = 0; end < wanted.length && rows < BATCH_ROWS; end++) rows += wanted[end].rows;
      const batch = await readDays(state, wanted.slice(start, end), satellites);
      if (batch.length > 0) yield batch;
    }
  }
}

async function readDays(
  state: StateReader,
  days: readonly Wanted[],
  satellites: ReadonlySet<number>,
): Promise<Detections> {
  const stored = await state.getMany(
    countyDays,
    days.map(({ geoid, day }) => dayKey(geoid, day)),
  );
  const counts = (pass: CountyPass): boolean => !pass.replaced && satellites.has(pass.satellite);
  const passes = stored.map((all = []) => all.filter(counts));
  const batch = allocateDetections(passes.flat().reduce((sum, { rows }) => sum + rows.length / ROW_WIDTH, 0));
  let row = 0;
  days.forEach(({ geoid }, index) => {
    for (const { minute, satellite, tier, rows } of passes[index]) {
      for (let at = 0; at < rows.length; at += ROW_WIDTH, row++) {
        batch.geoid[row] = geoid;
        batch.minute[row] = minute;
        batch.satellite[row] = satellite;
        batch.tier[row] = tier;
        batch.latitude[row] = rows[at] / 1e5;
        batch.longitude[row] = rows[at + 1] / 1e5;
        batch.frpKw[row] = rows[at + 2];
        batch.copy[row] = rows[at + 3];
        batch.brightnessK[row] = (rows[at + 4] >>> 7) / 100 || NaN;
        batch.sourceType[row] = (rows[at + 4] >> 4) & 7;
        batch.dayNight[row] = (rows[at + 4] >> 2) & 3;
        batch.confidence[row] = rows[at + 4] & 3;
      }
    }
  });
  return batch;
}
