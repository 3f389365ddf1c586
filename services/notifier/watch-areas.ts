import type { CountyDirectory } from '../../lib/domain/counties/directory.js';
import { findState } from '../../lib/domain/counties/states.js';
import { UsageError, messageOf } from '../../lib/support/errors.js';
import { distanceKm } from '../../lib/domain/geo/distance.js';
import type { Alert } from '../../lib/domain/messages/alert.js';
import { readPolygon } from './polygon.js';
import { Section, namedEntries } from './section.js';

type Covers = (alert: Alert) => boolean;

export interface WatchArea {
  /** Empty for `EVERYWHERE`. */
  name: string;
  covers: Covers;
  /** The least probability worth a message. */
  threshold: number;
  followUps: boolean;
  channels: string[];
}

/** What a channel or a feed watches when no area is named. */
export const EVERYWHERE: WatchArea = {
  name: '',
  covers: () => true,
  threshold: 0,
  followUps: true,
  channels: [],
};

/** The same for every alert about one fire, even when a merge changes the fire's id. */
export const storyOf = (alert: Alert): string => alert.opening_id;

/**
 * The areas for whose sake an alert is sent. `following` names those that have had one about this fire: they
 * get the rest of its story wherever it goes. Any other area must find the fire inside it, burning, and
 * likely enough. An alert without a probability passes every threshold, since silence is the worse mistake.
 */
export function areasToTell(
  areas: readonly WatchArea[],
  alert: Alert,
  following: readonly string[],
): string[] {
  if (alert.mode !== 'live') return [];
  const wants = ({ name, covers, threshold, followUps }: WatchArea): boolean =>
    following.includes(name)
      ? followUps
      : alert.kind !== 'quiet' && (alert.probability ?? 1) >= threshold && covers(alert);
  return areas.filter(wants).map(({ name }) => name);
}

export function parseWatchAreas(raw: unknown, directory: CountyDirectory): WatchArea[] {
  return namedEntries(raw, 'watch-areas').map(([name, definition]) => {
    if (!/^[^\p{Cc}]{1,80}$/u.test(name))
      throw new UsageError('The name of a watch area must be one line of 1 to 80 characters.');
    const section = new Section(`Watch area "${name}"`, definition);
    section.allowOnly([...Object.keys(PLACES), 'threshold', 'follow-ups', 'channels']);
    const places = Object.entries(PLACES)
      .filter(([key]) => section.has(key))
      .map(([, read]) => read(section, directory));
    return {
      name,
      covers: (alert) => places.length === 0 || places.some((covers) => covers(alert)),
      threshold: section.has('threshold') ? section.number('threshold', 0, 1) : 0,
      followUps: !section.has('follow-ups') || section.choice('follow-ups', ['true', 'false']) === 'true',
      channels: section.has('channels') ? section.texts('channels') : [],
    };
  });
}

/** Looks up every name of a list, and says in which area one is not found. */
function lookUp(section: Section, key: string, find: (name: string) => string): Set<string> {
  const names = section.texts(key);
  try {
    return new Set(names.map(find));
  } catch (error) {
    // In YAML, [Riverside, CA] is two items.
    const hint = key === 'counties' && names.some((name) => /^[A-Z]{2}$/.test(name));
    throw new UsageError(
      `${section.where}: ${messageOf(error)}${hint ? '\nPut a county and its state in quotes: "Riverside, CA".' : ''}`,
    );
  }
}

const PLACES: Record<string, (section: Section, directory: CountyDirectory) => Covers> = {
  counties(section, directory) {
    const geoids = lookUp(section, 'counties', (name) => directory.find(name).geoid);
    return (alert) => alert.geoids.some((geoid) => geoids.has(geoid));
  },
  states(section) {
    const codes = lookUp(section, 'states', (name) => findState(name).fips);
    return (alert) => alert.geoids.some((geoid) => codes.has(geoid.slice(0, 2)));
  },
  radius(section) {
    const circle = new Section(`${section.where}, radius`, section.raw('radius'));
    circle.allowOnly(['latitude', 'longitude', 'km']);
    const centre = {
      latitude: circle.number('latitude', -90, 90),
      longitude: circle.number('longitude', -180, 180),
    };
    // Guam and the far Aleutians lie east of 144° E. A circle round 117° E would watch nothing, silently.
    if (centre.longitude > 0 && centre.longitude < 140)
      throw circle.fault('longitude', 'is far from the US. West of Greenwich it takes a minus sign');
    const km = circle.number('km', 0.1, 5000);
    return (alert) => distanceKm(centre, alert) <= km;
  },
  polygon(section) {
    try {
      return readPolygon(section.raw('polygon'));
    } catch (error) {
      throw section.fault('polygon', messageOf(error));
    }
  },
};
