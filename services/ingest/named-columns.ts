import type { ListOptions, NamedColumns } from '../../lib/formats/read/incidents/index.js';
import { UsageError } from '../../lib/support/errors.js';

/** What `--column FIELD=NAME` may name, under each spelling of FIELD. */
const FIELDS = {
  latitude: ['latitude', 'lat'],
  longitude: ['longitude', 'lon'],
  point: ['geometry'],
  date: ['date', 'acq_date'],
  time: ['time', 'acq_time'],
  stamp: ['datetime', 'acq_datetime', 'acquired_at', 'timestamp'],
  zone: ['timezone'],
  frp: ['frp', 'frp_mw'],
  satellite: ['satellite'],
  version: ['version', 'tier'],
  confidence: ['confidence'],
  brightness: ['brightness', 'bright_ti4'],
  dayNight: ['daynight'],
  sourceType: ['type'],
  geoid: ['county', 'geoid'],
  firstSeen: ['first_seen'],
};

/** The same for a list of incidents. `incident_` before any of these keeps it from the detections. */
const LIST_FIELDS: Partial<Record<keyof NamedColumns, string[]>> = {
  name: ['name'],
  id: ['id'],
  acres: ['acres', 'size'],
  containment: ['containment'],
  discovered: ['discovered', 'discovery', 'discovery_utc', 'discovered_utc', 'datetime', 'date'],
  modified: ['modified', 'updated', 'modified_utc'],
  ended: ['ended'],
  seen: ['seen', 'seen_utc'],
  state: ['state'],
  complex: ['complex'],
  cause: ['cause'],
  landowner: ['landowner'],
  personnel: ['personnel'],
  clock: FIELDS.time,
  type: FIELDS.sourceType,
  latitude: FIELDS.latitude,
  longitude: FIELDS.longitude,
  point: FIELDS.point,
  zone: FIELDS.zone,
};

/** The columns that the user has named, by field. */
export type Named = Partial<Record<keyof typeof FIELDS, string>>;

const fieldOf = <Field extends string>(
  fields: Partial<Record<Field, string[]>>,
  given: string,
): Field | undefined => (Object.keys(fields) as Field[]).find((field) => fields[field]?.includes(given));

/** `shared` are those of a list that detections have too. */
function parsePairs(pairs: readonly string[]): { named: Named; list: NamedColumns; shared: NamedColumns } {
  const parsed = { named: {} as Named, list: {} as NamedColumns, shared: {} as NamedColumns };
  for (const pair of pairs) {
    const [, typed = '', name] = /^([^=]*)=(.*\S.*)$/s.exec(pair) ?? [];
    const given = typed.trim().toLowerCase();
    const [field, listField] = [
      fieldOf(FIELDS, given),
      fieldOf(LIST_FIELDS, given.replace(/^incident_/, '')),
    ];
    if (!field && !listField) {
      const known = new Set(
        [FIELDS, LIST_FIELDS].flatMap((fields) => Object.values(fields).map(([first]) => first)),
      );
      throw new Error(
        `must be FIELD=NAME, not ${JSON.stringify(pair)}. FIELD is one of ${[...known].join(', ')}`,
      );
    }
    if (field ? parsed.named[field] : parsed.list[listField!])
      throw new Error(`names two columns for ${field ? FIELDS[field][0] : given}`);
    if (field) parsed.named[field] = name.trim();
    if (listField) parsed[field ? 'shared' : 'list'][listField] = name.trim();
  }
  if (parsed.named.stamp && (parsed.named.date ?? parsed.named.time))
    throw new Error('takes either datetime, or date and time, but not both');
  return parsed;
}

/** Reads pairs such as `frp=power`. What it throws follows the name of the flag or parameter. */
export const parseNamed = (pairs: readonly string[]): Named => parsePairs(pairs).named;

export function namedColumns(pairs: readonly string[] = []): Named {
  try {
    return parseNamed(pairs);
  } catch (error) {
    throw new UsageError(`column ${(error as Error).message}.`);
  }
}

/** How `--column` and `--date-order` apply to a list of incidents, which may be read beside detections. */
export function listOptionsOf(
  { column = [], dateOrder }: { column?: readonly string[]; dateOrder?: ListOptions['dateOrder'] },
  isBesideDetections: boolean,
): ListOptions {
  const { list, shared } = parsePairs(column);
  return isBesideDetections
    ? { dateOrder, named: list, shared }
    : { dateOrder, named: { ...shared, ...list } };
}
