import { CONDITIONS } from '../../../lib/domain/detections/codes.js';
import {
  AXES,
  POSITION_NAMES,
  nameFinder,
  nameKey,
  offsetFinder,
  quoted,
  shorten,
  type Rows,
} from '../../../lib/formats/read/index.js';
import type { Named } from '../named-columns.js';
import { chooseWhen, type TimeColumns, type When } from './time-columns.js';
import { timeNameOf } from './time-names.js';

/** Each field's column names, by `nameKey`, best first. */
const ALIASES = {
  ...POSITION_NAMES,
  frp: ['frp', 'frpmw', 'fireradpower', 'fireradiativepower', 'fireradiativepowermw', 'fireradpo', 'powermw'],
  satellite: ['satellite', 'sat', 'satelite', 'satsrc', 'satellitename', 'spacecraft'],
  version: ['tier', 'version'],
  method: ['methodofdetect', 'method'],
  confidence: ['confidence', 'conf', 'confidencecat', 'confidenceperc'],
  // A table that joins VIIRS and MODIS rows has both.
  brightness: ['brightness', 'brightnessk', 't21', 'brightnesstemperature'],
  viirsBrightness: ['brightti4', 'brightti4k', 'ti4', 'bt4temp'],
  dayNight: ['daynight', 'dn', 'dnflag'],
  sourceType: ['sourcetype', 'type'],
  geoid: ['geoid', 'county', 'countygeoid', 'countyfips'],
  firstSeen: ['firstseen'],
  copy: ['copy'],
};

/** Where the satellite is named among other things, as in `VIIRS_NOAA20_NRT`. */
const SATELLITE_HINTS = ['platform', 'sensor', 'instrument', 'source', 'product', 'dataset'];
/** What a join in pandas, R or a GIS adds to a name that both tables have, and units that change nothing. */
const SUFFIX =
  /[_.](x|y|left|right|[12])$|\s*[([](°|deg(rees)?|dd|wgs ?84|mw|k|kelvin|%|0 ?- ?100 ?%?)[)\]]$/i;
const CONDITION_KEYS = CONDITIONS.map(nameKey);

export type Field = keyof typeof ALIASES;

/** Which column holds what. */
export interface Layout {
  /** `monthly` is the archive of MODIS and VIIRS as the science teams publish it: standard data, without a version. */
  kind: 'firms' | 'hms' | 'monthly' | 'wildfiredb';
  columns: Partial<Record<Field, string>>;
  when: When;
  satelliteHints: string[];
  /** The column of each of `CONDITIONS`, where there is one. */
  conditions: (string | undefined)[];
  /** What had to be assumed, for a warning. */
  doubts: string[];
}

/** As much of a layout as names can settle. */
interface Match extends Omit<Layout, 'when'> {
  times: TimeColumns;
  /** It has a column that only detections have. */
  isAboutFire: boolean;
  lacking: string[];
}

type Picker = (aliases: string[]) => string | undefined;

function timeColumnsOf(names: readonly string[], pick: Picker, isAboutFire: boolean): TimeColumns {
  const all = (...parts: string[][]): string[] | undefined => {
    const found = parts.flatMap((aliases) => pick(aliases) ?? []);
    return found.length === parts.length ? found : undefined;
  };
  const part = (...words: string[]): string[] =>
    words.flatMap((word) => [`${word}utc`, `utc${word}`, `${word}gmt`, `gmt${word}`, `acq${word}`, word]);
  const [year, hour] = [part('year', 'yyyy', 'yr'), part('hour', 'hh', 'hr')];
  const dateParts =
    all(year, part('month', 'mm', 'mon'), part('day', 'dd')) ??
    all(year, part('doy', 'dayofyear', 'julian', 'julianday', 'jday', 'yday'));
  return {
    names: names.flatMap((name) => timeNameOf(name) ?? []).filter(({ isOwn }) => isOwn || isAboutFire),
    dateParts: isAboutFire ? dateParts : undefined,
    timeParts: all(hour, part('minute', 'min')) ?? all(hour),
    zone: pick(['utcoffset', 'timezone', 'tz']),
  };
}

/** What Spark keeps of WildfireDB: these five in this order, or just these and in lower case, and a county. */
function isSparkOutput(names: readonly string[], keys: string[]): boolean {
  const kept = ['x', 'y', 'acqdate', 'frp', 'acqtime'];
  if (!keys.includes('county')) return false;
  if (keys.filter((key) => kept.includes(key)).join() === kept.join()) return true;
  return names.includes('x') && keys.length === kept.length + 1 && kept.every((key) => keys.includes(key));
}

function match(names: readonly string[], named: Named): Match {
  const keys = names.map(nameKey);
  const stems = names.map((name) => (SUFFIX.test(name) ? nameKey(name.replace(SUFFIX, '')) : ''));
  const exact: Picker = (aliases) =>
    names[aliases.map((alias) => keys.indexOf(alias)).find((index) => index >= 0) ?? -1];
  const doubts: string[] = [];
  const frpAt = keys.findIndex((key) => ALIASES.frp.includes(key));
  const suffixed: Picker = (aliases) => {
    const found = names.filter((_, index) => aliases.includes(stems[index]));
    // A table of detections begins with its position, so after a join that is the last one before the FRP.
    const chosen = found.findLast((name) => names.indexOf(name) < frpAt) ?? found[0];
    if (found.length > 1) doubts.push(`of ${found.join(' and ')}, ${chosen} is read`);
    return chosen;
  };
  const columns: Layout['columns'] = {};
  for (const field of Object.keys(ALIASES) as Field[])
    columns[field] = named[field as keyof Named] ?? exact(ALIASES[field]) ?? suffixed(ALIASES[field]);
  if (named.point) columns.latitude = columns.longitude = undefined;
  else for (const field of ['latitude', 'longitude'] as const) columns[field] ??= exact(AXES[field]);
  if (named.brightness) columns.viirsBrightness = undefined;
  if (!keys.includes('acquiredat')) columns.copy = undefined;

  const conditions = CONDITION_KEYS.map((key) => exact([key]));
  const [x, y] = [exact(['x']), exact(['y'])];
  const namesSensor =
    columns.satellite ??
    columns.version ??
    columns.confidence ??
    columns.brightness ??
    columns.viirsBrightness;
  const isGridded =
    keys.includes('polygonid') ||
    keys.includes('neighbour') ||
    conditions.some(Boolean) ||
    isSparkOutput(names, keys);
  const isWildfireDb = Boolean(x && y && columns.frp && !namesSensor && isGridded);
  // WildfireDB's own latitude and longitude are projected metres.
  if (isWildfireDb) [columns.longitude, columns.latitude] = [named.longitude ?? x, named.latitude ?? y];
  if (columns.latitude && columns.longitude) columns.point = undefined;

  const isTimeNamed = Boolean(named.date ?? named.time ?? named.stamp);
  const isAboutFire =
    isTimeNamed ||
    Boolean(columns.frp ?? columns.satellite ?? columns.brightness ?? columns.viirsBrightness) ||
    /(^| )(sensor|instrument|confidence\w*|daynight)( |$)/.test(keys.join(' '));
  const times = timeColumnsOf(names, exact, isAboutFire);
  const hasDate = isTimeNamed || times.names.length > 0 || times.dateParts !== undefined;
  const lacking = [
    ...(columns.point ? [] : (['latitude', 'longitude'] as const).filter((field) => !columns[field])),
    ...(hasDate ? [] : ['acq_date']),
  ];
  const isHms = keys.includes('yearday') || keys.includes('methodofdetect');
  const isMonthly = ['yyyymmdd', 'hhmm', 'sample'].every((key) => keys.includes(key));
  const kind = isWildfireDb ? 'wildfiredb' : isHms ? 'hms' : isMonthly ? 'monthly' : 'firms';
  const satelliteHints = SATELLITE_HINTS.flatMap((key) => exact([key]) ?? []).filter(
    (name) => names.indexOf(name) === names.lastIndexOf(name),
  );
  return { kind, columns, satelliteHints, conditions, doubts, times, isAboutFire, lacking };
}

/** Knows the columns of one source, given those that the user has named. */
export class Layouts {
  /** A choice that rests on values is made once, so that all of a file's batches are read alike. */
  private readonly chosen = new Map<string, Layout | undefined>();

  constructor(private readonly named: Named = {}) {}

  /** Whether these look like the columns of detections. */
  fit(names: readonly string[]): boolean {
    return (
      match(names, {}).lacking.length === 0 ||
      (this.absent(names).length === 0 && match(names, this.named).lacking.length === 0)
    );
  }

  /** The named columns that are not among `names`. A zone may be given in place of its column. */
  absent(names: readonly string[]): string[] {
    const find = nameFinder(names);
    return Object.values(this.named).filter(
      (name) => find(name) < 0 && !(name === this.named.zone && offsetFinder(name)),
    );
  }

  /** The columns that may be read. */
  used(names: readonly string[]): readonly string[] {
    const { columns, conditions, satelliteHints, times, lacking } = match(names, this.named);
    // Unless a name settles the time, any column may turn out to hold it.
    if (lacking.length > 0 || !times.names.some(({ isOwn }) => isOwn)) return names;
    return [
      ...[Object.values(columns), Object.values(this.named), conditions, satelliteHints, times.zone],
      ...[times.names.map(({ name }) => name), times.dateParts, times.timeParts],
    ]
      .flat()
      .filter((name) => name !== undefined);
  }

  /** Undefined if these are not rows of detections. */
  of(rows: Rows): Layout | undefined {
    const shape = rows.names.join('\n');
    if (this.chosen.has(shape)) return this.chosen.get(shape);
    // A record may leave out a key that has no value.
    const absent = this.absent(rows.names);
    const named: Named = Object.fromEntries(
      Object.entries(this.named).filter(([, name]) => !absent.includes(name)),
    );
    const lacksTime = [this.named.date, this.named.time, this.named.stamp].some(
      (name) => name && absent.includes(name),
    );
    const { times, isAboutFire, lacking, doubts, ...rest } = match(rows.names, named);
    const isPlaced = lacking.every((field) => field === 'acq_date');
    let when = isPlaced && !lacksTime ? chooseWhen(rows, times, named, isAboutFire) : undefined;
    // Without rows, there are no values to judge by.
    if (rows.length === 0 && lacking.length === 0) when ??= { date: [], time: [] };
    const layout = when && { ...rest, when, doubts: [...doubts, ...(when.doubt ? [when.doubt] : [])] };
    if (rows.length > 0 && this.chosen.size < 256) this.chosen.set(shape, layout);
    return layout;
  }

  /** Why `of` found none, and what to do about it. */
  describeLack(names: readonly string[]): string {
    const found = `(found: ${shorten(names.filter(Boolean).join(', '), 200) || 'none'})`;
    const [absent] = this.absent(names);
    if (absent !== undefined) return `it has no column ${quoted(absent)}, which --column names ${found}`;
    const { lacking } = match(names, this.named);
    const fields = lacking.length > 0 ? lacking : ['acq_date'];
    const flags = fields.map((field) => `--column ${field.replace('acq_', '')}=NAME`).join(' ');
    const inUtc = lacking.length > 0 ? '' : ' in UTC';
    const ifLocal = inUtc && '; for local times, their zone, as in --column timezone=America/Denver';
    return `it has no column for ${fields.join(', ')}${inUtc} ${found}. For another name, give ${flags}${ifLocal}`;
  }
}
