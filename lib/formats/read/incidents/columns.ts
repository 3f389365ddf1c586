// Which columns of a list of incidents hold what.
import { InputError } from '../../../support/errors.js';
import { nameFinder, nameKey, quoted, shorten } from '../cells.js';
import { positionColumns, positionPairs, type PositionColumns } from '../positions.js';
import { ZONE_NAMES, offsetFinder } from '../zones.js';

/** By `nameKey`, best first. A row's value is in the first of a field's columns that it fills. */
const ALIASES = {
  id: 'irwinid irwin uniquefireidentifier uniquefireid incidentkey uniqueid fpaid eventid id',
  name: 'name incidentname firename incidname polyincid title incident fire',
  type: 'incidenttypecategory typecategory inctypabbreviation type incidtype category kind featurecategory',
  state: 'state poostate statecode statename',
  discovered:
    'discovery discovered firediscoverydatetime discoverydatetime discoverydate discovereddate datediscovered ' +
    'discoverytime started startdatetime startdate datestarted starttime start incidentdatecreated alarmdate ' +
    'ignitiondate igdate ignition dateoforigin reported reporteddate datereported firstlisted firstviirsdate',
  clock: 'discoverytime starttime alarmtime ignitiontime time',
  acres:
    'acreslast finalacres acres incidentsize acresburned burnedacres dailyacres totalacres sizeacres areaacres ' +
    'gisacres polygisac calculatedacres burnbndac acreage size hectares ha sizeha areaha sizehectares ' +
    'areahectares areakm2 sizekm2 areasqkm areasqmi sizesqmi',
  unit: 'units unit sizeunits sizeunit areaunits areaunit',
  containment:
    'containment percentcontained containmentpercent containmentpct percentcontainment pctcontained ' +
    'containedpercent containedpct',
  complex: 'complex cpxname complexname',
  cause: 'cause',
  landowner: 'landowner poolandownercategory landownercategory',
  personnel: 'personnel totalincidentpersonnel totalpersonnel',
  modified:
    'modified modifiedondatetimedt modifiedondatetime datelastupdate updated lastupdate lastupdated ' +
    'lastmodified statusupdatedtime mapped polygondatetime datecurrent perimeterdatetime',
  created: 'created createdondatetimedt createdondatetime createdate',
  /** Of a list's only date, nothing tells whether the fire began then or was mapped then. */
  dated: 'date datetime timestamp',
  ended:
    'containmentdatetime controldatetime fireoutdatetime dateextinguished extinguisheddate contdate ' +
    'containmentdate containeddate',
  seen: 'seen firstseen',
  large: 'listed1000ac',
  zone: 'timezone tz utcoffset',
};

export type Field = keyof typeof ALIASES;
export const FIELDS = Object.keys(ALIASES) as Field[];
export const TIMES = ['discovered', 'modified', 'created', 'dated', 'ended', 'seen', 'large'] as const;
export type TimeField = (typeof TIMES)[number];

/** The columns that the user has named. `zone` may be a zone's own name. */
export type NamedColumns = Partial<Record<Field | keyof PositionColumns, string>>;

/** What WFIGS's layers of perimeters, CAL FIRE and others put before a name. */
const PREFIXES = ['', 'attr', 'irwin', 'poly', 'incident', 'fire', 'properties'];
const ZONE_SUFFIX = new RegExp(`[ _(]+(utc|gmt|local|${ZONE_NAMES.join('|')})([ _]time)?\\)?$`, 'i');
/** A shapefile cuts names to this length. */
const DBF_NAME_LENGTH = 10;

/** What is left of the names of WFIGS's layer of perimeters in its shapefile. */
const NUMBERED: Partial<Record<Field, string>> = {
  id: 'attr_Irwin',
  name: 'attr_Inc_2',
  type: 'attr_Inc_4',
  state: 'attr_POOSt',
  discovered: 'attr_Fir_7',
  acres: 'attr_Incid',
  containment: 'attr_Perce',
  modified: 'attr_Mod_1',
  complex: 'attr_CpxNa',
};

/** The zone in a name such as `started_pdt`, in lower case. */
export const zoneInName = (name: string): string | undefined => ZONE_SUFFIX.exec(name)?.[1].toLowerCase();

function columnsOf(field: Field, names: readonly string[]): string[] {
  const isTime = field === 'clock' || (TIMES as readonly string[]).includes(field);
  const keys = names.map((name) =>
    nameKey(isTime ? name.replace(ZONE_SUFFIX, '') : name).replace(
      isTime ? /(?<=ed|ry|seen)(at|on)?(utc)?$/ : /^$/,
      '',
    ),
  );
  const aliases = ALIASES[field].split(' ');
  const whole = aliases.flatMap((alias) =>
    PREFIXES.flatMap((prefix) => names.filter((_, at) => keys[at] === prefix + alias)),
  );
  const cut = names.filter(
    (name, at) =>
      name.length === DBF_NAME_LENGTH &&
      !/^(containme|discovery|incidentda)/.test(keys[at]) &&
      aliases.some((alias) => keys[at].length >= DBF_NAME_LENGTH - 1 && alias.startsWith(keys[at])),
  );
  // The numbers hold only for the whole layer, which has these two.
  const isWholeLayer = names.includes('attr_Fir10') && names.includes('attr_Inc_5');
  const numbered = names.filter((name) => isWholeLayer && name === NUMBERED[field]);
  const found = [...new Set([...numbered, ...whole, ...cut])];
  return found.sort((a, b) => Number(zoneInName(a) === 'local') - Number(zoneInName(b) === 'local'));
}

export interface Layout {
  columns: Record<Field, string[]>;
  /** Where a position may stand, best first. */
  positions: PositionColumns[];
  /** The zone that the user has given for all rows. */
  zone?: string;
  /** CAL FIRE's own downloads give California's time, and end it with a Z all the same. */
  isCalFire: boolean;
}

/** The named columns that are not among `names`. */
export function absentOf(named: NamedColumns, names: readonly string[]): string[] {
  const find = nameFinder(names);
  return Object.values(named).filter(
    (name) => find(name) < 0 && !(name === named.zone && offsetFinder(name)),
  );
}

export function layoutOf(names: readonly string[], given: NamedColumns = {}): Layout {
  const find = nameFinder(names);
  const named = (field: keyof NamedColumns): string | undefined => names[find(given[field] ?? '\0')];
  const columns = Object.fromEntries(
    FIELDS.map((field) => [field, named(field) === undefined ? columnsOf(field, names) : [named(field)]]),
  ) as Layout['columns'];
  const pairs = positionPairs(names);
  const [latitude, longitude] = (['latitude', 'longitude'] as const).map(
    (axis) =>
      named(axis) ?? pairs.at(0)?.[axis] ?? names.find((name) => nameKey(name).startsWith(axis.slice(0, 3))),
  );
  const point = named('point') ?? positionColumns(names).point;
  const isPairNamed = (named('latitude') ?? named('longitude')) && latitude && longitude;
  const has = (...wanted: string[]): boolean => wanted.every((name) => find(name) >= 0);
  return {
    columns,
    positions: isPairNamed
      ? [{ latitude, longitude }]
      : [...(named('point') ? [] : pairs), ...(point ? [{ point }] : [])],
    zone: named('zone') === undefined && given.zone && offsetFinder(given.zone) ? given.zone : undefined,
    isCalFire: has('incident_date_created') || has('Started', 'AcresBurned'),
  };
}

const isDated = ({ columns }: Layout): boolean =>
  [columns.discovered, columns.created, columns.modified, columns.dated].some(({ length }) => length > 0);

/** Whether these are the columns of a list with sizes, and not of detections. */
export function holdsIncidents(names: readonly string[], named?: NamedColumns): boolean {
  const layout = layoutOf(names, named);
  return isDated(layout) && layout.columns.acres.length > 0 && nameFinder(names)('frp') < 0;
}

export function isHeader(names: readonly string[], named?: NamedColumns): boolean {
  const layout = layoutOf(names, named);
  return isDated(layout) && layout.positions.length > 0;
}

const found = (names: readonly string[]): string =>
  `(found: ${shorten(names.filter(Boolean).join(', '), 200) || 'none'})`;

/** Throws unless a file with these columns can hold incidents. */
export function requireColumns(
  origin: string,
  names: readonly string[],
  { named = {}, shared, hasShapes }: { named?: NamedColumns; shared?: NamedColumns; hasShapes: boolean },
): void {
  const [absent] = absentOf(named, names);
  if (absent !== undefined)
    throw new InputError(`${origin} has no column ${quoted(absent)}, which --column names ${found(names)}.`);
  const layout = layoutOf(names, { ...shared, ...named });
  const lacking = [
    ...(layout.columns.name.length + layout.columns.acres.length > 0 ? [] : ['name']),
    ...(isDated(layout) ? [] : ['discovered']),
    ...(hasShapes || layout.positions.length > 0 ? [] : ['latitude', 'longitude']),
  ];
  if (lacking.length === 0) return;
  throw new InputError(
    `${origin} is no list of incidents: it has no column for ${lacking.join(', ')} ${found(names)}. ` +
      `For another name, give ${lacking.map((field) => `--column ${field}=NAME`).join(' ')}.`,
  );
}
