// Chooses among a table's dates and times, by their names and by what they hold.
import {
  hasZone,
  isMissing,
  offsetFinder,
  parseStamp,
  type Rows,
  type Stamp,
} from '../../../lib/formats/read/index.js';
import { InputError } from '../../../lib/support/errors.js';
import { MINUTES_PER_DAY, minuteOfMs } from '../../../lib/support/time.js';
import type { Named } from '../named-columns.js';
import { LAST_TIME_OF_DAY, timeOf } from './time-of-day.js';
import { Rank, isOtherTime, timeNameOf, zoneInName, type TimeName } from './time-names.js';

/** The columns that give a row's time. */
export interface When {
  /** One column, which may hold the time too; or the year, month and day; or the year and its day. */
  date: string[];
  /** None, one column, or the hour and perhaps the minute. */
  time: string[];
  isHour?: boolean;
  /** For times that name no zone themselves. Without it they are UTC. */
  zone?: { column: string } | { name: string };
  /** What had to be assumed. */
  doubt?: string;
}

/** All that might give the time, going by names. */
export interface TimeColumns {
  names: TimeName[];
  dateParts?: string[];
  timeParts?: string[];
  zone?: string;
}

interface Candidate extends TimeName {
  holds: 'dates' | 'clocks' | 'stamps' | 'nothing';
  isZoned: boolean;
}

const SAMPLE_ROWS = 48;
const MS_PER_HOUR = 3_600_000;

const saysUtc = (name: string): boolean => /utc|gmt/i.test(name);

const stampOf = (text: string): Stamp | undefined =>
  parseStamp(text, 'month-first') ?? parseStamp(text, 'day-first');

/** Rows from all over the batch, since neighbours mostly share one time. */
function sampleOf(rows: Rows, name: string): string[] {
  const column = rows.column(name);
  const count = column ? Math.min(rows.length, SAMPLE_ROWS) : 0;
  return Array.from({ length: count }, (_, at) => column!.text(Math.floor((at * rows.length) / count)));
}

function holdingOf({ role }: TimeName, texts: string[]): Candidate['holds'] {
  const isClock = (text: string): boolean => timeOf(text, undefined, true) <= LAST_TIME_OF_DAY;
  if (role !== 'date' && texts.some(isClock)) return 'clocks';
  const stamps = texts.flatMap((text) => stampOf(text) ?? []);
  // A GIS moves the midnight of a plain date by whole hours.
  const hasTime = (stamp: Stamp): boolean => (role === 'date' ? stamp.ms % MS_PER_HOUR !== 0 : stamp.hasTime);
  return stamps.some(hasTime) ? 'stamps' : stamps.length > 0 ? 'dates' : 'nothing';
}

function examine(rows: Rows, time: TimeName): Candidate[] {
  const texts = [...new Set(sampleOf(rows, time.name))].filter((text) => !isMissing(text));
  const holds = holdingOf(time, texts);
  if (time.isGuess && (holds !== 'stamps' || texts.some((text) => text.length < 10))) return [];
  const isUnixTime = (text: string): boolean => time.rank !== Rank.local && /^\d{10}(\d{3})*$/.test(text);
  const isZoned = holds !== 'dates' && texts.some((text) => hasZone(text) || isUnixTime(text));
  return [{ ...time, holds, isZoned }];
}

/** Whether a timestamp is of the day that the row's date gives, and so not of when the file was fetched. */
function agrees(rows: Rows, stamp: Candidate, date: Candidate): boolean {
  const dates = sampleOf(rows, date.name);
  const slackDays = stamp.isZoned && date.rank >= Rank.plain ? 1 : 0;
  const daysOf = (text: string): number[] =>
    (['month-first', 'day-first'] as const).flatMap((order) => parseStamp(text, order)?.day ?? []);
  return sampleOf(rows, stamp.name).every((text, at) => {
    const gaps = daysOf(text).flatMap((day) => daysOf(dates[at]).map((other) => Math.abs(day - other)));
    return gaps.length === 0 || Math.min(...gaps) <= slackDays;
  });
}

/** The columns of timestamps that may be those of the detection, whatever they are called. */
function timestampColumns(rows: Rows): { name: string; texts: string[] }[] {
  const isStamp = (text: string): boolean => /\d:\d/.test(text) && stampOf(text) !== undefined;
  return rows.names
    .filter(
      (name) =>
        name !== '' && !isOtherTime(name) && rows.names.indexOf(name) === rows.names.lastIndexOf(name),
    )
    .map((name) => ({ name, texts: sampleOf(rows, name) }))
    .filter(({ name, texts }) => {
      const given = texts.filter((text) => !isMissing(text));
      const isLocal = /local/i.test(name) || timeNameOf(name)?.rank === Rank.local;
      return given.length > 0 && given.every((text) => isStamp(text) && (!isLocal || hasZone(text)));
    });
}

function onlyTimestamps(rows: Rows): When | undefined {
  const [only, another] = timestampColumns(rows);
  if (!only || another) return undefined;
  return {
    date: [only.name],
    time: [],
    doubt: `its only column of timestamps, ${only.name}, is taken for the time of detection`,
  };
}

/**
 * Where another column runs whole hours apart from the chosen time, one of the two is local. One that names
 * its zone wins over a plain name. Otherwise nothing decides, and the user is told.
 */
function checkedAgainstOthers(rows: Rows, when: When): When {
  const [date, time] = [when.date[0], when.time.at(0)];
  const rank = timeNameOf(time ?? date)?.rank ?? Rank.plain;
  if (when.zone || when.isHour || when.date.length > 1 || rank === Rank.namedUtc) return when;
  const dates = sampleOf(rows, date);
  const clocks = time === undefined ? undefined : sampleOf(rows, time);
  if ((clocks ?? dates).some(hasZone)) return when;
  const minuteOf = (text: string): number => minuteOfMs(stampOf(text)?.ms ?? NaN);
  const chosen = dates.map((text, at) =>
    clocks
      ? (stampOf(text)?.day ?? NaN) * MINUTES_PER_DAY + timeOf(clocks[at], undefined, false)
      : minuteOf(text),
  );
  const isZoneApart = (gap: number): boolean => gap > 0 && gap <= 14 * 60 && gap % 60 === 0;
  for (const { name, texts } of timestampColumns(rows)) {
    const gaps = texts.map((text, at) => Math.abs(minuteOf(text) - chosen[at])).filter(Number.isFinite);
    const isZoned = texts.some(hasZone);
    const saysZone = isZoned || saysUtc(name);
    if (name === date || gaps.length === 0 || !gaps.every(isZoneApart) || (rank < Rank.plain && !saysZone))
      continue;
    if (isZoned && rank === Rank.plain) return { date: [name], time: [] };
    return { ...when, doubt: `${time ?? date} is taken for UTC, although ${name} is hours apart from it` };
  }
  return when;
}

const doubtOfDate = (date: string, time: string): string =>
  `${date} is taken for the date in UTC, like ${time}, although a local time stands beside it`;

/** A `zone` may as well be UTM's or a forecaster's, so it counts only if it holds the names of time zones. */
function columnOfZones(rows: Rows): string | undefined {
  const isZone = (text: string): boolean => /^[a-z]{2}/i.test(text) && offsetFinder(text) !== undefined;
  return rows.names.find((name) => {
    if (!/zone|tz/i.test(name) || rows.names.indexOf(name) !== rows.names.lastIndexOf(name)) return false;
    const texts = [...new Set(sampleOf(rows, name))].filter((text) => !isMissing(text));
    // Districts are called Central and Pacific too.
    return texts.every(isZone) && texts.some((text) => /\/|t$/i.test(text));
  });
}

function bestOf(
  rows: Rows,
  all: Candidate[],
  { dateParts, timeParts }: TimeColumns,
  zone?: When['zone'],
): When | undefined {
  const zoneOf = (time: Candidate): When['zone'] =>
    time.zone ? { name: time.zone } : zone && !time.isZoned && time.rank >= Rank.plain ? zone : undefined;
  // An unreadable column still beats none: its rows are then rejected, rather than placed at 00:00.
  const rankOf = (time: Candidate): number =>
    (time.isZoned || zoneOf(time) ? Math.min(time.rank, Rank.zoned) : time.rank) +
    (time.holds === 'nothing' ? 10 : 0);
  const usable = all
    .filter((time) => time.rank !== Rank.local || time.isZoned || zoneOf(time))
    .sort((a, b) => rankOf(a) - rankOf(b) || Number(a.role === 'either') - Number(b.role === 'either'));
  const isDate = ({ role, holds }: Candidate): boolean =>
    role === 'time' ? holds === 'dates' : holds !== 'clocks';
  const isClock = ({ role, holds }: Candidate): boolean =>
    role === 'time' ? holds !== 'dates' : holds === 'clocks';
  /** A local time needs the local date, and a time in UTC the date in UTC. */
  const dateFor = (clock?: Candidate): Candidate | undefined => {
    const isLocal = clock && (clock.rank === Rank.local || zoneOf(clock) !== undefined);
    const dates = (isLocal ? all.filter(({ rank }) => rank >= Rank.plain) : usable).filter(isDate);
    const local = isLocal ? dates.find(({ rank }) => rank === Rank.local) : undefined;
    return (
      local ??
      dates.find(({ rank, holds }) => rank !== Rank.local && holds === 'dates') ??
      dates.find(({ rank }) => rank !== Rank.local)
    );
  };

  const day = dateFor();
  const options: [rank: number, when: When][] = [];
  for (const clock of usable.filter(isClock)) {
    const date = dateFor(clock);
    if (!date && !dateParts) continue;
    const mayBeLocal =
      clock.rank === Rank.namedUtc &&
      clock.holds !== 'stamps' &&
      date?.rank === Rank.plain &&
      all.some((other) => isClock(other) && other.rank >= Rank.plain);
    const doubt = mayBeLocal ? doubtOfDate(date.name, clock.name) : undefined;
    options.push([
      rankOf(clock),
      { date: date ? [date.name] : dateParts!, time: [clock.name], zone: zoneOf(clock), doubt },
    ]);
  }
  for (const stamp of usable.filter(({ holds }) => holds === 'stamps')) {
    if (stamp.rank <= Rank.acquisition || day?.holds !== 'dates' || agrees(rows, stamp, day))
      options.push([rankOf(stamp), { date: [stamp.name], time: [], zone: zoneOf(stamp) }]);
  }
  const date = day ? [day.name] : dateParts;
  if (date && timeParts && !saysUtc(timeParts[0]))
    options.push([Rank.plain, { date, time: timeParts, isHour: true, zone }]);
  else if (date && timeParts) {
    const utcDate = dateParts && saysUtc(dateParts[0]) ? dateParts : date;
    const mayBeLocal = utcDate === date && day?.rank === Rank.plain && all.some(isClock);
    const doubt = mayBeLocal ? doubtOfDate(date[0], timeParts[0]) : undefined;
    // An hour alone is mostly derived from a time beside it, which has the minutes too.
    options.push([
      timeParts.length > 1 ? Rank.zoned : Rank.plain,
      { date: utcDate, time: timeParts, isHour: true, doubt },
    ]);
  }
  if (date) options.push([Infinity, { date, time: [] }]);
  return options.sort(([a], [b]) => a - b)[0]?.[1];
}

/** A time that the user has named is in the zone that they gave, or else that its name or its table shows. */
function inItsZone(rows: Rows, when: When, given: When['zone'], ofTable: When['zone']): When {
  const name = when.time[0] ?? when.date[0];
  const said = zoneInName(name);
  if (given) return { ...when, zone: given };
  const isUnixTime = sampleOf(rows, name).some((text) => /^\d{10}(\d{3})*$/.test(text));
  if (said === 'UTC' || (isUnixTime && !said)) return when;
  if (said && said !== 'local') return { ...when, zone: { name: said } };
  if (said && !ofTable && sampleOf(rows, name).some((text) => !isMissing(text) && !hasZone(text))) {
    throw new InputError(
      `${rows.origin}: ${name} is a local time of unknown zone. Name the zone, as in --column timezone=America/Denver, or the column that holds it.`,
    );
  }
  return { ...when, zone: ofTable };
}

/** Undefined if nothing gives a date. `mayGuess` says that the other columns are clearly those of detections. */
export function chooseWhen(
  rows: Rows,
  columns: TimeColumns,
  named: Named,
  mayGuess: boolean,
): When | undefined {
  const zoneFrom = (name?: string): When['zone'] =>
    name === undefined ? undefined : rows.column(name) ? { column: name } : { name };
  const [zone, ofTable] = [zoneFrom(named.zone), zoneFrom(columns.zone ?? columnOfZones(rows))];
  const asNamed = (date: string[], time: string[] = []): When =>
    inItsZone(rows, { date, time }, zone, ofTable);
  if (named.stamp) return asNamed([named.stamp]);
  if (named.date && named.time) return asNamed([named.date], [named.time]);
  let all = columns.names.flatMap((time) => examine(rows, time));
  const given = named.date ?? named.time;
  if (given) {
    const role = named.date ? 'date' : 'time';
    const [mine] = examine(rows, { name: given, role, rank: Rank.plain });
    const others = all.filter((time) => time.name !== given);
    if (mine.holds === 'stamps') return asNamed([given]);
    // The named column has no rival, and the other half is found as usual.
    const halves = others.filter(
      (time) => time.role !== role && (role === 'time' || time.holds === 'clocks' || time.role === 'time'),
    );
    if (role === 'time') {
      const date = bestOf(
        rows,
        halves.filter(({ holds }) => holds !== 'clocks'),
        { names: [], dateParts: columns.dateParts },
      )?.date;
      return date && asNamed(date, [given]);
    }
    all = [mine, ...halves];
  }
  const best = bestOf(rows, all, columns, zone ?? ofTable) ?? (mayGuess ? onlyTimestamps(rows) : undefined);
  if (!best) return undefined;
  if (!zone) return given ? best : checkedAgainstOthers(rows, best);
  // The zone is that of the local times, which a time in UTC may stand beside.
  const name = best.time[0] ?? best.date[0];
  return saysUtc(name) && zoneInName(name) === 'UTC' ? best : { ...best, zone };
}
