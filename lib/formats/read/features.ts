import { nameKey } from './cells.js';
import { LIMITS, pastLimit } from './limits.js';
import { isRecord, type PlainRecord } from './records.js';

export type Position = [x: number, y: number];
/** From a file's own coordinate system to longitude and latitude. */
export type Unproject = (position: Position) => Position;

/**
 * A converter for a coordinate system that a file declares, as WKT or an EPSG code. Undefined if it is
 * degrees already or is unknown: coordinates that stay projected are refused row by row.
 */
export async function unprojector(system: string): Promise<Unproject | undefined> {
  if (/^\s*(GEOGCS|GEOGCRS|$)|^EPSG:(4326|4269)$/i.test(system)) return undefined;
  const { default: proj4 } = await import('proj4');
  try {
    const converter = proj4(system, 'EPSG:4326');
    return (position) => (position.every(Number.isFinite) ? converter.forward(position) : position);
  } catch {
    return undefined;
  }
}

/** The EPSG code that a GeoJSON or Esri collection declares, or empty text. */
export function declaredSystem({ crs, spatialReference }: PlainRecord): string {
  const name = isRecord(crs) && isRecord(crs.properties) ? crs.properties.name : undefined;
  const wkid = isRecord(spatialReference)
    ? (spatialReference.latestWkid ?? spatialReference.wkid)
    : undefined;
  const code = typeof name === 'string' ? /EPSG:+(\d+)$/i.exec(name)?.[1] : wkid;
  return typeof code === 'string' || typeof code === 'number' ? `EPSG:${code}` : '';
}

/** A point itself, or the middle of the box around any other shape, such as a pixel's footprint. */
function centreOf(geometry: unknown, origin: string): Position | undefined {
  if (!isRecord(geometry)) return undefined;
  const stack: unknown[] = [
    geometry.coordinates ?? geometry.rings ?? geometry.points ?? [geometry.x, geometry.y],
  ];
  let [west, south, east, north, vertices] = [Infinity, Infinity, -Infinity, -Infinity, 0];
  while (stack.length > 0) {
    const part = stack.pop();
    if (!Array.isArray(part)) continue;
    const [x, y] = part as unknown[];
    if (typeof x !== 'number' || typeof y !== 'number') {
      for (const inner of part) stack.push(inner);
      continue;
    }
    if (++vertices > LIMITS.featureVertices) {
      throw pastLimit(origin, 'the number of vertices in one feature', LIMITS.featureVertices);
    }
    [west, south, east, north] = [
      Math.min(west, x),
      Math.min(south, y),
      Math.max(east, x),
      Math.max(north, y),
    ];
  }
  return vertices > 0 ? [(west + east) / 2, (south + north) / 2] : undefined;
}

/**
 * A GeoJSON or Esri feature's attributes, with `longitude` and `latitude` from its geometry where they lack
 * them. Any other value is returned as it is.
 */
export function flattenFeature(value: unknown, origin: string, unproject?: Unproject): unknown {
  if (!isRecord(value)) return value;
  const attributes = value.properties ?? value.attributes;
  if (!isRecord(attributes)) return value;
  const centre = centreOf(value.geometry, origin);
  if (!centre) return attributes;
  const keys = Object.keys(attributes);
  const [xKey, yKey] = ['longitude', 'latitude'].map(
    (name) => keys.find((key) => /^l/i.test(key) && nameKey(key) === name) ?? name,
  );
  if ((attributes[xKey] ?? '') !== '' && (attributes[yKey] ?? '') !== '') return attributes;
  const [x, y] = unproject?.(centre) ?? centre;
  return { ...attributes, [xKey]: x, [yKey]: y };
}
