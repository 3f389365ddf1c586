// Knows the days that have totals without their fires. Ingest notes each month that gets a load of totals alone, and
// says so with every later batch. From then on the aggregator and the tracker each count the rows that they gain and
// lose in that month. Each knows its own repeats, so the counts meet again just when the tracker has had every row.
import type { Action, Detections, LocatedDetections } from '../domain/detections/batch.js';
import { dayOfMinute, yearMonthOfDay, type DayRange } from '../support/time.js';
import { jsonTable, type StateReader } from './store/table.js';
import type { State } from './store/transaction.js';
import type { Upgrade } from './upgrade.js';

/** By day since 1970. */
type DayCounts = Partial<Record<number, number>>;

const counted = jsonTable<string[]>('rows-counted', 1);
const TABLES = {
  totalled: jsonTable<DayCounts>('rows-totalled', 1),
  grouped: jsonTable<DayCounts>('rows-grouped', 1),
};

/** Ingest's part: what a batch carries as `monthsWithoutFires`. */
export async function monthsToCount(
  state: State,
  { minute, length }: Detections,
  action: Action | undefined,
): Promise<string[] | undefined> {
  const known = await state.get(counted, '');
  if (action !== 'only-totals') return known;
  const months = new Set(known);
  for (let row = 0; row < length; row++)
    if (row === 0 || minute[row] !== minute[row - 1]) months.add(yearMonthOfDay(dayOfMinute(minute[row])));
  if (months.size > (known?.length ?? 0)) state.put(counted, '', [...months]);
  return [...months];
}

/** Format 2 knew such a month by the aggregator's counts of it. */
export const noteCountedMonths: Upgrade = {
  name: 'rows-counted',
  label: 'months without fires',
  async slice(_, { state }) {
    const months = (await state.scan(TABLES.totalled)).map(([month]) => month);
    if (months.length > 0) state.put(counted, '', months);
    return undefined;
  },
};

/** What one batch does to the number of rows that a stage holds of each day. */
export class RowCounts {
  private readonly byDay = new Map<number, number>();
  private readonly months: readonly string[] | undefined;

  constructor(
    private readonly kind: keyof typeof TABLES,
    batch: LocatedDetections,
  ) {
    this.months = batch.monthsWithoutFires;
  }

  add(day: number, rows: number): void {
    if (this.months && rows !== 0) this.byDay.set(day, (this.byDay.get(day) ?? 0) + rows);
  }

  async save(state: State): Promise<void> {
    for (const [day, rows] of this.byDay) {
      const month = yearMonthOfDay(day);
      if (!this.months?.includes(month)) continue;
      const counts = (await state.get(TABLES[this.kind], month)) ?? {};
      counts[day] = (counts[day] ?? 0) + rows;
      state.put(TABLES[this.kind], month, counts);
    }
  }
}

/** The days of the range with rows that are in the totals and in no fire, ascending. */
export async function daysWithoutFires(
  state: StateReader,
  { from = -Infinity, to = Infinity }: DayRange = {},
): Promise<number[]> {
  const months = await state.scan(TABLES.totalled, { from: from > 0 ? yearMonthOfDay(from) : undefined });
  const inFires = await state.getMany(
    TABLES.grouped,
    months.map(([month]) => month),
  );
  return months.flatMap(([, counts], at) =>
    Object.keys(counts)
      .map(Number)
      .filter((day) => day >= from && day <= to && (counts[day] ?? 0) > (inFires[at]?.[day] ?? 0)),
  );
}
