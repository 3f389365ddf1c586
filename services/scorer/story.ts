// What people have been told of one wildfire, from its opening alert on, and what about it is news.
import { LARGE_ACRES } from '../../lib/domain/incidents/acres.js';
import type { Alert, Correction } from '../../lib/domain/messages/alert.js';
import { sumOf } from '../../lib/domain/wildfires/describe.js';
import { burnedAcres } from '../../lib/domain/wildfires/listing.js';
import { AHEAD, QUIET_MS } from '../../lib/domain/wildfires/thresholds.js';
import type { Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import { jsonTable, type StateReader } from '../../lib/runtime/store/table.js';
import { MS_PER_HOUR } from '../../lib/support/time.js';

/** What the last alert said. */
export interface Said {
  at: number;
  isQuiet: boolean;
  name: string | null;
  isPrescribed: boolean;
  /** Where it gave an estimate beside a listed size in doubt, the estimate. */
  acres: number;
  isOfficial: boolean;
  /** Of all wildfires that it burns together with, or else its own. */
  wholeAcres: number;
  areaKm2: number;
  probability: number | null;
  geoids: string[];
}

export interface Story {
  openingId: string;
  basis: Alert['basis'];
  /** How many alerts it has had. */
  count: number;
  /** The highest so far: a fire that dies down has not become any less likely to have reached its size. */
  probability: number | null;
  said: Said;
}

/** By wildfire. */
export const stories = jsonTable<Story>('story', 1);

export const storyOf = (state: StateReader, id: string): Promise<Story | undefined> => state.get(stories, id);

export type Cause =
  'opened' | 'resumed' | 'doubled' | 'spread' | 'surer' | 'crossed' | 'flared' | 'quiet' | Correction;

/** An alert to raise. `before` is what the previous one said. */
export interface News {
  cause: Cause;
  wildfire: Wildfire;
  story: Story;
  before?: Said;
  isAlreadyBurning?: boolean;
}

/** Growth waits this long after an alert. A correction does not. */
export const PAUSE_MS = MS_PER_HOUR;
/** A change of size is news when it is by this factor and this many acres. */
const CHANGE = { factor: 2, acres: 500 };
/** A quiet fire has flared up once it has burned this much more. */
const FLARE_KM2 = 2;
/** Watch areas may ask for a higher probability than opens a fire, and so need to hear when it is reached. */
export const NEAR_CERTAIN = 0.9;

export const isLarge = (listing: Wildfire['listing']): boolean => burnedAcres(listing) >= LARGE_ACRES;

export const areaKm2Of = ({ parts }: Wildfire): number =>
  Math.round(100 * sumOf(parts, ({ areaKm2 }) => areaKm2)) / 100;

export function saidOf(wildfire: Wildfire, probability: number | null, now: number): Said {
  const { name, kind, size, together, seenAcres, geoids, activeAt } = wildfire;
  const wholeAcres = seenAcres ?? (together ?? size)?.size_acres ?? 0;
  const acres = together ? (size?.size_acres ?? 0) : wholeAcres;
  return {
    ...{ at: now, name, acres, probability, geoids },
    // A fire that is first listed after its heat has gone needs no second alert to say so.
    isQuiet: now - (activeAt ?? now) >= QUIET_MS,
    isPrescribed: kind === 'prescribed',
    isOfficial: size?.size_source === 'official' && acres === size.size_acres,
    wholeAcres,
    areaKm2: areaKm2Of(wildfire),
  };
}

export const isFarMore = (acres: number, than: number): boolean =>
  acres >= Math.max(CHANGE.factor * than, than + CHANGE.acres);

/** The size that people last had for the ground that `current.acres` covers. An estimate covers all of its heat. */
export const acresBefore = (said: Said, current: Said): number =>
  current.isOfficial || current.acres !== current.wholeAcres ? said.acres : said.wholeAcres;

function correctionOf(said: Said, current: Said): Correction | undefined {
  if (said.isPrescribed !== current.isPrescribed) return 'kind';
  if (current.geoids.length > 0 && !current.geoids.some((geoid) => said.geoids.includes(geoid)))
    return 'place';
  // An estimate was only ever good to a factor of two.
  const leeway = said.isOfficial ? 1 : AHEAD / CHANGE.factor;
  return isFarMore(said.acres, leeway * (current.wholeAcres || 1)) ? 'size' : undefined;
}

function growthOf(said: Said, current: Said, leadsGroup: boolean): Cause | undefined {
  if (isFarMore(current.acres, acresBefore(said, current))) return 'doubled';
  if (said.isQuiet)
    return !current.isQuiet && current.areaKm2 >= said.areaKm2 + FLARE_KM2 ? 'flared' : undefined;
  if (leadsGroup && isFarMore(current.wholeAcres, said.wholeAcres)) return 'spread';
  const hasGrown = current.acres > said.acres || current.areaKm2 >= said.areaKm2 + FLARE_KM2;
  if (hasGrown && current.geoids.some((geoid) => !said.geoids.includes(geoid))) return 'crossed';
  const isSurer = (said.probability ?? 1) < NEAR_CERTAIN && (current.probability ?? 0) >= NEAR_CERTAIN;
  // An official size below our last estimate is no reason to keep from people that it is certain now.
  return isSurer && (current.acres > said.acres || current.probability === 1) ? 'surer' : undefined;
}

export interface Occasion {
  now: number;
  /** Whether it speaks for the wildfires that it burns together with. */
  leadsGroup: boolean;
  /** Whether a fire that was last seen then has really gone quiet. */
  isSilent: (lastSeenAt: number) => boolean;
}

/** What people should hear of a wildfire that they know, if anything. News that has to wait is found again later. */
export function causeOf(
  story: Story,
  wildfire: Wildfire,
  { now, leadsGroup, isSilent }: Occasion,
): Cause | undefined {
  // Heat at a static source comes in spells, and a new one is measured from nothing.
  const isNewSpell = story.said.isQuiet && (wildfire.firstSeenAt ?? 0) > story.said.at;
  const said = isNewSpell ? { ...story.said, areaKm2: 0 } : story.said;
  const current = saidOf(wildfire, story.probability, now);
  const correction = correctionOf(said, current);
  if (correction || current.isPrescribed) return correction;
  if (!said.isQuiet && wildfire.activeAt !== null && isSilent(wildfire.activeAt)) return 'quiet';
  return now - said.at >= PAUSE_MS ? growthOf(said, current, leadsGroup) : undefined;
}

/** The story of two fires that people knew apart, and that have proved to be one: their sum is no growth. */
export function joinedStory(story: Story, other: Story): Story {
  const [said, also] = [story.said, other.said];
  const acres = said.isOfficial ? said.acres : said.acres + also.acres;
  return {
    ...story,
    said: {
      ...said,
      acres,
      wholeAcres: Math.max(acres, said.wholeAcres),
      areaKm2: said.areaKm2 + also.areaKm2,
      geoids: [...new Set([...said.geoids, ...also.geoids])],
      isQuiet: said.isQuiet && also.isQuiet,
    },
  };
}
