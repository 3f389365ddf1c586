// Which days each satellite's data covers. Files say nothing of what was asked for, and hold no row where nothing
// burned, so this is judged from where a day's rows lie. In doubt a day is a gap: a zero is never made up.
import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { CountyDirectory } from '../../lib/domain/counties/directory.js';
import { SATELLITES } from '../../lib/domain/detections/codes.js';
import type { Entry } from '../../lib/runtime/store/store.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { isoOfDay } from '../../lib/support/time.js';
import { monthsOf, readMonth, type Place } from './months.js';
import type { TotalsQuery } from './query.js';
import { parseSatellites } from './satellite-filter.js';
import type { DayTally } from './tables.js';

/** A day with rows in this many states is wide: it came from no download of one county or state. */
const WIDE_STATES = 5;
/** A month's wide days that have rows in this many states cover the contiguous states. */
const NATIONAL_STATES = 24;
/** A month's other days cover a state if they have rows in this share of its counties. */
const STATE_SHARE = 1 / 4;

/** Alaska, Hawaii and the territories come in files of their own, or in none. */
const isContiguous = (fips: string): boolean => fips !== '02' && fips !== '15' && fips < '60';

const statesOf = (geoids: Iterable<string>): Set<string> =>
  new Set(Array.from(geoids, (id) => id.slice(0, 2)));

/** Whether days of one sort, with rows in these counties, cover the place. Any data counts for "everywhere". */
function covers(
  isWide: boolean,
  geoids: ReadonlySet<string>,
  place: Place,
  directory: CountyDirectory,
): boolean {
  const fips = place.geoid?.slice(0, 2) ?? place.stateFips;
  if (fips === undefined) return true;
  if (isWide) {
    const states = statesOf(geoids);
    return states.has(fips) || (states.size >= NATIONAL_STATES && isContiguous(fips));
  }
  if (place.geoid !== undefined && geoids.has(place.geoid)) return true;
  const seen = [...geoids].filter((geoid) => geoid.startsWith(fips)).length;
  return seen > 0 && seen >= STATE_SHARE * directory.all.filter(({ geoid }) => geoid.startsWith(fips)).length;
}

/** By satellite: the counties that have rows on each day. */
function countiesByDay(entries: readonly Entry<DayTally[]>[]): Map<number, Map<number, string[]>> {
  const bySatellite = new Map<number, Map<number, string[]>>();
  for (const [geoid, tallies] of entries) {
    for (const { satellite, day, detections } of tallies) {
      if (detections === 0) continue;
      let days = bySatellite.get(satellite);
      if (!days) bySatellite.set(satellite, (days = new Map<number, string[]>()));
      const geoids = days.get(day);
      if (geoids) geoids.push(geoid);
      else days.set(day, [geoid]);
    }
  }
  return bySatellite;
}

export interface CoveredDay {
  satellite: number;
  day: number;
  isWide: boolean;
}

/** The days of one month on which each satellite's data covers the place. `entries` are all of its counties. */
export function coveredDays(
  entries: readonly Entry<DayTally[]>[],
  place: Place,
  directory: CountyDirectory,
): CoveredDay[] {
  const covered: CoveredDay[] = [];
  for (const [satellite, days] of countiesByDay(entries)) {
    for (const isWide of [true, false]) {
      const alike = [...days].filter(([, geoids]) => statesOf(geoids).size >= WIDE_STATES === isWide);
      if (covers(isWide, new Set(alike.flatMap(([, geoids]) => geoids)), place, directory))
        for (const [day] of alike) covered.push({ satellite, day, isWide });
    }
  }
  return covered.sort((a, b) => a.satellite - b.satellite || a.day - b.day);
}

export interface Coverage {
  satellites: { satellite: string; days: number; spans: { from: string; to: string }[] }[];
  /** Every month from the first stored to the last. One with no day covered is a gap, and not a zero. */
  months: { year_month: string; days_covered: number; days_in_month: number }[];
}

const daysInMonth = (month: string): number =>
  new Date(Date.UTC(Number(month.slice(0, 4)), Number(month.slice(5)), 0)).getUTCDate();

function spansOf(days: readonly number[]): { from: string; to: string }[] {
  const starts = days.filter((day, at) => days[at - 1] !== day - 1);
  const ends = days.filter((day, at) => days[at + 1] !== day + 1);
  return starts.map((day, at) => ({ from: isoOfDay(day), to: isoOfDay(ends[at]) }));
}

export async function coverageOf(
  state: StateReader,
  directory: CountyDirectory,
  query: TotalsQuery = {},
): Promise<Coverage> {
  const { from = -Infinity, to = Infinity, satellites = parseSatellites() } = query;
  const daysBySatellite = SATELLITES.map((): number[] => []);
  const months: Coverage['months'] = [];
  for (const month of await monthsOf(state, query)) {
    const covered = coveredDays(await readMonth(state, month), query, directory).filter(
      ({ satellite, day }) => satellites.has(satellite) && day >= from && day <= to,
    );
    for (const { satellite, day } of covered) daysBySatellite[satellite].push(day);
    const days = new Set(covered.map(({ day }) => day));
    months.push({ year_month: month, days_covered: days.size, days_in_month: daysInMonth(month) });
    await yieldToOthers();
  }
  return {
    satellites: daysBySatellite.flatMap((days, code) =>
      days.length > 0 ? [{ satellite: SATELLITES[code], days: days.length, spans: spansOf(days) }] : [],
    ),
    months,
  };
}
