import type { Boundaries } from '../domain/counties/boundaries.js';
import type { County, CountyDirectory } from '../domain/counties/directory.js';
import type { UsState } from '../domain/counties/states.js';
import type { DayRange } from '../support/time.js';
import { scopeName, squeeze, type Scope } from './scope.js';

export const GROUPINGS = ['county', 'month', 'day', 'satellite', 'year', 'state'] as const;
export type Grouping = (typeof GROUPINGS)[number];

export interface Total extends County {
  year?: string;
  year_month?: string;
  date?: string;
  satellite?: string;
  detections: number;
  fire_intensity: number;
  peak_frp_mw: number;
  suspect_intensity: number;
  static_intensity: number;
}

/** The field that tells one county's rows apart. */
export const SPLIT_FIELDS = {
  county: [],
  state: [],
  year: ['year'],
  month: ['year_month'],
  day: ['date'],
  satellite: ['satellite'],
} as const;

/** A question about the totals, from which the command line and the API make the same files. */
export interface Report {
  by: Grouping;
  county?: County;
  state?: UsState;
  /** The state as its files are named: by its code if it was asked for so, and else by its name. */
  stateLabel?: string;
  /** The days asked for, with open ends closed where there is data. */
  days: DayRange;
  /** Every column, even where the report has a shorter form. */
  allColumns: boolean;
  /** The parts that its totals leave out: `suspect`, `static`. */
  excluded: string[];
  /** Columns for those parts. Programs rely on the columns of a CSV or a layer, so these come only on request. */
  withParts: boolean;
  /** Set if its files name their period and filters. Programs rely on the names and columns of the others. */
  scope?: Scope;
  simulated: boolean;
  directory: CountyDirectory;
  totals(by: Grouping): Promise<Total[]>;
  /** The days, as `2026-07-06`, that any of its satellites' data covers. */
  coverage(): Promise<{ from: string; to: string }[]>;
  boundaries(): Promise<Boundaries>;
}

/** The two reports that have columns and names of their own. Any other is a plain table. */
export function kindOf({ by, county, state }: Report): 'county-months' | 'state-counties' | undefined {
  if (county) return by === 'month' ? 'county-months' : undefined;
  return state && by === 'county' ? 'state-counties' : undefined;
}

/** An independent city, such as Baltimore, follows the county of its name in order of GEOID. */
export function distinctName({ geoid, name, state }: County, directory: CountyDirectory): string {
  const isNamesake = (other: County): boolean =>
    other.name === name && other.state === state && other.geoid < geoid;
  return directory.all.some(isNamesake) ? `${name} city` : name;
}

/** What a report's file is called, without its extension. */
export function defaultName(report: Report, isMap: boolean): string {
  const { by, county, stateLabel, directory, simulated, scope } = report;
  if (scope) return scopeName(`totals_by_${by}`, scope, simulated);
  let name = 'wildfireIntensityCounty';
  if (county && !isMap) name = `wildfires${squeeze(distinctName(county, directory))}`;
  else if (stateLabel && !isMap) name = `wildfires_${squeeze(stateLabel)}`;
  const split = by === 'county' || kindOf(report) ? '' : `_by_${by}`;
  return `${simulated ? 'simulated_' : ''}${name}${split}`;
}
