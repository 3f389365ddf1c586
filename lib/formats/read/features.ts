import { nameKey } from './cells.js';
import type { Unproject } from './crs.js';
import { centreOf } from './geometry.js';
import { isRecord } from './records.js';
import { inDegrees, shapeOfJson } from './shapes.js';

/** Where a record keeps its whole geometry, if `TableOptions.shapes` asks for that. */
export const SHAPE = Symbol('shape');

/**
 * A GeoJSON or Esri feature's attributes, with `longitude` and `latitude` from its geometry where they lack
 * them. Any other value is returned as it is.
 */
export function flattenFeature(
  value: unknown,
  origin: string,
  unproject?: Unproject,
  keepsShape = false,
): unknown {
  if (!isRecord(value)) return value;
  const attributes = value.properties ?? value.attributes;
  if (!isRecord(attributes)) return value;
  if (keepsShape && value.geometry)
    return { ...attributes, [SHAPE]: inDegrees(shapeOfJson(value.geometry), unproject) };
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
