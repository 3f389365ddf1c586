// A store knows its boundaries by a digest of their rings in order, so the order that comes out here must not change.
import { booleanPointInPolygon } from '@turf/boolean-point-in-polygon';
import type { MultiPolygon, Position } from 'geojson';
import type { ByteReader } from './bytes.js';
import { damaged } from './limits.js';

type Ring = Position[];

const POLYGON = 5;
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

/** The next shape of a `.shp`. Undefined if it is no polygon. */
export async function readPolygons(shp: ByteReader): Promise<MultiPolygon | undefined> {
  const shape = await shp.take((await shp.take(8)).readUInt32BE(4) * 2);
  if (shape.length < PARTS_AT || shape.readUInt32LE(0) % 10 !== POLYGON) return undefined;
  const [parts, vertices] = [shape.readUInt32LE(36), shape.readUInt32LE(40)];
  const verticesAt = PARTS_AT + 4 * parts;
  if (verticesAt + 16 * vertices > shape.length) throw damaged(shp.origin, 'a shape is malformed');
  const startOf = (part: number): number =>
    part < parts ? shape.readUInt32LE(PARTS_AT + 4 * part) : vertices;

  const polygons: Ring[][] = [];
  const holes: Ring[] = [];
  for (let part = 0; part < parts; part++) {
    const [start, end] = [startOf(part), startOf(part + 1)];
    if (start > end || end > vertices) throw damaged(shp.origin, 'a shape is malformed');
    const ring: Ring = [];
    for (let at = verticesAt + 16 * start; at < verticesAt + 16 * end; at += 16)
      ring.push([shape.readDoubleLE(at), shape.readDoubleLE(at + 8)]);
    if (isOuter(ring)) polygons.push([ring]);
    else holes.push(ring);
  }
  for (const hole of holes) {
    const around = polygons.find(([outer]) => surrounds(outer, hole));
    if (around) around.push(hole);
    else polygons.push([hole]);
  }
  return { type: 'MultiPolygon', coordinates: polygons };
}
