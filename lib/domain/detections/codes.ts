// A value's position in each list is its code in batches and in stored state: only ever append.

export const SATELLITES = [
  'unknown',
  'Terra',
  'Aqua',
  'S-NPP',
  'NOAA-20',
  'NOAA-21',
  'Landsat-8',
  'Landsat-9',
  'GOES-16',
  'GOES-17',
  'GOES-18',
  'GOES-19',
  // WildfireDB's rows are grid cells, repeated once per neighbour, so they are kept apart from any pixels.
  'WildfireDB',
  'NOAA-15',
  'NOAA-18',
  'NOAA-19',
  'MetOp-A',
  'MetOp-B',
  'MetOp-C',
  'GOES-10',
  'GOES-11',
  'GOES-12',
  'GOES-13',
  'GOES-15',
  // The same imagers through NGFS, the algorithm that HMS uses. It sees weaker heat than NOAA's fire product does.
  'GOES-16-NGFS',
  'GOES-18-NGFS',
  'GOES-19-NGFS',
] as const;

/**
 * From worst to best. `hms` is NOAA's copy of rows that FIRMS also sends, and `alternate` is a second
 * algorithm run on the same GOES image, so both give way to anything else of their satellite.
 */
export const TIERS = ['hms', 'alternate', 'urt', 'rt', 'nrt', 'standard'] as const;

export const CONFIDENCES = ['unknown', 'low', 'nominal', 'high'] as const;
export const DAY_NIGHT = ['unknown', 'day', 'night'] as const;
export const SOURCE_TYPES = ['unknown', 'vegetation', 'volcano', 'static', 'offshore'] as const;

/** WildfireDB's terrain and weather columns. */
export const CONDITIONS = [
  'ELEV_mean',
  'SLP_mean',
  'EVT_mean',
  'EVH_mean',
  'CH_mean',
  'TEMP_ave',
  'TEMP_min',
  'TEMP_max',
] as const;

export type SatelliteName = (typeof SATELLITES)[number];
export type ConditionName = (typeof CONDITIONS)[number];

function codesOf<Name extends string>(names: readonly Name[]): Readonly<Record<Name, number>> {
  return Object.fromEntries(names.map((name, code) => [name, code])) as Record<Name, number>;
}

export const Satellite = codesOf(SATELLITES);
export const Tier = codesOf(TIERS);
export const Confidence = codesOf(CONFIDENCES);
export const DayNight = codesOf(DAY_NIGHT);
export const SourceType = codesOf(SOURCE_TYPES);

const GEOSTATIONARY = SATELLITES.map((name) => name.startsWith('GOES'));

export const isGeostationary = (satellite: number): boolean => GEOSTATIONARY[satellite];

const NGFS = SATELLITES.map((name) => name.endsWith('-NGFS'));

export const isNgfs = (satellite: number): boolean => NGFS[satellite];

const geoidTexts = new Map<number, string>();

/** Batches hold a GEOID as a number; everywhere else it is five characters. */
export function geoidText(geoid: number): string {
  let text = geoidTexts.get(geoid);
  if (text === undefined) geoidTexts.set(geoid, (text = String(geoid).padStart(5, '0')));
  return text;
}
