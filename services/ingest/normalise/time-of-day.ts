import { isMissing, parseClock, parseStamp, type DateOrder } from '../../../lib/formats/read/index.js';
import { MINUTES_PER_DAY, minuteOfMs } from '../../../lib/support/time.js';

export const NO_TIME = -Infinity;
/** A time cell above this is a whole timestamp, in minutes since 1970. */
export const LAST_TIME_OF_DAY = 2 * MINUTES_PER_DAY;

/** A time held as a span since midnight, by pandas, ISO 8601 or R. */
function minutesOfSpan(text: string): number | undefined {
  const iso = /^P(?:0D)?T(?=\d)(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?$/.exec(text);
  const [, hours = 0, minutes = 0, seconds = 0] = iso ?? [];
  const total = iso
    ? Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)
    : Number(/^(\d+) secs$/.exec(text)?.[1]);
  return total < 86_400 ? Math.floor(total / 60) : undefined;
}

/** Minutes after midnight UTC, or since 1970 for a whole timestamp; NaN if the text is neither. */
export function timeOf(cell: string, order: DateOrder | undefined, isList: boolean): number {
  if (isMissing(cell)) return NO_TIME;
  const ungrouped = cell.replace(/^'/, '').replace(/^([12])[,.\s'’](\d{3})$/, '$1$2');
  const text =
    isList && /^(?!0,)\d{1,4}(\.0+)? ?,/.test(ungrouped) ? ungrouped.split(',')[0].trim() : ungrouped;
  const plain = /^[\d.]+e\+?0?[0-3]$/i.test(text) ? String(Number(text)) : text;
  const [, short, withSeconds] =
    /^(?:(\d{1,4})|(\d{4})[0-5]\d)(?:[.,]0+| ?(?:Z|UTC|GMT))?$/i.exec(plain) ?? [];
  const digits = short ?? withSeconds;
  if (digits) {
    const [hour, minute] = [Math.floor(Number(digits) / 100), Number(digits) % 100];
    return hour < 24 && minute < 60 ? hour * 60 + minute : NaN;
  }
  // Excel holds a time as a fraction of a day.
  if (/^0[.,]\d+$/.test(text)) return Math.round(Number(text.replace(',', '.')) * MINUTES_PER_DAY);
  // Spreadsheets and databases put a time without a date on their own first day.
  const clock = parseClock(
    text.replace(/^(1899[-/]12[-/]3[01]|(1900|1904|1970)[-/]01[-/]01|0 days?,?)[T ]/, ''),
  );
  if (clock) return minuteOfMs(clock.ms - clock.offsetMs);
  const stamp = /^\d{5,9}([.,]0*)?$/.test(text) ? undefined : parseStamp(text, order);
  if (stamp?.hasTime && minuteOfMs(stamp.ms) > LAST_TIME_OF_DAY) return minuteOfMs(stamp.ms);
  return minutesOfSpan(text) ?? NaN;
}
