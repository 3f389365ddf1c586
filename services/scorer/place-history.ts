// What usually burns at a place and time of year. The same heat means more where large wildfires are common, and
// less where satellites see many fires that never become one, as in cropland after harvest.
import { KM_PER_DEGREE, cosDegrees, wrapLongitude, type Position } from '../../lib/domain/geo/distance.js';
import { firstAtLeast } from '../../lib/support/sorted.js';
import { MINUTES_PER_DAY } from '../../lib/support/time.js';

const YEAR_DAYS = 365.25;
const MONTH_DAYS = YEAR_DAYS / 12;
const AREA_KM2 = 10_000;
/** Further than this many spreads away, an event counts for nothing. */
const REACH = 3;

/** How finely events are binned, and how far each is spread, as the deviations of a normal curve. */
export interface Smoothing {
  binsPerDegree: number;
  binsPerYear: number;
  spreadKm: number;
  /** Null for a density that is the same all year. */
  spreadDays: number | null;
}

/** Events a year, binned by place and time of year. */
export interface Density extends Smoothing {
  /** Ascending: row, then column, then time of year. */
  bins: number[];
  perYear: number[];
}

/**
 * Wildfires that reached 1,000 acres, and fires of any kind that MODIS saw: each in the wider region at this
 * time of year, which tells the season, and nearby at any time, which tells range and forest from cropland.
 */
export const DENSITIES = [
  'large_fires_in_season',
  'large_fires_nearby',
  'fires_seen_in_season',
  'fires_seen_nearby',
] as const;

export type PlaceHistory = Record<(typeof DENSITIES)[number], Density>;

export const dayOfYear = (minute: number): number => (minute / MINUTES_PER_DAY) % YEAR_DAYS;

export function binOf(
  { binsPerDegree, binsPerYear }: Smoothing,
  { latitude, longitude }: Position,
  minute: number,
): number {
  const columns = 360 * binsPerDegree;
  const row = Math.floor((latitude + 90) * binsPerDegree);
  const column = Math.floor((longitude + 180) * binsPerDegree) % columns;
  return (row * columns + column) * binsPerYear + Math.floor((dayOfYear(minute) / YEAR_DAYS) * binsPerYear);
}

function centreOf({ binsPerDegree, binsPerYear }: Smoothing, bin: number): Position & { day: number } {
  const place = Math.floor(bin / binsPerYear);
  const columns = 360 * binsPerDegree;
  return {
    latitude: (Math.floor(place / columns) + 0.5) / binsPerDegree - 90,
    longitude: ((place % columns) + 0.5) / binsPerDegree - 180,
    day: (((bin % binsPerYear) + 0.5) * YEAR_DAYS) / binsPerYear,
  };
}

const normal = (distance: number, spread: number): number =>
  Math.exp(-((distance / spread) ** 2) / 2) / (spread * Math.sqrt(2 * Math.PI));

/** The weight that one day of the year has at another. */
export function seasonWeight(day: number, otherDay: number, spreadDays: number | null): number {
  if (spreadDays === null) return 1 / YEAR_DAYS;
  const apart = Math.abs(day - otherDay);
  return normal(Math.min(apart, YEAR_DAYS - apart), spreadDays);
}

function smoothed(density: Density, bin: number): number {
  const { bins, perYear, spreadKm, spreadDays } = density;
  const here = centreOf(density, bin);
  const reachDegrees = (REACH * spreadKm) / KM_PER_DEGREE;
  const [first, end] = [-reachDegrees, reachDegrees].map((north) =>
    firstAtLeast(bins, binOf(density, { latitude: here.latitude + north, longitude: -180 }, 0)),
  );
  const kmPerDegreeEast = KM_PER_DEGREE * cosDegrees(here.latitude);
  let sum = 0;
  for (let at = first; at < end; at++) {
    const there = centreOf(density, bins[at]);
    const eastKm = wrapLongitude(there.longitude - here.longitude) * kmPerDegreeEast;
    if (Math.abs(eastKm) > REACH * spreadKm) continue;
    const nearness =
      normal(eastKm, spreadKm) * normal((there.latitude - here.latitude) * KM_PER_DEGREE, spreadKm);
    sum += perYear[at] * nearness * seasonWeight(here.day, there.day, spreadDays);
  }
  return sum * AREA_KM2 * MONTH_DAYS;
}

const ratesByBin = new WeakMap<Density, Map<number, number>>();

/** Events a month in 10,000 km², around this place and time of year. */
export function rateAt(density: Density, position: Position, minute: number): number {
  const rates = ratesByBin.get(density) ?? new Map<number, number>();
  ratesByBin.set(density, rates);
  const bin = binOf(density, position, minute);
  if (!rates.has(bin)) rates.set(bin, smoothed(density, bin));
  return rates.get(bin) as number;
}
