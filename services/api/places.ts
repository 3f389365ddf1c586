// The places that a request can name: a box, or a point and a distance.
import type { Geometry } from 'geojson';
import { Type } from 'typebox';
import { bearingDegrees, compassPoint } from '../../lib/domain/geo/compass.js';
import type { Box, Position } from '../../lib/domain/geo/distance.js';
import { Shapes } from '../../lib/domain/geo/shapes.js';
import { UsageError } from '../../lib/support/errors.js';
import { optionalText } from './shapes.js';

const DEFAULT_WITHIN_KM = 50;

export const nearFilter = {
  near: optionalText('A place, as latitude,longitude'),
  within_km: Type.Optional(
    Type.Number({
      description: `From that place to a fire's edge (default: ${DEFAULT_WITHIN_KM})`,
      exclusiveMinimum: 0,
      maximum: 1000,
    }),
  ),
};

const numbersOf = (text: string): number[] =>
  text.split(',').map((part) => (part.trim() === '' ? NaN : Number(part)));

export function parseBox(text: string): Box {
  const box = numbersOf(text);
  if (
    box.length === 4 &&
    box.every((value, index) => Math.abs(value) <= (index % 2 ? 90 : 180)) &&
    box[1] <= box[3]
  )
    return box as Box;
  throw new UsageError(`bbox must be west,south,east,north in degrees, not "${text}".`);
}

export function isInside([west, south, east, north]: Box, { latitude, longitude }: Position): boolean {
  const across =
    west <= east ? longitude >= west && longitude <= east : longitude >= west || longitude <= east;
  return across && latitude >= south && latitude <= north;
}

export interface Near extends Position {
  withinKm: number;
}

export function parseNear({ near, within_km }: { near?: string; within_km?: number }): Near | undefined {
  if (near === undefined && within_km !== undefined) throw new UsageError('within_km needs near.');
  if (near === undefined) return undefined;
  const parts = numbersOf(near);
  const [latitude, longitude] = parts;
  if (parts.length !== 2 || !(Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180))
    throw new UsageError(`near must be latitude,longitude in degrees, not "${near}".`);
  return { latitude, longitude, withinKm: within_km ?? DEFAULT_WITHIN_KM };
}

/** Carries the place through a redirect. */
export const nearQuery = (near: Near | undefined): string =>
  near ? `?near=${near.latitude},${near.longitude}` : '';

export interface FromPlace {
  distance_km: number;
  bearing_degrees: number;
  direction: string;
}

/** To the nearest edge of `geometries`. From inside them, the direction is that of `centre`. */
export function fromPlace(place: Position, geometries: Geometry[], centre: Position): FromPlace {
  const point = new Shapes([{ type: 'Point', coordinates: [place.longitude, place.latitude] }]);
  const { km, to } = point.gapTo(new Shapes(geometries));
  const degrees = bearingDegrees(place, km > 0 ? to : centre);
  // Rounded up, so that only a place inside is at 0.
  return {
    distance_km: Math.ceil(km * 10) / 10,
    bearing_degrees: Math.round(degrees) % 360,
    direction: compassPoint(degrees),
  };
}
