// A geometry in any of the forms that a table's cell may hold, as the one position that stands for it.
import { LIMITS, pastLimit } from './limits.js';
import { parseNumber } from './numbers.js';
import { isRecord } from './records.js';
import { shapeOfBytes, shapeOfJson, shapeOfWkt } from './shapes.js';
import type { Position } from './types.js';

export type { Position };

/** Gathers vertices. Its centre is a point itself, or the middle of any other shape, such as a pixel's footprint. */
class Box {
  private west = Infinity;
  private south = Infinity;
  private east = -Infinity;
  private north = -Infinity;
  private vertices = 0;

  constructor(private readonly origin: string) {}

  add(x: number, y: number): void {
    if (++this.vertices > LIMITS.featureVertices)
      throw pastLimit(this.origin, 'the number of vertices in one feature', LIMITS.featureVertices);
    this.west = Math.min(this.west, x);
    this.south = Math.min(this.south, y);
    this.east = Math.max(this.east, x);
    this.north = Math.max(this.north, y);
  }

  get centre(): Position | undefined {
    const centre: Position = [(this.west + this.east) / 2, (this.south + this.north) / 2];
    return centre.some(Number.isNaN) ? undefined : centre;
  }
}

/** Of a GeoJSON or Esri geometry. */
export function centreOf(geometry: unknown, origin: string): Position | undefined {
  if (!isRecord(geometry)) return undefined;
  const stack: unknown[] = [geometry];
  const box = new Box(origin);
  while (stack.length > 0) {
    const part = stack.pop();
    if (isRecord(part))
      stack.push(
        part.coordinates ?? part.geometries ?? part.rings ?? part.paths ?? part.points ?? [part.x, part.y],
      );
    if (!Array.isArray(part)) continue;
    // Some programs write coordinates as text.
    const [x, y] = (part as unknown[])
      .slice(0, 2)
      .map((axis) => (typeof axis === 'string' ? parseNumber(axis) : axis));
    if (typeof x === 'number' && typeof y === 'number') box.add(x, y);
    else for (const inner of part) stack.push(inner);
  }
  return box.centre;
}

const isSpatiaLite = (bytes: Uint8Array): boolean =>
  bytes[0] === 0 && bytes[38] === 0x7c && bytes.at(-1) === 0xfe;

/** Of a cell of bytes. Of SpatiaLite's own form only the box is read, so any shape but a point has no type. */
export function shapeOfBlob(bytes: Uint8Array): unknown {
  if (!isSpatiaLite(bytes)) return shapeOfBytes(bytes);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [low, high] = [6, 22].map((at) => [at, at + 8].map((axis) => view.getFloat64(axis, bytes[1] === 1)));
  return String(low) === String(high) ? { type: 'Point', coordinates: low } : { coordinates: [low, high] };
}

const NUMBER = String.raw`[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?`;
/** R's `c(x, y)` and `x|y`, a list, and the tuple that ArcGIS writes. */
const PAIR = new RegExp(
  String.raw`^(?:c?\(|\[)?\s*(${NUMBER})\s*[,|]\s*(${NUMBER})(?:\s*[,|]\s*${NUMBER})?\s*[)\]]?$`,
  'i',
);

/** Of well-known text, GeoJSON, Esri JSON, hexadecimal well-known binary, or a pair with x first. */
export function shapeOfText(text: string): unknown {
  const pair = text.length < 200 ? PAIR.exec(text) : null;
  if (pair) return { type: 'Point', coordinates: [Number(pair[1]), Number(pair[2])] };
  if (/^(\\x|0x)?[\da-f]{42,}$/i.test(text)) return shapeOfBlob(Buffer.from(text.replace(/^.x/i, ''), 'hex'));
  if (!text.startsWith('{')) return shapeOfWkt(text);
  try {
    // Python prints its dictionaries with single quotes.
    return shapeOfJson(JSON.parse(text.replaceAll("'", '"')));
  } catch {
    return undefined;
  }
}

export const centreOfText = (text: string, origin: string): Position | undefined =>
  centreOf(shapeOfText(text), origin);
