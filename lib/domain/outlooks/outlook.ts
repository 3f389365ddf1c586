// Where a wildfire may reach: the chance that VIIRS sees fire within 1 km of a place in the next 24 hours.
import booleanPointInPolygon from '@turf/boolean-point-in-polygon';
import type { Feature, FeatureCollection, MultiPolygon } from 'geojson';
import { wrapLongitude, type Box, type Position } from '../geo/distance.js';

/** Each zone holds the places with at least its chance. The widest comes first. */
export const CHANCES = [0.02, 0.1, 0.25] as const;

export const NEAR_KM = 1;
export const AHEAD_HOURS = 24;

/** No zone reaches further from recent heat. */
export const FURTHEST_KM = 15;

/** The hour, in UTC, at which outlooks are judged: morning in the West, once the night's passes have arrived. */
export const JUDGED_HOUR = 14;

export type Zone = Feature<MultiPolygon, { chance: number; wildfire_id: string; issued_at: string }>;

/** A zone that holds no ground is left out. */
export interface Outlook extends FeatureCollection {
  features: Zone[];
  issued_at: string;
  model_version: string;
}

const boxes = new WeakMap<MultiPolygon, Box>();

/** Its longitudes run on past 180°, as a zone's do. */
export function boxOf({ geometry }: Zone): Box {
  let box = boxes.get(geometry);
  if (box) return box;
  box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of geometry.coordinates.flat(2))
    box = [Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y)];
  boxes.set(geometry, box);
  return box;
}

/** That of the likeliest zone that holds the place, or 0 outside them all. */
export function chanceAt(zones: readonly Zone[], { latitude, longitude }: Position): number {
  let chance = 0;
  for (const zone of zones) {
    const [west, south, east, north] = boxOf(zone);
    const x = west + wrapLongitude(longitude - west);
    const mayRaise =
      zone.properties.chance > chance && x >= west && x <= east && latitude >= south && latitude <= north;
    if (mayRaise && booleanPointInPolygon([x, latitude], zone)) chance = zone.properties.chance;
  }
  return chance;
}

/** `2 to 10%`, for a zone's chance or for 0. */
export function bandOf(chance: number): string {
  const next = CHANCES.find((other) => other > chance);
  if (next === undefined) return `${100 * chance}% or more`;
  return chance === 0 ? `under ${100 * next}%` : `${100 * chance} to ${100 * next}%`;
}

export const WHAT_IT_IS =
  'The outlook is a chance learned from past fires. It has no wind in it, and is no evacuation map. ' +
  'About a quarter of new burning falls outside its zones, and in some weeks half.';
