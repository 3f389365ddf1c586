// A whole geometry, in any of the forms that a file may hold, as GeoJSON. Its coordinates are not checked.
import type { Geometry, Position as Vertex } from 'geojson';
import { isRecord } from './records.js';
import { polygonsOfRings } from './shapefile-shapes.js';
import type { Unproject } from './types.js';

export const NO_SHAPE: Geometry = { type: 'GeometryCollection', geometries: [] };

/** By their codes in well-known binary. An arc is taken for the line through its points. */
const TYPES = [
  ...[undefined, 'Point', 'LineString', 'Polygon', 'MultiPoint', 'MultiLineString', 'MultiPolygon'],
  ...['GeometryCollection', 'LineString', 'LineString', 'Polygon', 'MultiLineString', 'MultiPolygon'],
] as const;
const [POINT, LINE, POLYGON, ARC, JOINED_ARCS] = [1, 2, 3, 8, 9];
/** PostGIS marks these in the type's top bits, where ISO adds thousands to it. */
const [HAS_Z, HAS_M, HAS_SRID] = [0x80000000, 0x40000000, 0x20000000];
const GEOPACKAGE_ENVELOPE_BYTES = [0, 32, 48, 48, 64];
const MAX_DEPTH = 8;

function readWkb(view: DataView, start: number): Geometry {
  let at = start;
  function read(depth: number): { type: string; coordinates?: unknown; geometries?: unknown } {
    const isLittle = view.getUint8(at++) === 1;
    const whole = (): number => view.getUint32((at += 4) - 4, isLittle);
    const code = whole();
    const [kind, thousands] = [(code & 0xffff) % 1000, Math.floor((code & 0xffff) / 1000)];
    const size = 8 * (2 + Math.ceil(thousands / 2) + (code & HAS_Z ? 1 : 0) + (code & HAS_M ? 1 : 0));
    if (code & HAS_SRID) at += 4;
    const type = TYPES[kind];
    if (type === undefined || depth > MAX_DEPTH) throw new RangeError('not WKB');
    const vertex = (): Vertex => [
      view.getFloat64(at, isLittle),
      view.getFloat64((at += size) - size + 8, isLittle),
    ];
    const list = <Part>(part: () => Part): Part[] => {
      const parts = [];
      for (let left = whole(); left > 0; left--) parts.push(part());
      return parts;
    };
    if (kind === POINT) return { type, coordinates: vertex().filter((axis) => !Number.isNaN(axis)) };
    if (kind === LINE || kind === ARC) return { type, coordinates: list(vertex) };
    if (kind === POLYGON) return { type, coordinates: list(() => list(vertex)) };
    const parts = list(() => read(depth + 1));
    if (type === 'GeometryCollection') return { type, geometries: parts };
    const coordinates = parts.map((part) => part.coordinates);
    return { type, coordinates: kind === JOINED_ARCS ? coordinates.flat() : coordinates };
  }
  return read(0) as Geometry;
}

/** Of well-known binary: bare, as PostGIS extends it, or as GeoPackage wraps it. Undefined if it is none. */
export function shapeOfBytes(bytes: Uint8Array): Geometry | undefined {
  const isWrapped = bytes[0] === 0x47 && bytes[1] === 0x50;
  try {
    return readWkb(
      new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
      isWrapped ? 8 + GEOPACKAGE_ENVELOPE_BYTES[(bytes[3] >> 1) & 7] : 0,
    );
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

const isRings = (value: unknown): value is Vertex[][] =>
  Array.isArray(value) && value.every((ring) => Array.isArray(ring) && ring.every(Array.isArray));

/** Of GeoJSON or Esri JSON. Anything else is returned as it is. */
export function shapeOfJson(geometry: unknown): unknown {
  if (!isRecord(geometry) || 'type' in geometry) return geometry;
  const { x, y, points, paths, rings } = geometry;
  if (x !== undefined) return x === null || x === 'NaN' ? NO_SHAPE : { type: 'Point', coordinates: [x, y] };
  if (points) return { type: 'MultiPoint', coordinates: points };
  if (paths) return { type: 'MultiLineString', coordinates: paths };
  return isRings(rings) ? polygonsOfRings(rings) : geometry;
}

const WKT = /^(?:SRID=\d+;)?((?:MULTI)?(?:POINT|LINESTRING|POLYGON)) ?Z?M? ?(\(.*\)| EMPTY)$/is;

/** Of well-known text. Undefined if it is none. */
export function shapeOfWkt(text: string): Geometry | undefined {
  const [, word, body] = WKT.exec(text) ?? [];
  if (word === undefined) return undefined;
  if (!body.startsWith('(')) return NO_SHAPE;
  const type = TYPES.find((known) => known?.toLowerCase() === word.toLowerCase());
  const json = body
    .replace(/[^(),\s][^(),]*/g, (vertex) => JSON.stringify(vertex.split(/\s+/, 2).map(Number)))
    .replaceAll('(', '[')
    .replaceAll(')', ']');
  try {
    const parts = JSON.parse(json) as Vertex[];
    // Each point of a MULTIPOINT may have brackets of its own.
    const coordinates =
      type === 'Point' ? parts[0] : type === 'MultiPoint' ? parts.map((part) => part.flat()) : parts;
    return { type, coordinates } as Geometry;
  } catch {
    return undefined;
  }
}

/** A GeoJSON geometry in degrees. What is malformed stays so. */
export function inDegrees(geometry: unknown, unproject: Unproject | undefined, depth = 0): unknown {
  if (!unproject || depth > 2 * MAX_DEPTH) return geometry;
  const inner = (part: unknown): unknown => inDegrees(part, unproject, depth + 1);
  if (Array.isArray(geometry)) {
    const [x, y] = geometry as unknown[];
    return typeof x === 'number' && typeof y === 'number' ? unproject([x, y]) : geometry.map(inner);
  }
  if (!isRecord(geometry)) return geometry;
  const key = 'geometries' in geometry ? 'geometries' : 'coordinates';
  return { type: geometry.type, [key]: inner(geometry[key]) };
}
