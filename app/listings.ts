import type { Listed } from '../lib/formats/read/incidents/index.js';
import type { Runtime } from '../lib/runtime/runtime.js';
import { progressOf, type Log } from '../lib/support/log.js';
import { newerListings, reportMerged, storePerimeters } from '../services/registrar/index.js';

const LISTINGS_PER_BATCH = 2000;
const PERIMETERS_PER_BATCH = 100;

/** Sends a file's listings through the topology, and stores the perimeters that came with them. */
export async function loadListings(runtime: Runtime, rows: readonly Listed[], log: Log): Promise<void> {
  if (rows.length === 0) return;
  const given = rows.map(({ listing }) => listing);
  const listings = await newerListings(runtime.state, given, log);
  const outlined = rows.filter(({ outline }) => outline);
  let unusable = 0;
  for (let start = 0; start < outlined.length; start += PERIMETERS_PER_BATCH) {
    await runtime.update(async (state) => {
      unusable += await storePerimeters(state, outlined.slice(start, start + PERIMETERS_PER_BATCH));
    });
  }
  const bar = progressOf('Listings', log);
  try {
    for (let start = 0; start < listings.length; start += LISTINGS_PER_BATCH) {
      await runtime.publish({ incidents: listings.slice(start, start + LISTINGS_PER_BATCH) });
      bar.update(Math.min(1, (start + LISTINGS_PER_BATCH) / listings.length));
    }
  } finally {
    bar.stop();
  }
  if (unusable > 0) log.warn(`Perimeters left out, since they are no polygons in degrees: ${unusable}.`);
  log.info(`Listings loaded: ${given.length.toLocaleString('en-US')}.`);
  await reportMerged(runtime.state, given, log);
}
