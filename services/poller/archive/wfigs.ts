// WFIGS's incidents of past years, kept as a file of GeoJSON lines for each year.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../../lib/support/errors.js';
import { request } from '../../../lib/support/http.js';
import { progressOf } from '../../../lib/support/log.js';
import { writeFiles } from '../../../lib/support/output.js';
import { FeedError } from '../feed.js';
import { FIELDS, VITAL } from '../wfigs/incidents.js';
import { lackOf, pagesOf, type Layer } from '../wfigs/layer.js';
import type { Fetched } from './firms.js';
import { persistently, type ArchiveContext } from './retry.js';

const FINAL_FIELDS = ['FinalAcres', 'ContainmentDateTime', 'FireOutDateTime'];

/** Some 400,000 records, ten times a usual year's. */
const MOST_PAGES = 200;

/** Agencies file their last reports in the months after a year, so a copy made before April is fetched again. */
const settledAt = (year: number): number => Date.UTC(year + 1, 3);

async function featuresOf(context: ArchiveContext, base: string, year: number): Promise<unknown[]> {
  const label = `WFIGS ${year}`;
  const layer: Layer = {
    base,
    service: 'WFIGS_Incident_Locations',
    fields: { needed: FIELDS.needed, others: [...FIELDS.others, ...FINAL_FIELDS] },
    parameters: {
      where: `FireDiscoveryDateTime >= DATE '${year}-01-01' AND FireDiscoveryDateTime < DATE '${year + 1}-01-01'`,
    },
    mostPages: MOST_PAGES,
    persist: (work) => persistently(context, label, work),
  };
  const features: unknown[] = [];
  const bar = progressOf(label, context.log);
  try {
    for await (const page of pagesOf(
      { get: (url, options) => request(url, { ...options, redirects: 5 }) },
      layer,
    )) {
      const lacking = page.absent.filter((field) => VITAL.includes(field));
      if (lacking.length > 0) throw new FeedError(lackOf(lacking));
      features.push(...page.features);
      bar.update(0, `${features.length.toLocaleString('en-US')} incidents`);
      // The quota is shared with everyone who is watching today's fires.
      await sleep(context.waitMs / 4);
    }
    bar.update(1);
  } finally {
    bar.stop();
  }
  return features;
}

export async function fetchPastIncidents(
  context: ArchiveContext,
  wfigsUrl: string,
  years: readonly number[],
): Promise<Fetched> {
  const { paths, failures }: Fetched = { paths: [], failures: [] };
  const without: number[] = [];
  for (const year of years) {
    const path = join(context.cache, `wfigs_${year}.geojsonl`);
    const kept = statSync(path, { throwIfNoEntry: false });
    try {
      if (!kept || kept.mtimeMs < settledAt(year)) {
        if (failures.length > 0) throw new FeedError('not tried');
        const features = await featuresOf(context, wfigsUrl.replace(/\/+$/, ''), year);
        if (features.length === 0) {
          without.push(year);
          continue;
        }
        await writeFiles(
          new Map([[path, features.map((feature) => `${JSON.stringify(feature)}\n`).join('')]]),
        );
        context.log.info(`Fetched the incidents of ${year}: ${features.length.toLocaleString('en-US')}.`);
      }
      paths.push(path);
    } catch (error) {
      failures.push(`the incidents of ${year}: ${messageOf(error)}`);
    }
  }
  if (without.length > 0)
    context.log.warn(
      `WFIGS lists no incident of ${without.join(', ')}, so those fires have no names. ` +
        'Load another list with "emberline backfill --listings FILE".',
    );
  return { paths, failures };
}
