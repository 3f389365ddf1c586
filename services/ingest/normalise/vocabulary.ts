import {
  Confidence,
  DayNight,
  SATELLITES,
  SOURCE_TYPES,
  Satellite,
  SourceType,
  TIERS,
  Tier,
  type SatelliteName,
} from '../../../lib/domain/detections/codes.js';
import { isMissing, nameKey, parseNumber } from '../../../lib/formats/read/index.js';
import { minuteOfMs } from '../../../lib/support/time.js';

// Each function here turns one cell's text into a code, or NaN if it is not understood.

const SATELLITE_ALIASES: Partial<Record<SatelliteName, string[]>> = {
  // R and GDAL read a column of T as true, and GDAL one of N as false.
  Terra: ['t', 'true', 'mod14', 'mod14a1'],
  Aqua: ['a', 'myd14', 'myd14a1'],
  'S-NPP': ['n', 'false', 'npp', 'suominpp', 'suomi', 'vnp', 'sv'],
  'NOAA-20': ['n20', '1', 'j1', 'j01', 'jpss1', 'vj1', 'j1v'],
  'NOAA-21': ['n21', 'j2', 'j02', 'jpss2', 'vj2', 'j2v'],
  'Landsat-8': ['l8'],
  'Landsat-9': ['l9'],
  'MetOp-A': ['metop02'],
  'MetOp-B': ['metop01'],
  'MetOp-C': ['metop03'],
};

const SATELLITE_CODES = new Map(
  SATELLITES.flatMap((name, code) =>
    [nameKey(name), ...(SATELLITE_ALIASES[name] ?? [])].map((key) => [key, code] as const),
  ),
);

/** Added to a satellite's code for `G18FRP` and the like. */
export const ALTERNATE = 256;
/** Posts, which different satellites have held. */
export const GOES_EAST = -1;
export const GOES_WEST = -2;

function satelliteOfKey(key: string): number {
  const post = /^g(?:oes)?(e|w)(?:ast|est)?$/.exec(key)?.[1];
  if (post) return post === 'e' ? GOES_EAST : GOES_WEST;
  const [, number, algorithm] = /^g(?:oes)?(\d\d)(frp)?$/.exec(key) ?? [];
  const product = /^(vnp|vj[12])14/.exec(key)?.[1];
  return (
    (SATELLITE_CODES.get(number ? `goes${number}` : (product ?? key)) ?? NaN) + (algorithm ? ALTERNATE : 0)
  );
}

/** The one satellite that a phrase names, as in `VIIRS_NOAA20_NRT`, `AVHRR METOP-A` or `NPP-375`. */
export function satelliteIn(text: string): number {
  const words =
    text
      .slice(0, 100)
      .toLowerCase()
      .replace(/viirs|modis|avhrr/g, ' ')
      .match(/[a-z\d]+/g) ?? [];
  // A letter or digit alone means a satellite only when it is the whole cell.
  const keys = words
    .flatMap((word, at) => [word, word + (words[at + 1] ?? '').replace(/(?<=\d)d$/, '')])
    .filter((key) => key.length > 1 && !/^(true|false)$/.test(key));
  const found = new Set(keys.map(satelliteOfKey).filter((code) => !Number.isNaN(code)));
  const numbered = [...found].filter((code) => code >= 0);
  return found.size === 1 ? [...found][0] : numbered.length === 1 ? numbered[0] : NaN;
}

export function satelliteOf(text: string): number {
  if (isMissing(text)) return Satellite.unknown;
  const code = satelliteOfKey(nameKey(text.replace(/^1[.,]0+$/, '1')));
  return Number.isNaN(code) ? satelliteIn(text) : code;
}

const holders = (...terms: [from: string, name: string][]): { from: number; code: number }[] =>
  terms.map(([from, name]) => ({ from: minuteOfMs(Date.parse(from)), code: satelliteOf(name) }));

/** The days on which NOAA declared each satellite operational in its post, latest first. */
const EAST = holders(
  ['2025-04-07T15:00Z', 'G19'],
  ['2017-12-18', 'G16'],
  ['2010-04-14', 'G13'],
  ['2003-04-01', 'G12'],
);
const WEST = holders(
  ['2023-01-04T18:00Z', 'G18'],
  ['2019-02-12', 'G17'],
  ['2011-12-06', 'G15'],
  ['2006-06-21', 'G11'],
  ['2000-01-01', 'G10'],
);

export function holderOf(post: number, minute: number): number {
  for (const { from, code } of post === GOES_EAST ? EAST : WEST) if (minute >= from) return code;
  return NaN;
}

/** Since then, what HMS's analysts add to GOES's rows completes those of NGFS. */
const NGFS_FROM = minuteOfMs(Date.UTC(2026, 0, 1));

/** The satellite under which a GOES row of HMS is kept, given the method that found it. */
export function satelliteByMethod(satellite: number, method: string, minute: number): number {
  const isOfNgfs = /^ngfs/i.test(method) || (/^analysis/i.test(method) && minute >= NGFS_FROM);
  return (isOfNgfs ? SATELLITE_CODES.get(nameKey(`${SATELLITES[satellite]}-NGFS`)) : undefined) ?? satellite;
}

export function tierOf(text: string): number {
  if (isMissing(text)) return Tier.nrt;
  const suffix = text.replace(/^[\d.,\s_-]*/, '').toLowerCase();
  if (suffix === '' || suffix === 'sp' || suffix === 'std') return Tier.standard;
  const code = TIERS.findIndex((name) => name === suffix);
  return code < 0 ? NaN : code;
}

const CONFIDENCE_WORDS = [/^l(ow)?$/i, /^(n|nominal|m|medium|false)$/i, /^h(igh)?$/i];

/** Added to a numeric confidence, whose meaning depends on the satellite. */
export const NUMERIC = 1000;

export function confidenceOf(text: string): number {
  const number = parseNumber(text.replace(/\s?%$/, ''), ',');
  if (number >= 0 && number <= 100) return NUMERIC + Math.floor(number);
  return CONFIDENCE_WORDS.findIndex((word) => word.test(text)) + 1;
}

export const confidenceOfPercent = (percent: number): number =>
  percent < 30 ? Confidence.low : percent < 80 ? Confidence.nominal : Confidence.high;

/** Good, saturated, cloudy, then high, medium and low probability: 10 to 15, and 30 to 35 once seen before. */
const GOES_CLASSES = (['high', 'high', 'nominal', 'high', 'nominal', 'low'] as const).map(
  (name) => Confidence[name],
);

export const confidenceOfGoesClass = (code: number): number =>
  GOES_CLASSES[code - (code >= 30 ? 30 : 10)] ?? Confidence.unknown;

export const dayNightOf = (text: string): number =>
  /^d(ay)?$/i.test(text) ? DayNight.day : /^(n|night|false)$/i.test(text) ? DayNight.night : DayNight.unknown;

export function sourceTypeOf(text: string): number {
  if (/^[0-3]([.,]0+)?$/.test(text)) return SourceType.vegetation + Number(text[0]);
  return Math.max(
    0,
    SOURCE_TYPES.findIndex((name) => name === text.toLowerCase()),
  );
}

/** 0 unless the text could be a GEOID, perhaps one that lost its leading zero. */
export function geoidOf(text: string): number {
  const geoid = Number(/^'?(?:0500000US)?(\d{4,5})(?:[.,]0+)?$/.exec(text)?.[1]);
  return geoid > 1000 && geoid < 79_000 && geoid % 1000 !== 0 ? geoid : 0;
}
