import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { FeatureCollection, MultiPolygon, Polygon, Position } from 'geojson';
import { feature } from 'topojson-client';
import { countyOf, type County } from './directory.js';

export interface CountyShape extends County {
  /** As in a GeoJSON MultiPolygon. */
  polygons: Position[][][];
}

export interface Boundaries {
  /** Equal for equal geometry, whatever file it came in. */
  id: string;
  /** What to call them in a message. */
  label: string;
  /** A point this close to a county, and in none, belongs to it. */
  snapKm: number;
  shapes: CountyShape[];
  /** The file, for boundaries that do not ship with Emberline. */
  file?: Buffer;
}

export const SHIPPED_ID = 'us-atlas-3';

export const polygonsOf = (geometry: Polygon | MultiPolygon): Position[][][] =>
  geometry.type === 'Polygon' ? [geometry.coordinates] : geometry.coordinates;

let shipped: Boundaries | undefined;

/** The Census Bureau's 2017 cartographic boundaries, as simplified by us-atlas. */
export function shippedBoundaries(): Boundaries {
  if (shipped) return shipped;
  const path = createRequire(import.meta.url).resolve('us-atlas/counties-10m.json');
  const atlas = JSON.parse(readFileSync(path, 'utf8')) as Parameters<typeof feature>[0];
  const { features } = feature(atlas, atlas.objects.counties) as FeatureCollection<
    Polygon | MultiPolygon,
    { name: string }
  >;
  const shapes = features.map(({ id, properties, geometry }) => ({
    ...countyOf(String(id), properties.name),
    polygons: polygonsOf(geometry),
  }));
  return (shipped = { id: SHIPPED_ID, label: 'the shipped boundaries', snapKm: 0.5, shapes });
}
