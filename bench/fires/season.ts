import { loadHistory } from '../../app/backfill.js';
import { openEmbedded } from '../../app/open-runtime.js';
import { backfillSettings } from '../../app/settings.js';
import { heatOf, type Heat, type Link } from '../../lib/domain/incidents/link.js';
import type { Incident } from '../../lib/domain/messages/incident.js';
import { stderrLog as log } from '../../lib/support/log.js';
import { defaultsOf } from '../../lib/support/settings/resolve.js';
import { Links, readListings } from '../../services/registrar/index.js';
import {
  firesBurning,
  livePasses,
  minutesOfDays,
  type FirePass,
  type StoredFire,
} from '../../services/tracker/index.js';

export interface LinkedFire {
  passes: FirePass[];
  heat: Heat;
  link: Link;
}

export interface Season {
  fires: LinkedFire[];
  listings: Incident[];
  /** Of the first and the last detection. */
  from: number;
  to: number;
}

/** Loads detections and listings as `backfill` does, and links them as the API does. */
export async function loadSeason(paths: string[], listingsPath?: string): Promise<Season> {
  const settings = defaultsOf(backfillSettings);
  const { runtime } = await openEmbedded(undefined, settings, { log });
  await loadHistory(runtime, paths, { ...settings, isAlone: true }, log);
  const listings = listingsPath === undefined ? [] : await readListings(listingsPath, log);
  await runtime.publish({ incidents: listings });
  const stored: StoredFire[] = [];
  for await (const fire of firesBurning(runtime.state, minutesOfDays({}))) stored.push(fire);
  const links = await new Links(runtime.state).of(stored);
  await runtime.close();
  const fires = stored.map(({ id, record }, index) => {
    const passes = livePasses(record);
    return { passes, heat: heatOf(id, passes), link: links[index] };
  });
  const from = fires.reduce((first, { heat }) => Math.min(first, heat.first), Infinity);
  const to = fires.reduce((last, { heat }) => Math.max(last, heat.last), 0);
  return { fires, listings, from, to };
}

export const passesUpTo = ({ passes }: LinkedFire, ms: number): FirePass[] =>
  passes.filter(({ minute }) => minute * 60_000 <= ms);

export const percent = (part: number, whole: number): string => `${Math.round((100 * part) / whole)}%`;
