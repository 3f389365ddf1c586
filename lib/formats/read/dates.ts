import { MINUTES_PER_DAY, MS_PER_DAY, MS_PER_MINUTE, dayOfDate } from '../../support/time.js';
import { fixedOffsetMs } from './zones.js';

export type DateOrder = 'day-first' | 'month-first' | 'year-first';

/** A date, with or without a time of day. */
export interface Stamp {
  /** The UTC day since 1970; but midnight in any zone stands for the date as written. */
  day: number;
  /** Milliseconds since 1970. Text that names no zone is UTC. */
  ms: number;
  hasTime: boolean;
}

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
export const EXCEL_DAY_OF_1970 = 25_569;
const JULIAN_DAY_OF_1970 = 2_440_587.5;
const LONGEST_DATE = 80;

/** JavaScript and Java add the zone's name in brackets after its offset. */
const CLOCK =
  /^(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?\s*(.*?)(?:(?<=\d) ?[([][\w /]+[)\]])?$/i;
/** As `date` and C print it: Sun Jul 14 02:12:00 PDT 2024. */
const YEAR_LAST = /^(?:[a-z]{3} )?([a-z]{3}) +(\d\d?) (\d\d:\d\d.*) (\d{4})$/i;
const DATE_THEN_CLOCK = /^(.*?)(?:,?\s+|T|_)(\d\d?:\d\d.*)$/i;
const THREE_NUMBERS = /^(\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/;

/** `13:05`, `1:05:30 PM`, `13:05 PDT` or `13:05+02:00`, as milliseconds after midnight, and the zone's lead on UTC. */
export function parseClock(text: string): { ms: number; offsetMs: number } | undefined {
  const [, hour, minute, second = '0', half, zone = ''] =
    (text.length > LONGEST_DATE ? null : CLOCK.exec(text)) ?? [];
  const offsetMs = fixedOffsetMs(zone.replace(/^\((.*)\)$/, '$1'));
  if (offsetMs === undefined) return undefined;
  const seconds = Number(second.replace(',', '.'));
  if (!hour || Number(hour) > (half ? 12 : 23) || Number(minute) > 59 || seconds >= 61) return undefined;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  return {
    ms: (hours * 60 + Number(minute)) * MS_PER_MINUTE + Math.round(seconds * 1000),
    offsetMs,
  };
}

/** Whether a time or a timestamp names its zone. */
export const hasZone = (text: string): boolean =>
  text.length <= LONGEST_DATE && /\d:\d\d(?![\d:.,]*\s*([ap]\.?m\.?)?$)|T\d{4,6}Z$/i.test(text);

/** Two digits mean 1969 to 2068, as in POSIX. */
const yearOf = (digits: string): number =>
  Number(digits) + (digits.length > 2 ? 0 : Number(digits) < 69 ? 2000 : 1900);

function monthOf(word: string): number {
  return /^\d/.test(word)
    ? Number(word)
    : MONTHS.findIndex((month) => month.startsWith(word.toLowerCase())) + 1;
}

const dayOf = (year: string, month: string, day: string): number | undefined =>
  dayOfDate(yearOf(year), monthOf(month), Number(day));

function parseDate(written: string, order?: DateOrder): number | undefined {
  const text = written.replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i, '');
  let parts = /^(\d{4})[-/. 年] ?(\d\d?|[a-z]{3,9})[-/. 月] ?(\d\d?)[.日Z]?$/i.exec(text);
  if (parts) return dayOf(parts[1], parts[2], parts[3]);
  if ((parts = /^(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?([a-z]{3,9})[.,]?[-/ ]?(\d{4}|\d\d)$/i.exec(text))) {
    return dayOf(parts[3], parts[2], parts[1]);
  }
  if ((parts = /^([a-z]{3,9})\.?[-/ ](\d\d?)(?:st|nd|rd|th)?,?[-/ ](\d{4}|\d\d)$/i.exec(text))) {
    return dayOf(parts[3], parts[1], parts[2]);
  }
  if (!(parts = THREE_NUMBERS.exec(text))) return undefined;
  const [, first, , second, third] = parts;
  if (order === 'year-first') return third.length === 2 ? dayOf(first, second, third) : undefined;
  return order && (order === 'day-first' ? dayOf(third, second, first) : dayOf(third, first, second));
}

/** A date as one number: its size tells 20250325 from 2025084, an Excel serial and a Unix time. */
function msOfNumber(value: number): number | undefined {
  const whole = Number.isInteger(value);
  if (value >= 1e8) {
    const unitMs = value < 1e11 ? 1000 : value < 1e14 ? 1 : value < 1e17 ? 1e-3 : 1e-6;
    return value < 1e19 ? Math.round(value * unitMs) : undefined;
  }
  if (value >= 2.4e6 && value < 2.5e6) return Math.round((value - JULIAN_DAY_OF_1970) * 86_400) * 1000;
  if (value >= 1e4 && value < 1e5) return Math.round((value - EXCEL_DAY_OF_1970) * 86_400) * 1000;
  if (!whole || value < 1.9e6) return undefined;
  if (value >= 1e7) {
    const day = dayOfDate(Math.floor(value / 1e4), Math.floor(value / 100) % 100, value % 100);
    return day === undefined ? undefined : day * MS_PER_DAY;
  }
  const year = Math.floor(value / 1000);
  const ms = Date.UTC(year, 0, value % 1000);
  return new Date(ms).getUTCFullYear() === year ? ms : undefined;
}

/**
 * Reads a date as programs and spreadsheets write them. Undefined if it is none, does not exist, or is
 * like `01/02/2024` and no `order` is given.
 */
export function parseStamp(text: string, order?: DateOrder): Stamp | undefined {
  if (text.length > LONGEST_DATE) return undefined;
  // As Unix times, these would be in 1976 and in the 27th century.
  const packed = /^(20\d{6})[ _]?(\d{4}(?:\d\d)?)$/.exec(text);
  if (packed) return parseStamp(`${packed[1]}T${packed[2]}`);
  if (/^\d{1,3}([,. ]\d{3}){2,}$|^\d+([.,]\d+)?$/.test(text)) {
    const ms = msOfNumber(Number(/\D.*\D/.test(text) ? text.replace(/\D/g, '') : text.replace(',', '.')));
    return ms === undefined
      ? undefined
      : { day: Math.floor(ms / MS_PER_DAY), ms, hasTime: ms % MS_PER_DAY !== 0 || text.length > 9 };
  }
  const extended = text
    .replace(YEAR_LAST, '$1 $2 $4 $3')
    .replace(/^(\d{4}-\d\d-\d\d[ T]\d\d)(\d\d ?(?:Z|UTC)?)$/, '$1:$2')
    .replace(/^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)?/, '$1-$2-$3T$4:$5:$6')
    .replace(/:(?=Z|$)/, '');
  const [, date = text, time] = DATE_THEN_CLOCK.exec(extended) ?? [];
  const day = parseDate(date, order);
  const clock = time === undefined ? { ms: 0, offsetMs: 0 } : parseClock(time);
  if (day === undefined || !clock) return undefined;
  const ms = day * MINUTES_PER_DAY * MS_PER_MINUTE + clock.ms - clock.offsetMs;
  return { day: clock.ms === 0 ? day : Math.floor(ms / MS_PER_DAY), ms, hasTime: time !== undefined };
}

const threeNumbersOf = (text: string): RegExpExecArray | null =>
  text.length > LONGEST_DATE ? null : THREE_NUMBERS.exec(DATE_THEN_CLOCK.exec(text)?.[1] ?? text);

/** Settles the order of dates like `01/02/2024` from all of a column's texts. */
export class DateOrderVote {
  /** A date that reads differently under different orders, once one has been added. */
  example?: string;
  /** For each of the first two orders, a date that only it can read. */
  readonly proofs: Partial<Record<DateOrder, string>> = {};
  private allDotted = true;
  private couldBeYearFirst = true;
  private readonly firsts = new Set<string>();
  private readonly thirds = new Set<string>();

  static needsOrder(text: string): boolean {
    return threeNumbersOf(text) !== null;
  }

  add(text: string): void {
    const [date, first, separator, second, third] = threeNumbersOf(text) ?? [];
    if (date === undefined) return;
    const dayFirst = dayOf(third, second, first);
    const monthFirst = dayOf(third, first, second);
    if (dayFirst !== monthFirst) this.example ??= date;
    if (dayFirst !== undefined && monthFirst === undefined) this.proofs['day-first'] ??= date;
    if (dayFirst === undefined && monthFirst !== undefined) this.proofs['month-first'] ??= date;
    this.allDotted &&= separator === '.';
    this.couldBeYearFirst &&=
      first.length === 2 && third.length === 2 && dayOf(first, second, third) !== undefined;
    this.firsts.add(first);
    this.thirds.add(third);
  }

  /** The order that the column proves, else `fallback`. Undefined only if it matters and is unknown. */
  settle(fallback?: DateOrder): DateOrder | undefined {
    // In 25-03-01, 25-03-02, 25-03-03 it is hardly the year that changes.
    const looksYearFirst = this.couldBeYearFirst && this.thirds.size > this.firsts.size;
    if (looksYearFirst || (this.couldBeYearFirst && fallback === 'year-first')) return fallback;
    const proven = Object.keys(this.proofs) as DateOrder[];
    if (proven.length > 0) return proven.length === 1 ? proven[0] : fallback;
    // No country writes the month first with dots.
    return fallback ?? (this.allDotted || this.example === undefined ? 'day-first' : undefined);
  }
}
