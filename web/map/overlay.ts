// What a close map shows, apart from how it is drawn: the canvas and MapLibre both take this.
import type { Geometry, Position } from 'geojson';
import { INK, type Key } from '../colours.js';
import type { View } from '../route.js';

export interface MarkStyle {
  colour: string;
  widthPx: number;
  /** The opacity of a polygon's inside. */
  fill: number;
  /** The same under the heat, whose colours it then leaves as they are. */
  wash?: number;
  isDashed?: true;
}

/** From the bottom up. */
export const MARK_STYLES = {
  range: { colour: INK.place, widthPx: 1, fill: 0, isDashed: true },
  zone2: { colour: '#8f7bff', widthPx: 1, fill: 0, wash: 0.16 },
  zone10: { colour: '#c77dff', widthPx: 1.2, fill: 0, wash: 0.2 },
  zone25: { colour: '#ff9de2', widthPx: 1.5, fill: 0, wash: 0.2 },
  watched: { colour: INK.watched, widthPx: 2, fill: 0.08 },
  neighbour: { colour: '#c9a27a', widthPx: 1, fill: 0.18 },
  joined: { colour: '#b5d96a', widthPx: 1.4, fill: 0 },
  outline: { colour: INK.accent, widthPx: 1.6, fill: 0 },
  perimeter: { colour: '#ffffff', widthPx: 1.8, fill: 0, isDashed: true },
  heading: { colour: '#ffffff', widthPx: 3, fill: 0 },
  incident: { colour: '#d9c3a8', widthPx: 0.5, fill: 0 },
  place: { colour: INK.place, widthPx: 3, fill: 0 },
} satisfies Record<string, MarkStyle>;

export type Role = keyof typeof MARK_STYLES;

export interface Mark {
  role: Role;
  geometry: Geometry;
  /** Where a click on it leads. */
  view?: View;
}

export const dotPx = ({ widthPx }: MarkStyle): number => 3 + widthPx;

/** A satellite's pixel, as a disc. */
export interface Heat {
  position: Position;
  radiusKm: number;
  colour: string;
  opacity: number;
}

export const SMALLEST_HEAT_PX = 1.5;

export interface Pin {
  position: Position;
  label?: string;
  /** Its number in the list beside the map. */
  rank?: number;
  view?: View;
}

export interface CloseUp {
  /** The county in the middle, which sets the drawing's projection. */
  state: string;
  geoid: string;
  /** Points that the map opens wide enough to hold. */
  frame: Position[];
  marks: Mark[];
  /** The lowest first. */
  heat: Heat[];
  /** Where labels collide, the earlier stays. */
  pins: Pin[];
  keys: Key[];
}

/** Near enough for keeping labels apart, without measuring them. */
export const pinWidthPx = ({ label, rank }: Pin): number =>
  (rank ? 22 : 0) + (label ? 16 + 6.6 * label.length : 0);

export function inDrawingOrder(marks: readonly Mark[]): Mark[] {
  const roles = Object.keys(MARK_STYLES);
  return marks.toSorted((a, b) => roles.indexOf(a.role) - roles.indexOf(b.role));
}

export interface Parts {
  points: Position[];
  lines: Position[][];
  rings: Position[][];
}

export function partsOf(geometry: Geometry, parts: Parts = { points: [], lines: [], rings: [] }): Parts {
  if (geometry.type === 'GeometryCollection') geometry.geometries.forEach((each) => partsOf(each, parts));
  else if (geometry.type === 'Point') parts.points.push(geometry.coordinates);
  else if (geometry.type === 'MultiPoint') parts.points.push(...geometry.coordinates);
  else if (geometry.type === 'LineString') parts.lines.push(geometry.coordinates);
  else if (geometry.type === 'MultiLineString') parts.lines.push(...geometry.coordinates);
  else
    parts.rings.push(...(geometry.type === 'Polygon' ? geometry.coordinates : geometry.coordinates.flat()));
  return parts;
}

export function verticesOf(geometry: Geometry): Position[] {
  const { points, lines, rings } = partsOf(geometry);
  return [points, ...lines, ...rings].flat();
}
