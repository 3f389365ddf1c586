// Both scales rise in lightness, and fires are lighter than any county, so neither depends on telling hues apart.
import { LARGE_ACRES } from '../lib/domain/incidents/acres.js';
import type { WildfireFacts } from './api.js';

export const INK = {
  sea: '#0d1017',
  panel: '#131722',
  land: '#191d28',
  countyLine: '#0d101766',
  closeCountyLine: '#8b93ad40',
  stateLine: '#69728b',
  glow: '#ff7a1a',
  text: '#eef0f5',
  muted: '#a3abbe',
  accent: '#fbab3a',
  place: '#7cc7ff',
  watched: '#5fe0c0',
};

/** Heat by the time since it was last seen. The freshest is the lightest. */
export const AGES = [
  { hours: 6, label: 'Under 6 h', colour: '#ffe95c' },
  { hours: 24, label: '6–24 h', colour: '#ff7a1a' },
  { hours: 72, label: '1–3 days', colour: '#b3302e' },
  { hours: Infinity, label: 'Older', colour: '#54404d' },
];

export const GOES_COLOUR = '#6f9fd8';

export const INTENSITY_COLOURS = ['#252743', '#382d5d', '#553275', '#78377c', '#9d3d74', '#c14464'];

export const FIRE_COLOURS = ['#7e8eb2', '#ff9440', '#ffc94f', '#fff6d0'];

/** A way to sort fires into the four colours. */
export interface FireScale {
  title: string;
  labels: string[];
  /** Undefined for a fire that the scale cannot place. */
  classOf(fire: WildfireFacts): number | undefined;
}

const classAmong = (starts: readonly number[], value: number): number =>
  starts.filter((start) => value >= start).length;

export const BY_CHANCE: FireScale = {
  title: 'Fires, by chance of reaching 1,000 acres',
  labels: ['<10%', '10–30%', '30–60%', '60%+, or reached'],
  classOf({ probability, size_acres, size_source, kind }) {
    const hasReached = kind === 'wildfire' && size_source === 'official' && (size_acres ?? 0) >= LARGE_ACRES;
    const chance = hasReached ? 1 : probability;
    return chance === null ? undefined : classAmong([0.1, 0.3, 0.6], chance);
  },
};

/** For history, which is never scored. */
export const BY_AREA: FireScale = {
  title: 'Fires, by size in acres',
  labels: ['<1K', '1K–5K', '5K–20K', '20K+'],
  classOf: ({ size_acres }) => classAmong([1000, 5000, 20_000], size_acres ?? 0),
};

/**
 * Where each colour but the first starts, in MW: powers of ten, up to that of the largest total. Counties
 * differ a millionfold, so finer steps would leave most of the country in one colour.
 */
export function decadeBreaks(largestMw: number): number[] {
  const count = INTENSITY_COLOURS.length - 1;
  const top = Math.max(count - 1, Math.floor(Math.log10(largestMw)));
  return Array.from({ length: count }, (_, index) => 10 ** (top - count + 1 + index));
}

export const intensityColour = (mw: number, breaks: readonly number[]): string =>
  INTENSITY_COLOURS[classAmong(breaks, mw)];

/** One part of a legend. */
export interface Key {
  title: string;
  shape: 'band' | 'dot';
  /** One without a colour is a ring. A sign stands in place of the key's shape. */
  entries: { colour?: string; label: string; sign?: string }[];
}
