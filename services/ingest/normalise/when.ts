import type { Detections } from '../../../lib/domain/detections/batch.js';
import {
  DateOrderVote,
  codedColumn,
  hasZone,
  isMissing,
  offsetFinder,
  parseStamp,
  quoted,
  type Column,
  type DateOrder,
  type Rows,
  type Reasons,
} from '../../../lib/formats/read/index.js';
import {
  CLOCK_SLACK_MS,
  MINUTES_PER_DAY,
  MS_PER_MINUTE,
  isoOfMinute,
  minuteOfMs,
} from '../../../lib/support/time.js';
import type { Layout } from './layout.js';
import { lookup } from './lookup.js';
import type { When } from './time-columns.js';
import { LAST_TIME_OF_DAY, NO_TIME, timeOf } from './time-of-day.js';

/** No satellite whose detections are read here reported earlier. */
const EARLIEST_MINUTE = minuteOfMs(Date.UTC(2000, 0, 1));

/** A date or a time of day that is spread over several columns, as one. */
function joined(rows: Rows, names: string[], join: (parts: string[]) => string): Column {
  const columns = names.map((name) => rows.column(name)!);
  const known = new Map<string, number>();
  const codes = Int32Array.from({ length: rows.length }, (_, row) => {
    const parts = columns.map((column) => column.text(row).replace(/[.,]0+$/, ''));
    const text = parts.some(isMissing) ? '' : join(parts);
    return known.get(text) ?? known.set(text, known.size).size - 1;
  });
  return codedColumn({ codes, values: [...known.keys()] });
}

function datesOf(rows: Rows, { date }: When): Column {
  if (date.length === 1) return rows.column(date[0])!;
  return joined(rows, date, ([year, ...rest]) => {
    const whole = year.padStart(4, '20');
    return rest.length === 1 ? whole + rest[0].padStart(3, '0') : [whole, ...rest].join('-');
  });
}

function clocksOf(rows: Rows, { time, isHour }: When): Column | undefined {
  if (!isHour) return time.length > 0 ? rows.column(time[0]) : undefined;
  return joined(rows, time, ([hour, minute = '0']) => `${hour}:${minute.padStart(2, '0')}`);
}

/** Moves a row's time from its table's zone to UTC, unless `times` names a zone itself. */
function zoneShifter(
  rows: Rows,
  { zone }: When,
  times: Column,
  reasons: Reasons,
): ((row: number, minute: number) => number) | undefined {
  if (!zone) return undefined;
  const zones = 'column' in zone ? rows.column(zone.column) : undefined;
  const finders = new Map<string, ReturnType<typeof offsetFinder>>();
  return (row, minute) => {
    if (!Number.isFinite(minute) || hasZone(times.text(row))) return minute;
    const name = 'name' in zone ? zone.name : zones!.text(row);
    if (!finders.has(name)) finders.set(name, name === '' ? undefined : offsetFinder(name));
    const offsetMs = finders.get(name)?.(minute * MS_PER_MINUTE);
    if (offsetMs === undefined) reasons.add(row, `the time zone ${quoted(name)} is not known`);
    return minute - (offsetMs ?? 0) / MS_PER_MINUTE;
  };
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
  const latestMinute = minuteOfMs(now + CLOCK_SLACK_MS);

  return (rows, { kind, columns, when }, batch, reasons) => {
    const { length } = rows;
    const dates = datesOf(rows, when);
    const clock = clocksOf(rows, when);
    const toUtc = zoneShifter(rows, when, clock ?? dates, reasons);
    const day = days(dates, length);
    const time = (kind === 'wildfiredb' ? listedTimes : times)(clock, length);
    let instant: Float64Array | undefined;

    for (let row = 0; row < length; row++) {
      let minute = time[row] > LAST_TIME_OF_DAY ? time[row] : day[row] * MINUTES_PER_DAY + time[row];
      if (time[row] === NO_TIME) {
        minute = minuteOfMs((instant ??= instants(dates, length))[row]);
        if (clock && minute % MINUTES_PER_DAY === 0) reasons.add(row, 'the time is missing');
      }
      if (toUtc) minute = toUtc(row, minute);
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
