import { InputError } from '../../support/errors.js';
import type { Position } from '../../domain/geo/distance.js';
import { LARGE_ACRES } from '../../domain/incidents/acres.js';
import type { Log } from '../../support/log.js';
import { readList, type ListOptions } from '../../formats/read/incidents/index.js';

/** A fire as the authorities recorded it. */
export interface Incident extends Position {
  name: string;
  /** `WF` wildfire, `RX` prescribed, `CX` complex. */
  type: string;
  state: string;
  /** NaN if none was listed. */
  acres: number;
  /** Milliseconds since 1970. */
  discoveredAt: number;
  /** When the public feed first showed 1,000 acres. NaN if unknown. */
  listedAt: number;
}

export const isLarge = ({ type, acres }: Incident): boolean => type === 'WF' && acres >= LARGE_ACRES;

/** Each incident of a list once, as it was last listed. */
export async function readIncidents(path: string, log: Log, options?: ListOptions): Promise<Incident[]> {
  const rows = await readList(path, log, options);
  if (rows.length === 0) throw new InputError(`${path} holds no incident.`);
  if (rows.every(({ listing }) => listing.acres === null))
    throw new InputError(
      `${path} gives no size of any incident. To name its column, give --column acres=NAME.`,
    );
  const incidents = new Map<string, Incident>();
  for (const { listing, largeAt } of rows) {
    const { id, type, latitude, longitude } = listing;
    const earlier = incidents.get(id);
    incidents.set(id, {
      ...{ type, latitude, longitude },
      name: listing.name ?? '',
      state: listing.state ?? '',
      acres: listing.acres ?? earlier?.acres ?? NaN,
      discoveredAt: listing.discovered_at,
      listedAt: earlier?.listedAt || (largeAt ?? NaN),
    });
  }
  return [...incidents.values()];
}
