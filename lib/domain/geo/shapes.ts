// Where two sets of points, lines and polygons come closest. Each set is an R-tree of its segments, and the two
// trees are walked together, so the cost hardly grows with the size of either.
import RBush, { type BBox } from 'rbush';
import type { Geometry, Position as Vertex } from 'geojson';
import { cosDegrees, distanceKm, wrapLongitude, type Position } from './distance.js';

/** A diagonal of its box, in degrees. A point is a segment of no length. */
interface Segment extends BBox {
  /** Whether it runs from the north-west corner, and not from the south-west one. */
  falls: boolean;
  /** The index of its geometry. */
  owner: number;
  /** The same for all rings of one polygon, and `NO_POLYGON` for a line or a point. */
  polygon: number;
}

/** A node, as rbush exports its tree. */
interface Branch extends BBox {
  children: (Branch | Segment)[];
}

type Point = [x: number, y: number];

const NO_POLYGON = -1;

export interface Gap {
  /** 0 where they touch, or one lies in the other. */
  km: number;
  /** The nearest point of the indexed set, and that of the other. */
  from: Position;
  to: Position;
  /** The index of the geometry on which `from` lies. */
  owner: number;
}

function segmentsOf(geometries: readonly Geometry[]): Segment[] {
  const segments: Segment[] = [];
  let polygons = 0;
  const addLine = (line: Vertex[], owner: number, polygon = NO_POLYGON): void => {
    for (let at = Math.min(1, line.length - 1); at < line.length; at++) {
      const [[ax, ay], [bx, by]] = [line[Math.max(0, at - 1)], line[at]];
      segments.push({
        minX: Math.min(ax, bx),
        minY: Math.min(ay, by),
        maxX: Math.max(ax, bx),
        maxY: Math.max(ay, by),
        falls: (bx - ax) * (by - ay) < 0,
        owner,
        polygon,
      });
    }
  };
  const addPolygon = (rings: Vertex[][], owner: number): void => {
    for (const ring of rings) addLine(ring, owner, polygons);
    polygons++;
  };
  const add = (geometry: Geometry, owner: number): void => {
    switch (geometry.type) {
      case 'Point':
        return addLine([geometry.coordinates], owner);
      case 'MultiPoint':
        return geometry.coordinates.forEach((point) => addLine([point], owner));
      case 'LineString':
        return addLine(geometry.coordinates, owner);
      case 'MultiLineString':
        return geometry.coordinates.forEach((line) => addLine(line, owner));
      case 'Polygon':
        return addPolygon(geometry.coordinates, owner);
      case 'MultiPolygon':
        return geometry.coordinates.forEach((rings) => addPolygon(rings, owner));
      case 'GeometryCollection':
        return geometry.geometries.forEach((part) => add(part, owner));
    }
  };
  geometries.forEach(add);
  return segments;
}

const isBranch = (node: Branch | Segment): node is Branch => 'children' in node;

const startOf = ({ minX, minY, maxY, falls }: Segment): Point => [minX, falls ? maxY : minY];
const endOf = ({ maxX, minY, maxY, falls }: Segment): Point => [maxX, falls ? minY : maxY];

const moved = ({ minX, minY, maxX, maxY }: BBox, east: number): BBox => ({
  minX: minX + east,
  minY,
  maxX: maxX + east,
  maxY,
});

const overlap = (a: BBox, b: BBox): boolean =>
  a.minX <= b.maxX && b.minX <= a.maxX && a.minY <= b.maxY && b.minY <= a.maxY;

function nearestOn([ax, ay]: Point, [bx, by]: Point, [x, y]: Point): Point {
  const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1);
  const share = Math.min(1, Math.max(0, along));
  return [ax + share * (bx - ax), ay + share * (by - ay)];
}

const sideOf = ([ax, ay]: Point, [bx, by]: Point, [x, y]: Point): number =>
  (bx - ax) * (y - ay) - (by - ay) * (x - ax);

/** Pairs of a point on `ab` and one on `cd`, among which is the closest. */
function candidatePairs(a: Point, b: Point, c: Point, d: Point): [Point, Point][] {
  const [sideA, sideB] = [sideOf(c, d, a), sideOf(c, d, b)];
  if (sideA * sideB < 0 && sideOf(a, b, c) * sideOf(a, b, d) < 0) {
    const share = sideA / (sideA - sideB);
    const crossing: Point = [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
    return [[crossing, crossing]];
  }
  return [
    [a, nearestOn(c, d, a)],
    [b, nearestOn(c, d, b)],
    [nearestOn(a, b, c), c],
    [nearestOn(a, b, d), d],
  ];
}

const positionOf = ([x, y]: Point): Position => ({ latitude: y, longitude: wrapLongitude(x) });

const touchAt = (point: Point, owner: number): Gap => ({
  km: 0,
  from: positionOf(point),
  to: positionOf(point),
  owner,
});

export class Shapes {
  private readonly tree = new RBush<Segment>();
  private readonly root: Branch;
  private readonly hasPolygons: boolean;

  /** Needs at least one vertex. No segment may leap across 180°, but longitudes may run on past it. */
  constructor(geometries: readonly Geometry[]) {
    const segments = segmentsOf(geometries);
    this.hasPolygons = segments.some(({ polygon }) => polygon !== NO_POLYGON);
    this.root = this.tree.load(segments).toJSON() as Branch;
  }

  /** `other` is small, as a fire is: the nearest points are chosen on a plane that is true to scale there. */
  gapTo(other: Shapes): Gap {
    const gap = this.gapToMoved(other, 0);
    const around = other.root.minX < 0 ? 360 : -360;
    const isNearerAround =
      around > 0 ? other.root.minX + 180 < this.root.maxX : other.root.maxX - 180 > this.root.minX;
    if (gap.km === 0 || !isNearerAround) return gap;
    const gapAround = this.gapToMoved(other, around);
    return gapAround.km < gap.km ? gapAround : gap;
  }

  private gapToMoved(other: Shapes, east: number): Gap {
    const gap = this.gapOfEdges(other, east);
    if (gap.km === 0) return gap;
    const theirs = this.enclosed(other.root, east);
    if (theirs) return touchAt(startOf(theirs.segment), theirs.owner);
    const ours = other.enclosed(this.root, -east);
    return ours ? touchAt(startOf(ours.segment), ours.segment.owner) : gap;
  }

  /** Branch and bound: a pair of boxes is opened only while it could hold a closer pair of segments. */
  private gapOfEdges(other: Shapes, east: number): Gap {
    const scale = Math.max(0.01, cosDegrees((other.root.minY + other.root.maxY) / 2));
    const flat = ([x, y]: Point, shift = 0): Point => [(x + shift) * scale, y];
    const apart = (a: BBox, b: BBox): number =>
      (Math.max(0, a.minX - b.maxX - east, b.minX + east - a.maxX) * scale) ** 2 +
      Math.max(0, a.minY - b.maxY, b.minY - a.maxY) ** 2;
    const span = ({ minX, minY, maxX, maxY }: BBox): number => (maxX - minX) * scale + maxY - minY;
    let best = { squared: Infinity, from: [0, 0] as Point, to: [0, 0] as Point, owner: 0 };

    const measure = (a: Segment, b: Segment): void => {
      const ends = [flat(startOf(a)), flat(endOf(a)), flat(startOf(b), east), flat(endOf(b), east)] as const;
      for (const [from, to] of candidatePairs(...ends)) {
        const squared = (from[0] - to[0]) ** 2 + (from[1] - to[1]) ** 2;
        if (squared < best.squared) best = { squared, from, to, owner: a.owner };
      }
    };
    const nearestFirst = (
      { children }: Branch,
      boundOf: (child: BBox) => number,
      open: (child: Branch | Segment) => void,
    ): void => {
      const bounded = children.map((child) => ({ child, bound: boundOf(child) }));
      for (const { child, bound } of bounded.sort((x, y) => x.bound - y.bound))
        if (bound < best.squared) open(child);
    };
    const visit = (a: Branch | Segment, b: Branch | Segment): void => {
      if (isBranch(a) && (!isBranch(b) || span(a) >= span(b)))
        nearestFirst(
          a,
          (child) => apart(child, b),
          (child) => visit(child, b),
        );
      else if (isBranch(b))
        nearestFirst(
          b,
          (child) => apart(a, child),
          (child) => visit(a, child),
        );
      else measure(a as Segment, b);
    };
    visit(this.root, other.root);
    const [from, to] = [best.from, best.to].map(([x, y]) => positionOf([x / scale, y]));
    return { km: distanceKm(from, to), from, to, owner: best.owner };
  }

  /** A segment under `node` that starts inside one of these polygons, and that polygon's geometry. */
  private enclosed(node: Branch | Segment, east: number): { segment: Segment; owner: number } | undefined {
    const box = moved(node, east);
    if (!this.hasPolygons || !overlap(box, this.root)) return undefined;
    if (isBranch(node)) {
      // A box that no edge touches is wholly inside or wholly outside, so one child speaks for all.
      for (const child of this.tree.collides(box) ? node.children : node.children.slice(0, 1)) {
        const found = this.enclosed(child, east);
        if (found) return found;
      }
      return undefined;
    }
    const [x, y] = startOf(node);
    const owner = this.ownerAround(x + east, y);
    return owner === undefined ? undefined : { segment: node, owner };
  }

  /** A point is inside each polygon whose edges a ray to the east crosses an odd number of times. */
  private ownerAround(x: number, y: number): number | undefined {
    const odd = new Map<number, number>();
    for (const edge of this.tree.search({ minX: x, minY: y, maxX: Infinity, maxY: y })) {
      if (edge.polygon === NO_POLYGON || y === edge.maxY) continue;
      const run = ((y - edge.minY) / (edge.maxY - edge.minY)) * (edge.maxX - edge.minX);
      if ((edge.falls ? edge.maxX - run : edge.minX + run) <= x) continue;
      if (!odd.delete(edge.polygon)) odd.set(edge.polygon, edge.owner);
    }
    return odd.values().next().value;
  }
}
