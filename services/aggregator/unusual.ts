// Compares a month with the same month of other years, on the satellites and days that all of them have.
import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { CountyDirectory } from '../../lib/domain/counties/directory.js';
import { stateOfGeoid } from '../../lib/domain/counties/states.js';
import { SATELLITES } from '../../lib/domain/detections/codes.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { UsageError } from '../../lib/support/errors.js';
import { isoOfDay } from '../../lib/support/time.js';
import { coveredDays } from './coverage.js';
import { monthsOf, readMonth } from './months.js';
import { excludedParts, parseTotalsQuery, type TotalsQuery, type TypedTotalsQuery } from './query.js';
import { parseSatellites } from './satellite-filter.js';

export interface TypedUnusualQuery extends Pick<
  TypedTotalsQuery,
  'state' | 'county' | 'satellite' | 'exclude'
> {
  /** `2026-07`. The newest stored, if absent. */
  month?: string;
}

export interface Unusual {
  /** Null while nothing is stored. */
  year_month: string | null;
  place: string;
  /** On the satellites and days below. Null if the month is a gap. */
  fire_intensity: number | null;
  /** 1 is the highest, and equal years share a rank. This and the next two are null without another year. */
  rank: number | null;
  /** The median of the other years. */
  usual: number | null;
  /** Null also where the usual is 0. */
  multiple: number | null;
  /** This one included. */
  years_compared: number;
  satellites: string[];
  /** The days of the month on which any of those satellites is compared. */
  days: number[];
  years: { year: number; fire_intensity: number; detections: number }[];
  left_out: { year: number; reason: string }[];
  exclude: string[];
  summary: string;
}

/** A slot is one satellite on one day of the month. */
const SLOTS_PER_SATELLITE = 32;
const slotOf = (satellite: number, day: number): number =>
  satellite * SLOTS_PER_SATELLITE + Number(isoOfDay(day).slice(8));
const distinct = (values: number[]): number[] => [...new Set(values)].sort((a, b) => a - b);
const daysOf = (slots: readonly number[]): number[] =>
  distinct(slots.map((slot) => slot % SLOTS_PER_SATELLITE));

interface Year {
  year: number;
  /** What was seen in each slot that is covered. */
  slots: Map<number, { frpKw: number; detections: number }>;
  /** Whether the place has any row of those satellites, covered or not. */
  hasRows?: boolean;
}

async function readYear(
  state: StateReader,
  directory: CountyDirectory,
  month: string,
  query: TotalsQuery,
): Promise<Year> {
  const { satellites = parseSatellites(), exclude } = query;
  const prefix = query.geoid ?? query.stateFips ?? '';
  const entries = await readMonth(state, month);
  const slots: Year['slots'] = new Map();
  for (const { satellite, day, isWide } of coveredDays(entries, query, directory)) {
    // One county's download is no figure for the nation.
    if (satellites.has(satellite) && (isWide || prefix !== ''))
      slots.set(slotOf(satellite, day), { frpKw: 0, detections: 0 });
  }
  for (const [geoid, stored] of entries) {
    if (!geoid.startsWith(prefix)) continue;
    for (const tally of stored) {
      const sum = slots.get(slotOf(tally.satellite, tally.day));
      if (!sum || exclude?.has(tally.part)) continue;
      sum.frpKw += tally.frpKw;
      sum.detections += tally.detections;
    }
  }
  await yieldToOthers();
  const hasRows = entries.some(
    ([geoid, tallies]) =>
      geoid.startsWith(prefix) &&
      tallies.some(({ satellite, detections }) => detections > 0 && satellites.has(satellite)),
  );
  return { year: Number(month.slice(0, 4)), slots, hasRows };
}

/**
 * Takes the years that share most days with this one first, and leaves out any that would cut the comparison to
 * under half the days of the first: one stray file must not shrink it to an afternoon.
 */
function chooseYears(
  own: Year,
  others: readonly Year[],
): { chosen: Year[]; common: number[]; leftOut: Unusual['left_out'] } {
  let common = [...own.slots.keys()];
  const shared = ({ slots }: Year): number[] => common.filter((slot) => slots.has(slot));
  const ranked = others
    .map((year) => ({ year, days: daysOf(shared(year)).length }))
    .sort((a, b) => b.days - a.days || b.year.year - a.year.year);
  const chosen: Year[] = [];
  const leftOut: Unusual['left_out'] = [];
  for (const { year, days } of ranked) {
    if (days > 0 && 2 * daysOf(shared(year)).length >= ranked[0].days) {
      chosen.push(year);
      common = shared(year);
    } else {
      const reason =
        year.slots.size === 0
          ? 'no data for this place and month'
          : `${days === 0 ? 'no' : 'too few'} days of the same satellites`;
      leftOut.push({ year: year.year, reason });
    }
  }
  return { chosen, common, leftOut: leftOut.sort((a, b) => a.year - b.year) };
}

function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function placeName({ geoid, stateFips }: TotalsQuery, directory: CountyDirectory): string {
  if (geoid !== undefined) return `${directory.get(geoid).name}, ${directory.get(geoid).state}`;
  return stateOfGeoid(stateFips ?? '')?.name ?? 'the United States';
}

const ORDINALS: Partial<Record<string, string>> = { one: 'st', two: 'nd', few: 'rd' };

function summaryOf(answer: Omit<Unusual, 'summary'>, { hasRows }: Year): string {
  const { year_month, place, fire_intensity, rank, usual, multiple, years_compared, days, satellites } =
    answer;
  if (year_month === null) return 'No detections are stored.';
  const month = new Date(`${year_month}-01`).toLocaleString('en-US', {
    month: 'long',
    year: 'numeric',
    timeZone: 'UTC',
  });
  if (fire_intensity === null && hasRows)
    return `The data for ${month} covers too little of ${place} to compare. Ask about a smaller place.`;
  if (fire_intensity === null) return `No data covers ${place} in ${month}: it is a gap, not a zero.`;
  if (rank === null || usual === null)
    return `No other year has data for ${place} on the same days and from the same satellites as ${month}.`;
  const megawatts = (value: number): string =>
    `${value.toLocaleString('en-US', { maximumFractionDigits: 1 })} MW`;
  const suffix = ORDINALS[new Intl.PluralRules('en-US', { type: 'ordinal' }).select(rank)] ?? 'th';
  const isTied = answer.years.filter((year) => year.fire_intensity === fire_intensity).length > 1;
  const standing = `${isTied ? 'joint ' : ''}${rank === 1 ? '' : `${rank}${suffix} `}highest`;
  const times = multiple?.toLocaleString('en-US', { maximumSignificantDigits: 2 });
  return (
    `${month} in ${place} is the ${standing} of ${years_compared} years: ${megawatts(fire_intensity)}, ` +
    (times === undefined ? 'where none is usual. ' : `${times} times the usual ${megawatts(usual)}. `) +
    `Compared on ${days.length} ${days.length === 1 ? 'day' : 'days'} of ${satellites.join(', ')}.`
  );
}

function parseMonth(typed: string, prefix: string): string {
  const [, year, month] = /^(\d{4})-(0?[1-9]|1[0-2])$/.exec(typed.trim()) ?? [];
  if (!year) throw new UsageError(`${prefix}month must be a month as yyyy-MM, not "${typed}".`);
  return `${year}-${month.padStart(2, '0')}`;
}

/** Checks what a user typed, and answers it. `prefix` is `--` on the command line. */
export async function howUnusual(
  state: StateReader,
  directory: CountyDirectory,
  typed: TypedUnusualQuery,
  prefix = '',
): Promise<Unusual> {
  const query = parseTotalsQuery({ ...typed, exclude: typed.exclude ?? 'suspect,static' }, directory, prefix);
  const stored = await monthsOf(state);
  const month = typed.month === undefined ? stored.at(-1) : parseMonth(typed.month, prefix);
  const own: Year = month ? await readYear(state, directory, month, query) : { year: 0, slots: new Map() };
  const others: Year[] = [];
  for (const other of own.slots.size > 0 ? stored : []) {
    if (other !== month && other.slice(5) === month?.slice(5))
      others.push(await readYear(state, directory, other, query));
  }

  const { chosen, common, leftOut } = chooseYears(own, others);
  const figuresOf = ({ year, slots }: Year): Unusual['years'][number] => ({
    year,
    fire_intensity: common.reduce((sum, slot) => sum + (slots.get(slot)?.frpKw ?? 0), 0) / 1000,
    detections: common.reduce((sum, slot) => sum + (slots.get(slot)?.detections ?? 0), 0),
  });
  const years = common.length > 0 ? [own, ...chosen].map(figuresOf) : [];
  const [value = null, ...rest] = years.map(({ fire_intensity }) => fire_intensity);
  const usual = rest.length > 0 ? Math.round(median(rest) * 1e4) / 1e4 : null;
  const answer = {
    year_month: month ?? null,
    place: placeName(query, directory),
    fire_intensity: value,
    rank: value === null || usual === null ? null : 1 + rest.filter((other) => other > value).length,
    usual,
    multiple: value === null || !usual ? null : Number((value / usual).toPrecision(4)),
    years_compared: years.length,
    satellites: distinct(common.map((slot) => Math.floor(slot / SLOTS_PER_SATELLITE))).map(
      (code) => SATELLITES[code],
    ),
    days: daysOf(common),
    years: years.sort((a, b) => a.year - b.year),
    left_out: leftOut,
    exclude: excludedParts(query),
  };
  return { ...answer, summary: summaryOf(answer, own) };
}
