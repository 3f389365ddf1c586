// Turns what formats 1 and 2 kept of a channel's messages, by story and by small fire, into records by wildfire.
import { jsonTable } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { findWildfire } from '../wildfires/index.js';
import { keyOf, sureKm } from './areas/zone.js';
import { openerOf, type Survey } from './survey.js';
import { knownOf, noteTold, type Closest } from './told.js';

interface Released {
  areas: string[];
  /** The least distance to any feature of each area. */
  closest?: [area: string, km: number][];
}

const followed = jsonTable<Released>('outbox-followed', 1);
const followedSmall = jsonTable<Released>('outbox-small-fire', 1);

const RECORDS_PER_SLICE = 200;

/**
 * Converts some of them, and returns whether there may be more. They do not say which features were named. So where
 * a distance was given, every place now in range counts as told, though at no less than that distance.
 */
export async function convertReleased(own: State, channel: string, survey: Survey): Promise<boolean> {
  const { state, now } = survey.moment;
  for (const table of [followed, followedSmall]) {
    const entries = await own.scan(table, { prefix: `${channel}/`, limit: RECORDS_PER_SLICE });
    for (const [key, { areas, closest = [] }] of entries) {
      own.delete(table, key);
      const name = key.slice(channel.length + 1);
      const wildfire = await findWildfire(state, openerOf(name));
      const toldKm = new Map(closest);
      const places = wildfire && toldKm.size > 0 ? (await survey.of(wildfire)).places : [];
      const said = {
        ...{ channel, areas, at: now, isQuiet: false },
        thread: table === followed ? name : `${name}-new-fire`,
        alerted: table === followed ? areas : [],
        closest: places.flatMap((place): Closest => {
          const km = toldKm.get(place.area);
          return km === undefined ? [] : [[keyOf(place), Math.max(km, sureKm(place))]];
        }),
        kind: wildfire?.kind ?? 'unlisted',
        acres: (wildfire?.together ?? wildfire?.size)?.size_acres ?? 0,
      };
      // A story can have gone to another wildfire than the ground of its first fire has.
      for (const id of new Set([openerOf(name), wildfire?.id ?? []].flat()))
        await noteTold(own, id, await knownOf(own, channel, { id, forebears: [], partners: [] }), said);
    }
    if (entries.length > 0) return true;
  }
  return false;
}
