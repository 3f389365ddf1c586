import { booleanPointInPolygon } from '@turf/boolean-point-in-polygon';
import type { Polygon } from 'geojson';
import RBush, { type BBox } from 'rbush';
import { KM_PER_DEGREE, cosDegrees } from '../geo/distance.js';
import type { Boundaries } from './boundaries.js';

/** One polygon of a county. Parts are indexed apart because the Aleutians lie on both sides of 180°. */
interface Part extends BBox {
  geoid: number;
  polygon: Polygon;
}

/** A square that a boundary runs through or near. */
interface MixedSquare {
  parts: Part[];
  /** Their edges nearby, as x1, y1, x2, y2, geoid. */
  edges: number[];
  /** Its smaller squares. */
  grid: Int32Array;
}

const SQUARES_PER_DEGREE = 20;
const GRID_COLUMNS = 360 * SQUARES_PER_DEGREE + 1;
const GRID_ROWS = 180 * SQUARES_PER_DEGREE + 1;

/** A square with a boundary in it is split into this many again, each way. */
const SPLIT = 8;

/** In a grid, 0 is not settled yet, a GEOID plus 1 is settled, and below 0 counts through the mixed squares. */
const UNSETTLED = 0;

/** Beyond a county's waters, and the islets that simplified boundaries drop. */
const FAR_DEGREES = 0.5;

export const NO_COUNTY = 0;

/**
 * Finds the county of a point by R-tree and point-in-polygon. Most squares of a fine grid lie wholly in
 * one county, so each is settled once, when a point first falls in it.
 */
export class CountyLocator {
  private readonly tree = new RBush<Part>();
  /** The system gives memory only to the pages that are touched. */
  private readonly grid = new Int32Array(GRID_ROWS * GRID_COLUMNS);
  private readonly mixed: MixedSquare[] = [];
  private readonly partsByGeoid = new Map<number, Part[]>();

  constructor(private readonly boundaries: Boundaries) {
    for (const shape of boundaries.shapes) {
      const geoid = Number(shape.geoid);
      const parts = shape.polygons.map((rings) => toPart(geoid, rings));
      this.partsByGeoid.set(geoid, [...(this.partsByGeoid.get(geoid) ?? []), ...parts]);
    }
    this.tree.load([...this.partsByGeoid.values()].flat());
  }

  has(geoid: number): boolean {
    return this.partsByGeoid.has(geoid);
  }

  /** Whether the county is known, and no other drawing of its boundary would take in the point. */
  isFarFrom(geoid: number, latitude: number, longitude: number): boolean {
    const parts = this.partsByGeoid.get(geoid);
    if (!parts) return false;
    for (const { minX, minY, maxX, maxY } of parts) {
      if (Math.max(minX - longitude, longitude - maxX, minY - latitude, latitude - maxY) <= FAR_DEGREES)
        return false;
    }
    return true;
  }

  /** The GEOID as a number, or `NO_COUNTY`. */
  locate(latitude: number, longitude: number): number {
    const y = Math.floor((latitude + 90) * SQUARES_PER_DEGREE * SPLIT);
    const x = Math.floor((longitude + 180) * SQUARES_PER_DEGREE * SPLIT);
    const row = Math.floor(y / SPLIT);
    const column = Math.floor(x / SPLIT);
    const coarse = (this.grid[row * GRID_COLUMNS + column] ||= this.settle(row, column));
    if (coarse > UNSETTLED) return coarse - 1;
    const square = this.mixed[-coarse - 1];
    const fine = (square.grid[(y % SPLIT) * SPLIT + (x % SPLIT)] ||= this.settleWithin(square, y, x));
    if (fine > UNSETTLED) return fine - 1;
    return containing(square.parts, latitude, longitude) || this.snap(square.edges, latitude, longitude);
  }

  private settle(row: number, column: number): number {
    const box = this.boxOf(row, column, SQUARES_PER_DEGREE, this.boundaries.snapKm);
    // A point on a shared border goes to the lower GEOID, however the tree is laid out.
    const parts = this.tree.search(box).sort((a, b) => a.geoid - b.geoid);
    const edges = parts.flatMap((part) => edgesNear(part, box));
    if (edges.length === 0) return countyAtCentre(parts, box) + 1;
    return -this.mixed.push({ parts, edges, grid: new Int32Array(SPLIT * SPLIT) });
  }

  /** Below 0 if each point must be tested on its own. */
  private settleWithin({ parts, edges }: MixedSquare, row: number, column: number): number {
    const box = this.boxOf(row, column, SQUARES_PER_DEGREE * SPLIT, 0);
    if (anyEdgeMeets(edges, box)) return -1;
    const geoid = countyAtCentre(parts, box);
    const maySnap =
      geoid === NO_COUNTY &&
      anyEdgeMeets(edges, this.boxOf(row, column, SQUARES_PER_DEGREE * SPLIT, this.boundaries.snapKm));
    return maySnap ? -1 : geoid + 1;
  }

  private boxOf(row: number, column: number, perDegree: number, marginKm: number): BBox {
    const latitude = (row + 0.5) / perDegree - 90;
    const longitude = (column + 0.5) / perDegree - 180;
    const margin = marginKm / KM_PER_DEGREE;
    const reachY = 0.501 / perDegree + margin;
    const reachX = 0.501 / perDegree + (1.01 * margin) / Math.max(cosDegrees(latitude), 0.01);
    return {
      minX: longitude - reachX,
      minY: latitude - reachY,
      maxX: longitude + reachX,
      maxY: latitude + reachY,
    };
  }

  private snap(edges: readonly number[], latitude: number, longitude: number): number {
    const scaleX = cosDegrees(latitude);
    let nearest = NO_COUNTY;
    let nearestDegrees = this.boundaries.snapKm / KM_PER_DEGREE;
    for (let at = 0; at < edges.length; at += 5) {
      const x = (edges[at] - longitude) * scaleX;
      const y = edges[at + 1] - latitude;
      const dx = (edges[at + 2] - edges[at]) * scaleX;
      const dy = edges[at + 3] - edges[at + 1];
      const along = Math.min(1, Math.max(0, -(x * dx + y * dy) / (dx * dx + dy * dy) || 0));
      const degrees = Math.hypot(x + along * dx, y + along * dy);
      if (degrees < nearestDegrees) [nearest, nearestDegrees] = [edges[at + 4], degrees];
    }
    return nearest;
  }
}

function toPart(geoid: number, coordinates: Polygon['coordinates']): Part {
  let [minX, minY, maxX, maxY] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of coordinates[0] ?? []) {
    minX = Math.min(minX, x);
    maxX = Math.max(maxX, x);
    minY = Math.min(minY, y);
    maxY = Math.max(maxY, y);
  }
  return {
    minX,
    minY,
    maxX,
    maxY,
    geoid,
    polygon: { type: 'Polygon', coordinates, bbox: [minX, minY, maxX, maxY] },
  };
}

function containing(parts: readonly Part[], latitude: number, longitude: number): number {
  const point = [longitude, latitude];
  return parts.find(({ polygon }) => booleanPointInPolygon(point, polygon))?.geoid ?? NO_COUNTY;
}

const countyAtCentre = (parts: readonly Part[], { minX, minY, maxX, maxY }: BBox): number =>
  containing(parts, (minY + maxY) / 2, (minX + maxX) / 2);

function edgeMeets(
  x1: number,
  y1: number,
  x2: number,
  y2: number,
  { minX, minY, maxX, maxY }: BBox,
): boolean {
  if (
    Math.max(x1, x2) < minX ||
    Math.min(x1, x2) > maxX ||
    Math.max(y1, y2) < minY ||
    Math.min(y1, y2) > maxY
  )
    return false;
  // The box's centre must be nearer to the edge's line than its furthest corner is to its centre, across that line.
  const across = (x2 - x1) * (minY + maxY - 2 * y1) - (y2 - y1) * (minX + maxX - 2 * x1);
  return Math.abs(across) <= Math.abs(x2 - x1) * (maxY - minY) + Math.abs(y2 - y1) * (maxX - minX);
}

function anyEdgeMeets(edges: readonly number[], box: BBox): boolean {
  for (let at = 0; at < edges.length; at += 5) {
    if (edgeMeets(edges[at], edges[at + 1], edges[at + 2], edges[at + 3], box)) return true;
  }
  return false;
}

function edgesNear({ geoid, polygon }: Part, box: BBox): number[] {
  const edges: number[] = [];
  for (const ring of polygon.coordinates) {
    for (let at = 1; at < ring.length; at++) {
      const a = ring[at - 1];
      const b = ring[at];
      if (edgeMeets(a[0], a[1], b[0], b[1], box)) edges.push(a[0], a[1], b[0], b[1], geoid);
    }
  }
  return edges;
}
