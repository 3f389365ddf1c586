// Numbers with their units, and times in UTC, as US readers write them.
import type { Days } from './route.js';

export { megawatts, shortNumber } from '../lib/reports/charts/index.js';

const ACRES_PER_KM2 = 247.105;

export const whole = (value: number): string => Math.round(value).toLocaleString('en-US');

export const count = (value: number, one: string, many = `${one}s`): string =>
  `${whole(value)} ${value === 1 ? one : many}`;

export const acresOf = (km2: number): number => km2 * ACRES_PER_KM2;

/** Pixels are 35 acres each, so more digits would claim too much. */
export const acres = (km2: number): string => `${whole(Number(acresOf(km2).toPrecision(2)))} acres`;

/** Never rounds to a certainty. */
export function percent(share: number): string {
  if (share < 0.01) return '<1%';
  return share > 0.99 ? '>99%' : `${Math.round(share * 100)}%`;
}

const inUtc = (options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
  new Intl.DateTimeFormat('en-US', { timeZone: 'UTC', ...options });
const DAY = inUtc({ month: 'short', day: 'numeric', year: 'numeric' });

export const day = (iso: string): string => DAY.format(new Date(iso));

export const month = (yearMonth: string): string =>
  inUtc({ month: 'short', year: 'numeric' }).format(new Date(yearMonth));

export const dayRange = ({ from, to }: Days): string => DAY.formatRange(new Date(from), new Date(to));

export const time = (iso: string): string => `${day(iso)}, ${iso.slice(11, 16)}\u00a0UTC`;

export function age(seconds: number): string {
  const minutes = Math.floor(seconds / 60);
  if (minutes < 1) return 'just now';
  if (minutes < 120) return `${minutes} min ago`;
  return minutes < 48 * 60
    ? `${Math.floor(minutes / 60)} h ago`
    : `${whole(Math.floor(minutes / 1440))} days ago`;
}

/** An age while it is recent, and then a date. */
export function when(iso: string, now: string): string {
  const seconds = (Date.parse(now) - Date.parse(iso)) / 1000;
  return seconds < 48 * 3600 ? age(seconds) : day(iso);
}
