import { CHANCES, type Zone } from '../../domain/outlooks/outlook.js';
import { isRecord, parseStamp } from '../../formats/read/index.js';
import { readJsonLines } from './json-lines.js';

const isListOf = (list: unknown, isItem: (item: unknown) => boolean, least = 1): list is unknown[] =>
  Array.isArray(list) && list.length >= least && list.every(isItem);

const isRing = (ring: unknown): boolean =>
  isListOf(ring, (vertex) => isListOf(vertex, Number.isFinite, 2), 4) &&
  String(ring[0]) === String(ring.at(-1));

function zoneOf({ geometry, properties }: Record<string, unknown>): [issuedAt: number, Zone] {
  const { chance, issued_at } = isRecord(properties) ? properties : {};
  const { type, coordinates } = isRecord(geometry) ? geometry : {};
  const polygons = type === 'Polygon' ? [coordinates] : type === 'MultiPolygon' && coordinates;
  const issuedAt = typeof issued_at === 'string' ? parseStamp(issued_at)?.ms : undefined;
  if (!CHANCES.some((known) => known === chance))
    throw new Error(`its chance is none of ${CHANCES.join(', ')}`);
  if (issuedAt === undefined) throw new Error('its issued_at is no time');
  if (!isListOf(polygons, (rings) => isListOf(rings, isRing), 0))
    throw new Error('its geometry is no polygon');
  return [
    issuedAt,
    { type: 'Feature', geometry: { type: 'MultiPolygon', coordinates: polygons }, properties } as Zone,
  ];
}

/** Reads a GeoJSON feature a line, as `replay --outlooks` writes them. By the time of issue. */
export async function readZones(path: string): Promise<Map<number, Zone[]>> {
  const byTime = new Map<number, Zone[]>();
  for (const [issuedAt, zone] of await readJsonLines(path, 'zone', zoneOf))
    (byTime.get(issuedAt) ?? byTime.set(issuedAt, []).get(issuedAt)!).push(zone);
  return byTime;
}
