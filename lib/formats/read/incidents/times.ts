// A list's dates and times, in UTC.
import tzLookup from '@photostructure/tz-lookup';
import { InputError } from '../../../support/errors.js';
import { quoted } from '../cells.js';
import { DateOrderVote, hasZone, parseClock, parseStamp, type DateOrder } from '../dates.js';
import { offsetFinder } from '../zones.js';
import { MS_PER_DAY } from '../../../support/time.js';
import { TIMES, zoneInName, type TimeField } from './columns.js';
import type { Entry } from './entries.js';

type Note = (message: string) => void;

/** What a file's dates prove, else what the user has said, else the order of the US. */
function orderOf(
  entries: readonly Entry[],
  origin: string,
  given: DateOrder | undefined,
  note: Note,
): DateOrder {
  const vote = new DateOrderVote();
  for (const { cells } of entries) for (const field of TIMES) if (cells[field]) vote.add(cells[field].text);
  const order = vote.settle(given);
  const { 'day-first': dayFirst, 'month-first': monthFirst } = vote.proofs;
  if (order && given && order !== given)
    note(`it is read ${order} despite --date-order, since it has the date ${vote.proofs[order]}`);
  if (order) return order;
  if (dayFirst && monthFirst)
    throw new InputError(
      `${origin}: its dates mix day-first (${quoted(dayFirst)}) and month-first (${quoted(monthFirst)}). ` +
        'Settle it with --date-order, or write dates as yyyy-MM-dd.',
    );
  note(
    `dates such as ${quoted(vote.example ?? '')} are read month-first. If they are not, give --date-order`,
  );
  return 'month-first';
}

/** `930` and `0930` are 09:30. */
const clockText = (text: string): string =>
  text.includes(':') ? text : text.replace(/\.0$/, '').padStart(4, '0').replace(/^\d\d/, '$&:');

/** Gives milliseconds since 1970, or NaN if the cell is empty or no time. A date alone is its midnight in UTC. */
export function timeReader(
  entries: readonly Entry[],
  origin: string,
  given: DateOrder | undefined,
  note: Note,
): (entry: Entry, field: TimeField) => number {
  const order = orderOf(entries, origin, given, note);
  const finders = new Map<string, ReturnType<typeof offsetFinder>>();
  const inUtc = (ms: number, zone: string): number => {
    if (!finders.has(zone)) finders.set(zone, offsetFinder(zone));
    return ms - (finders.get(zone)?.(ms) ?? NaN);
  };
  const columnZones = new Map<string, string | undefined>();
  const zoneOf = (column: string): string | undefined =>
    (columnZones.has(column) ? columnZones : columnZones.set(column, zoneInName(column))).get(column);

  return ({ cells, layout, position }, field) => {
    const cell = cells[field];
    const stamp = cell && parseStamp(cell.text, order);
    if (!stamp) return NaN;
    const isBeginning = field === (cells.discovered ? 'discovered' : 'dated');
    const clock = isBeginning && stamp.ms % MS_PER_DAY === 0 ? cells.clock : undefined;
    if (!clock && !stamp.hasTime) return stamp.ms;
    const time = clock ? parseClock(clockText(clock.text)) : { ms: 0, offsetMs: 0 };
    if (!time) {
      note(`a date whose ${clock?.column} is no time of day is read without it`);
      return stamp.ms;
    }
    const ms = stamp.ms + time.ms - time.offsetMs;
    const { text, column } = clock ?? cell;
    const asked = layout.zone ?? cells.zone?.text;
    if (layout.isCalFire && /Z$|:\d\d$/.test(text) && zoneOf(column) === undefined) {
      if (!asked)
        note(
          "its times are read as California's, which CAL FIRE marks Z. If they are UTC, give --column incident_timezone=UTC",
        );
      return inUtc(ms, asked ?? 'America/Los_Angeles');
    }
    // A Unix time is in no zone.
    if (hasZone(text) || /^\d{9,}/.test(text)) return ms;
    const named = zoneOf(column);
    const zone = (named === 'local' ? undefined : named) ?? asked;
    if (zone !== undefined) return inUtc(ms, zone);
    if ((!clock && named !== 'local') || typeof position === 'string') return ms;
    note(
      `${column} is read as the local time at each incident. If it is not, give --column incident_timezone=ZONE`,
    );
    return inUtc(ms, tzLookup(position.latitude, position.longitude));
  };
}
