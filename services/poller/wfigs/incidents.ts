import { flattenFeature, isRecord, recordRows } from '../../../lib/formats/read/index.js';
import { MS_PER_DAY } from '../../../lib/support/time.js';
import { listingsOf, updatedAt } from '../../registrar/index.js';
import { FeedError, type Feed } from '../feed.js';
import { featuresOf } from './layer.js';

const ORIGIN = 'The reply';

const FIELDS = [
  'IrwinID',
  'IncidentName',
  'IncidentTypeCategory',
  'IncidentSize',
  'PercentContained',
  'FireDiscoveryDateTime',
  'ModifiedOnDateTime_dt',
  'POOState',
  'CpxName',
];

/** Publishes each record when it appears or changes. One that leaves the feed may still burn, so that is no news. */
export function incidentFeed(base: string): Feed {
  /** The records of the last whole reply, as text. */
  let published = new Set<string>();
  let day: number | undefined;
  let lastFault: string | undefined;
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
      const allFaults: string[] = [];
      for await (const features of featuresOf(context, {
        base,
        service: 'WFIGS_Incident_Locations_Current',
        fields: FIELDS,
      })) {
        const records = features.map((feature) => flattenFeature(feature, ORIGIN)).filter(isRecord);
        const rows = recordRows(
          ORIGIN,
          records,
          records.map((_, index) => index + 1),
        );
        const { listings, faults } = await listingsOf([rows], context.clock());
        allFaults.push(...faults);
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
      const fault = allFaults.at(0);
      // A change of format must not pass for a day without incidents.
      if (fault && current.size === 0) throw new FeedError(`no record can be read. ${fault}`);
      if (fault && !lastFault) context.log.warn(`WFIGS records left out: ${allFaults.length}. ${fault}.`);
      lastFault = fault;
    },
  };
}
