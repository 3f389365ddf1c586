import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { County, CountyDirectory } from '../../lib/domain/counties/directory.js';
import { findState } from '../../lib/domain/counties/states.js';
import { SATELLITES } from '../../lib/domain/detections/codes.js';
import { LimitError } from '../../lib/support/errors.js';
import { compareText } from '../../lib/support/sorted.js';
import type { Entry } from '../../lib/runtime/store/store.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { isoOfDay, parseDayRange, yearMonthOfDay, type DayRange } from '../../lib/support/time.js';
import { parseSatellites } from './satellite-filter.js';
import { countyMonths, type DayTally } from './tables.js';
import {
  addTally,
  conditionMeans,
  emptyTally,
  figuresOf,
  type ConditionMeans,
  type Figures,
  type Tally,
} from './tally.js';

export type Grouping = 'county' | 'month' | 'day' | 'satellite';

export interface TotalsQuery extends DayRange {
  geoid?: string;
  stateFips?: string;
  /** Every polar satellite, if absent. */
  satellites?: ReadonlySet<number>;
  /** Rows are always per county. Any other grouping splits each county's row. */
  by?: Grouping;
  /** More rows than this are refused. */
  maxRows?: number;
}

export interface TotalsRow extends County, Figures {
  year_month?: string;
  date?: string;
  satellite?: string;
  /** Means of WildfireDB's terrain and weather columns, where the rows had them. */
  conditions?: ConditionMeans;
}

export interface TypedTotalsQuery {
  from?: string;
  to?: string;
  state?: string;
  county?: string;
  satellite?: string;
  by?: Grouping;
}

/** Checks what a user typed. `prefix` is `--` on the command line. */
export function parseTotalsQuery(
  typed: TypedTotalsQuery,
  directory: CountyDirectory,
  prefix = '',
): TotalsQuery {
  const state = typed.state === undefined ? undefined : findState(typed.state);
  return {
    ...parseDayRange(typed, prefix),
    geoid: typed.county === undefined ? undefined : directory.find(typed.county, state).geoid,
    stateFips: state?.fips,
    satellites: parseSatellites(typed.satellite),
    by: typed.by,
  };
}

const SPLITS: Record<Grouping, { field?: keyof TotalsRow; of(tally: DayTally): string }> = {
  county: { of: () => '' },
  month: { field: 'year_month', of: ({ day }) => yearMonthOfDay(day) },
  day: { field: 'date', of: ({ day }) => isoOfDay(day) },
  satellite: { field: 'satellite', of: ({ satellite }) => SATELLITES[satellite] },
};

/** Totals in order of GEOID, then of month, day or satellite. A county without detections has no row. */
export async function countyTotals(
  state: StateReader,
  directory: CountyDirectory,
  query: TotalsQuery = {},
): Promise<TotalsRow[]> {
  const { from = -Infinity, to = Infinity, maxRows = Infinity, satellites = parseSatellites() } = query;
  const split = SPLITS[query.by ?? 'county'];
  const sums = new Map<string, Tally>();
  for await (const entries of monthRecords(state, query)) {
    for (const [geoid, tallies] of entries) {
      for (const tally of tallies) {
        if (tally.day < from || tally.day > to || !satellites.has(tally.satellite)) continue;
        const key = geoid + split.of(tally);
        let sum = sums.get(key);
        if (!sum) sums.set(key, (sum = emptyTally()));
        addTally(sum, tally);
      }
    }
    if (sums.size > maxRows) {
      throw new LimitError(
        `The answer is over the limit of ${maxRows} rows. Ask for fewer days or one state, or use "emberline totals".`,
      );
    }
  }
  return [...sums]
    .sort(([a], [b]) => compareText(a, b))
    .map(([key, sum]) => {
      const { geoid, name, state } = directory.get(key.slice(0, 5));
      const conditions = conditionMeans(sum);
      return {
        geoid,
        name,
        state,
        ...(split.field && { [split.field]: key.slice(5) }),
        ...figuresOf(sum),
        ...(conditions && { conditions }),
      };
    });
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

export async function monthsOf(state: StateReader, { from, to }: DayRange): Promise<string[]> {
  const [first, last] = [await endMonth(state, false), await endMonth(state, true)];
  if (first === undefined || last === undefined) return [];
  const months: string[] = [];
  for (
    const date = new Date(`${first}-01`);
    months.at(-1) !== last;
    date.setUTCMonth(date.getUTCMonth() + 1)
  ) {
    months.push(date.toISOString().slice(0, 7));
  }
  return months.filter(
    (month) =>
      (from === undefined || month >= yearMonthOfDay(from)) &&
      (to === undefined || month <= yearMonthOfDay(to)),
  );
}

/** Stored months by GEOID, a few at a time, so that decades of history are never in memory at once. */
export async function* monthRecords(
  state: StateReader,
  query: TotalsQuery,
): AsyncGenerator<Entry<DayTally[]>[]> {
  const { geoid, stateFips = '' } = query;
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
    const entries = await state.scan(countyMonths, { prefix: `${month}/${stateFips}` });
    yield entries.map(([key, tallies]) => [key.slice(-5), tallies]);
  }
}
