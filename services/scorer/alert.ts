import type { CountyDirectory } from '../../lib/domain/counties/directory.js';
import type { Position } from '../../lib/domain/geo/distance.js';
import { LARGE_ACRES } from '../../lib/domain/incidents/acres.js';
import type { Alert } from '../../lib/domain/messages/alert.js';
import type { StageContext } from '../../lib/runtime/stage.js';
import { MS_PER_HOUR, isoOfMs } from '../../lib/support/time.js';
import { whereabouts } from './towns.js';
import { areaKm2Of, lastSeenOf, mainBurnOf, pixelsOf, sizeOfWatch, type News } from './watch.js';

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
  if (!before || cause === 'opened') return [];
  const entered = watch.geoids.filter((geoid) => !before.geoids.includes(geoid));
  const hours = Math.floor((now - lastSeenOf(watch)) / MS_PER_HOUR);
  const acres = sizeOfWatch(watch).size_acres;
  const times = Math.round(acres / (before.acres || 1));
  return [
    cause === 'quiet' &&
      `No satellite has seen it for ${hours} hours. It may still burn under cloud, or smoulder.`,
    cause === 'flared' && 'It is burning again after a quiet spell, in the same place or close by.',
    cause === 'doubled' &&
      `It is ${times > 2 ? `about ${times} times` : 'twice'} the size that the last alert gave.`,
    cause === 'surer' &&
      watch.probability !== 1 &&
      (acres < LARGE_ACRES
        ? 'It has grown, and is now very likely to be a large fire.'
        : 'It has grown since the last alert.'),
    entered.length > 0 &&
      `It has now been seen in ${entered.map((geoid) => countyName(directory, geoid)).join(' and ')}.`,
  ].filter((line) => line !== false);
}

export function alertOf(news: News, details: AlertDetails): Alert {
  const { cause, watch } = news;
  const { openingId, listing, geoids, burns } = watch;
  const { directory, publicUrl = '', now, mode, model, reasons } = details;
  const kind = cause === 'opened' ? 'large-fire' : cause === 'quiet' ? 'quiet' : 'growing';
  const burn = mainBurnOf(watch);
  const { latitude, longitude }: Position =
    cause === 'opened' ? watch.opened : (burn ?? listing ?? watch.opened);
  // An incident can be listed at sea, or across the border.
  const county = geoids.length > 0 ? directory.get(geoids[0]) : undefined;
  const state = county?.state ?? listing?.state ?? '';
  const firstSeen = burns.flatMap(({ firstSeenAt }) => firstSeenAt ?? []);
  return {
    id: kind === 'large-fire' ? openingId : `${openingId}-${watch.told.count}`,
    kind,
    opening_id: openingId,
    raised_at: isoOfMs(now),
    fire_id: burn?.fireId ?? '',
    latitude,
    longitude,
    geoid: county?.geoid ?? '',
    geoids,
    county: county?.name ?? '',
    state,
    place: [county?.name, state, whereabouts({ latitude, longitude }, state)].filter(Boolean).join(', '),
    probability: watch.probability,
    pixels: pixelsOf(watch),
    area_km2: areaKm2Of(watch),
    reasons: [...change(news, details), ...reasons],
    model,
    link: `${publicUrl}/#/${burn ? `fires/${burn.fireId}` : `incidents/${listing?.id}`}`,
    mode,
    basis: watch.basis,
    name: listing?.name ?? null,
    incident_id: listing?.id ?? null,
    ...sizeOfWatch(watch),
    containment: listing?.containment ?? null,
    heading_degrees: cause === 'quiet' ? null : (burn?.headingDegrees ?? null),
    first_detected_at: firstSeen.length > 0 ? isoOfMs(Math.min(...firstSeen)) : null,
    last_detected_at: burn ? isoOfMs(lastSeenOf(watch)) : null,
    already_burning: cause === 'opened' && watch.isAlreadyBurning,
  };
}
