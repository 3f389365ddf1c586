// The period and filters of a download, so that a file still says what it holds once it has been passed on.
import type { CountyDirectory } from '../domain/counties/directory.js';
import { findState } from '../domain/counties/states.js';
import { isoOfDay, type DayRange } from '../support/time.js';

export interface Scope {
  /** As `2026-07-06`. Empty where the period is open. */
  from: string;
  to: string;
  filters: Record<string, string>;
}

type Filters = Record<string, string | number | boolean | undefined>;

/** Filters without a value are left out. */
export function scopeOf({ from, to }: DayRange, filters: Filters): Scope {
  const given = Object.entries(filters).filter(
    ([, value]) => value !== undefined && value !== '' && value !== false,
  );
  return {
    from: from === undefined ? '' : isoOfDay(from),
    to: to === undefined ? '' : isoOfDay(to),
    filters: Object.fromEntries(given.map(([name, value]) => [name, String(value)])),
  };
}

/** A place in one spelling, however it was typed. */
export function placeLabels(typed: { state?: string; county?: string }, directory: CountyDirectory): Filters {
  const state = typed.state === undefined ? undefined : findState(typed.state);
  const county = typed.county === undefined ? undefined : directory.find(typed.county, state);
  return { state: county?.state ?? state?.code, county: county && `${county.name} ${county.geoid}` };
}

/** A shapefile's text holds 254 bytes. */
const LONGEST_FILTERS = 240;

/** The columns that every row of a file carries. A shapefile can hold their names. */
export const scopeCells = ({ from, to, filters }: Scope): Record<string, string> => ({
  first_day: from,
  last_day: to,
  filters: Object.entries(filters)
    .map(([name, value]) => `${name}=${value}`)
    .join(' & ')
    .slice(0, LONGEST_FILTERS),
});

/** Only ASCII letters and digits, which are safe in any path and header. */
export const squeeze = (name: string): string => name.normalize('NFD').replace(/[^A-Za-z0-9]/g, '');

const LONGEST_NAME = 180;

/** A file's name without its ending, such as `wildfires_2025-01-01_to_2025-01-31_state-CA`. */
export function scopeName(subject: string, { from, to, filters }: Scope, simulated: boolean): string {
  const period = from && to ? `${from}_to_${to}` : from ? `from_${from}` : to ? `to_${to}` : 'all-days';
  const parts = Object.entries(filters).map(([name, value]) =>
    [name, ...value.split(/[\s,.]+/)].map(squeeze).filter(Boolean).join('-'),
  );
  return [...(simulated ? ['simulated'] : []), subject, period, ...parts].join('_').slice(0, LONGEST_NAME);
}
