// The one reader of incidents: replies of WFIGS, change logs of it, agencies' lists and files of perimeters.
import type { Incident } from '../../../domain/messages/incident.js';
import { InputError } from '../../../support/errors.js';
import type { Log } from '../../../support/log.js';
import type { DateOrder } from '../dates.js';
import { readTable } from '../sources.js';
import type { Rows } from '../types.js';
import { isHeader, layoutOf, requireColumns, type NamedColumns } from './columns.js';
import { entriesOf, shapeIn, type Entry } from './entries.js';
import { identify } from './identify.js';
import { listingsOfFile, type Listed, type Moments, type Remarks } from './listings.js';

export { holdsIncidents, type NamedColumns } from './columns.js';
export type { Listed } from './listings.js';

export interface ListOptions {
  dateOrder?: DateOrder;
  named?: NamedColumns;
  /** Columns that may have been named for the detections beside the list, so that it need not have them. */
  shared?: NamedColumns;
}

export interface Listings extends Remarks {
  /** In order of `seen_at`. */
  listings: Incident[];
  /** The same, each with its source. */
  rows: Listed[];
}

type Batches = AsyncIterable<Rows> | Iterable<Rows>;

async function read(batches: Batches, options: ListOptions & Moments): Promise<Listings> {
  const remarks: Remarks = { faults: [], losses: [], notes: new Set() };
  const files = new Map<string, { names: Set<string>; hasShapes: boolean; entries: Entry[][] }>();
  for await (const rows of batches) {
    const { origin, names } = rows;
    for (const { line, reason } of rows.faults) remarks.faults.push(`${origin}, line ${line}: ${reason}`);
    if (names.length === 0) continue;
    const file = files.get(origin) ?? { names: new Set(), hasShapes: false, entries: [] };
    files.set(origin, file);
    for (const name of names) file.names.add(name);
    file.hasShapes ||= rows.records?.some((_, row) => shapeIn(rows, row)) ?? false;
    // A record may leave out a key, but a table's first rows show all its columns.
    if (!rows.records) requireColumns(origin, names, { ...options, hasShapes: false });
    file.entries.push(entriesOf(rows, layoutOf(names, { ...options.shared, ...options.named })));
  }
  const rows = [...files].flatMap(([origin, { names, hasShapes, entries }]) => {
    if (entries.some(({ length }) => length > 0))
      requireColumns(origin, [...names], { ...options, hasShapes });
    return listingsOfFile(origin, entries.flat(), options, remarks);
  });
  rows.sort(
    ({ listing: a }, { listing: b }) => a.seen_at - b.seen_at || (a.modified_at ?? 0) - (b.modified_at ?? 0),
  );
  for (const note of identify(rows)) remarks.notes.add(note);
  return { ...remarks, rows, listings: rows.map(({ listing }) => listing) };
}

/** Of a reply that was fetched at a known time. Any time after `latest` is in the future. */
export const listingsOf = (batches: Batches, fetchedAt?: number, latest = Date.now()): Promise<Listings> =>
  read(batches, { fetchedAt, latest });

/** The rows of a file, glob or folder, in order of time. Whatever is left out, merged or assumed gets a warning. */
export async function readList(path: string, log: Log, options: ListOptions = {}): Promise<Listed[]> {
  const batches = readTable([path], {
    shapes: true,
    isHeader: (names) => isHeader(names, { ...options.shared, ...options.named }),
    warn: (message) => log.warn(message),
  });
  const { rows, faults, losses, notes } = await read(batches, { ...options, latest: Date.now() });
  if (rows.length === 0 && faults.length > 0) throw new InputError(`No listing can be read. ${faults[0]}.`);
  if (rows.length === 0) log.warn(`${path} lists no incident.`);
  if (faults.length > 0) log.warn(`Listings left out: ${faults.length}. The first is ${faults[0]}.`);
  if (losses.length > 0)
    log.warn(`Values left out of listings: ${losses.length}. The first is ${losses[0]}.`);
  for (const note of notes) log.warn(note);
  return rows;
}

export const readListings = async (path: string, log: Log, options?: ListOptions): Promise<Incident[]> =>
  (await readList(path, log, options)).map(({ listing }) => listing);
