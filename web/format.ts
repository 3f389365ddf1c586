// Numbers with their units, and days and times, as US readers write them.
import { LARGE_ACRES } from '../lib/domain/incidents/acres.js';
import type { FireFacts } from './api.js';
import type { Days } from './route.js';

export { megawatts, shortNumber } from '../lib/reports/charts/index.js';

export const whole = (value: number): string => Math.round(value).toLocaleString('en-US');

export const count = (value: number, one: string, many = `${one}s`): string =>
  `${whole(value)} ${value === 1 ? one : many}`;

export interface Sized {
  size_acres: number | null;
  size_source: string | null;
}

/** An official size as it was listed, and an estimate to two digits. */
export function acres({ size_acres: size, size_source }: Sized): string {
  if (size === null) return 'size not given';
  if (size < 1) return 'under 1 acre';
  return size_source === 'official'
    ? count(Math.round(size), 'acre')
    : `about ${count(Math.round(Number(size.toPrecision(2))), 'acre')}`;
}

/**
 * The chance of reaching 1,000 acres, while that is in question. For a detached piece, it is its fire's question.
 * A probability of 1 is no forecast: it marks what has been listed at that size, and the heat beside it.
 */
export const openChance = ({
  probability,
  size_acres,
  part_of,
}: Pick<FireFacts, 'probability'> & Partial<Pick<FireFacts, 'part_of'>> & Sized): number | null =>
  (size_acres ?? 0) < LARGE_ACRES && !part_of && probability !== 1 ? probability : null;

export const contained = ({ containment }: { containment: number | null }): string | false =>
  containment !== null && `${whole(containment)}% contained`;

/** The parts that there are, in a line. */
export const dotted = (...parts: (string | false | null | undefined)[]): string =>
  parts.filter(Boolean).join(' · ');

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

/** In the given zone, or else the reader's. It always names the zone. */
export const time = (at: string | number, timeZone?: string): string =>
  new Date(at).toLocaleString('en-US', {
    month: 'short',
    day: 'numeric',
    year: 'numeric',
    hour: 'numeric',
    minute: '2-digit',
    timeZoneName: 'short',
    timeZone,
  });

export function age(seconds: number): string {
  const minutes = Math.floor(seconds / 60);
  if (minutes < 1) return 'just now';
  if (minutes < 120) return `${minutes} min ago`;
  return minutes < 48 * 60
    ? `${Math.floor(minutes / 60)} h ago`
    : `${whole(Math.floor(minutes / 1440))} days ago`;
}

/** An age while it is recent, and then a date in the given zone, or else the reader's. */
export function when(iso: string, now: string, timeZone?: string): string {
  const seconds = (Date.parse(now) - Date.parse(iso)) / 1000;
  return seconds < 48 * 3600
    ? age(seconds)
    : new Date(iso).toLocaleDateString('en-US', { dateStyle: 'medium', timeZone });
}
