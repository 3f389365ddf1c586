import { CONDITIONS } from '../../../lib/domain/detections/codes.js';
import { nameKey, shorten } from '../../../lib/formats/read/index.js';

/** Each field's column names, by `nameKey`, best first. */
const ALIASES = {
  latitude: ['latitude', 'lat', 'latdd', 'latitudedeg', 'y', 'pointy', 'ycoord'],
  longitude: ['longitude', 'lon', 'long', 'lng', 'londd', 'longdd', 'longitudedeg', 'x', 'pointx', 'xcoord'],
  point: ['wkt', 'geometry', 'geom', 'wktgeom', 'thegeom'],
  date: ['acqdate', 'yearday', 'acquiredat', 'acquisitiondate', 'acqdatetime', 'acqdateti', 'dateacq'],
  time: ['acqtime', 'acquisitiontime', 'acqtimeutc', 'time', 'timeutc'],
  frp: ['frp', 'frpmw', 'fireradpower', 'fireradiativepower', 'fireradiativepowermw', 'fireradpo'],
  satellite: ['satellite', 'sat'],
  version: ['tier', 'version'],
  confidence: ['confidence', 'conf'],
  // A table that joins VIIRS and MODIS rows has both.
  brightness: ['brightness', 'brightnessk'],
  viirsBrightness: ['brightti4'],
  dayNight: ['daynight'],
  sourceType: ['sourcetype', 'type'],
  geoid: ['geoid', 'county', 'countygeoid', 'countyfips'],
  firstSeen: ['firstseen'],
  copy: ['copy'],
};

/** Any table may have these, so they count only beside a column that is about detections. */
const PLAIN_DATES = ['date', 'dateutc', 'datetime', 'datetimeutc', 'timestamp'];

export type Field = keyof typeof ALIASES;

/** Which column holds what. */
export interface Layout {
  kind: 'firms' | 'hms' | 'wildfiredb';
  columns: Partial<Record<Field, string>> & { date: string };
  /** The column of each of `CONDITIONS`, where there is one. */
  conditions: (string | undefined)[];
}

const CONDITION_KEYS = CONDITIONS.map(nameKey);

function match(names: readonly string[]): { layout?: Layout; lacking: string[] } {
  const keys = names.map(nameKey);
  const pick = (aliases: string[]): string | undefined =>
    names[aliases.map((alias) => keys.indexOf(alias)).find((index) => index >= 0) ?? -1];
  const columns: Partial<Record<Field, string>> = {};
  for (const [field, aliases] of Object.entries(ALIASES)) columns[field as Field] = pick(aliases);
  if (columns.frp ?? columns.satellite) columns.date ??= pick(PLAIN_DATES);
  // Esri's acq_time is a whole timestamp.
  if (!columns.date && keys.includes('acqtime') && keys.includes('hoursold')) columns.date = columns.time;
  if (!keys.includes('acquiredat')) columns.copy = undefined;

  const conditions = CONDITION_KEYS.map((key) => pick([key]));
  const [x, y] = [pick(['x']), pick(['y'])];
  const namesSensor =
    columns.satellite ??
    columns.version ??
    columns.confidence ??
    columns.brightness ??
    columns.viirsBrightness;
  const isGridded = keys.includes('polygonid') || conditions.some(Boolean) || columns.latitude === y;
  const isWildfireDb = Boolean(x && y && columns.frp && !namesSensor && isGridded);
  // WildfireDB's own latitude and longitude are projected metres.
  if (isWildfireDb) [columns.longitude, columns.latitude] = [x, y];
  if (columns.latitude && columns.longitude) columns.point = undefined;

  const lacking = [
    ...(columns.point ? [] : (['latitude', 'longitude'] as const).filter((field) => !columns[field])),
    ...(columns.date ? [] : ['acq_date']),
  ];
  if (lacking.length > 0) return { lacking };
  const isHms = keys.includes('yearday') || keys.includes('methodofdetect');
  const kind = isWildfireDb ? 'wildfiredb' : isHms ? 'hms' : 'firms';
  return { lacking, layout: { kind, columns: { ...columns, date: columns.date! }, conditions } };
}

/** Undefined if these are not the columns of detections. */
export const findLayout = (names: readonly string[]): Layout | undefined => match(names).layout;

export function columnsUsed(names: readonly string[]): string[] {
  const layout = findLayout(names);
  return [...Object.values(layout?.columns ?? {}), ...(layout?.conditions ?? [])].filter(
    (name) => name !== undefined,
  );
}

/** Why `findLayout` found none. */
export function describeLack(names: readonly string[]): string {
  const found = shorten(names.filter(Boolean).join(', '), 200) || 'none';
  return `it has no column for ${match(names).lacking.join(', ')} (found: ${found})`;
}
