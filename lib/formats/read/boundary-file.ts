import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { gunzipSync } from 'node:zlib';
import type { Feature, FeatureCollection } from 'geojson';
import { InputError, LimitError, messageOf } from '../../support/errors.js';
import { polygonsOf, type Boundaries, type CountyShape } from '../../domain/counties/boundaries.js';
import { countyOf } from '../../domain/counties/directory.js';
import { ByteReader, bufferSource } from './bytes.js';
import { readShape } from './shapefile-shapes.js';
import { shapeRecords } from './shapefile.js';
import type { Source } from './types.js';

/** The Census's full-detail TIGER counties unpack to about a quarter of this. */
const MAX_UNPACKED_BYTES = 500 * 2 ** 20;
export const MAX_VERTICES = 20_000_000;

/** Reads county boundaries from GeoJSON, gzipped or not, or from a zipped shapefile. */
export async function parseBoundaries(
  file: Buffer,
  path: string,
  maxVertices = MAX_VERTICES,
): Promise<Boundaries> {
  try {
    const isZip = file.toString('latin1', 0, 2) === 'PK';
    const { features } = isZip ? await fromZip(file) : fromGeoJson(file);
    if (!Array.isArray(features) || features.length === 0) throw new Error('it has no features');
    const shapes = features.map(toShape).sort((a, b) => Number(a.geoid) - Number(b.geoid));
    return { id: fingerprint(shapes, maxVertices), label: basename(path), snapKm: 0, shapes, file };
  } catch (error) {
    const message = `Cannot use ${path} as county boundaries: ${messageOf(error).replace(/\.$/, '')}.`;
    throw error instanceof LimitError ? new LimitError(message) : new InputError(message, { cause: error });
  }
}

const tooLarge = (): LimitError =>
  new LimitError(`it unpacks to more than the limit of ${MAX_UNPACKED_BYTES / 2 ** 20} MiB`);

function fromGeoJson(file: Buffer): FeatureCollection {
  try {
    const isGzip = file[0] === 0x1f && file[1] === 0x8b;
    const bytes = isGzip ? gunzipSync(file, { maxOutputLength: MAX_UNPACKED_BYTES }) : file;
    return (JSON.parse(new TextDecoder().decode(bytes)) ?? {}) as FeatureCollection;
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge();
    if (error instanceof SyntaxError)
      throw new Error('it is neither GeoJSON nor a zipped shapefile', { cause: error });
    throw error;
  }
}

async function fromZip(file: Buffer): Promise<Pick<FeatureCollection, 'features'>> {
  const archive = { ...bufferSource(file, 'the zip file'), maxUnpackedBytes: MAX_UNPACKED_BYTES };
  const { zipEntries } = await import('./zip.js');
  const entries = [...(await zipEntries(archive, archive.range!, file.length))];
  const [shp, dbf] = ['.shp', '.dbf'].map(
    (ending) =>
      entries.find(([name]) => name.toLowerCase().endsWith(ending) && !name.startsWith('__MACOSX'))?.[1],
  );
  if (!shp || !dbf) throw new Error('the zip file does not hold both a .shp and a .dbf');
  const readerOf = (source: Source): ByteReader => new ByteReader(source.chunks(), source.origin);
  const features: Feature[] = [];
  // Records that are marked as deleted stay, since the digest by which a store knows its boundaries holds them.
  for await (const { properties, shape } of shapeRecords(readerOf(dbf), readerOf(shp), readShape))
    features.push({ type: 'Feature', properties, geometry: shape! });
  return { features };
}

function toShape({ id, properties, geometry }: Feature, index: number): CountyShape {
  const field = (pattern: RegExp): string | undefined => {
    const value: unknown = Object.entries(properties ?? {}).find(([name]) => pattern.test(name))?.[1];
    return typeof value === 'string' || typeof value === 'number'
      ? String(value)
          .trim()
          .replace(/^(\d+)\.0+$/, '$1')
      : undefined;
  };
  const joined = field(/^statefp\d*$/i)?.concat(field(/^countyfp\d*$/i) ?? '');
  const code = field(/^(geoid\d*|fips)$/i) ?? joined ?? String(id);
  if (!/^\d{4,5}$/.test(code) || Number(code) === 0)
    throw new Error(`feature ${index + 1} has no five-digit GEOID`);
  if (geometry?.type !== 'Polygon' && geometry?.type !== 'MultiPolygon') {
    throw new Error(`feature ${index + 1} is no polygon`);
  }
  const geoid = code.padStart(5, '0');
  return { ...countyOf(geoid, field(/^name\d*$/i) ?? geoid), polygons: polygonsOf(geometry) };
}

/** Also checks each ring, since it visits every vertex. */
function fingerprint(shapes: readonly CountyShape[], maxVertices: number): string {
  const hash = createHash('sha256');
  let vertices = 0;
  for (const { geoid, polygons } of shapes) {
    hash.update(geoid);
    for (const ring of polygons.flat()) {
      vertices += ring.length;
      if (vertices > maxVertices)
        throw new LimitError(`it has more than the limit of ${maxVertices} vertices`);
      if (ring.length < 4 || String(ring[0]) !== String(ring.at(-1)))
        throw new Error(`county ${geoid} has an open ring`);
      if (!ring.every(([x, y]) => Math.abs(x) <= 180 && Math.abs(y) <= 90)) {
        throw new Error(`county ${geoid} is not in degrees of longitude and latitude`);
      }
      hash.update(Float64Array.from(ring.flat()));
    }
  }
  return hash.digest('hex');
}
