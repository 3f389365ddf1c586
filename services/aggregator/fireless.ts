// Knows the days that have totals without their fires. From the first load of totals alone into a month, the
// aggregator and the tracker each count the rows that they gain and lose in it. Each knows its own repeats, so the
// counts meet again just when the tracker has been given every row, in whatever loads and order.
import { jsonTable, type StateReader, type Table } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { yearMonthOfDay, type DayRange } from '../../lib/support/time.js';

/** By day since 1970. */
type RowCounts = Partial<Record<number, number>>;

const totalled = jsonTable<RowCounts>('rows-totalled', 1);
const grouped = jsonTable<RowCounts>('rows-grouped', 1);

/** What one batch does to the number of rows that a stage holds of each day. */
export class RowChanges {
  private readonly byDay = new Map<number, number>();

  add(day: number, rows: number): void {
    if (rows !== 0) this.byDay.set(day, (this.byDay.get(day) ?? 0) + rows);
  }

  saveTotalled(state: State, isWithoutFires = false): Promise<void> {
    return this.save(state, totalled, isWithoutFires);
  }

  saveGrouped(state: State): Promise<void> {
    return this.save(state, grouped, false);
  }

  private async save(state: State, table: Table<RowCounts>, startsCounting: boolean): Promise<void> {
    const months = [...this.byDay.keys()].map(yearMonthOfDay);
    const counted = await state.getMany(totalled, months);
    for (const [at, [day, rows]] of [...this.byDay].entries()) {
      if (!startsCounting && !counted[at]) continue;
      const counts = (await state.get(table, months[at])) ?? {};
      counts[day] = (counts[day] ?? 0) + rows;
      state.put(table, months[at], counts);
    }
  }
}

/** The days of the range with rows that are in the totals and in no fire, ascending. */
export async function daysWithoutFires(
  state: StateReader,
  { from = -Infinity, to = Infinity }: DayRange = {},
): Promise<number[]> {
  const months = await state.scan(totalled, { from: from > 0 ? yearMonthOfDay(from) : undefined });
  const inFires = await state.getMany(
    grouped,
    months.map(([month]) => month),
  );
  return months.flatMap(([, counts], at) =>
    Object.keys(counts)
      .map(Number)
      .filter((day) => day >= from && day <= to && (counts[day] ?? 0) > (inFires[at]?.[day] ?? 0)),
  );
}
