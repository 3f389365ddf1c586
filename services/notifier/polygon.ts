import { readFileSync, statSync } from 'node:fs';
import { booleanPointInPolygon } from '@turf/boolean-point-in-polygon';
import type { Polygon, Position as Vertex } from 'geojson';
import { messageOf } from '../../lib/support/errors.js';
import type { Position } from '../../lib/domain/geo/distance.js';
import { isMapping } from './section.js';

export const MAX_POLYGON_VERTICES = 100_000;
export const MAX_POLYGON_FILE_MIB = 16;

/** Takes GeoJSON, or the path of a file of it. Throws the end of a sentence, such as "must be ...". */
export function readPolygon(source: unknown): (position: Position) => boolean {
  const parts = partsOf(typeof source === 'string' ? readJson(source) : source);
  if (parts.length === 0) throw new Error('holds no polygon');
  let vertices = 0;
  const polygons = parts.map((rings): Polygon => {
    const coordinates = listOf(rings).map((ring) => {
      vertices += listOf(ring).length;
      if (vertices > MAX_POLYGON_VERTICES)
        throw new Error(`is past the limit of ${MAX_POLYGON_VERTICES} vertices. Simplify it`);
      return closedRing(listOf(ring).map(vertexOf));
    });
    return { type: 'Polygon', coordinates, bbox: boxOf(coordinates[0]) };
  });
  return ({ longitude, latitude }) =>
    polygons.some((polygon) => booleanPointInPolygon([longitude, latitude], polygon));
}

function readJson(path: string): unknown {
  let text: string;
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new Error(`${path} is not a file`);
    if (stats.size > MAX_POLYGON_FILE_MIB * 2 ** 20)
      throw new Error(`${path} is past the limit of ${MAX_POLYGON_FILE_MIB} MiB`);
    const bytes = readFileSync(path);
    text = new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes);
  } catch (error) {
    throw new Error(`cannot be read: ${messageOf(error)}`, { cause: error });
  }
  try {
    return JSON.parse(text);
  } catch {
    throw new Error(`must be GeoJSON, and ${path} is not valid JSON`);
  }
}

/** Each part is the rings of one polygon. GeoJSON nests a collection in a feature in a collection at most. */
function partsOf(node: unknown, depth = 0): unknown[] {
  const inside = (child: unknown): unknown[] => partsOf(child, depth + 1);
  if (isMapping(node) && depth <= 3) {
    if (node.type === 'Polygon') return [node.coordinates];
    if (node.type === 'MultiPolygon') return listOf(node.coordinates);
    if (node.type === 'Feature') return node.geometry === null ? [] : inside(node.geometry);
    if (node.type === 'FeatureCollection') return listOf(node.features).flatMap(inside);
    if (node.type === 'GeometryCollection') return listOf(node.geometries).flatMap(inside);
  }
  throw new Error('must be a GeoJSON Polygon or MultiPolygon, or features that hold only those');
}

function listOf(raw: unknown): unknown[] {
  if (Array.isArray(raw) && raw.length > 0) return raw;
  throw new Error('has a list of features or coordinates that is missing, empty or nested wrongly');
}

function vertexOf(raw: unknown): Vertex {
  const [longitude, latitude] = listOf(raw);
  if (typeof longitude !== 'number' || typeof latitude !== 'number')
    throw new Error('has a vertex that is not a pair of numbers');
  if (Math.abs(longitude) <= 180 && Math.abs(latitude) <= 90) return [longitude, latitude];
  throw new Error(
    `has the vertex [${longitude}, ${latitude}]. GeoJSON gives longitude, then latitude, in WGS 84 degrees`,
  );
}

function closedRing(ring: Vertex[]): Vertex[] {
  const closed = String(ring[0]) === String(ring.at(-1)) ? ring : [...ring, ring[0]];
  if (closed.length < 4) throw new Error('has a ring of fewer than 3 corners');
  const leaps = (vertex: Vertex, index: number): boolean => Math.abs(vertex[0] - closed[index][0]) > 180;
  if (closed.slice(1).some(leaps)) throw new Error('crosses the 180th meridian. Cut it in two there');
  return closed;
}

function boxOf(ring: Vertex[]): [number, number, number, number] {
  const edge = (axis: number, pick: (a: number, b: number) => number): number =>
    ring.reduce((best, vertex) => pick(best, vertex[axis]), ring[0][axis]);
  return [edge(0, Math.min), edge(1, Math.min), edge(0, Math.max), edge(1, Math.max)];
}
