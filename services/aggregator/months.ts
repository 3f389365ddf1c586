// Reads the stored months that every query is answered from.
import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { Entry } from '../../lib/runtime/store/store.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { yearMonthOfDay, type DayRange } from '../../lib/support/time.js';
import { countyMonths, type DayTally } from './tables.js';

export interface Place {
  geoid?: string;
  stateFips?: string;
}

/** The first or last month that has totals. */
async function endMonth(state: StateReader, reverse: boolean): Promise<string | undefined> {
  const [entry] = await state.scan(countyMonths, { limit: 1, reverse });
  return entry?.[0].slice(0, 7);
}

/** The first and last day with any detection. Undefined while there is none. */
export async function storedDays(state: StateReader): Promise<Required<DayRange> | undefined> {
  const daysAtEnd = async (reverse: boolean): Promise<number[]> => {
    const month = await endMonth(state, reverse);
    const entries = month === undefined ? [] : await state.scan(countyMonths, { prefix: `${month}/` });
    return [...new Set(entries.flatMap(([, tallies]) => tallies.map(({ day }) => day)))];
  };
  const [first, last] = [await daysAtEnd(false), await daysAtEnd(true)];
  return first.length > 0 ? { from: Math.min(...first), to: Math.max(...last) } : undefined;
}

/** Every month from `first` through `last`, as `2026-07`. */
export function monthsBetween(first: string, last: string): string[] {
  const months: string[] = [];
  const date = new Date(`${first}-01`);
  for (const end = new Date(`${last}-01`); date <= end; date.setUTCMonth(date.getUTCMonth() + 1))
    months.push(date.toISOString().slice(0, 7));
  return months;
}

/** The months from the first to the last that is stored, as far as they touch the range. */
export async function monthsOf(state: StateReader, { from, to }: DayRange = {}): Promise<string[]> {
  const [first, last] = [await endMonth(state, false), await endMonth(state, true)];
  if (first === undefined || last === undefined) return [];
  return monthsBetween(first, last).filter(
    (month) =>
      (from === undefined || month >= yearMonthOfDay(from)) &&
      (to === undefined || month <= yearMonthOfDay(to)),
  );
}

/** One month's tallies by GEOID. */
export async function readMonth(
  state: StateReader,
  month: string,
  stateFips = '',
): Promise<Entry<DayTally[]>[]> {
  const entries = await state.scan(countyMonths, { prefix: `${month}/${stateFips}` });
  return entries.map(([key, tallies]) => [key.slice(-5), tallies]);
}

/** Stored months by GEOID, a few at a time, so that decades of history are never in memory at once. */
export async function* monthRecords(
  state: StateReader,
  query: Place & DayRange,
): AsyncGenerator<Entry<DayTally[]>[]> {
  const { geoid, stateFips } = query;
  const months = await monthsOf(state, query);
  if (geoid !== undefined) {
    const found = await state.getMany(
      countyMonths,
      months.map((month) => `${month}/${geoid}`),
    );
    yield found.map((tallies) => [geoid, tallies ?? []]);
    return;
  }
  for (const [index, month] of months.entries()) {
    if (index % 12 === 11) await yieldToOthers();
    yield await readMonth(state, month, stateFips);
  }
}
