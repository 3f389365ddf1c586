// What is on the map, and where it falls on the screen.
import type { Position } from 'geojson';
import { ACRES_PER_KM2 } from '../../lib/domain/geo/distance.js';
import type { Total, Wildfire } from '../api.js';
import { BY_AREA, BY_CHANCE, decadeBreaks, type FireScale } from '../colours.js';
import type { Size } from '../hooks.js';
import type { Place, Places } from '../places.js';
import type { Town } from '../towns.js';
import { partsOf, type CloseUp } from './overlay.js';
import {
  boxOf,
  figureOf,
  project,
  sheetFor,
  type Box,
  type Figure,
  type Point,
  type Shape,
  type Sheet,
} from './sheet.js';

export interface Subject {
  /** The state or county in view. Without it or `close`, the country. */
  place?: Place;
  close?: CloseUp;
  totals?: readonly Total[];
  /** Those to notice come first. */
  fires?: readonly Wildfire[];
  /** The ids of fires that carry their number in the list beside the map. */
  ranked?: readonly string[];
}

export interface Spot extends Figure {
  fire: Wildfire;
  at: Point;
  rank?: number;
  /** Its place on the scene's scale, if it has one. */
  level?: number;
}

export interface Scene {
  sheet: Sheet;
  chosen?: Shape;
  /** The state that a close view lies in, for the small map in the corner. */
  locator?: Shape;
  /** What the map opens on. */
  frame: Box;
  totals?: ReadonlyMap<string, Total>;
  breaks: number[];
  scale: FireScale;
  /** In a close view they only answer the pointer, and `close` is what is drawn. */
  spots: Spot[];
  close?: CloseUp;
  towns: { name: string; at: Point }[];
}

/** A point of the sheet is at `point * pixelsPerKm + (x, y)` on the screen. */
export interface Camera extends Size {
  pixelsPerKm: number;
  x: number;
  y: number;
}

/** A map as it lies on the page, in CSS pixels. */
export interface Screen extends Size {
  /** The side of the square at the top right that something else covers. */
  cornerPx: number;
  pointOf: (position: Position) => Point;
}

const SMALLEST_FRAME_KM = 12;

function widen([left, top, right, bottom]: Box, factor: number): Box {
  const [x, y] = [(left + right) / 2, (top + bottom) / 2];
  const [across, down] = [right - left, bottom - top].map(
    (km) => Math.max(km * factor, SMALLEST_FRAME_KM) / 2,
  );
  return [x - across, y - down, x + across, y + down];
}

const projectedTowns = new WeakMap<Sheet, Scene['towns']>();

function townsOn(sheet: Sheet, towns: readonly Town[]): Scene['towns'] {
  if (towns.length === 0 || !sheet.hasOneScale) return [];
  const projected =
    projectedTowns.get(sheet) ??
    towns.flatMap(([name, state, ...position]) => {
      const projection = sheet.projectionOf(state);
      return projection ? [{ name, at: project(projection, position) }] : [];
    });
  projectedTowns.set(sheet, projected);
  return projected;
}

type Close = Pick<Scene, 'sheet' | 'close'>;

/** Where a position lies on the sheet of a close view. */
export function placeOn({ sheet, close }: Close, position: Position): Point {
  const projection = sheet.projectionOf(close?.state ?? '');
  return projection ? project(projection, position) : [0, 0];
}

const boxAround = (scene: Close, positions: readonly Position[]): Box =>
  boxOf([positions.map((position) => placeOn(scene, position))]);

export function sceneOf(
  places: Places,
  { place, close, totals, fires = [], ranked = [] }: Subject,
  towns: readonly Town[],
): Scene {
  const home = place?.state ?? close?.state;
  const sheet = sheetFor(places, home, place?.id ?? close?.geoid);
  const isHistory = fires.length > 0 && fires.every(({ properties }) => properties.probability === null);
  const scale = isHistory ? BY_AREA : BY_CHANCE;
  const spots = fires.flatMap((each): Spot[] => {
    const { id, state, longitude, latitude } = each.properties;
    const projection = sheet.projectionOf(state ?? '');
    if (!projection) return [];
    const outline = figureOf(
      partsOf(each.geometry).rings.map((ring) => ring.map((position) => project(projection, position))),
    );
    const rank = ranked.indexOf(id) + 1 || undefined;
    return [
      {
        fire: each,
        level: scale.classOf(each.properties),
        at: project(projection, [longitude, latitude]),
        ...outline,
        rank,
      },
    ];
  });
  const chosen = [...sheet.states, ...sheet.counties].find((shape) => shape.place === place);
  return {
    sheet,
    chosen,
    locator: sheet.states.find((state) => state !== chosen && state.place.id === home),
    frame: close
      ? widen(boxAround({ sheet, close }, close.frame), 1.1)
      : chosen
        ? widen(chosen.box, place?.kind === 'states' ? 1.04 : 1.3)
        : sheet.box,
    totals: totals && new Map(totals.map((total) => [total.geoid, total])),
    breaks: decadeBreaks(Math.max(0, ...(totals ?? []).map((total) => total.fire_intensity))),
    scale,
    spots,
    close,
    towns: townsOn(sheet, towns),
  };
}

const MARGIN_PX = 14;

export function cameraOn(
  [left, top, right, bottom]: Box,
  { width, height }: Size,
  zoom = { k: 1, x: 0, y: 0 },
): Camera {
  const fitted = Math.min(
    (width - 2 * MARGIN_PX) / (right - left),
    (height - 2 * MARGIN_PX) / (bottom - top),
  );
  return {
    width,
    height,
    pixelsPerKm: fitted * zoom.k,
    x: ((width - (left + right) * fitted) / 2) * zoom.k + zoom.x,
    y: ((height - (top + bottom) * fitted) / 2) * zoom.k + zoom.y,
  };
}

/** A camera that sees what another map has between two corners. */
export function cameraAround(scene: Scene, corners: readonly Position[]): Camera {
  const box = boxAround(scene, corners);
  return cameraOn(box, { width: 1000, height: (1000 * (box[3] - box[1])) / (box[2] - box[0]) });
}

export const onScreen = ({ pixelsPerKm, x, y }: Camera, point: Point): Point => [
  point[0] * pixelsPerKm + x,
  point[1] * pixelsPerKm + y,
];

export const offScreen = ({ pixelsPerKm, x, y }: Camera, point: Point): Point => [
  (point[0] - x) / pixelsPerKm,
  (point[1] - y) / pixelsPerKm,
];

export const LOCATOR_MARGIN_PX = 10;

/** The side of the top right corner that the small map takes. It takes none if it would cover what the map opens on. */
export function cornerPx({ locator, frame }: Pick<Scene, 'locator' | 'frame'>, size: Size): number {
  const side = Math.min(150, size.width / 4) + LOCATOR_MARGIN_PX;
  const [right, top] = onScreen(cameraOn(frame, size), [frame[2], frame[1]]);
  return locator && (right <= size.width - side || top >= side) ? side : 0;
}

export function isInSight(camera: Camera, [left, top, right, bottom]: Box): boolean {
  const [[x0, y0], [x1, y1]] = [onScreen(camera, [left, top]), onScreen(camera, [right, bottom])];
  return (
    x1 > -MARGIN_PX && y1 > -MARGIN_PX && x0 < camera.width + MARGIN_PX && y0 < camera.height + MARGIN_PX
  );
}

export const spanPx = ({ pixelsPerKm }: Camera, [left, top, right, bottom]: Box): number =>
  Math.max(right - left, bottom - top) * pixelsPerKm;

/** A fire is a dot, larger with its size, until its outline would be larger than the dot. Then this is zero. */
export function dotRadiusPx(camera: Camera, { fire, box, level }: Spot): number {
  const roominess = Math.min(2.6, Math.max(0.55, (camera.pixelsPerKm / 0.2) ** 0.35));
  const radius =
    Math.min(8, (level ? 2.2 : 0.9) + 0.33 * Math.sqrt((fire.properties.size_acres ?? 0) / ACRES_PER_KM2)) *
    roominess;
  return spanPx(camera, box) > Math.max(12, 2 * radius) ? 0 : radius;
}

const REACH_PX = 5;

/** The fire at or beside a point of the screen, or else the county there. */
export function pick(
  context: CanvasRenderingContext2D,
  scene: Scene,
  camera: Camera,
  point: Point,
): Spot | Shape | undefined {
  const [x, y] = offScreen(camera, point);
  const holds = (figure: Figure): boolean => {
    const [left, top, right, bottom] = figure.box;
    return (
      x >= left &&
      x <= right &&
      y >= top &&
      y <= bottom &&
      context.isPointInPath(figure.path, x, y, 'evenodd')
    );
  };
  const isNear = (spot: Spot): boolean => {
    const radius = dotRadiusPx(camera, spot);
    // Specks cover much of the national map, and would keep the counties under them from being chosen.
    if (radius > 0 && radius < 2 && !scene.sheet.hasOneScale) return false;
    return (
      Math.hypot(spot.at[0] - x, spot.at[1] - y) * camera.pixelsPerKm <= radius + REACH_PX || holds(spot)
    );
  };
  context.resetTransform();
  return scene.spots.find(isNear) ?? scene.sheet.counties.find(holds);
}
