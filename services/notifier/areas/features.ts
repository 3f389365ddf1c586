import type { FeatureCollection, Geometry } from 'geojson';
import type { Box, Position } from '../../../lib/domain/geo/distance.js';
import type { WatchArea } from './watch-areas.js';

export interface AreaFeatures {
  radius: (Position & { km: number }) | null;
  within_km: number;
  features: FeatureCollection<Geometry, { name: string }>;
}

/** An area's shapes for a map, all of them or those in `box`. */
export function featuresOf({ name, zones }: WatchArea, box?: Box): AreaFeatures {
  const circle = zones.find(({ centre }) => centre);
  const others = zones.filter((zone) => zone !== circle);
  return {
    radius: circle?.centre ? { ...circle.centre, km: circle.withinKm } : null,
    within_km: Math.max(0, ...others.map(({ withinKm }) => withinKm)),
    features: {
      type: 'FeatureCollection',
      features: others
        .flatMap((zone) => (box ? zone.placesIn(box) : zone.places))
        .map((place) => ({
          type: 'Feature',
          properties: { name: place.name ?? name },
          geometry: place.geometry,
        })),
    },
  };
}
