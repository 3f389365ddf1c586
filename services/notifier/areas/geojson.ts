// Reads the GeoJSON of a watch area. Each error is the end of a sentence, such as "must be ...".
import { readFileSync, statSync } from 'node:fs';
import type { Geometry, Position as Vertex } from 'geojson';
import { messageOf } from '../../../lib/support/errors.js';
import { isMapping } from '../section.js';

export const MAX_VERTICES = 500_000;
export const MAX_FILE_MIB = 64;

/** Properties that commonly name a feature, best first, in any case. */
const NAME_PROPERTIES = ['name', 'title', 'label', 'id'];

export interface Place {
  /** Absent for a geometry that is no feature, and for the only feature if it has no name. */
  name?: string;
  geometry: Geometry;
}

/** Takes GeoJSON, or the path of a file of it. */
export function readPlaces(source: unknown, nameProperty?: string): Place[] {
  const root = typeof source === 'string' ? readJson(source) : source;
  const features = isMapping(root) && root.type === 'FeatureCollection' ? listOf(root.features) : [root];
  const keys = nameProperty === undefined ? NAME_PROPERTIES : [nameProperty.toLowerCase()];
  const reader = new GeometryReader();
  let hasNames = false;
  const places = features.flatMap((feature, index): Place[] => {
    if (!isMapping(feature) || feature.type !== 'Feature') return [{ geometry: reader.read(feature) }];
    if (feature.geometry === null) return [];
    const name = nameOf(feature.properties, keys);
    hasNames ||= name !== undefined;
    const numbered = features.length > 1 ? `feature ${index + 1}` : undefined;
    try {
      return [{ name: name ?? textOf(feature.id) ?? numbered, geometry: reader.read(feature.geometry) }];
    } catch (error) {
      throw new Error(`${numbered ? `(${numbered}) ` : ''}${messageOf(error)}`, { cause: error });
    }
  });
  if (places.length === 0) throw new Error('holds no geometry');
  if (nameProperty !== undefined && !hasNames)
    throw new Error('has no feature with the property that "name-property" gives');
  return places;
}

function textOf(raw: unknown): string | undefined {
  return typeof raw === 'string' || typeof raw === 'number' ? String(raw).trim() || undefined : undefined;
}

function nameOf(properties: unknown, keys: readonly string[]): string | undefined {
  const entries = isMapping(properties) ? Object.entries(properties) : [];
  return keys.map((key) => textOf(entries.find(([own]) => own.toLowerCase() === key)?.[1])).find(Boolean);
}

function readJson(path: string): unknown {
  let text: string;
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new Error(`${path} is not a file`);
    if (stats.size > MAX_FILE_MIB * 2 ** 20)
      throw new Error(`${path} is past the limit of ${MAX_FILE_MIB} MiB`);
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

function listOf(raw: unknown): unknown[] {
  if (Array.isArray(raw) && raw.length > 0) return raw;
  throw new Error('has a list of features or coordinates that is missing, empty or nested wrongly');
}

function withoutLeaps(line: Vertex[]): Vertex[] {
  if (line.some(([longitude], at) => at > 0 && Math.abs(longitude - line[at - 1][0]) > 180))
    throw new Error('crosses the 180th meridian. Cut it in two there');
  return line;
}

/** Checks geometries, and counts their vertices together. */
class GeometryReader {
  private vertices = 0;

  read(node: unknown, depth = 0): Geometry {
    const { type, coordinates, geometries } = isMapping(node) ? node : ({} as Record<string, unknown>);
    const each = <Part>(read: (raw: unknown) => Part): Part[] => listOf(coordinates).map(read);
    if (type === 'Point') return { type, coordinates: this.vertex(coordinates) };
    if (type === 'MultiPoint') return { type, coordinates: each((raw) => this.vertex(raw)) };
    if (type === 'LineString') return { type, coordinates: this.line(coordinates) };
    if (type === 'MultiLineString') return { type, coordinates: each((raw) => this.line(raw)) };
    if (type === 'Polygon') return { type, coordinates: this.rings(coordinates) };
    if (type === 'MultiPolygon') return { type, coordinates: each((raw) => this.rings(raw)) };
    if (type === 'GeometryCollection' && depth < 3)
      return { type, geometries: listOf(geometries).map((part) => this.read(part, depth + 1)) };
    throw new Error('must be a GeoJSON geometry, feature or feature collection');
  }

  private vertex(raw: unknown): Vertex {
    if (++this.vertices > MAX_VERTICES)
      throw new Error(`is past the limit of ${MAX_VERTICES} vertices. Simplify it`);
    const [longitude, latitude] = listOf(raw);
    if (typeof longitude !== 'number' || typeof latitude !== 'number')
      throw new Error('has a vertex that is not a pair of numbers');
    if (Math.abs(longitude) <= 180 && Math.abs(latitude) <= 90) return [longitude, latitude];
    throw new Error(
      `has the vertex [${longitude}, ${latitude}]. GeoJSON gives longitude, then latitude, in WGS 84 degrees`,
    );
  }

  private line(raw: unknown): Vertex[] {
    return withoutLeaps(listOf(raw).map((vertex) => this.vertex(vertex)));
  }

  private rings(raw: unknown): Vertex[][] {
    return listOf(raw).map((part) => {
      const ring = this.line(part);
      if (String(ring[0]) !== String(ring.at(-1))) ring.push(ring[0]);
      if (ring.length < 4) throw new Error('has a ring of fewer than 3 corners');
      return withoutLeaps(ring);
    });
  }
}
