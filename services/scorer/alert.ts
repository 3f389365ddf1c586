import type { CountyDirectory } from '../../lib/domain/counties/directory.js';
import { ALERT_DEFAULTS, type Alert } from '../../lib/domain/messages/alert.js';
import type { StageContext } from '../../lib/runtime/stage.js';
import { MS_PER_HOUR, isoOfMs } from '../../lib/support/time.js';
import { about } from './reasons.js';
import { whereabouts } from './towns.js';
import { NEAR_CERTAIN, type News } from './watchlist.js';

export interface AlertDetails extends Pick<StageContext, 'now' | 'mode'> {
  directory: CountyDirectory;
  publicUrl?: string;
  model: string;
  /** Why the fire is thought large. */
  reasons: string[];
}

function countyName(directory: CountyDirectory, geoid: string): string {
  const { name, state } = directory.get(geoid);
  return `${name}, ${state}`;
}

/** What has changed since the fire's last alert. */
function change({ cause, watch, before }: News, { directory, now }: AlertDetails): string[] {
  if (!before) return [];
  const entered = watch.geoids.filter((geoid) => !before.geoids.includes(geoid));
  const hours = Math.floor((now - watch.lastSeenAt) / MS_PER_HOUR);
  return [
    cause === 'quiet' &&
      `No satellite has seen it for ${hours} hours. It may still burn under cloud, or smoulder.`,
    cause === 'flared' && 'It is burning again after a quiet spell, in the same place or close by.',
    cause === 'doubled' &&
      `It has grown from about ${about(before.areaKm2)} to ${about(watch.areaKm2)} km² since the last alert.`,
    cause === 'surer' &&
      `It has grown, and its chance of reaching 1,000 acres has passed ${100 * NEAR_CERTAIN}%.`,
    entered.length > 0 &&
      `It has now been seen in ${entered.map((geoid) => countyName(directory, geoid)).join(' and ')}.`,
  ].filter((line) => line !== false);
}

export function alertOf(news: News, details: AlertDetails): Alert {
  const { cause, watch } = news;
  const { directory, publicUrl = '', now, mode, model, reasons } = details;
  const kind = cause === 'likely' ? 'large-fire' : cause === 'quiet' ? 'quiet' : 'growing';
  const { geoid, name, state } = directory.get(watch.geoids[0]);
  return {
    id: kind === 'large-fire' ? watch.openingId : `${watch.openingId}-${watch.told.count}`,
    kind,
    opening_id: watch.openingId,
    raised_at: isoOfMs(now),
    fire_id: watch.fireId,
    latitude: watch.latitude,
    longitude: watch.longitude,
    geoid,
    geoids: watch.geoids,
    county: name,
    state,
    place: [countyName(directory, geoid), whereabouts(watch, state)].filter(Boolean).join(', '),
    probability: watch.probability,
    pixels: watch.pixels,
    area_km2: watch.areaKm2,
    reasons: [...change(news, details), ...reasons],
    model,
    link: `${publicUrl}/#/fires/${watch.fireId}`,
    mode,
    ...ALERT_DEFAULTS,
    size_acres: Math.round(watch.areaKm2 * 247.105),
    last_detected_at: isoOfMs(watch.lastSeenAt),
  };
}
