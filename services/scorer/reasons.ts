// Why a fire is thought large, or not. No sentence holds a size, since each channel words that in its own units.
import { LARGE_ACRES } from '../../lib/domain/incidents/acres.js';
import type { Features } from './features.js';
import { isLarge } from './story.js';
import type { Subject } from './subjects.js';

/** In the order in which they are given. A stored score holds these keys. */
export const REASONS = {
  static: 'This place is hot week after week, as a refinery, a gas flare or a volcano is.',
  official: 'The national incident feed lists it as a large wildfire.',
  prescribed: 'A prescribed burn is listed here.',
  listed: 'It is listed as a wildfire.',
  growing: 'Its listed size is rising fast.',
  unlisted: 'No agency has listed it yet.',
  unseen: 'No satellite has seen it. Cloud may hide it, or it may have burned between their passes.',
  goesOnly: 'Only a weather satellite has seen it so far, so its place and size are rough.',
  manyPixels: 'Satellites have seen it burning in many separate spots.',
  intense: 'It has burned very intensely.',
  atNight: 'It kept burning between dusk and morning, when planned burns have mostly died down.',
  shared: 'Its heat runs into that of another fire.',
  common: 'Large wildfires are common here at this time of year.',
  rare: 'Large wildfires are rare here at this time of year.',
  burning: 'Many fires are seen here at this time of year, and most stay small or are planned.',
  contained: 'It is at least half contained.',
  slow: 'It has been spreading slowly.',
};

export type Reason = keyof typeof REASONS;

export const sentencesOf = (reasons: readonly Reason[]): string[] => reasons.map((reason) => REASONS[reason]);

/** These limits decide only what is worth a sentence. The probability does not depend on them. */
export function reasonsOf({ wildfire, heat, listing, isPrescribed }: Subject, features?: Features): Reason[] {
  const isOfficial = isLarge(listing);
  // The odds matter only while the size is in question.
  const odds = isOfficial || (heat && heat.estimateAcres >= 2 * LARGE_ACRES) ? undefined : features;
  const holds: Record<Reason, boolean | undefined> = {
    static: false,
    official: isOfficial,
    prescribed: isPrescribed,
    listed: listing && !isOfficial,
    growing: listing && listing.containment !== 100 && listing.acresPerHour >= 100,
    unlisted: !listing && !isPrescribed && features?.feed_on === 1,
    unseen: !heat,
    goesOnly: heat && wildfire.parts.every(({ pixels }) => pixels === 0),
    manyPixels: heat && heat.pixels >= 20,
    intense: heat && heat.peakMw >= 500,
    atNight: odds && odds.night_mw >= 20,
    shared: wildfire.together !== null,
    common: odds && odds.large_fires_in_season >= 0.1,
    rare: odds && odds.large_fires_in_season < 0.01,
    burning: odds && odds.fires_seen_in_season >= 4,
    contained: odds && odds.containment >= 50,
    slow: odds && odds.stale_days >= 2,
  };
  return (Object.keys(holds) as Reason[]).filter((reason) => holds[reason]);
}
