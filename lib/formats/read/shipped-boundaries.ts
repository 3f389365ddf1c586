import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { FeatureCollection, MultiPolygon, Polygon } from 'geojson';
import { feature } from 'topojson-client';
import { SHIPPED_ID, polygonsOf, type Boundaries } from '../../domain/counties/boundaries.js';
import { countyOf } from '../../domain/counties/directory.js';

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
