// One file's entries as listings: what each says, and when it was so.
import { LARGE_ACRES } from '../../../domain/incidents/acres.js';
import { incidentId } from '../../../domain/incidents/id.js';
import type { Incident } from '../../../domain/messages/incident.js';
import { CLOCK_SLACK_MS, MS_PER_DAY, isoOfMs } from '../../../support/time.js';
import { quoted } from '../cells.js';
import type { DateOrder } from '../dates.js';
import type { Field, TimeField } from './columns.js';
import type { Entry } from './entries.js';
import { timeReader } from './times.js';
import { stateOf, typeByName, typeOf } from './values.js';

/** A listing, with what its file tells beyond the message. */
export interface Listed {
  /** Its `id` is empty until `identify` has seen a row without one. */
  listing: Incident;
  origin: string;
  line: number;
  /** The same for the rows that one reading of a list showed together. */
  reading: string;
  /** False if a later time stands in for its discovery. */
  isDiscoveryStated: boolean;
  /** When the public feed first showed 1,000 acres. */
  largeAt: number | null;
  outline?: unknown;
}

export interface Remarks {
  /** For each row that is left out, where it is and why. */
  faults: string[];
  /** The same for each value that is left out of a listing. */
  losses: string[];
  /** What had to be assumed, as whole sentences. */
  notes: Set<string>;
}

export interface Moments {
  dateOrder?: DateOrder;
  /** When a reply was fetched, if that is known. */
  fetchedAt?: number;
  /** Any time after this is in the future. */
  latest: number;
}

const MAX_NAME_LENGTH = 120;

/** The feed drops a record two weeks after its last edit, so one that is much older than its file is history. */
const CURRENT_MS = 30 * MS_PER_DAY;

/** A generous time for a fire to reach its last size: 10 days for 1,000 acres, and four months at most. */
const burningMs = (acres: number | null): number =>
  Math.round(Math.min(120, Math.sqrt(acres ?? 0) / 3) * 86_400) * 1000;

/**
 * A list does not say when it was made, so its newest time stands in. A fire that was over long before is listed as
 * of its end, or it would pass for burning until then, and take the heat of every later fire at its place.
 */
function seenAt(
  { type, discovered_at, modified_at, acres }: Incident,
  endedAt: number | null,
  newest: number,
): number {
  const over = endedAt ?? discovered_at + burningMs(acres);
  // Agencies edit the records of past years too, all at once.
  const isPast = type !== 'RX' && newest - discovered_at > 12 * CURRENT_MS;
  if (!isPast && newest - (endedAt ?? modified_at ?? over) <= CURRENT_MS) return newest;
  return Math.max(discovered_at, endedAt ?? Math.min(modified_at ?? over, over + CURRENT_MS));
}

/** A spreadsheet shows 0.45 as 45%. */
function containmentScale(entries: readonly Entry[], note: (message: string) => void): number {
  const given = entries.filter(({ containment }) => containment > 0);
  if (
    given.length === 0 ||
    given.some((entry) => entry.containment > 1 || /%/.test(entry.cells.containment!.text))
  )
    return 1;
  const areShares = given.some(({ containment }) => containment < 1);
  note(`no containment is above 1, and 1 is read as ${areShares ? 100 : 1}%`);
  return areShares ? 100 : 1;
}

/** A row needs a place and a time. Any other value that cannot be right is lost alone. */
export function listingsOfFile(
  origin: string,
  entries: readonly Entry[],
  { dateOrder, fetchedAt, latest }: Moments,
  { faults, losses, notes }: Remarks,
): Listed[] {
  const note = (message: string): void => void notes.add(`${origin}: ${message}.`);
  const timeOf = timeReader(entries, origin, dateOrder, note);
  const scale = fetchedAt === undefined ? containmentScale(entries, note) : 1;
  // A column such as `category` may be about something else.
  const typeColumns = new Set(
    entries.flatMap(({ cells: { type } }) =>
      type && (/incident/i.test(type.column) || typeOf(type.text)) ? type.column : [],
    ),
  );
  const ends = new Map<Incident, number | null>();

  function read(entry: Entry): Listed | string {
    const { cells, position, line, layout, outline } = entry;
    if (typeof position === 'string') return position;
    const faultOf = (field: Field): string =>
      cells[field]
        ? `${cells[field].column} cannot be ${quoted(cells[field].text)}`
        : `${layout.columns[field].at(0) ?? 'the date'} is missing`;
    const within = (value: number, least: number, most: number): number | null =>
      value >= least && value <= most ? value : null;
    const time = (field: TimeField, last: number): number | null =>
      within(timeOf(entry, field), 1, last + CLOCK_SLACK_MS);
    const optional = (field: Field, value: number | null): number | null => {
      if (value === null && cells[field]) losses.push(`${origin}, line ${line}: ${faultOf(field)}`);
      return value;
    };
    const seen = time('seen', latest);
    if (seen === null && layout.columns.seen.length > 0) return faultOf('seen');
    const knownBy = seen ?? latest;
    const stated = time('discovered', Infinity);
    // A burn that is planned, or a typing error. The feed gives it again once it is due or corrected.
    if (stated !== null && stated > knownBy + CLOCK_SLACK_MS)
      return `its discovery, ${isoOfMs(stated)}, is in the future`;
    const [dated, modified] = [time('dated', knownBy), time('modified', knownBy)];
    const discovered_at = stated ?? time('created', knownBy) ?? dated ?? modified ?? (outline ? seen : null);
    if (discovered_at === null) return faultOf(cells.dated && !cells.discovered ? 'dated' : 'discovered');
    if (optional('discovered', stated) === null && !cells.discovered && fetchedAt === undefined)
      note('where it gives no discovery, the earliest time that it has for the incident stands in');
    const typed = cells.type && typeColumns.has(cells.type.column) ? cells.type.text : undefined;
    if (cells.type && !typed)
      note(`its column ${cells.type.column} names no type of incident, and is not read`);
    const type = typed ? (typeOf(typed) ?? typed.toUpperCase()) : typeByName(cells.name?.text);
    // The feed's own types are kept as they come, since a change of them must not pass for a day without fires.
    if (typed && !typeOf(typed) && fetchedAt === undefined)
      return `its type, ${quoted(typed)}, is no wildfire, prescribed burn or complex`;
    const endedAt = within(time('ended', knownBy) ?? NaN, discovered_at - MS_PER_DAY, Infinity);
    const percent = scale === 1 ? entry.containment : Math.round(entry.containment * scale * 100) / 100;
    const containment = optional('containment', within(percent, 0, 100));
    const listing: Incident = {
      id: cells.id ? incidentId(cells.id.text) : '',
      name: cells.name?.text.slice(0, MAX_NAME_LENGTH) ?? null,
      type,
      ...position,
      state: cells.state ? stateOf(cells.state.text) : layout.isCalFire ? 'CA' : null,
      discovered_at,
      seen_at: seen ?? NaN,
      acres: optional('acres', within(entry.acres, 0, 1e8)),
      containment: endedAt === null ? containment : 100,
      modified_at: optional('modified', modified) ?? (outline ? dated : null),
      complex: cells.complex?.text.slice(0, MAX_NAME_LENGTH) ?? null,
      cause: cells.cause?.text.slice(0, MAX_NAME_LENGTH) ?? null,
      landowner: cells.landowner?.text.slice(0, MAX_NAME_LENGTH) ?? null,
      personnel: optional('personnel', within(entry.personnel, 0, 1e5)),
    };
    if (seen === null) ends.set(listing, endedAt);
    const reading = `${origin} ${seen} ${outline ? listing.modified_at : ''}`;
    const largeAt = optional('large', time('large', Infinity)) ?? (entry.acres >= LARGE_ACRES ? seen : null);
    return { listing, origin, line, reading, isDiscoveryStated: stated !== null, largeAt, outline };
  }

  const listed: Listed[] = [];
  for (const entry of entries) {
    const result = read(entry);
    if (typeof result === 'string') faults.push(`${origin}, line ${entry.line}: ${result}`);
    else listed.push(result);
  }
  let newest = 0;
  for (const [{ modified_at, discovered_at }, endedAt] of ends)
    newest = Math.max(newest, modified_at ?? discovered_at, endedAt ?? 0);
  for (const [listing, endedAt] of ends) listing.seen_at = fetchedAt ?? seenAt(listing, endedAt, newest);
  if (listed.length > 0 && entries.every(({ layout }) => layout.columns.acres.length === 0))
    note('it has no column of sizes, so no incident in it is large. To name one, give --column acres=NAME');
  if (listed.length > 0 && entries.every(({ layout }) => layout.columns.name.length === 0))
    note('it has no column of names. To name one, give --column name=NAME');
  return listed;
}
