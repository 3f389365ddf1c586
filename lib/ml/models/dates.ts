import { InputError } from '../../support/errors.js';
import { isMissing, quoted } from '../../formats/read/cells.js';
import { DateOrderVote, parseStamp } from '../../formats/read/dates.js';
import { MS_PER_DAY } from '../../support/time.js';
import { groupsOf, type Column } from './frame.js';

/** A smaller number counts days since 1970, up to 2052. A larger one is, for a start, Excel's serial from 1982 on. */
const MOST_DAYS = 30_000;

/** The column's dates as days since 1970, with the time of day as the fraction. */
export function daysOf(column: Column, name: string): Float64Array {
  const { ids, keys } = groupsOf([column]);
  const vote = new DateOrderVote();
  for (const text of column.texts?.values ?? []) vote.add(text);
  const order = vote.settle('month-first');
  const days = keys.map((key) => {
    if (isMissing(key)) return NaN;
    if (Math.abs(Number(key)) < MOST_DAYS) return Number(key);
    const stamp = parseStamp(/^\d{4}-\d\d$/.test(key) ? `${key}-01` : key, order);
    if (!stamp) throw new InputError(`Column ${name} must hold dates, but holds ${quoted(key)}.`);
    return stamp.ms / MS_PER_DAY;
  });
  return column.numbers.map((_, row) => days[ids[row]]);
}

/** From 1 on the first of January. */
export function dayOfYear(day: number): number {
  const year = new Date(day * MS_PER_DAY).getUTCFullYear();
  return Math.floor(day) - Date.UTC(year, 0, 0) / MS_PER_DAY;
}
