import { InputError } from '../../support/errors.js';
import type { Position } from '../../domain/geo/distance.js';
import { LARGE_ACRES } from '../../domain/incidents/acres.js';
import type { Log } from '../../support/log.js';
import {
  isMissing,
  nameFinder,
  parseStamp,
  readTable,
  type Column,
  type Rows,
} from '../../formats/read/index.js';

/** A fire as the authorities recorded it. */
export interface Incident extends Position {
  name: string;
  /** `WF` wildfire, `RX` prescribed, `CX` complex. */
  type: string;
  state: string;
  /** NaN if none was listed. */
  acres: number;
  /** Milliseconds since 1970. */
  discoveredAt: number;
  /** When the public feed first showed 1,000 acres. NaN if unknown. */
  listedAt: number;
}

export const isLarge = ({ type, acres }: Incident): boolean => type === 'WF' && acres >= LARGE_ACRES;

/** The names in extracts of WFIGS, then those of CAL FIRE and FPA FOD. A row's discovery is in the first such column that it fills. */
const COLUMNS = {
  discovered: [
    'discovered_utc',
    'started_utc',
    'discovery_date',
    'discovered_date',
    'first_listed_utc',
    'first_viirs_date',
  ],
  latitude: ['lat', 'latitude'],
  longitude: ['lon', 'longitude'],
  acres: ['acres_last', 'acres', 'fire_size'],
  name: ['name', 'fire_name'],
  type: ['type'],
  state: ['state'],
  listed: ['listed_1000ac_utc'],
};
type Field = keyof typeof COLUMNS;
const REQUIRED: Field[] = ['discovered', 'latitude', 'longitude', 'acres'];

function nameOf(field: Field, names: readonly string[]): string | undefined {
  return names[COLUMNS[field].map(nameFinder(names)).find((index) => index >= 0) ?? -1];
}

export const holdsIncidents = (names: readonly string[]): boolean =>
  REQUIRED.every((field) => nameOf(field, names) !== undefined);

function columnOf(rows: Rows, field: Field): Column | undefined {
  const name = nameOf(field, rows.names);
  if (name === undefined && REQUIRED.includes(field)) {
    throw new InputError(
      `${rows.origin} is no list of incidents: it has no column ${COLUMNS[field].join(' or ')}.`,
    );
  }
  return name === undefined ? undefined : rows.column(name);
}

/** Yields each row as an incident, or else why it is none. */
function* incidentsOf(rows: Rows): Generator<Incident | string> {
  const [, latitude, longitude, acres] = REQUIRED.map((field) => columnOf(rows, field) as Column);
  const discoveries = COLUMNS.discovered.flatMap((known) => rows.column(known) ?? []);
  const [name, type, state, listed] = (['name', 'type', 'state', 'listed'] as const).map((field) =>
    columnOf(rows, field),
  );
  const [latitudes, longitudes, sizes] = [latitude, longitude, acres].map((column) => column.numbers());
  const timeOf = (text: string): number =>
    isMissing(text) ? NaN : (parseStamp(text, 'month-first')?.ms ?? NaN);
  for (const { line, reason } of rows.faults) yield `line ${line}: ${reason}`;
  for (let row = 0; row < rows.length; row++) {
    const kind = type?.text(row).toUpperCase() ?? '';
    const listedText = listed?.text(row) ?? '';
    const incident: Incident = {
      name: name?.text(row) ?? '',
      // A list without types holds only wildfires.
      type: /^(WILDFIRE|FIRE|)$/.test(kind) ? 'WF' : kind,
      state: state?.text(row) ?? '',
      latitude: latitudes[row],
      longitude: longitudes[row],
      acres: sizes[row],
      discoveredAt: timeOf(
        discoveries.map((column) => column.text(row)).find((text) => !isMissing(text)) ?? '',
      ),
      listedAt: timeOf(listedText),
    };
    const fault =
      (Number.isNaN(incident.discoveredAt) && 'its discovery is no date') ||
      (!(Math.abs(incident.latitude) <= 90 && Math.abs(incident.longitude) <= 180) && 'it has no position') ||
      (Number.isNaN(incident.acres) && !isMissing(acres.text(row)) && 'its size is no number') ||
      (Number.isNaN(incident.listedAt) && !isMissing(listedText) && 'its time of listing is no date');
    yield fault ? `line ${rows.line(row)}: ${fault}` : incident;
  }
}

/** Rows that cannot be read are left out with a warning, since official lists always have a few. */
export async function readIncidents(path: string, log: Log): Promise<Incident[]> {
  const incidents: Incident[] = [];
  const faults: string[] = [];
  for await (const rows of readTable([path], { warn: (message) => log.warn(message) })) {
    for (const read of incidentsOf(rows)) {
      if (typeof read === 'string') faults.push(read);
      else incidents.push(read);
    }
  }
  if (incidents.length === 0)
    throw new InputError(`${path} holds no incident${faults.length > 0 ? ` (${faults[0]})` : ''}.`);
  if (faults.length > 0) log.warn(`Left out ${faults.length} rows of ${path}, such as ${faults[0]}.`);
  return incidents;
}
