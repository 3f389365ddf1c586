import type { Detections } from '../../../lib/domain/detections/batch.js';
import { parseClock } from '../../../lib/formats/read/dates.js';
import {
  DateOrderVote,
  isMissing,
  parseStamp,
  quoted,
  type DateOrder,
  type Rows,
} from '../../../lib/formats/read/index.js';
import { MINUTES_PER_DAY, isoOfMinute, minuteOfMs } from '../../../lib/support/time.js';
import type { Layout } from './layout.js';
import { lookup, type Reasons } from './lookup.js';

/** No satellite whose detections are read here reported earlier. */
const EARLIEST_MINUTE = minuteOfMs(Date.UTC(2000, 0, 1));
/** Room for a clock that is wrong, or set to the wrong zone. */
const FUTURE_MINUTES = MINUTES_PER_DAY;
const NO_TIME = -Infinity;
/** A time cell above this is a whole timestamp, in minutes since 1970. */
const LAST_TIME_OF_DAY = 2 * MINUTES_PER_DAY;

/** Minutes after midnight UTC, or since 1970 for a whole timestamp; NaN if the text is neither. */
function timeOf(cell: string, order: DateOrder | undefined, isList: boolean): number {
  if (isMissing(cell)) return NO_TIME;
  const ungrouped = cell.replace(/^'/, '').replace(/^([12])[,.\s'’](\d{3})$/, '$1$2');
  const text = isList && !/^0,/.test(ungrouped) ? ungrouped.split(',')[0].trim() : ungrouped;
  const plain = /^[\d.]+e\+?0?[0-3]$/i.test(text) ? String(Number(text)) : text;
  const digits = /^(\d{1,4})(?:[.,]0+| ?(?:Z|UTC))?$/i.exec(plain)?.[1];
  if (digits) {
    const [hour, minute] = [Math.floor(Number(digits) / 100), Number(digits) % 100];
    return hour < 24 && minute < 60 ? hour * 60 + minute : NaN;
  }
  // Excel holds a time as a fraction of a day.
  if (/^0[.,]\d+$/.test(text)) return Math.round(Number(text.replace(',', '.')) * MINUTES_PER_DAY);
  // Spreadsheets and databases put a time without a date on their own first day.
  const clock = parseClock(text.replace(/^(1899-12-3[01]|1900-01-01|1970-01-01)[T ]/, ''));
  if (clock) return minuteOfMs(clock.ms - clock.offsetMs);
  const stamp = /^\d{5,9}([.,]0*)?$/.test(text) ? undefined : parseStamp(text, order);
  return stamp?.hasTime && minuteOfMs(stamp.ms) > LAST_TIME_OF_DAY ? minuteOfMs(stamp.ms) : NaN;
}

function dateFault(text: string, order?: DateOrder): string {
  if (isMissing(text)) return 'the date is missing';
  if (!DateOrderVote.needsOrder(text)) return `the date ${quoted(text)} is not a real date`;
  return order
    ? `the date ${quoted(text)} is not a real date when read ${order}`
    : `the date ${quoted(text)} could be day-first or month-first: write it as yyyy-MM-dd, or set --date-order`;
}

export type TimeReader = (rows: Rows, layout: Layout, batch: Detections, reasons: Reasons) => void;

/** Fills `minute` and `firstSeenMs`. */
export function timeReader(now: number, order?: DateOrder): TimeReader {
  const days = lookup((text) => parseStamp(text, order)?.day ?? NaN);
  const instants = lookup((text) => parseStamp(text, order)?.ms ?? NaN);
  const times = lookup((text) => timeOf(text, order, false));
  const listedTimes = lookup((text) => timeOf(text, order, true));
  const latestMinute = minuteOfMs(now) + FUTURE_MINUTES;

  return (rows, { kind, columns }, batch, reasons) => {
    const { length } = rows;
    const dates = rows.column(columns.date)!;
    const clock = columns.time === undefined ? undefined : rows.column(columns.time);
    const day = days(dates, length);
    const time = (kind === 'wildfiredb' ? listedTimes : times)(clock, length);
    let instant: Float64Array | undefined;

    for (let row = 0; row < length; row++) {
      let minute = time[row] > LAST_TIME_OF_DAY ? time[row] : day[row] * MINUTES_PER_DAY + time[row];
      if (time[row] === NO_TIME) {
        minute = minuteOfMs((instant ??= instants(dates, length))[row]);
        if (clock && minute % MINUTES_PER_DAY === 0) reasons.add(row, 'the time is missing');
      }
      if (minute >= EARLIEST_MINUTE && minute <= latestMinute) batch.minute[row] = minute;
      else if (minute > latestMinute) reasons.add(row, `the date ${isoOfMinute(minute)} is in the future`);
      else if (minute < EARLIEST_MINUTE)
        reasons.add(row, `the date ${quoted(dates.text(row))} is before 2000`);
      else if (Number.isNaN(day[row])) reasons.add(row, dateFault(dates.text(row), order));
      else
        reasons.add(row, `the time ${quoted(clock!.text(row))} is not a time of day, such as 0130 or 01:30`);
    }

    const seen = columns.firstSeen === undefined ? undefined : rows.column(columns.firstSeen);
    if (!seen) return;
    batch.firstSeenMs = instants(seen, length);
    for (let row = 0; row < length; row++) {
      if (!Number.isNaN(batch.firstSeenMs[row]) || isMissing(seen.text(row))) continue;
      reasons.add(row, `first_seen ${quoted(seen.text(row))} is not a date and time`);
    }
  };
}
