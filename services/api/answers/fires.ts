import type { MultiPolygon, Point, Polygon } from 'geojson';
import { Type, type Static } from 'typebox';
import { nullable, open } from '../shapes.js';
import { PerimeterFeature, SizeSource, Together, fromPlace, incidentBrief } from './incidents.js';
import { Weather } from './weather.js';
import { NextDayShape, SizeClassShape } from './predictions.js';
import { MissingFires } from './status.js';

const properties = {
  id: Type.String(),
  active: Type.Boolean({ description: 'Seen in the last five days' }),
  first_detected_at: Type.String(),
  last_detected_at: Type.String(),
  latitude: Type.Number(),
  longitude: Type.Number(),
  geoid: Type.String({ description: 'The county where most of it was seen' }),
  county: Type.String(),
  state: Type.String(),
  geoids: Type.Array(Type.String()),
  detections: Type.Integer({ description: 'Polar rows only, as are the next two' }),
  fire_intensity: Type.Number({ description: 'Summed fire radiative power, in MW' }),
  peak_frp_mw: Type.Number(),
  goes_detections: Type.Integer(),
  pixels: Type.Integer({ description: 'Distinct 375 m cells in which a polar satellite saw fire' }),
  area_km2: Type.Number(),
  growth_km2_24h: Type.Number({ description: 'Area first seen in the 24 hours up to the last detection' }),
  probability: nullable(Type.Number({ description: 'The chance of reaching 1,000 acres' })),
  reasons: Type.Array(Type.String()),
  static_heat: Type.Boolean({ description: 'A refinery, flare or volcano, which never alerts' }),
  alerted: Type.Boolean(),
  model: nullable(Type.String({ description: 'What gave the probability' })),
  size_class: nullable(SizeClassShape),
  next_day: nullable(NextDayShape),
  name: nullable(Type.String({ description: 'That of its first wildfire' })),
  wildfire_ids: Type.Array(Type.String(), { description: 'The wildfires that own it, the largest first' }),
  incidents: Type.Array(Type.Object(incidentBrief), {
    description: 'Wildfires first, and of those the largest',
  }),
  part_of: nullable(
    Type.String({ description: 'For a detached piece of an incident, the fire that holds the rest' }),
  ),
  containment: nullable(Type.Number({ description: 'Of its first incident, in percent' })),
  estimate_acres: Type.Number({ description: 'The area burned, from satellites alone' }),
  size_acres: Type.Number({ description: 'The one size to show' }),
  size_source: SizeSource,
  size_at: Type.String({ description: 'The time for which size_acres stands' }),
  together: nullable(Together),
  heading_degrees: nullable(Type.Number({ description: 'Where it last grew to, clockwise from north' })),
  ...fromPlace,
  simulated: Type.Optional(Type.Boolean()),
};

const feature = {
  type: Type.Literal('Feature'),
  id: Type.String(),
  geometry: Type.Unsafe<Polygon | MultiPolygon | Point>({
    description:
      'The ground that its pixels enclose, in one piece or several, which is no perimeter; or their centre',
  }),
};

export const FireFeature = Type.Object({ ...feature, properties: open(properties) });

export const TimelineEntry = Type.Object({
  time: Type.String(),
  satellite: Type.String(),
  detections: Type.Integer(),
  frp_mw: nullable(Type.Number()),
  area_km2: Type.Number(),
  estimate_acres: Type.Optional(
    Type.Number({ description: 'Up to this pass. On some entries, and always the last.' }),
  ),
});

export const FireDetail = Type.Object({
  ...feature,
  properties: open({
    ...properties,
    weather: nullable(Weather),
    timeline: Type.Array(TimelineEntry, {
      description: 'Of over 10,000 passes, an even spread, with GOES left out first',
    }),
    timeline_passes: Type.Integer({ description: 'How many passes the whole timeline has' }),
    perimeters: Type.Object({
      type: Type.Literal('FeatureCollection'),
      features: Type.Array(PerimeterFeature),
    }),
  }),
});

export const FireList = Type.Object({
  type: Type.Literal('FeatureCollection'),
  numberMatched: Type.Integer(),
  numberReturned: Type.Integer(),
  notice: Type.String(),
  missing_fires: Type.Optional(MissingFires),
  features: Type.Array(FireFeature),
});

export const FirePixels = Type.Object({
  passes: Type.Array(
    Type.Object({
      time: Type.String(),
      satellite: Type.String(),
      pixel_km: Type.Number({ description: "The width of this satellite's pixels, where they are smallest" }),
      points: Type.Array(Type.Array(Type.Number()), { description: 'Longitude and latitude' }),
    }),
    {
      description:
        'In time order, and spread as the timeline is. A GOES pixel is given only the first and the last time that it was seen.',
    },
  ),
  simulated: Type.Optional(Type.Boolean()),
});

export type FireFeature = Static<typeof FireFeature>;
export type FireDetail = Static<typeof FireDetail>;
export type FireList = Static<typeof FireList>;
export type FirePixels = Static<typeof FirePixels>;
