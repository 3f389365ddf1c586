// What becomes of a file's listings among those that are stored.
import { wind } from '../../lib/domain/geo/winding.js';
import type { Incident } from '../../lib/domain/messages/incident.js';
import { isRecord } from '../../lib/formats/read/index.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import type { Log } from '../../lib/support/log.js';
import { isoOfMs } from '../../lib/support/time.js';
import { perimeters, resolveIncidents, type Perimeter } from './tables.js';

const TOLD = ['name', 'type', 'acres', 'containment'] as const;

const titleOf = ({ name, id }: Incident): string => name ?? id;

/**
 * The listings that are no older than what is stored. A list does not say when it was made, so a record that was
 * edited later counts as newer, whenever it seems to have been seen.
 */
export async function newerListings(
  state: StateReader,
  listings: readonly Incident[],
  log: Log,
): Promise<Incident[]> {
  const last = new Map(listings.map((listing) => [listing.id, listing]));
  const stored = new Map(
    (await resolveIncidents(state, last.keys())).flatMap(({ records }) =>
      records.map((record) => [record.id, record]),
    ),
  );
  const passed: [given: Incident, kept: Incident][] = [];
  const newer = listings.flatMap((listing) => {
    const kept = stored.get(listing.id);
    if (!kept || listing.seen_at >= kept.seen_at) return listing;
    if ((listing.modified_at ?? 0) > (kept.modified_at ?? Infinity))
      return { ...listing, seen_at: kept.seen_at };
    const differs = TOLD.some((field) => listing[field] !== null && listing[field] !== kept[field]);
    if (differs && last.get(listing.id) === listing) passed.push([listing, kept]);
    return [];
  });
  for (const [given, kept] of passed.slice(0, 1))
    log.warn(
      `Listings passed over as older than those stored: ${passed.length}. The first is ${titleOf(given)}, as of ` +
        `${isoOfMs(given.seen_at)} against ${isoOfMs(kept.seen_at)}. A column seen_utc says when a list was made.`,
    );
  return newer;
}

/** Says how many of these listings the registrar has taken for a second record of an incident. */
export async function reportMerged(
  state: StateReader,
  listings: readonly Incident[],
  log: Log,
): Promise<void> {
  const ids = new Set(listings.map(({ id }) => id));
  const merged = (await resolveIncidents(state, ids)).filter(({ records }) => records.length > 1);
  if (merged.length > 0)
    log.info(
      `Incidents that have several records, by name, place and time, and count once: ${merged.length}. ` +
        `The first is ${merged[0].records.map(titleOf).join(' and ')}, of ${isoOfMs(merged[0].records[0].discovered_at).slice(0, 10)}.`,
    );
}

const isListOf = (value: unknown, isItem: (item: unknown) => boolean): boolean =>
  Array.isArray(value) && value.every(isItem);
const isVertex = (value: unknown): boolean =>
  Array.isArray(value) &&
  Math.abs(value[0] as number) <= 180 &&
  Math.abs(value[1] as number) <= 90 &&
  value.every(Number.isFinite);
const isPolygon = (value: unknown): boolean => isListOf(value, (ring) => isListOf(ring, isVertex));

/** Undefined if it is no polygon, or too small to keep a shape. */
export function perimeterShapeOf(given: unknown): Perimeter['geometry'] | undefined {
  if (!isRecord(given)) return undefined;
  const listed = given.type === 'Polygon' ? [given.coordinates] : given.coordinates;
  if (!isListOf(listed, isPolygon)) return undefined;
  const polygons = wind(listed as number[][][][], 'counterclockwise');
  if (polygons.length === 0) return undefined;
  return polygons.length === 1
    ? { type: 'Polygon', coordinates: polygons[0] }
    : { type: 'MultiPolygon', coordinates: polygons };
}

/** Keeps each record's newest perimeter. Gives the number of those that have no usable shape. */
export async function storePerimeters(
  state: State,
  rows: readonly { listing: Incident; outline?: unknown }[],
): Promise<number> {
  let unusable = 0;
  for (const { listing, outline } of rows) {
    const geometry = perimeterShapeOf(outline);
    const mapped_at = listing.modified_at ?? null;
    if (!geometry) unusable++;
    else if ((mapped_at ?? 0) >= ((await state.get(perimeters, listing.id))?.mapped_at ?? 0))
      state.put(perimeters, listing.id, { geometry, acres: listing.acres, mapped_at });
  }
  return unusable;
}
