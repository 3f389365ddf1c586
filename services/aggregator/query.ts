import type { County, CountyDirectory } from '../../lib/domain/counties/directory.js';
import { findState, stateOfGeoid } from '../../lib/domain/counties/states.js';
import { SATELLITES } from '../../lib/domain/detections/codes.js';
import { LimitError, UsageError } from '../../lib/support/errors.js';
import { compareText } from '../../lib/support/sorted.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { isoOfDay, parseDayRange, yearMonthOfDay, type DayRange } from '../../lib/support/time.js';
import { monthRecords, type Place } from './months.js';
import { parseSatellites } from './satellite-filter.js';
import type { DayTally } from './tables.js';
import {
  PARTS,
  Part,
  addTally,
  conditionMeans,
  emptyTally,
  figuresOf,
  type ConditionMeans,
  type Figures,
  type Tally,
} from './tally.js';

export type Grouping = 'county' | 'month' | 'day' | 'satellite' | 'year' | 'state';

export interface TotalsQuery extends DayRange, Place {
  /** Every polar satellite, if absent. */
  satellites?: ReadonlySet<number>;
  /** The parts to leave out, as if their rows had never come. */
  exclude?: ReadonlySet<number>;
  /** Rows are per county, or per state. Any other grouping splits each county's row. */
  by?: Grouping;
  /** More rows than this are refused. */
  maxRows?: number;
}

export interface TotalsRow extends County, Figures {
  /** The parts of `fire_intensity` from implausible pixels, and from flares and volcanoes. No row is in both. */
  suspect_intensity: number;
  static_intensity: number;
  year?: string;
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
  exclude?: string;
  by?: Grouping;
}

function parseExclude(typed = '', prefix: string): Set<number> {
  const names = typed.split(',').map((name) => name.trim().toLowerCase());
  return new Set(
    names.flatMap((name) => {
      if (name === 'suspect' || name === 'static') return [Part[name]];
      if (name === '' || name === 'none') return [];
      throw new UsageError(
        `${prefix}exclude takes suspect, static, both with a comma, or none, not "${name}".`,
      );
    }),
  );
}

export const excludedParts = ({ exclude }: TotalsQuery): string[] =>
  PARTS.filter((_, part) => exclude?.has(part));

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
    exclude: parseExclude(typed.exclude, prefix),
    by: typed.by,
  };
}

const SPLITS: Record<Grouping, { field?: keyof TotalsRow; of(tally: DayTally): string }> = {
  county: { of: () => '' },
  state: { of: () => '' },
  year: { field: 'year', of: ({ day }) => yearMonthOfDay(day).slice(0, 4) },
  month: { field: 'year_month', of: ({ day }) => yearMonthOfDay(day) },
  day: { field: 'date', of: ({ day }) => isoOfDay(day) },
  satellite: { field: 'satellite', of: ({ satellite }) => SATELLITES[satellite] },
};

function stateRow(geoid: string): County {
  const { name = geoid, code = '' } = stateOfGeoid(geoid) ?? {};
  return { geoid, name, state: code };
}

/** Totals in order of GEOID, then of month, day or satellite. A county without detections has no row. */
export async function countyTotals(
  state: StateReader,
  directory: CountyDirectory,
  query: TotalsQuery = {},
): Promise<TotalsRow[]> {
  const { from = -Infinity, to = Infinity, maxRows = Infinity, satellites = parseSatellites() } = query;
  const split = SPLITS[query.by ?? 'county'];
  const isAsked = ({ day, satellite }: DayTally): boolean =>
    day >= from && day <= to && satellites.has(satellite);
  const sums = new Map<string, Tally & { suspectKw: number; staticKw: number }>();
  for await (const entries of monthRecords(state, query)) {
    for (const [geoid, stored] of entries) {
      for (const tally of stored) {
        if (!isAsked(tally) || tally.detections === 0 || query.exclude?.has(tally.part)) continue;
        const key = query.by === 'state' ? geoid.slice(0, 2) : geoid + split.of(tally);
        let sum = sums.get(key);
        if (!sum) sums.set(key, (sum = { ...emptyTally(), suspectKw: 0, staticKw: 0 }));
        addTally(sum, tally);
        if (tally.part === Part.suspect) sum.suspectKw += tally.frpKw;
        if (tally.part === Part.static) sum.staticKw += tally.frpKw;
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
      const { geoid, name, state } = query.by === 'state' ? stateRow(key) : directory.get(key.slice(0, 5));
      const conditions = conditionMeans(sum);
      return {
        geoid,
        name,
        state,
        ...(split.field && { [split.field]: key.slice(5) }),
        ...figuresOf(sum),
        suspect_intensity: sum.suspectKw / 1000,
        static_intensity: sum.staticKw / 1000,
        ...(conditions && { conditions }),
      };
    });
}
