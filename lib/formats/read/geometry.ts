// A geometry in any of the forms that a table's cell may hold, as the one position that stands for it.
import { LIMITS, pastLimit } from './limits.js';
import { parseNumber } from './numbers.js';
import { isRecord } from './records.js';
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
  const stack: unknown[] = [
    geometry.coordinates ?? geometry.rings ?? geometry.points ?? [geometry.x, geometry.y],
  ];
  const box = new Box(origin);
  while (stack.length > 0) {
    const part = stack.pop();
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

const [POINT, LINE, POLYGON, LAST_COLLECTION] = [1, 2, 3, 7];
/** PostGIS marks these in the type's top bits, where ISO adds thousands to it. */
const [HAS_Z, HAS_M, HAS_SRID] = [0x80000000, 0x40000000, 0x20000000];

function addWkb(view: DataView, start: number, box: Box): void {
  let at = start;
  for (let left = 1; left > 0; left--) {
    const isLittle = view.getUint8(at++) === 1;
    const whole = (): number => view.getUint32((at += 4) - 4, isLittle);
    const code = whole();
    const [kind, thousands] = [(code & 0xffff) % 1000, Math.floor((code & 0xffff) / 1000)];
    const axes = 2 + Math.ceil(thousands / 2) + (code & HAS_Z ? 1 : 0) + (code & HAS_M ? 1 : 0);
    if (code & HAS_SRID) at += 4;
    if (kind < POINT || kind > LAST_COLLECTION) throw new RangeError('not WKB');
    if (kind > POLYGON) left += whole();
    for (let rings = kind === POLYGON ? whole() : kind <= LINE ? 1 : 0; rings > 0; rings--) {
      for (let count = kind === POINT ? 1 : whole(); count > 0; count--, at += 8 * axes)
        box.add(view.getFloat64(at, isLittle), view.getFloat64(at + 8, isLittle));
    }
  }
}

const GEOPACKAGE_ENVELOPE_BYTES = [0, 32, 48, 48, 64];

/** Of well-known binary: bare, as PostGIS extends it, or as GeoPackage or SpatiaLite wraps it. */
export function centreOfBytes(bytes: Uint8Array, origin: string): Position | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const box = new Box(origin);
  try {
    if (bytes[0] === 0x47 && bytes[1] === 0x50)
      addWkb(view, 8 + GEOPACKAGE_ENVELOPE_BYTES[(bytes[3] >> 1) & 7], box);
    else if (bytes[0] === 0 && bytes[38] === 0x7c && bytes.at(-1) === 0xfe) {
      for (const at of [6, 22])
        box.add(view.getFloat64(at, bytes[1] === 1), view.getFloat64(at + 8, bytes[1] === 1));
    } else addWkb(view, 0, box);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
  return box.centre;
}

const NUMBER = String.raw`[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?`;
const VERTEX = new RegExp(String.raw`(?<=[(,] ?)(${NUMBER}) +(${NUMBER})`, 'gi');
/** R's `c(x, y)` and `x|y`, a list, and the tuple that ArcGIS writes. */
const PAIR = new RegExp(
  String.raw`^(?:c?\(|\[)?\s*(${NUMBER})\s*[,|]\s*(${NUMBER})(?:\s*[,|]\s*${NUMBER})?\s*[)\]]?$`,
  'i',
);

/** Of well-known text, GeoJSON, Esri JSON, hexadecimal well-known binary, or a pair with x first. */
export function centreOfText(text: string, origin: string): Position | undefined {
  if (/^(SRID=\d+;)?(MULTI)?(POINT|POLYGON|LINESTRING) ?Z?M? ?\(.*\)$/is.test(text)) {
    const box = new Box(origin);
    for (const [, x, y] of text.matchAll(VERTEX)) box.add(Number(x), Number(y));
    return box.centre;
  }
  const pair = text.length < 200 ? PAIR.exec(text) : null;
  if (pair) return [Number(pair[1]), Number(pair[2])];
  if (/^(\\x|0x)?[\da-f]{42,}$/i.test(text))
    return centreOfBytes(Buffer.from(text.replace(/^.x/i, ''), 'hex'), origin);
  if (!text.startsWith('{')) return undefined;
  let geometry: unknown;
  try {
    // Python prints its dictionaries with single quotes.
    geometry = JSON.parse(text.replaceAll("'", '"'));
  } catch {
    return undefined;
  }
  return centreOf(geometry, origin);
}
