// Reads the scores that format 1 stored. Nothing writes this table any more.
import { recordOf } from '../../lib/runtime/store/fields.js';
import { avroTable } from '../../lib/runtime/store/table.js';

const FIGURES = ['energyMwh', 'peakMw', 'nightMw', 'staleDays', 'largeFiresHere', 'firesSeenHere'] as const;
type Grounds = Record<'pixels' | (typeof FIGURES)[number], number>;

export interface ReleasedScore {
  model: string;
  probability: number | null;
  grounds: Grounds | null;
  staticHeat: boolean;
  alerted: boolean;
}

export const releasedScores = avroTable<ReleasedScore>(
  'score',
  1,
  recordOf('Score', {
    model: 'string',
    probability: ['null', 'double'],
    grounds: [
      'null',
      recordOf('Grounds', { pixels: 'int', ...Object.fromEntries(FIGURES.map((name) => [name, 'double'])) }),
    ],
    staticHeat: 'boolean',
    alerted: 'boolean',
    detections: 'int',
    lastMinute: 'int',
  }),
);

const about = (value: number): string => value.toLocaleString('en-US', { maximumSignificantDigits: 2 });

/** In the words that the API gave for such a score. */
export function releasedReasons({
  pixels,
  energyMwh,
  peakMw,
  nightMw,
  staleDays,
  largeFiresHere,
  firesSeenHere,
}: Grounds): string[] {
  return [
    pixels > 0
      ? `Polar satellites have seen it in ${pixels === 1 ? 'one pixel' : `${pixels.toLocaleString('en-US')} distinct pixels`}.`
      : 'Only GOES has seen it so far, so its place and size are rough.',
    peakMw >= 1 && `It has burned at about ${about(peakMw)} MW.`,
    energyMwh >= 1 && `GOES has measured about ${about(energyMwh)} MWh of heat from it.`,
    nightMw >= 20 &&
      `It burned at about ${about(nightMw)} MW between dusk and morning, when planned burns have mostly died down.`,
    largeFiresHere >= 0.1 && 'Large wildfires are common here at this time of year.',
    largeFiresHere < 0.01 && 'Large wildfires are rare here at this time of year.',
    firesSeenHere >= 4 &&
      'Many fires are seen here at this time of year, and most stay small or are planned.',
    staleDays >= 2 && `It has taken ${Math.round(staleDays)} days to double in size.`,
  ].filter((reason) => reason !== false);
}
