import type { FeatureCollection, Geometry } from 'geojson';
import { Type, type Static } from 'typebox';
import { nullable } from '../shapes.js';

export const WatchAreaShape = Type.Object({
  name: Type.String(),
  counties: Type.Array(Type.String(), { description: 'GEOIDs' }),
  states: Type.Array(Type.String(), { description: 'FIPS codes of two digits' }),
  radius: nullable(
    Type.Object(
      { latitude: Type.Number(), longitude: Type.Number(), km: Type.Number() },
      { description: 'Its circle, with `within-km` added' },
    ),
  ),
  within_km: Type.Number({ description: 'The range around its features' }),
  features: Type.Unsafe<FeatureCollection<Geometry, { name: string }>>(
    Type.Unknown({
      description: 'Its `polygon` and `places` as GeoJSON, each with a `name` and no other property',
    }),
  ),
  feed: Type.String({ description: 'The path of its Atom feed' }),
});

export type WatchAreaAnswer = Static<typeof WatchAreaShape>;
