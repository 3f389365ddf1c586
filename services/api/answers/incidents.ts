import type { MultiPolygon, Point, Polygon } from 'geojson';
import { Type, type Static } from 'typebox';
import { nullable, open } from '../shapes.js';
import { Weather } from './weather.js';

export const SizeSource = Type.Enum(['official', 'estimate'], { description: 'Where size_acres is from' });

export const Together = Type.Object(
  {
    wildfire_ids: Type.Array(Type.String(), { description: 'All of them, the largest by its listing first' }),
    names: Type.Array(nullable(Type.String())),
    size_acres: Type.Number({ description: 'Of the whole' }),
    size_source: SizeSource,
  },
  { description: 'The wildfires whose heat has joined' },
);

/** Present when the request names a place with `near`. */
export const fromPlace = {
  distance_km: Type.Optional(Type.Number({ description: 'From the place to its edge; 0 inside' })),
  bearing_degrees: Type.Optional(
    Type.Number({ description: 'From the place towards it, clockwise from north' }),
  ),
  direction: Type.Optional(Type.String({ description: 'The same, as one of eight compass points' })),
};

export const incidentBrief = {
  id: Type.String(),
  name: Type.String({ description: 'As people say it, or else as it is listed' }),
  type: Type.String({ description: 'WF wildfire, CX complex, RX prescribed burn' }),
  acres: nullable(Type.Number({ description: 'As listed' })),
  containment: nullable(Type.Number({ description: 'Percent' })),
  discovered_at: Type.String(),
};

export const PerimeterFeature = Type.Object({
  type: Type.Literal('Feature'),
  geometry: Type.Unsafe<Polygon | MultiPolygon>({ description: "An agency's map of the fire" }),
  properties: Type.Object({
    incident_id: Type.String(),
    name: Type.String(),
    acres: nullable(Type.Number()),
    mapped_at: nullable(Type.String()),
  }),
});

const properties = {
  ...incidentBrief,
  listed_name: nullable(Type.String()),
  complex: nullable(Type.String({ description: 'The complex under which it is managed' })),
  latitude: Type.Number({ description: 'Of its point of origin' }),
  longitude: Type.Number(),
  geoid: nullable(Type.String()),
  county: nullable(Type.String()),
  state: nullable(Type.String()),
  updated_at: Type.String({ description: 'When its record was last edited' }),
  wildfire_id: nullable(Type.String({ description: 'Null for an administrative record' })),
  fire_id: nullable(Type.String({ description: 'The fire that holds it. Null without heat.' })),
  last_detected_at: nullable(Type.String({ description: 'Of its own heat' })),
  size_acres: nullable(Type.Number()),
  size_source: nullable(SizeSource),
  size_at: nullable(Type.String({ description: 'The time for which size_acres stands' })),
  ...fromPlace,
  simulated: Type.Optional(Type.Boolean()),
};

const feature = {
  type: Type.Literal('Feature'),
  id: Type.String(),
  geometry: Type.Unsafe<Point>({ description: 'Its point of origin' }),
};

export const IncidentFeature = Type.Object({ ...feature, properties: open(properties) });

export const IncidentDetail = Type.Object({
  ...feature,
  properties: open({ ...properties, perimeter: nullable(PerimeterFeature), weather: nullable(Weather) }),
});

export const IncidentList = Type.Object({
  type: Type.Literal('FeatureCollection'),
  numberMatched: Type.Integer(),
  numberReturned: Type.Integer(),
  notice: Type.String(),
  features: Type.Array(IncidentFeature),
});

export type PerimeterFeature = Static<typeof PerimeterFeature>;
export type IncidentFeature = Static<typeof IncidentFeature>;
export type IncidentDetail = Static<typeof IncidentDetail>;
export type IncidentList = Static<typeof IncidentList>;
