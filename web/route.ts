// Everything that chooses what is shown lives in the URL's fragment, so that every view has a link.
import { MS_PER_DAY, isoOfDay, isoOfMs, parseDay } from '../lib/support/time.js';
import { withQuery, type Status } from './api.js';

export type View =
  | { kind: 'nation' | 'unknown'; id?: undefined }
  | { kind: 'states' | 'counties' | 'wildfires' | 'near' | 'reports'; id: string; as?: 'fire' };

/** Fixed dates, or a number of days (or `all`) that follows the newest stored day. */
export type Period = { from?: string; to?: string; days?: string };

export interface Route {
  view: View;
  period: Period;
  /** The id of the place from which a fire's distance is told. */
  near?: string;
  /** How far around a place to look. */
  km?: number;
  /** The id in the link that led to this wildfire. Its alerts quoted what was known under that id. */
  formerly?: string;
}

export const MAX_KM = 500;

/** Views that follow no period, and have a close map. */
export const isClose = ({ kind }: View): boolean => kind === 'wildfires' || kind === 'near';

export type Days = { from: string; to: string };

export const viewOf = (id: string): View => ({ kind: 'wildfires', id });

/** As yyyy-MM-dd, if it is a date in any form that the API takes. */
export function dayOf(text: string): string | undefined {
  try {
    return isoOfDay(parseDay(text, 'A day'));
  } catch {
    return undefined;
  }
}

export const addDays = (day: string, days: number): string =>
  isoOfMs(Date.parse(day) + days * MS_PER_DAY).slice(0, 10);

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return '';
  }
}

export function parseRoute(hash: string): Route {
  const [path, search] = hash.replace(/^#?\/?/, '').split('?');
  const query = new URLSearchParams(search);
  const valid = (name: string, isValid: (text: string) => boolean): string | undefined =>
    query.getAll(name).find(isValid);
  const period = {
    from: query.getAll('from').map(dayOf).find(Boolean),
    to: query.getAll('to').map(dayOf).find(Boolean),
    days: valid('days', (text) => /^([1-9]\d{0,3}|all)$/.test(text)),
  };
  const km = valid('km', (text) => Number(text) >= 1 && Number(text) <= MAX_KM);
  const rest = {
    period,
    near: valid('near', Boolean),
    km: km === undefined ? km : Number(km),
    formerly: valid('formerly', Boolean),
  };
  // Released alerts and embeds link to fires and incidents, whose ids lead to their wildfire.
  const [, kind = 'wildfires', encoded = ''] =
    /^(?:(states|counties|near|reports)|wildfires|fires|incidents)\/([^/]+)\/?$/.exec(path) ?? [];
  const id = decoded(encoded);
  // An id becomes part of a path of the API, where dots alone would lead elsewhere.
  const isId = /[^.]/.test(id);
  return {
    view: isId
      ? ({ kind, id, ...(path.startsWith('fires/') && { as: 'fire' }) } as View)
      : { kind: path === '' ? 'nation' : 'unknown' },
    ...rest,
  };
}

export const hashOf = ({ view, period, near, km, formerly }: Route): string =>
  withQuery(view.id ? `#/${view.kind}/${encodeURIComponent(view.id)}` : '#/', {
    ...period,
    near,
    km,
    formerly,
  }).replaceAll('%2C', ',');

/** The tracker closes a fire after this long, so older data holds no live fire. */
export const LIVE_DAYS = 5;

export const isHistory = ({ last_day, now }: Status): boolean =>
  last_day !== null && addDays(last_day, LIVE_DAYS) < now.slice(0, 10);

/** The rolling length in force: a week of live data, or a year of history. Undefined for fixed dates. */
export function rollingDays({ from, to, days }: Period, status: Status): string | undefined {
  return (from ?? to) ? undefined : (days ?? (isHistory(status) ? '365' : '7'));
}

export function daysOf(period: Period, status: Status): Days {
  const last = status.last_day ?? status.now.slice(0, 10);
  const first = status.first_day ?? last;
  const rolling = rollingDays(period, status);
  if (rolling === undefined) {
    const { from, to } = period;
    const ends = [from ?? (to && to < first ? to : first), to ?? (from && from > last ? from : last)].sort();
    return { from: ends[0], to: ends[1] };
  }
  const start = rolling === 'all' ? first : addDays(last, 1 - Number(rolling));
  return { from: start > first ? start : first, to: last };
}
