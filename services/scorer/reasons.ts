import type { Evidence } from '../../lib/domain/messages/sighting.js';
import type { Features } from './model.js';

/** The figures that the reasons are worded from. */
export type Grounds = Pick<Evidence, 'pixels' | 'energyMwh' | 'peakMw' | 'nightMw' | 'staleDays'> & {
  largeFiresHere: number;
  firesSeenHere: number;
};

export function groundsOf(
  { pixels, energyMwh, peakMw, nightMw, staleDays }: Evidence,
  features: Features,
): Grounds {
  const { large_fires_in_season: largeFiresHere, fires_seen_in_season: firesSeenHere } = features;
  return { pixels, energyMwh, peakMw, nightMw, staleDays, largeFiresHere, firesSeenHere };
}

// These decide only what is worth a sentence. The probability does not depend on them.
const NOTABLE_NIGHT_MW = 20;
const STALE_DAYS = 2;
const LARGE_FIRES_COMMON = 0.1;
const LARGE_FIRES_RARE = 0.01;
const FIRES_SEEN_COMMON = 4;

const format = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 2 });
export const about = (value: number): string => format.format(value);

export const pixelsReason = (pixels: number): string =>
  `Polar satellites have seen it in ${pixels === 1 ? 'one pixel' : `${pixels.toLocaleString('en-US')} distinct pixels`}.`;

export const STATIC_REASON = 'This place is hot week after week, as a refinery, a gas flare or a volcano is.';

/** What speaks for a large fire, and then what speaks against. */
export function reasonsOf(grounds: Grounds): string[] {
  const { pixels, energyMwh, peakMw, nightMw, staleDays, largeFiresHere, firesSeenHere } = grounds;
  return [
    pixels > 0 ? pixelsReason(pixels) : 'Only GOES has seen it so far, so its place and size are rough.',
    peakMw >= 1 && `It has burned at about ${about(peakMw)} MW.`,
    energyMwh >= 1 && `GOES has measured about ${about(energyMwh)} MWh of heat from it.`,
    nightMw >= NOTABLE_NIGHT_MW &&
      `It burned at about ${about(nightMw)} MW between dusk and morning, when planned burns have mostly died down.`,
    largeFiresHere >= LARGE_FIRES_COMMON && 'Large wildfires are common here at this time of year.',
    largeFiresHere < LARGE_FIRES_RARE && 'Large wildfires are rare here at this time of year.',
    firesSeenHere >= FIRES_SEEN_COMMON &&
      'Many fires are seen here at this time of year, and most stay small or are planned.',
    staleDays >= STALE_DAYS && `It has taken ${Math.round(staleDays)} days to double in size.`,
  ].filter((reason) => reason !== false);
}
