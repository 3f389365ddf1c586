import type { CountyDirectory } from '../../lib/domain/counties/directory.js';
import { LARGE_ACRES } from '../../lib/domain/incidents/acres.js';
import { CORRECTIONS, type Alert } from '../../lib/domain/messages/alert.js';
import { mainPartOf, sumOf } from '../../lib/domain/wildfires/describe.js';
import type { Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import { DOUBTS, NO_WILDFIRE } from '../../lib/domain/wildfires/words.js';
import type { StageContext } from '../../lib/runtime/stage.js';
import { MS_PER_HOUR, isoOfMs } from '../../lib/support/time.js';
import { acresBefore, areaKm2Of, isFarMore, type Cause, type News, type Said } from './story.js';
import { whereabouts } from './towns.js';

export interface AlertDetails extends Pick<StageContext, 'now' | 'mode'> {
  directory: CountyDirectory;
  publicUrl?: string;
}

type Own = 'id' | 'kind' | 'opening_id' | 'basis' | 'probability' | 'reasons' | 'model';

/** All that an alert or a message says of a wildfire itself. `place` is where to say that it is. */
export function alertFieldsOf(
  wildfire: Wildfire,
  { directory, publicUrl = '', now, mode }: AlertDetails,
  { latitude, longitude }: Pick<Wildfire, 'latitude' | 'longitude'> = wildfire,
): Omit<Alert, Own> {
  const { id, name, listing, geoids, size, together, firstSeenAt, lastSeenAt } = wildfire;
  const part = mainPartOf(wildfire);
  // An incident can be listed at sea, or across the border.
  const county = geoids.length > 0 ? directory.get(geoids[0]) : undefined;
  const state = county?.state ?? listing?.state ?? '';
  return {
    raised_at: isoOfMs(now),
    wildfire_id: id,
    fire_id: part?.fireId ?? '',
    latitude,
    longitude,
    geoid: county?.geoid ?? '',
    geoids,
    county: county?.name ?? '',
    state,
    place: [county?.name, state, whereabouts({ latitude, longitude }, state)].filter(Boolean).join(', '),
    pixels: sumOf(wildfire.parts, ({ pixels }) => pixels),
    area_km2: areaKm2Of(wildfire),
    link: `${publicUrl}/#/wildfires/${id}`,
    mode,
    name,
    incident_id: listing?.id ?? null,
    size_acres: size?.size_acres ?? null,
    size_source: size?.size_source ?? 'estimate',
    containment: listing?.containment ?? null,
    heading_degrees: part?.headingDegrees ?? null,
    first_detected_at: firstSeenAt === null ? null : isoOfMs(firstSeenAt),
    last_detected_at: lastSeenAt === null ? null : isoOfMs(lastSeenAt),
    already_burning: false,
    together,
    seen_acres: wildfire.seenAcres,
    correction: null,
  };
}

function timesOf(acres: number, before: number): string {
  const times = Math.round(acres / before);
  return times > 10 ? 'over 10 times' : times > 2 ? `about ${times} times` : 'twice';
}

/** What has changed since the last alert. No sentence holds a size, since each channel words that in its own units. */
function changeOf(
  { cause, wildfire, story }: News,
  before: Said,
  { directory, now }: AlertDetails,
): string[] {
  const { said } = story;
  const counties = (geoids: string[]): string =>
    geoids.map((geoid) => `${directory.get(geoid).name}, ${directory.get(geoid).state}`).join(' and ');
  const hours = Math.floor((now - (wildfire.lastSeenAt ?? now)) / MS_PER_HOUR);
  const sentences: Record<Cause, string | false> = {
    opened: false,
    resumed: 'It was taken for part of another fire, and now counts as one of its own.',
    crossed: false,
    quiet: `No satellite has seen it for ${hours} hours. It may still burn under cloud, or smoulder.`,
    flared: 'It is burning again after a quiet spell, in the same place or close by.',
    doubled: `It is ${timesOf(said.acres, acresBefore(before, said))} the size that the last alert gave.`,
    spread: `Together they are ${timesOf(said.wholeAcres, before.wholeAcres)} the size that the last alerts gave.`,
    surer:
      said.probability !== 1 &&
      (said.acres < LARGE_ACRES
        ? 'It has grown, and is now very likely to be a large fire.'
        : 'It has grown since the last alert.'),
    size: `It is much smaller than the ${before.isOfficial ? 'listed size' : 'satellite estimate'} that the last alert gave.`,
    place: `Its listed origin has been moved${before.geoids.length > 0 ? `: it is not in ${counties(before.geoids)}` : ''}.`,
    kind: said.isPrescribed ? NO_WILDFIRE : 'It is no longer listed as a prescribed burn.',
  };
  const entered = said.geoids.filter((geoid) => !before.geoids.includes(geoid));
  return [
    sentences[cause],
    cause !== 'size' &&
      said.isOfficial &&
      !before.isOfficial &&
      said.wholeAcres < before.acres &&
      'Its listed size is below the satellite estimate that the last alert gave.',
    wildfire.together !== null &&
      cause !== 'size' &&
      before.isOfficial &&
      isFarMore(before.acres, said.acres) &&
      'Its listed size has been cut, as is usual when its acres are counted with a fire that it has joined.',
    cause !== 'place' && entered.length > 0 && `It now reaches into ${counties(entered)}.`,
    before.name !== null &&
      before.name !== said.name &&
      (wildfire.formerNames.includes(before.name)
        ? `It was formerly called the ${before.name}.`
        : `It was formerly taken for the ${before.name}, which is listed close by.`),
  ].filter((line) => line !== false);
}

export function alertOf(news: News, details: AlertDetails & { model: string; reasons: string[] }): Alert {
  const { cause, wildfire, story, before } = news;
  const { openingId, basis, probability, count } = story;
  const correction = CORRECTIONS.find((one) => one === cause) ?? null;
  const isOpening = cause === 'opened';
  const fields = alertFieldsOf(wildfire, details, isOpening ? wildfire.listing : undefined);
  return {
    id: isOpening ? openingId : `${openingId}-${count}`,
    kind: isOpening ? 'large-fire' : correction ? 'corrected' : cause === 'quiet' ? 'quiet' : 'growing',
    opening_id: openingId,
    ...fields,
    ...{ basis, probability, correction },
    reasons: [
      ...(before ? changeOf(news, before, details) : []),
      ...wildfire.doubts.map((doubt) => DOUBTS[doubt]),
      ...details.reasons,
    ],
    model: details.model,
    heading_degrees: cause === 'quiet' ? null : fields.heading_degrees,
    already_burning: news.isAlreadyBurning ?? false,
  };
}
