// Reads listings from a reply of WFIGS, or from a change log of it.
import { digestOf, incidentId } from '../../lib/domain/incidents/id.js';
import type { Incident } from '../../lib/domain/messages/incident.js';
import {
  isMissing,
  parseStamp,
  quoted,
  readTable,
  type Column,
  type Rows,
} from '../../lib/formats/read/index.js';
import { InputError } from '../../lib/support/errors.js';
import type { Log } from '../../lib/support/log.js';
import { CLOCK_SLACK_MS, isoOfMs } from '../../lib/support/time.js';

/** A change log's name for each field, then WFIGS's. */
const COLUMNS = {
  id: ['irwin_id', 'IrwinID', 'UniqueFireIdentifier', 'incident_key'],
  name: ['name', 'IncidentName'],
  type: ['type', 'IncidentTypeCategory'],
  latitude: ['lat', 'latitude'],
  longitude: ['lon', 'longitude'],
  state: ['state', 'POOState'],
  discovered: ['discovery_utc', 'FireDiscoveryDateTime'],
  acres: ['acres', 'IncidentSize'],
  containment: ['containment', 'PercentContained'],
  complex: ['complex', 'CpxName'],
  modified: ['modified_utc', 'ModifiedOnDateTime_dt'],
  created: ['created_utc', 'CreatedOnDateTime_dt'],
  seen: ['seen_utc'],
};
type Field = keyof typeof COLUMNS;
const REQUIRED: Field[] = ['name', 'discovered', 'latitude', 'longitude'];

const MAX_NAME_LENGTH = 120;

export interface Listings {
  listings: Incident[];
  /** For each row that is left out, where it is and why. */
  faults: string[];
  /** The same for each value that is left out of a listing. */
  losses: string[];
}

class RowFault extends Error {}

/** A row needs a place and a time. Any other value that cannot be right is lost alone, and told to `onLoss`. */
function listingReader(
  rows: Rows,
  now: number,
  onLoss: (row: number, reason: string) => void,
): (row: number) => Incident {
  const columnsOf = (field: Field): Column[] => COLUMNS[field].flatMap((name) => rows.column(name) ?? []);
  const columns = new Map((Object.keys(COLUMNS) as Field[]).map((field) => [field, columnsOf(field)]));
  const absent = REQUIRED.find((field) => columns.get(field)?.length === 0);
  if (absent && rows.length > 0)
    throw new InputError(
      `${rows.origin} holds no listings: it has no column ${COLUMNS[absent].join(' or ')}.`,
    );
  const parsed = new Map<Column, Float64Array>();
  const numbersOf = (column: Column): Float64Array =>
    parsed.get(column) ?? parsed.set(column, column.numbers()).get(column)!;

  return (row) => {
    const columnOf = (field: Field): Column | undefined =>
      columns.get(field)?.find((column) => !isMissing(column.text(row)));
    const text = (field: Field): string | null => columnOf(field)?.text(row) ?? null;
    const faultOf = (field: Field): string => `${COLUMNS[field][0]} cannot be ${quoted(text(field) ?? '')}`;
    const wrong = (field: Field): never => {
      throw new RowFault(faultOf(field));
    };
    const within = (value: number | undefined, least: number, most: number): number | null =>
      value !== undefined && value >= least && value <= most ? value : null;
    const number = (field: Field, least: number, most: number): number | null => {
      const column = columnOf(field);
      return within(column && numbersOf(column)[row], least, most);
    };
    const time = (field: Field, latest: number): number | null =>
      within(parseStamp(text(field) ?? '', 'month-first')?.ms, 1, latest + CLOCK_SLACK_MS);
    const optional = (field: Field, value: number | null): number | null => {
      if (value === null && text(field) !== null) onLoss(row, faultOf(field));
      return value;
    };
    const latitude = number('latitude', -90, 90) ?? wrong('latitude');
    const longitude = number('longitude', -180, 180) ?? wrong('longitude');
    const seen_at = columns.get('seen')?.length ? (time('seen', now) ?? wrong('seen')) : NaN;
    const knownBy = seen_at || now;
    const stated = time('discovered', Infinity);
    // A burn that is planned, or a typing error. The feed gives it again once it is due or corrected.
    if (stated !== null && stated > knownBy + CLOCK_SLACK_MS)
      throw new RowFault(`its discovery, ${isoOfMs(stated)}, is in the future`);
    const discovered_at =
      stated ?? time('created', knownBy) ?? time('modified', knownBy) ?? wrong('discovered');
    optional('discovered', stated);
    const type = text('type')?.toUpperCase() ?? 'WF';
    const id = text('id');
    return {
      // Without an id, a record is known by what a new name or size leaves as it is.
      id: id
        ? incidentId(id)
        : digestOf([type, discovered_at, latitude.toFixed(4), longitude.toFixed(4)].join()),
      name: text('name')?.slice(0, MAX_NAME_LENGTH) ?? null,
      type,
      latitude,
      longitude,
      state: text('state')?.replace(/^US-/, '') ?? null,
      discovered_at,
      seen_at,
      acres: optional('acres', number('acres', 0, 1e8)),
      containment: optional('containment', number('containment', 0, 100)),
      modified_at: optional('modified', time('modified', knownBy)),
      complex: text('complex')?.slice(0, MAX_NAME_LENGTH) ?? null,
    };
  };
}

/**
 * A reply does not say when it was fetched: without `fetchedAt`, its newest time stands in. Any time after `latest`
 * is in the future.
 */
export async function listingsOf(
  batches: AsyncIterable<Rows> | Iterable<Rows>,
  fetchedAt?: number,
  latest = Date.now(),
): Promise<Listings> {
  const listings: Incident[] = [];
  const faults: string[] = [];
  const losses: string[] = [];
  const newest = new Map<string, number>();
  const undated: [Incident, origin: string][] = [];
  for await (const rows of batches) {
    const read = listingReader(rows, latest, (row, reason) =>
      losses.push(`${rows.origin}, line ${rows.line(row)}: ${reason}`),
    );
    for (const { line, reason } of rows.faults) faults.push(`${rows.origin}, line ${line}: ${reason}`);
    for (let row = 0; row < rows.length; row++) {
      try {
        const listing = read(row);
        listings.push(listing);
        if (!Number.isNaN(listing.seen_at)) continue;
        undated.push([listing, rows.origin]);
        newest.set(
          rows.origin,
          Math.max(newest.get(rows.origin) ?? 0, listing.modified_at ?? listing.discovered_at),
        );
      } catch (error) {
        if (!(error instanceof RowFault)) throw error;
        faults.push(`${rows.origin}, line ${rows.line(row)}: ${error.message}`);
      }
    }
  }
  for (const [listing, origin] of undated) listing.seen_at = fetchedAt ?? newest.get(origin) ?? 0;
  return { listings: listings.sort((a, b) => a.seen_at - b.seen_at), faults, losses };
}

/** The listings of a file, glob or folder, in order of `seen_at`. Bad rows and values are left out with a warning. */
export async function readListings(path: string, log: Log): Promise<Incident[]> {
  const { listings, faults, losses } = await listingsOf(
    readTable([path], { warn: (message) => log.warn(message) }),
  );
  if (listings.length === 0 && faults.length > 0)
    throw new InputError(`No listing can be read. ${faults[0]}.`);
  if (listings.length === 0) log.warn(`${path} lists no incident.`);
  if (faults.length > 0) log.warn(`Listings left out: ${faults.length}. The first is ${faults[0]}.`);
  if (losses.length > 0)
    log.warn(`Values left out of listings: ${losses.length}. The first is ${losses[0]}.`);
  return listings;
}
