// The listing model's examples, from change logs of the incident feed alone.
import { concatDetections } from '../../../lib/domain/detections/batch.js';
import { LARGE_ACRES } from '../../../lib/domain/incidents/acres.js';
import { digestOf } from '../../../lib/domain/incidents/id.js';
import { isAdministrative } from '../../../lib/domain/incidents/name.js';
import type { Incident } from '../../../lib/domain/messages/incident.js';
import { kindOf, listingAfter } from '../../../lib/domain/wildfires/listing.js';
import type { Listing } from '../../../lib/domain/wildfires/wildfire.js';
import { readIncidents, readPolls } from '../../../lib/ml/backtest/index.js';
import { loadLandGrid } from '../../../lib/ml/land-grid-file.js';
import { InputError } from '../../../lib/support/errors.js';
import { progressOf } from '../../../lib/support/log.js';
import { isoOfMs } from '../../../lib/support/time.js';
import { listOptionsOf } from '../../ingest/index.js';
import { readListings } from '../../registrar/index.js';
import { featuresOf, type Features } from '../../scorer/index.js';
import type { BuildContext } from '../builder.js';
import { firstNames } from '../read-frame.js';
import { labellerOf } from './examples.js';
import { record, type Arrival } from './recording.js';
import { largeListingsOf, shippedBackground, withoutRepeats, type Study } from './study.js';

export interface ListingStudy extends Pick<Study, 'background' | 'incidents' | 'largeListings' | 'polls'> {
  arrivals: Arrival[];
}

/** `paths` are change logs, and lists of incidents with their last sizes, in any order. */
export async function listingStudyOf(
  paths: string[],
  { log, purpose, reading }: BuildContext,
): Promise<ListingStudy> {
  const options = listOptionsOf(reading ?? {}, false);
  const [logs, lists]: string[][] = [[], []];
  for (const path of paths) ((await firstNames([path], {})).includes('seen_utc') ? logs : lists).push(path);
  if (logs.length === 0 || (purpose === 'train' && lists.length === 0))
    throw new InputError(
      'The listing model needs change logs of the incident feed, with a column seen_utc, and a list of incidents with their last sizes.',
    );
  const background = shippedBackground();
  const listings = (await Promise.all(logs.map((path) => readListings(path, log, options))))
    .flat()
    .sort((a, b) => a.seen_at - b.seen_at);
  const arrivals = await record(
    concatDetections([]),
    listings,
    background,
    progressOf('Replaying listings', log),
  );
  return {
    background,
    arrivals,
    incidents: withoutRepeats(await Promise.all(lists.map((path) => readIncidents(path, log, options)))),
    largeListings: largeListingsOf(arrivals),
    polls: await readPolls(logs),
  };
}

/** As a source gives it that has no such fields. */
export const bare = <Listed extends Incident>(listing: Listed): Listed => ({
  ...listing,
  cause: null,
  landowner: null,
  personnel: null,
});

export interface ListingExample extends Features {
  view: 'whole' | 'bare';
  incident_id: string;
  at: string;
  weight: number;
  large: number;
}

/** Most listings are calls that come to nothing. In training, one in so many of those stands for all. */
const CALLS = { acres: 5, oneIn: 8 };
const isDrawn = (id: string): boolean =>
  Buffer.from(digestOf(id)).reduce((sum, byte) => sum + byte) % CALLS.oneIn === 0;

/** Each listing of a wildfire up to its first at 1,000 acres, once whole and once bare. */
export function listingExamplesOf(study: ListingStudy, purpose: BuildContext['purpose']): ListingExample[] {
  const largeFireOf = labellerOf(study);
  const newest = new Map<string, Listing>();
  const byIncident = new Map<string, ListingExample[]>();
  for (const { now, sightings } of study.arrivals) {
    for (const { incident } of sightings) {
      if (!incident || isAdministrative(incident)) continue;
      const { id } = incident;
      const listing = listingAfter(newest.get(id), incident, now, 0);
      newest.set(id, listing);
      if (kindOf(listing) !== 'wildfire' || listing.earlierAcres.some((acres) => acres >= LARGE_ACRES))
        continue;
      const subject = { wildfire: listing, listing, share: 0, neighbourAcres: 0 };
      const large = Number(largeFireOf(subject, now) !== undefined);
      const isCall = purpose === 'train' && !large && (listing.acres ?? 0) < CALLS.acres;
      if (isCall && !isDrawn(id)) continue;
      const examples = byIncident.get(id) ?? [];
      byIncident.set(id, examples);
      for (const view of purpose === 'train' ? (['whole', 'bare'] as const) : (['whole'] as const)) {
        const seen = view === 'bare' ? { ...subject, listing: bare(listing) } : subject;
        examples.push({
          view,
          incident_id: id,
          at: isoOfMs(now),
          ...featuresOf(seen, { now, listedAt: now, seenAt: 0 }, study.background, loadLandGrid()),
          weight: isCall ? CALLS.oneIn : 1,
          large,
        });
      }
    }
  }
  // An incident's listings are far from independent, but each is a chance to alert.
  for (const examples of byIncident.values())
    for (const example of examples) example.weight /= Math.sqrt(2 * examples.length);
  return [...byIncident.values()].flat();
}
