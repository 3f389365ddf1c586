import type { MultiPolygon, Polygon } from 'geojson';
import { isGeostationary } from '../../lib/domain/detections/codes.js';
import { ringsAround } from '../../lib/domain/geo/closing.js';
import { ROLLING_KM, discsOf } from './enclosed.js';
import { acresOf, measuresOf } from './estimate.js';
import { planeAt } from './points.js';
import { livePasses, type FirePass, type FireRecord } from './record.js';

/** Reaches the corners of a cell, so that every detection lies inside. */
const POLAR_RADIUS_KM = 0.3;
const GOES_RADIUS_KM = 1;

/** GOES's coarse pixels help to draw a fire only if they show that the polar ones have missed most of it. */
const LEAST_POLAR_SHARE = 0.5;

const rounded = (degrees: number): number => Math.round(degrees * 1e5) / 1e5;

function drawnPassesOf(passes: readonly FirePass[]): readonly FirePass[] {
  const measures = measuresOf(passes);
  const needsGoes = measures.enclosedAcres < LEAST_POLAR_SHARE * acresOf(measures);
  return needsGoes ? passes : passes.filter(({ satellite }) => !isGeostationary(satellite));
}

export const outlineOf = (record: FireRecord): Polygon | MultiPolygon => outlineAround([livePasses(record)]);

/**
 * The ground that the pixels of some fires enclose, in several pieces if unburned land lies between. It is no
 * perimeter. Each fire has at least one pass.
 */
export function outlineAround(fires: readonly (readonly FirePass[])[]): Polygon | MultiPolygon {
  const passes = fires.flatMap(drawnPassesOf);
  const polar = passes.filter(({ satellite }) => !isGeostationary(satellite));
  const goes = passes.filter(({ satellite }) => isGeostationary(satellite));
  const plane = planeAt((polar.at(0) ?? passes[0]).cells[0]);
  const groups = [discsOf(polar, plane, POLAR_RADIUS_KM), discsOf(goes, plane, GOES_RADIUS_KM)];
  const drawn = groups.filter(({ centres }) => centres.length > 0);
  const pieces = ringsAround(drawn, ROLLING_KM).map((ring) => [
    ring.map((point) => {
      const { latitude, longitude } = plane.positionOf(point);
      return [rounded(longitude), rounded(latitude)];
    }),
  ]);
  return pieces.length === 1
    ? { type: 'Polygon', coordinates: pieces[0] }
    : { type: 'MultiPolygon', coordinates: pieces };
}
