// Reads the `watch-areas` setting.
import type { Geometry } from 'geojson';
import type { CountyDirectory } from '../../../lib/domain/counties/directory.js';
import { STATES, findState } from '../../../lib/domain/counties/states.js';
import type { Position } from '../../../lib/domain/geo/distance.js';
import { isNearUs } from '../../../lib/domain/geo/landmass.js';
import { UsageError, messageOf } from '../../../lib/support/errors.js';
import { silentLog, type Log } from '../../../lib/support/log.js';
import { withVariables } from '../../../lib/support/settings/variables.js';
import { Section, isMapping, namedEntries } from '../section.js';
import { isTimeZone } from '../words/local-time.js';
import { readPlaces, type Place } from './places.js';
import { Zone } from './zone.js';

export interface WatchArea {
  /** Empty for `EVERYWHERE`. */
  name: string;
  /** GEOIDs, and states' FIPS codes. With neither of them nor any zone, the area is everywhere. */
  counties: string[];
  states: string[];
  zones: Zone[];
  /** The least probability worth a message. */
  threshold: number;
  followUps: boolean;
  /** Whether it wants every new fire, large or not. */
  newFires: boolean;
  /** Absent for the zone in which each fire is. */
  timeZone?: string;
  /** When its digests are due, in minutes after local midnight. Empty if each message goes at once. */
  digestMinutes: number[];
  /** When they start and end, in minutes after local midnight. */
  quietHours?: [start: number, end: number];
  /** How long after a message lesser news waits for more. */
  paceMinutes: number;
  channels: string[];
}

/** What a channel or a feed watches when no area is named. */
export const EVERYWHERE: WatchArea = {
  name: '',
  counties: [],
  states: [],
  zones: [],
  threshold: 0,
  followUps: true,
  newFires: false,
  digestMinutes: [],
  paceMinutes: 0,
  channels: [],
};

export const areaAround = (name: string, centre: Position, km: number): WatchArea => ({
  ...EVERYWHERE,
  name,
  zones: [Zone.circle(name, centre, km)],
});

/** A line or a point with no range would be told of a fire only once that had reached it. */
const PLACES_WITHIN_KM = 5;

/** For areas of places or of every new fire, where one lightning storm brings dozens of messages. */
const PACE_MINUTES = 180;

const KEYS = [
  ...['counties', 'states', 'radius', 'polygon', 'places', 'within-km', 'name-property'],
  ...[
    'threshold',
    'follow-ups',
    'new-fires',
    'time-zone',
    'digest',
    'quiet-hours',
    'pace-minutes',
    'channels',
  ],
];

/** The API and the deliveries of one process share the areas, whose indexes can take tens of megabytes. */
const parsed = new WeakMap<object, Promise<WatchArea[]>>();

export async function parseWatchAreas(
  raw: unknown,
  directory: CountyDirectory,
  log: Log = silentLog,
): Promise<WatchArea[]> {
  const entries = namedEntries(raw, 'watch-areas');
  if (!isMapping(raw)) return [];
  const parseAll = async (): Promise<WatchArea[]> => {
    const areas = [];
    for (const [name, definition] of entries) areas.push(await parseArea(name, definition, directory, log));
    return areas;
  };
  if (!parsed.has(raw)) parsed.set(raw, parseAll());
  return parsed.get(raw)!;
}

async function parseArea(
  name: string,
  definition: unknown,
  directory: CountyDirectory,
  log: Log,
): Promise<WatchArea> {
  if (!/^[^\p{Cc}]{1,80}$/u.test(name))
    throw new UsageError('The name of a watch area must be one line of 1 to 80 characters.');
  const section = new Section(`Watch area "${name}"`, definition);
  section.allowOnly(KEYS);
  const newFires = section.flag('new-fires', false);
  const usualPace = newFires || section.has('places') ? PACE_MINUTES : 0;
  const area: WatchArea = {
    name,
    counties: countiesOf(section, directory, log),
    states: lookUp(section, 'states', (state) => findState(state).fips),
    zones: await zonesOf(section, name, log),
    threshold: section.has('threshold') ? section.number('threshold', 0, 1) : 0,
    followUps: section.flag('follow-ups', true),
    newFires,
    paceMinutes: section.has('pace-minutes') ? section.number('pace-minutes', 0, 1440) : usualPace,
    timeZone: section.has('time-zone') ? section.text('time-zone') : undefined,
    digestMinutes: section.has('digest') ? digestMinutesOf(section) : [],
    quietHours: section.has('quiet-hours') ? quietHoursOf(section) : undefined,
    channels: section.has('channels') ? section.texts('channels') : [],
  };
  if (area.newFires && area.threshold > 0)
    throw section.fault('new-fires', 'asks for every fire, so the area can have no "threshold"');
  if (area.timeZone !== undefined && !isTimeZone(area.timeZone))
    throw section.fault('time-zone', 'must name a time zone, such as America/Denver or UTC');
  return area;
}

function minutesOf(time: string): number {
  const [, hours, minutes] = /^([01]?\d|2[0-3]):([0-5]\d)$/.exec(time) ?? [];
  return Number(hours) * 60 + Number(minutes);
}

function digestMinutesOf(section: Section): number[] {
  const minutes = section.texts('digest').map(minutesOf);
  if (!minutes.some(Number.isNaN)) return minutes;
  throw section.fault('digest', "must be times of day, such as ['07:00', '17:30']");
}

function quietHoursOf(section: Section): [number, number] {
  const times = section.texts('quiet-hours').flatMap((text) => text.split(/ *(?:-|–|to) */));
  const [start, end] = times.map(minutesOf);
  if (times.length === 2 && start !== end && !Number.isNaN(start + end)) return [start, end];
  throw section.fault('quiet-hours', "must be two different times of day, such as '22:00-06:00'");
}

/** The files that the setting names, as far as it can be read. */
export function filesOfAreas(raw: unknown): string[] {
  const sources = Object.values(isMapping(raw) ? raw : {}).flatMap((area) =>
    isMapping(area) ? [area.places, area.polygon] : [],
  );
  const paths = sources.flatMap((source) => {
    try {
      return typeof source === 'string' ? withVariables(source, process.env).trim() : [];
    } catch {
      return [];
    }
  });
  // A shapefile's names are in its table.
  return [...new Set(paths.flatMap((path) => [path, path.replace(/\.shp$/i, '.dbf')]))];
}

/** Looks up every name of a list, and says in which area one is not found. */
function lookUp(section: Section, key: string, find: (name: string) => string): string[] {
  const names = section.has(key) ? section.texts(key) : [];
  try {
    return names.map(find);
  } catch (error) {
    throw new UsageError(`${section.where}: ${messageOf(error)}`);
  }
}

/** In YAML, [Larimer, Colorado] is two items, and Texas has a Colorado County. */
function countiesOf(section: Section, directory: CountyDirectory, log: Log): string[] {
  const names = section.has('counties') ? section.texts('counties') : [];
  const states = names.map((name) =>
    STATES.find((state) => [state.code, state.name].some((own) => own.toLowerCase() === name.toLowerCase())),
  );
  states.forEach((state, at) => {
    if (!state || at === 0) return;
    if (
      names[at].length === 2 ||
      directory.named(names[at - 1]).some((county) => county.state === state.code)
    )
      throw section.fault(
        'counties',
        `has a state among them. Put a county and its state in quotes: "${names[at - 1]}, ${state.code}"`,
      );
  });
  const geoids = lookUp(section, 'counties', (county) => directory.find(county).geoid);
  states.forEach((state, at) => {
    if (state)
      log.warn(
        `${section.where}: "${state.name}" is read as a county of ${directory.get(geoids[at]).state}. For the state, use "states".`,
      );
  });
  return geoids;
}

const isPolygonal = (geometry: Geometry): boolean =>
  geometry.type === 'GeometryCollection'
    ? geometry.geometries.every(isPolygonal)
    : geometry.type.endsWith('Polygon');

async function zonesOf(section: Section, name: string, log: Log): Promise<Zone[]> {
  const withinKm = section.has('within-km') ? section.number('within-km', 0, 500) : undefined;
  const nameProperty = section.has('name-property') ? section.text('name-property') : undefined;
  const placesOf = async (key: string): Promise<Place[]> => {
    const source = typeof section.raw(key) === 'string' ? section.text(key) : section.raw(key);
    const isNamed = key === 'places';
    const warn = (problem: string): void => log.warn(section.fault(key, problem).message);
    try {
      return await readPlaces(source, { isNamed, nameProperty: isNamed ? nameProperty : undefined, warn });
    } catch (error) {
      throw section.fault(key, messageOf(error));
    }
  };
  const zones: Zone[] = [];
  if (section.has('radius')) zones.push(circleOf(section, name, withinKm ?? 0, log));
  if (section.has('polygon')) {
    const geometries = (await placesOf('polygon')).map(({ geometry }) => geometry);
    if (!geometries.every(isPolygonal))
      throw section.fault(
        'polygon',
        'must hold only a Polygon or MultiPolygon. "places" takes lines and points',
      );
    zones.push(new Zone(name, [{ geometry: { type: 'GeometryCollection', geometries } }], withinKm ?? 0));
  }
  if (section.has('places'))
    zones.push(new Zone(name, await placesOf('places'), withinKm ?? PLACES_WITHIN_KM));
  else if (nameProperty !== undefined) throw section.fault('name-property', 'needs "places"');
  if (withinKm !== undefined && zones.length === 0)
    throw section.fault(
      'within-km',
      'needs "places", "polygon" or "radius". It does not widen counties or states',
    );
  return zones;
}

function circleOf(section: Section, name: string, marginKm: number, log: Log): Zone {
  const circle = new Section(`${section.where}, radius`, section.raw('radius'));
  circle.allowOnly(['latitude', 'longitude', 'km']);
  const centre = {
    latitude: circle.number('latitude', -90, 90),
    longitude: circle.number('longitude', -180, 180),
  };
  // Guam and the far Aleutians lie east of 144° E. A circle round 117° E would watch nothing, silently.
  if (centre.longitude > 0 && centre.longitude < 140)
    throw circle.fault('longitude', 'is far from the US. West of Greenwich it takes a minus sign');
  if (!isNearUs(centre.latitude, centre.longitude))
    log.warn(`${circle.where}: its centre is far from the US.`);
  return Zone.circle(name, centre, circle.number('km', 0.1, 5000) + marginKm);
}
