import type { Geometry, Polygon, Position } from 'geojson';
import { KM_PER_DEGREE, type Position as LatLon } from '../../lib/domain/geo/distance.js';
import { bandOf, CHANCES } from '../../lib/domain/outlooks/outlook.js';
import type { Wildfire, WildfireFacts } from '../api.js';
import { AGES, type Key } from '../colours.js';
import { MARK_STYLES, type Mark, type MarkStyle, type Pin, type Role } from '../map/overlay.js';
import { viewOf } from '../route.js';
import { isCoarse, type Pixel } from './heat.js';

export const positionOf = ({ longitude, latitude }: LatLon): Position => [longitude, latitude];

export const pointOf = (place: LatLon): Geometry => ({ type: 'Point', coordinates: positionOf(place) });

export const hasHeat = ({ properties }: Wildfire): boolean => properties.last_detected_at !== null;

/** Its outline in that role, or without heat its origin. */
export const markOf = (fire: Wildfire, role: Role): Mark => ({
  role: hasHeat(fire) ? role : 'incident',
  geometry: fire.geometry,
  view: viewOf(fire.id),
});

/** Most listings are calls of under an acre, whose names would crowd out the others. */
const LABELLED_ACRES = 100;

export const isNotable = (fire: Wildfire): boolean =>
  hasHeat(fire) || (fire.properties.size_acres ?? 0) >= LABELLED_ACRES;

/** `rank` is its number in the list beside the map. */
export const pinOf = (fire: Wildfire, rank?: number): Pin => ({
  position: positionOf(fire.properties),
  label: (isNotable(fire) && fire.properties.name) || undefined,
  rank,
  view: viewOf(fire.id),
});

const RADIANS = Math.PI / 180;

/** The point `km` from a position along a great circle, on a bearing clockwise from north. */
function moved([longitude, latitude]: Position, bearing: number, km: number): Position {
  const [from, course, arc] = [latitude, bearing, km / KM_PER_DEGREE].map((degrees) => degrees * RADIANS);
  const sine = Math.sin(from) * Math.cos(arc) + Math.cos(from) * Math.sin(arc) * Math.cos(course);
  const east = Math.atan2(
    Math.sin(course) * Math.sin(arc) * Math.cos(from),
    Math.cos(arc) - Math.sin(from) * sine,
  );
  return [longitude + east / RADIANS, Math.asin(sine) / RADIANS];
}

export const circleOf = (centre: LatLon, km: number): Polygon => ({
  type: 'Polygon',
  coordinates: [Array.from({ length: 73 }, (_, step) => moved(positionOf(centre), -5 * (step % 72), km))],
});

/** An arrow from a fire's front, the way that it has been growing. Its length tells nothing. */
export function headingMarks(front: LatLon | undefined, heading: number | null, lengthKm: number): Mark[] {
  if (!front || heading === null) return [];
  const [tail, tip] = [0.2, 1.2].map((share) => moved(positionOf(front), heading, share * lengthKm));
  const [left, right] = [-150, 150].map((turn) => moved(tip, heading + turn, 0.35 * lengthKm));
  return [
    {
      role: 'heading',
      geometry: {
        type: 'MultiLineString',
        coordinates: [
          [tail, tip],
          [left, tip, right],
        ],
      },
    },
  ];
}

const ZONES: readonly Role[] = ['zone2', 'zone10', 'zone25'];

/** Wildfires that have joined share their zones, which are drawn once. */
export function zoneMarks(fires: readonly Pick<WildfireFacts, 'id' | 'outlook' | 'together'>[]): Mark[] {
  const drawn = fires.filter(({ outlook }) => outlook);
  const groups = new Map(
    drawn.map(({ id, together, outlook }) => [together?.wildfire_ids[0] ?? id, outlook]),
  );
  return [...groups.values()]
    .flatMap((outlook) => outlook?.features ?? [])
    .map(({ geometry, properties }) => ({
      role: ZONES[CHANCES.findIndex((chance) => chance === properties.chance)],
      geometry,
    }));
}

const NAMES: Partial<Record<Role, string>> = {
  outline: 'Our outline',
  joined: 'Joined fire',
  perimeter: 'Official perimeter',
  heading: 'Recent growth',
  neighbour: 'Other fire',
  incident: 'Listed origin',
  watched: 'Watch area',
};

/** The legend of those marks that are on the map. */
export function markKeys(marks: readonly Mark[]): Key[] {
  const entries = (Object.entries(NAMES) as [Role, string][])
    .filter(([role]) => marks.some((mark) => mark.role === role))
    .map(([role, label]) => {
      const { colour, isDashed }: MarkStyle = MARK_STYLES[role];
      return {
        label,
        colour,
        sign: role === 'heading' ? '→' : role === 'incident' ? '●' : isDashed ? '- -' : '—',
      };
    });
  const zones = ZONES.flatMap((role, at) =>
    marks.some((mark) => mark.role === role)
      ? { label: bandOf(CHANCES[at]), colour: MARK_STYLES[role].colour, sign: '▬' }
      : [],
  );
  const keys: Key[] = [
    { title: 'May reach in 24 h (ignores wind; no evacuation map)', shape: 'dot', entries: zones },
    { title: 'On the map', shape: 'dot', entries },
  ];
  return keys.filter((key) => key.entries.length > 0);
}

export function ageKey(title: string, pixels: readonly Pixel[]): Key {
  const faint = pixels.some(isCoarse) ? [{ colour: `${AGES[0].colour}55`, label: 'GOES' }] : [];
  return { title, shape: 'dot', entries: [...AGES, ...faint] };
}
