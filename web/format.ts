// Numbers with their units, and days and times, as US readers write them.
import { LARGE_ACRES } from '../lib/domain/incidents/acres.js';
import { DOUBTS } from '../lib/domain/wildfires/words.js';
import type { WildfireFacts } from './api.js';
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

/** The chance of reaching 1,000 acres, while that is in question. A probability of 1 is no forecast, but a listing. */
export const openChance = ({
  probability,
  size_acres,
}: Pick<WildfireFacts, 'probability' | 'size_acres'>): number | null =>
  (size_acres ?? 0) < LARGE_ACRES && probability !== 1 ? probability : null;

/** What to add to a wildfire's size or containment where the satellites contradict it. */
export function doubted({ doubts }: Pick<WildfireFacts, 'doubts'>, what: 'size' | 'containment'): string {
  const isOfIt = (doubt: string): boolean => (doubt === DOUBTS.containment) === (what === 'containment');
  return doubts.some(isOfIt) ? ', in doubt' : '';
}

export const contained = ({ containment }: { containment: number | null }): string | false =>
  containment !== null && `${whole(containment)}% contained`;

type Seen = Pick<WildfireFacts, 'seen_acres' | 'together'>;

export const estimate = (size_acres: number): string => acres({ size_acres, size_source: 'estimate' });

/** A size, and what satellites have seen where the listing is far below that. */
const withSeen = (size: Sized, seen: number | null): string =>
  seen === null ? acres(size) : `${estimate(seen)} by satellite, still listed at ${acres(size)}`;

/** Where wildfires have joined, `seen_acres` is of the whole. */
export const sizeOf = (fire: Sized & Seen): string => withSeen(fire, fire.together ? null : fire.seen_acres);

export const wholeOf = ({ together, seen_acres }: Seen): string | null =>
  together && withSeen(together, seen_acres);

/** Its size and containment. Where it has no containment, this says why. */
export function standing(fire: WildfireFacts): string {
  const without = { unlisted: 'not listed', prescribed: 'prescribed burn' }[fire.kind as string];
  return dotted(
    sizeOf(fire) + (fire.seen_acres ? '' : doubted(fire, 'size')),
    without,
    fire.containment === null
      ? !without && 'containment not given'
      : contained(fire) + doubted(fire, 'containment'),
  );
}

export const capital = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export const listOf = (names: readonly string[]): string => new Intl.ListFormat('en-GB').format(names);

/** The others that its heat has joined: "the Ash Fire and the Elm Fire", or past `most` names "the Ash Fire and 3 more". */
export function joinedOf({ id, together }: Pick<WildfireFacts, 'id' | 'together'>, most: number): string {
  const others = together?.names.filter((_, at) => together.wildfire_ids[at] !== id).map(named) ?? [];
  return listOf(others.length > most ? [others[0], `${others.length - 1} more`] : others);
}

export const named = (name: string | null): string => (name ? `the ${name}` : 'an unnamed fire');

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
