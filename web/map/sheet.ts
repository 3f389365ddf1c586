// Lays places out flat, in kilometres with y down. Every projection is equal-area, as a choropleth needs.
import { geoAlbers, geoAzimuthalEqualArea, geoPath, type GeoProjection } from 'd3-geo';
import type { Position } from 'geojson';
import type { Place, Places } from '../places.js';

export type Point = [x: number, y: number];
export type Box = [left: number, top: number, right: number, bottom: number];

export interface Figure {
  path: Path2D;
  box: Box;
}

export interface Shape extends Figure {
  place: Place;
  labelAt: Point;
  /** For drawing from afar, where a detailed coast is slow and turns into a smudge. */
  rough: Path2D;
}

export interface Sheet {
  states: Shape[];
  counties: Shape[];
  box: Box;
  /** False where insets have scales of their own. */
  hasOneScale: boolean;
  /** Undefined for a state that is not on this sheet. */
  projectionOf(state: string): GeoProjection | undefined;
}

const EARTH_RADIUS_KM = 6371;

const centredOn = ([longitude, latitude]: Position, scale = 1, at: Point = [0, 0]): GeoProjection =>
  geoAzimuthalEqualArea()
    .rotate([-longitude, -latitude])
    .scale(EARTH_RADIUS_KM * scale)
    .translate(at);

/** The states that lie apart from the rest, by the sheet that they share. */
const OUTLYING: Record<string, string | undefined> = {
  AK: 'AK',
  HI: 'HI',
  PR: 'PR',
  VI: 'PR',
  GU: 'GU',
  MP: 'GU',
  AS: 'AS',
};
const regionOf = (state: string): string => OUTLYING[state] ?? 'contiguous';

export const isOutlying = (state: string): boolean => state in OUTLYING;

const NATIONAL: Record<string, GeoProjection | undefined> = {
  contiguous: geoAlbers().scale(EARTH_RADIUS_KM).translate([0, 0]),
  AK: centredOn([-152, 62.5], 0.38, [-1640, 1220]),
  HI: centredOn([-157.5, 20.6], 1, [-760, 1370]),
  PR: centredOn([-66.2, 18.2], 1.5, [1130, 1400]),
};

export const project = (projection: GeoProjection, [longitude, latitude]: Position): Point =>
  projection([longitude, latitude]) ?? [0, 0];

/** Leaves out each vertex that is nearer than `stepKm` to the one before. */
function pathOf(rings: readonly Point[][], stepKm = 0): Path2D {
  const path = new Path2D();
  for (const ring of rings) {
    let [last] = ring;
    path.moveTo(...last);
    for (const point of ring) {
      if (Math.abs(point[0] - last[0]) + Math.abs(point[1] - last[1]) > stepKm)
        path.lineTo(...(last = point));
    }
    path.closePath();
  }
  return path;
}

export function boxOf(rings: readonly Position[][]): Box {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of rings.flat()) {
    left = Math.min(left, x);
    top = Math.min(top, y);
    right = Math.max(right, x);
    bottom = Math.max(bottom, y);
  }
  return [left, top, right, bottom];
}

export const figureOf = (rings: readonly Point[][]): Figure => ({ path: pathOf(rings), box: boxOf(rings) });

export const ROUGH_KM = 3;
const planar = geoPath();

function shapeOf(place: Place, degrees: Position[][], projection: GeoProjection): Shape {
  // Vertex by vertex, so that neither the winding of a ring nor the 180th meridian matters.
  const rings = degrees.map((ring) => ring.map((position) => project(projection, position)));
  const areas = rings.map((ring) => planar.area({ type: 'Polygon', coordinates: [ring] }));
  const largest = rings[areas.indexOf(Math.max(...areas))];
  let path: Path2D | undefined;
  let rough: Path2D | undefined;
  return {
    place,
    box: boxOf(rings),
    labelAt: planar.centroid({ type: 'Polygon', coordinates: [largest] }),
    get path() {
      return (path ??= pathOf(rings));
    },
    get rough() {
      return (rough ??= pathOf(rings, ROUGH_KM));
    },
  };
}

/** Detailed boundaries have Hawaii's far atolls, which would stretch its inset across the Pacific. */
const ringsOf = ({ state, polygons }: Place): Position[][] =>
  polygons.flat().filter(([[longitude]]) => state !== 'HI' || longitude > -161);

function sheetOf(places: Places, hasOneScale: boolean, projectionOf: Sheet['projectionOf']): Sheet {
  const shapes = [...places.values()].flatMap((place) => {
    const projection = projectionOf(place.state);
    const rings = ringsOf(place);
    return projection && rings.length > 0 ? [shapeOf(place, rings, projection)] : [];
  });
  return {
    states: shapes.filter(({ place }) => place.kind === 'states'),
    counties: shapes.filter(({ place }) => place.kind === 'counties'),
    box: boxOf(shapes.map(({ box }) => [box.slice(0, 2), box.slice(2)])),
    hasOneScale,
    projectionOf,
  };
}

/** The middle of a place's extent. All US land lies west of Greenwich once Asia's side of 180° is counted so. */
function middleOf(place: Place): Position {
  const rings = ringsOf(place);
  const [west, south, east, north] = boxOf(
    rings.map((ring) => ring.map(([x, y]) => [x > 0 ? x - 360 : x, y])),
  );
  return [(west + east) / 2, (south + north) / 2];
}

let national: Sheet | undefined;
let local: { centre: Place; sheet: Sheet } | undefined;

/** The country with its insets, or the land around a state or one of its counties, at true scale with north up. */
export function sheetFor(places: Places, state = '', county = ''): Sheet {
  // One sheet serves a whole state, except Alaska, across which north turns by 50 degrees.
  const centre = places.get(state === 'AK' ? county : state) ?? places.get(state);
  if (!centre) return (national ??= sheetOf(places, false, (code) => NATIONAL[regionOf(code)]));
  if (local?.centre !== centre) {
    // Alaska's middle lies far out along the Aleutians, which would tilt the mainland.
    const projection = centredOn(centre.id === 'AK' ? [-154, 62] : middleOf(centre));
    const isNear = (code: string): boolean => regionOf(code) === regionOf(state);
    local = { centre, sheet: sheetOf(places, true, (code) => (isNear(code) ? projection : undefined)) };
  }
  return local.sheet;
}
