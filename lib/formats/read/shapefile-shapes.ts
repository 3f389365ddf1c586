// A store knows its boundaries by a digest of their rings in order, so the order that comes out here must not change.
import { booleanPointInPolygon } from '@turf/boolean-point-in-polygon';
import type { Geometry, MultiPolygon, Position } from 'geojson';
import type { ByteReader } from './bytes.js';
import { damaged } from './limits.js';

type Ring = Position[];

const [POINT, LINES, POLYGON, POINTS] = [1, 3, 5, 8];
const PARTS_AT = 44;

/** Outer rings run clockwise. One without area counts among them. */
function isOuter(ring: Ring): boolean {
  const area = ring.slice(1).reduce((sum, [x, y], at) => sum + (ring[at][1] * x - ring[at][0] * y), 0);
  return ring.length >= 4 && area >= 0;
}

/** A hole may touch its outer ring, so its first vertex that does not decides. */
function surrounds(outer: Ring, hole: Ring): boolean {
  const polygon = { type: 'Polygon' as const, coordinates: [outer] };
  for (const vertex of hole) {
    if (!booleanPointInPolygon(vertex, polygon)) return false;
    if (booleanPointInPolygon(vertex, polygon, { ignoreBoundary: true })) return true;
  }
  return false;
}

/** Groups the rings of a shapefile or of Esri JSON. */
export function polygonsOfRings(rings: readonly Ring[]): MultiPolygon {
  const polygons = rings.filter(isOuter).map((ring) => [ring]);
  const holes = rings.filter((ring) => !isOuter(ring));
  for (const hole of holes) {
    const around = polygons.find(([outer]) => surrounds(outer, hole));
    if (around) around.push(hole);
    else polygons.push([hole]);
  }
  return { type: 'MultiPolygon', coordinates: polygons };
}

/** The next shape of a `.shp`. Undefined if it is empty. */
export async function readShape(shp: ByteReader): Promise<Geometry | undefined> {
  const shape = await shp.take((await shp.take(8)).readUInt32BE(4) * 2);
  const malformed = (): Error => damaged(shp.origin, 'a shape is malformed');
  const whole = (at: number): number => {
    if (at + 4 > shape.length) throw malformed();
    return shape.readUInt32LE(at);
  };
  const verticesAt = (at: number, count: number): Ring => {
    if (count < 0 || at + 16 * count > shape.length) throw malformed();
    return Array.from({ length: count }, (_, index) => [
      shape.readDoubleLE(at + 16 * index),
      shape.readDoubleLE(at + 16 * index + 8),
    ]);
  };
  const type = whole(0) % 10;
  if (type === POINT) return { type: 'Point', coordinates: verticesAt(4, 1)[0] };
  if (type === POINTS) return { type: 'MultiPoint', coordinates: verticesAt(40, whole(36)) };
  if (type !== LINES && type !== POLYGON) return undefined;
  const [parts, vertices] = [whole(36), whole(40)];
  const startOf = (part: number): number => (part < parts ? whole(PARTS_AT + 4 * part) : vertices);
  const lines: Ring[] = [];
  for (let part = 0; part < parts; part++)
    lines.push(verticesAt(PARTS_AT + 4 * parts + 16 * startOf(part), startOf(part + 1) - startOf(part)));
  return type === LINES ? { type: 'MultiLineString', coordinates: lines } : polygonsOfRings(lines);
}
