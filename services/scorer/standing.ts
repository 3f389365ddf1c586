// The alerted fires that are not over, for those who read the scorer's state: delivery, and the weather.
import type { Alert } from '../../lib/domain/messages/alert.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { MS_PER_DAY } from '../../lib/support/time.js';
import { alertOf, type AlertDetails } from './alert.js';
import { recall } from './memory.js';
import { mainBurnOf, type Watch } from './watch.js';

/** The feed drops a large incident that nobody has updated for this long. */
const LISTED_MS = 14 * MS_PER_DAY;

async function standingWatches(state: StateReader, now: number): Promise<Watch[]> {
  const isListed = ({ listing }: Watch): boolean =>
    listing !== undefined && listing.containment !== 100 && now - listing.seen_at < LISTED_MS;
  return (await recall(state)).watches.filter(
    (watch) => !watch.told.isQuiet && !watch.isFolded && (watch.burns.length > 0 || isListed(watch)),
  );
}

/** Each as a `growing` alert would give it now, with every tracked fire that belongs to it. */
export async function standingAlerts(
  state: StateReader,
  details: Omit<AlertDetails, 'model' | 'reasons'>,
): Promise<(Alert & { fire_ids: string[] })[]> {
  return (await standingWatches(state, details.now)).map((watch) => ({
    ...alertOf({ cause: 'doubled', watch }, { ...details, model: '', reasons: [] }),
    fire_ids: watch.burns.map(({ fireId }) => fireId),
  }));
}

export async function standingPlaces(
  state: StateReader,
  now: number,
): Promise<Pick<Alert, 'fire_id' | 'incident_id' | 'latitude' | 'longitude'>[]> {
  return (await standingWatches(state, now)).map((watch) => {
    const burn = mainBurnOf(watch);
    const { latitude, longitude } = burn ?? watch.listing ?? watch.opened;
    return { fire_id: burn?.fireId ?? '', incident_id: watch.listing?.id ?? null, latitude, longitude };
  });
}
