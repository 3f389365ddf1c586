// Reads the places of a watch area. Each error and warning is the end of a sentence, such as "must be ...".
import { readFile, stat } from 'node:fs/promises';
import type { Geometry, Position as Vertex } from 'geojson';
import { isNearUs } from '../../../lib/domain/geo/landmass.js';
import {
  featuresOfJson,
  isMissing,
  readLayer,
  wordsOf,
  type LayerFeature,
} from '../../../lib/formats/read/index.js';
import { messageOf } from '../../../lib/support/errors.js';
import { isMapping } from '../section.js';

export const MAX_VERTICES = 500_000;
export const MAX_FILE_MIB = 64;

export interface Place {
  /** Absent for the only feature if it has no name. */
  name?: string;
  geometry: Geometry;
}

export interface PlaceOptions {
  /** Whether messages will name its features. */
  isNamed: boolean;
  nameProperty?: string;
  warn: (problem: string) => void;
}

/** Takes GeoJSON, or the path of a file in any format that holds shapes or points. */
export async function readPlaces(
  source: unknown,
  { isNamed, nameProperty, warn }: PlaceOptions,
): Promise<Place[]> {
  const features = await (typeof source === 'string' ? featuresOfFile(source, warn) : featuresOfJson(source));
  const keys = nameProperty === undefined ? nameKeysOf(features) : [nameProperty.toLowerCase()];
  const reader = new GeometryReader();
  const [empty, far, nameless]: string[][] = [[], [], []];
  const places = features.flatMap((feature, index): Place[] => {
    const own = keys.map((key) => valueOf(feature, key)).find(Boolean) ?? textOf(feature.id);
    const label = own ?? `feature ${index + 1}`;
    const name = features.length > 1 ? label : own;
    try {
      const geometry = reader.read(feature.geometry);
      if (!geometry) empty.push(label);
      else if (!reader.isNearUs) far.push(label);
      if (geometry && name !== own) nameless.push(label);
      return geometry ? [{ name, geometry }] : [];
    } catch (error) {
      throw new Error(`${features.length > 1 ? `(feature ${index + 1}) ` : ''}${messageOf(error)}`, {
        cause: error,
      });
    }
  });
  if (places.length === 0) throw new Error('holds no geometry');
  if (nameProperty !== undefined && !features.some((feature) => valueOf(feature, keys[0])))
    throw new Error(`has no feature with the property that "name-property" gives. ${propertiesOf(features)}`);
  const some = (labels: string[]): string =>
    `${labels.length} of ${features.length} features, such as ${labels[0]}`;
  if (empty.length > 0) warn(`has no geometry for ${some(empty)}. They are left out`);
  if (far.length > 0)
    warn(`lies far from the US in ${some(far)}. Longitude comes first, with a minus sign west of Greenwich`);
  if (isNamed && nameless.length > 0)
    warn(`has no name for ${some(nameless)}. Choose one with "name-property". ${propertiesOf(features)}`);
  // The segments of one line share a name too, but points are places of their own.
  const [{ name }] = places;
  const arePoints = places.length > 1 && places.every(({ geometry }) => geometry.type === 'Point');
  if (isNamed && nameProperty === undefined && arePoints && places.every((place) => place.name === name))
    warn(`calls all its points ${name}. Choose another name with "name-property". ${propertiesOf(features)}`);
  return places;
}

function textOf(raw: unknown): string | undefined {
  const text = typeof raw === 'string' || typeof raw === 'number' ? String(raw).trim() : '';
  return isMissing(text) ? undefined : text;
}

const valueOf = ({ properties }: LayerFeature, key: string): string | undefined =>
  textOf(Object.entries(properties).find(([own]) => own.toLowerCase() === key)?.[1]);

/** The first features stand for all in the choice of a name. */
const SAMPLE = 1000;

const keysOf = (features: readonly LayerFeature[]): string[] => [
  ...new Set(features.slice(0, SAMPLE).flatMap(({ properties }) => Object.keys(properties))),
];

const propertiesOf = (features: readonly LayerFeature[]): string =>
  `Its properties: ${keysOf(features).slice(0, 20).join(', ') || 'none'}`;

/** The properties that may name a feature, best first. Of such as `Sub_Name` and `OwnerName`, the most varied wins. */
function nameKeysOf(features: readonly LayerFeature[]): string[] {
  const variety = (key: string): number =>
    new Set(features.slice(0, SAMPLE).flatMap((feature) => valueOf(feature, key) ?? [])).size;
  const worded = keysOf(features)
    .filter((key) => wordsOf(key).some((word) => /name|^(nam|nm|title|label)$/.test(word)))
    .map((key) => key.toLowerCase())
    .filter((key) => !/owner|operator|user|file|layer|contact/.test(key))
    .sort((a, b) => variety(b) - variety(a));
  return ['name', 'title', 'label', ...worded.slice(0, 1), 'id'];
}

/** Undefined for any other file. GeoJSON is read whole, since one outline may be past the limits of a table's row. */
async function geoJsonOf(path: string): Promise<unknown> {
  const stats = await stat(path);
  if (stats.size > MAX_FILE_MIB * 2 ** 20)
    throw new Error(`${path} is past the limit of ${MAX_FILE_MIB} MiB`);
  if (!stats.isFile()) return undefined;
  const bytes = await readFile(path);
  try {
    const root: unknown = JSON.parse(
      new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8', { fatal: true }).decode(
        bytes,
      ),
    );
    return isMapping(root) && (root.type ?? root.rings ?? root.paths) ? root : undefined;
  } catch {
    return undefined;
  }
}

async function featuresOfFile(path: string, warn: PlaceOptions['warn']): Promise<LayerFeature[]> {
  const clause = (sentence: string): string => sentence.replace(/\.$/, '');
  try {
    const root = await geoJsonOf(path);
    if (root) return await featuresOfJson(root);
    const features: LayerFeature[] = [];
    for await (const feature of readLayer(path, (message) => warn(`is read in part. ${clause(message)}`)))
      if (features.push(feature) > MAX_VERTICES)
        throw new Error(`it is past the limit of ${MAX_VERTICES} vertices`);
    return features;
  } catch (error) {
    throw new Error(`cannot be read: ${clause(messageOf(error))}`, { cause: error });
  }
}

function listOf(raw: unknown): unknown[] {
  if (Array.isArray(raw) && raw.length > 0) return raw;
  throw new Error('has a list of features or coordinates that is missing, empty or nested wrongly');
}

const hasContent = (part: unknown): boolean => !Array.isArray(part) || part.some(hasContent);

function withoutLeaps(line: Vertex[]): Vertex[] {
  if (line.some(([longitude], at) => at > 0 && Math.abs(longitude - line[at - 1][0]) > 180))
    throw new Error('crosses the 180th meridian. Cut it in two there');
  return line;
}

/** Checks geometries, and counts their vertices together. */
class GeometryReader {
  /** Whether any vertex of the last geometry was. */
  isNearUs = false;
  private vertices = 0;

  /** Undefined if it is empty. */
  read(node: unknown, depth = 0): Geometry | undefined {
    const { type, coordinates, geometries } = isMapping(node) ? node : ({} as Record<string, unknown>);
    const parts = geometries ?? coordinates;
    if (depth === 0) this.isNearUs = false;
    if (node === null || parts === null || (Array.isArray(parts) && !parts.some(hasContent)))
      return undefined;
    const each = <Part>(read: (raw: unknown) => Part): Part[] => listOf(coordinates).map(read);
    if (type === 'Point') return { type, coordinates: this.vertex(coordinates) };
    if (type === 'MultiPoint') return { type, coordinates: each((raw) => this.vertex(raw)) };
    if (type === 'LineString') return { type, coordinates: this.line(coordinates) };
    if (type === 'MultiLineString') return { type, coordinates: each((raw) => this.line(raw)) };
    if (type === 'Polygon') return { type, coordinates: this.rings(coordinates) };
    if (type === 'MultiPolygon') return { type, coordinates: each((raw) => this.rings(raw)) };
    if (type === 'GeometryCollection' && depth < 3) {
      const drawn = listOf(geometries).flatMap((part) => this.read(part, depth + 1) ?? []);
      return drawn.length > 1 ? { type, geometries: drawn } : drawn.at(0);
    }
    throw new Error('must be a GeoJSON geometry, feature or feature collection');
  }

  private vertex(raw: unknown): Vertex {
    if (++this.vertices > MAX_VERTICES)
      throw new Error(`is past the limit of ${MAX_VERTICES} vertices. Simplify it`);
    const [longitude, latitude] = listOf(raw);
    if (typeof longitude !== 'number' || typeof latitude !== 'number')
      throw new Error('has a vertex that is not a pair of numbers');
    this.isNearUs ||= isNearUs(latitude, longitude);
    if (Math.abs(longitude) <= 180 && Math.abs(latitude) <= 90) return [longitude, latitude];
    throw new Error(
      `has the vertex [${longitude}, ${latitude}]. GeoJSON gives longitude, then latitude, in WGS 84 degrees, unless the file declares its projection`,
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
