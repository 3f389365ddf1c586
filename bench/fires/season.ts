import { loadHistory } from '../../app/backfill.js';
import { openEmbedded } from '../../app/open-runtime.js';
import { backfillSettings } from '../../app/settings.js';
import type { Incident } from '../../lib/domain/messages/incident.js';
import type { Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import { stderrLog as log } from '../../lib/support/log.js';
import { defaultsOf } from '../../lib/support/settings/resolve.js';
import { readListings } from '../../services/registrar/index.js';
import { livePasses, resolveFires, type FirePass } from '../../services/tracker/index.js';
import { passesOf, wildfiresUnder } from '../../services/wildfires/index.js';

/** A listed wildfire that satellites have seen. */
export interface Seen extends Wildfire {
  firstSeenAt: number;
  lastSeenAt: number;
  /** Of its own ground. */
  passes: FirePass[];
  /** Of each fire that it has a part of, whole. */
  fires: FirePass[][];
}

export interface Season {
  wildfires: Seen[];
  listings: Incident[];
  /** Of the first and the last detection. */
  from: number;
  to: number;
}

/** Loads detections and listings as `backfill` does. */
export async function loadSeason(paths: string[], listingsPath: string): Promise<Season> {
  const settings = defaultsOf(backfillSettings);
  const { runtime } = await openEmbedded(undefined, settings, { log });
  await loadHistory(runtime, paths, { ...settings, isAlone: true }, log);
  const listings = await readListings(listingsPath, log);
  await runtime.publish({ incidents: listings });
  const wildfires: Seen[] = [];
  for (const wildfire of await wildfiresUnder(runtime.state, [...new Set(listings.map(({ id }) => id))])) {
    const { kind, parts, firstSeenAt, lastSeenAt } = wildfire;
    if (kind !== 'wildfire' || firstSeenAt === null || lastSeenAt === null) continue;
    const ids = parts.map(({ fireId }) => fireId);
    const stored = await resolveFires(runtime.state, ids);
    const fires = ids.map((id) => [stored.get(id) ?? []].flat().flatMap(({ record }) => livePasses(record)));
    wildfires.push({
      ...wildfire,
      firstSeenAt,
      lastSeenAt,
      fires,
      passes: await passesOf(runtime.state, wildfire),
    });
  }
  await runtime.close();
  const from = Math.min(...wildfires.map(({ firstSeenAt }) => firstSeenAt));
  const to = Math.max(...wildfires.map(({ lastSeenAt }) => lastSeenAt));
  return { wildfires, listings, from, to };
}

export const passesUpTo = (passes: readonly FirePass[], ms: number): FirePass[] =>
  passes.filter(({ minute }) => minute * 60_000 <= ms);

export const percent = (part: number, whole: number): string => `${Math.round((100 * part) / whole)}%`;
