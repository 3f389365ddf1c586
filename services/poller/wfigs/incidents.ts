import { updatedAt } from '../../../lib/domain/incidents/times.js';
import type { Incident } from '../../../lib/domain/messages/incident.js';
import { flattenFeature, isRecord, recordRows } from '../../../lib/formats/read/index.js';
import { MS_PER_DAY } from '../../../lib/support/time.js';
import { listingsOf, type Listings } from '../../registrar/index.js';
import { FeedError, type Feed } from '../feed.js';
import { lackOf, pagesOf, type Page } from './layer.js';

const ORIGIN = 'The reply';

export const FIELDS = {
  needed: [
    'IncidentName',
    'IncidentTypeCategory',
    'IncidentSize',
    'PercentContained',
    'FireDiscoveryDateTime',
  ],
  others: [
    'IrwinID',
    'ModifiedOnDateTime_dt',
    'CreatedOnDateTime_dt',
    'POOState',
    'CpxName',
    'FireCause',
    'POOLandownerCategory',
    'TotalIncidentPersonnel',
  ],
};

/** Without these a prescribed burn would pass for a wildfire, or a known incident for a new one. */
export const VITAL = ['IncidentName', 'IncidentTypeCategory', 'FireDiscoveryDateTime', 'IrwinID'];

/** Four records in five have a size, so this many without one are no chance. */
const TELLING_RECORDS = 20;

/** A field can also stay, and be emptied or written in another way. */
const IS_USABLE: Record<string, (listing: Incident) => boolean> = {
  IncidentName: ({ name }) => name !== null,
  IncidentTypeCategory: ({ type }) => ['WF', 'RX', 'CX'].includes(type),
  IncidentSize: ({ acres }) => acres !== null,
};

function listingsOfPage({ features, absent, dropped }: Page, now: number, latest: number): Promise<Listings> {
  const lacking = [...absent, ...dropped];
  if (lacking.some((field) => VITAL.includes(field))) throw new FeedError(lackOf(lacking));
  const records = features.map((feature) => flattenFeature(feature, ORIGIN)).filter(isRecord);
  const lines = records.map((_, index) => index + 1);
  return listingsOf([recordRows(ORIGIN, records, lines)], now, latest);
}

/** How the format has changed, though the listings are still of use. */
function changeOf({ absent }: Page, listings: readonly Incident[]): string | undefined {
  if (absent.length > 0) return lackOf(absent);
  if (listings.length < TELLING_RECORDS) return undefined;
  const useless = Object.keys(IS_USABLE).filter((field) => !listings.some(IS_USABLE[field]));
  return useless.length > 0 ? `no record has a value of ${useless.join(' or ')} that can be read` : undefined;
}

/** Publishes each record when it appears or changes. One that leaves the feed may still burn, so that is no news. */
export function incidentFeed(base: string): Feed {
  /** The records of the last whole reply, as text. */
  let published = new Set<string>();
  let day: number | undefined;
  /** What the last whole reply had left out. */
  let warned = new Set<string>();
  return {
    name: 'wfigs',
    title: 'Incidents, from NIFC WFIGS',
    isAwaited: true,
    async poll(context) {
      // Once a day all are published, so that a record which nobody edits stays current while it is listed.
      const today = Math.floor(context.clock() / MS_PER_DAY);
      if (today !== day) published.clear();
      day = today;
      const current = new Set<string>();
      const leftOut: Record<'records' | 'values' | 'fields', string[]> = {
        records: [],
        values: [],
        fields: [],
      };
      let change: string | undefined;
      const layer = { base, service: 'WFIGS_Incident_Locations_Current', fields: FIELDS };
      for await (const page of pagesOf(context, layer)) {
        const { listings, faults, losses } = await listingsOfPage(
          page,
          context.clock(),
          context.latestClock(),
        );
        leftOut.records.push(...faults);
        leftOut.values.push(...losses);
        leftOut.fields = page.dropped.map((field) => `${ORIGIN} has no ${field}`);
        change ??= changeOf(page, listings);
        const changed = listings.filter((listing) => {
          const text = JSON.stringify({ ...listing, seen_at: undefined });
          current.add(text);
          return !published.has(text);
        });
        if (changed.length > 0) await context.runtime.publish({ incidents: changed });
        for (const listing of listings)
          context.status.dataAt = Math.max(context.status.dataAt ?? 0, updatedAt(listing));
      }
      published = current;
      // A change of format must not pass for a day without incidents.
      if (leftOut.records.length > 0 && current.size === 0)
        throw new FeedError(`no record can be read. ${leftOut.records[0]}`);
      if (change) throw new FeedError(change);
      const lost = Object.entries(leftOut).filter(([, reasons]) => reasons.length > 0);
      for (const [what, reasons] of lost)
        if (!warned.has(what)) context.log.warn(`WFIGS ${what} left out: ${reasons.length}. ${reasons[0]}.`);
      warned = new Set(lost.map(([what]) => what));
    },
  };
}
