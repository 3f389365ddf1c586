import { UsageError } from './errors.js';

// Event time is UTC, held as whole minutes, days or months since 1970.

/** Milliseconds since 1970. Stages and services are handed one, so that a replay can supply its own. */
export type Clock = () => number;

export const MS_PER_MINUTE = 60_000;
export const MS_PER_HOUR = 3_600_000;
export const MS_PER_DAY = 86_400_000;
export const MINUTES_PER_DAY = 1440;

export const dayOfMinute = (minute: number): number => Math.floor(minute / MINUTES_PER_DAY);
export const minuteOfMs = (ms: number): number => Math.floor(ms / MS_PER_MINUTE);

/** `2026-07-06T14:05:00Z` */
export const isoOfMs = (ms: number): string => `${new Date(ms).toISOString().slice(0, 19)}Z`;
export const isoOfMinute = (minute: number): string => isoOfMs(minute * MS_PER_MINUTE);

const isoDays = new Map<number, string>();
const isoMonths = new Map<number, string>();

/** `2026-07-06` */
export function isoOfDay(day: number): string {
  let iso = isoDays.get(day);
  if (iso === undefined) isoDays.set(day, (iso = isoOfMs(day * MS_PER_DAY).slice(0, 10)));
  return iso;
}

/** `2026-07` */
export function yearMonthOfDay(day: number): string {
  let iso = isoMonths.get(day);
  if (iso === undefined) isoMonths.set(day, (iso = isoOfDay(day).slice(0, 7)));
  return iso;
}

/** The day number of a calendar date, or undefined if there is no such date. `month` counts from 1. */
export function dayOfDate(year: number, month: number, dayOfMonth: number): number | undefined {
  const date = new Date(Date.UTC(year, month - 1, dayOfMonth));
  const exists =
    date.getUTCFullYear() === year && date.getUTCMonth() === month - 1 && date.getUTCDate() === dayOfMonth;
  return exists ? date.getTime() / MS_PER_DAY : undefined;
}

/** Days from `from` through `to`. An absent end is open. */
export interface DayRange {
  from?: number;
  to?: number;
}

/** Reads a date that a user typed. `name` is the flag or parameter, for the error. */
export function parseDay(text: string, name: string): number {
  const iso = /^(?<year>\d{4})-(?<month>\d\d?)-(?<day>\d\d?)$/.exec(text.trim());
  const parts = (iso ?? /^(?<month>\d\d?)([/-])(?<day>\d\d?)\2(?<year>\d{4})$/.exec(text.trim()))?.groups;
  const day = parts && dayOfDate(Number(parts.year), Number(parts.month), Number(parts.day));
  if (day === undefined) {
    throw new UsageError(
      `${name} must be a real date as yyyy-MM-dd, MM/dd/yyyy or MM-dd-yyyy, not "${text}".`,
    );
  }
  return day;
}

/** `prefix` is `--` on the command line and empty in a query. */
export function parseDayRange(typed: { from?: string; to?: string }, prefix = ''): DayRange {
  const from = typed.from === undefined ? undefined : parseDay(typed.from, `${prefix}from`);
  const to = typed.to === undefined ? undefined : parseDay(typed.to, `${prefix}to`);
  if (from !== undefined && to !== undefined && from > to) {
    throw new UsageError(`${prefix}from (${isoOfDay(from)}) is after ${prefix}to (${isoOfDay(to)}).`);
  }
  return { from, to };
}

/** Two clocks in good order can be this far apart. What is dated further ahead has not happened. */
export const CLOCK_SLACK_MS = 15 * MS_PER_MINUTE;
