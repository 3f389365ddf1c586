import type { MultiPolygon, Point, Polygon } from 'geojson';
import { Type, type Static } from 'typebox';
import { WHAT_IT_IS } from '../../../lib/domain/outlooks/outlook.js';
import { nullable, open } from '../shapes.js';
import { TimelineEntry } from './fires.js';
import { PerimeterFeature, SizeSource, Together, fromPlace } from './incidents.js';
import { NextDayShape, SizeClassShape } from './predictions.js';
import { MissingFires } from './status.js';
import { Weather } from './weather.js';

export const KINDS = ['wildfire', 'prescribed', 'unlisted'] as const;
export const STATUSES = ['burning', 'quiet', 'out'] as const;

const Outlook = Type.Object(
  {
    type: Type.Literal('FeatureCollection'),
    issued_at: Type.String({ description: 'It covers the 24 hours from then' }),
    model_version: Type.String(),
    features: Type.Array(
      Type.Object({
        type: Type.Literal('Feature'),
        geometry: Type.Unsafe<MultiPolygon>({ description: 'Each zone holds those that follow it' }),
        properties: Type.Object({
          chance: Type.Number({ description: 'At least this: 0.02, 0.1 or 0.25' }),
          wildfire_id: Type.String(),
          issued_at: Type.String(),
        }),
      }),
      { description: 'The widest first. A zone that holds no ground is left out.' },
    ),
  },
  {
    description: `The chance that fire is seen within 1 km of a place in 24 hours. Null without recent heat, when it is not known. ${WHAT_IT_IS}`,
  },
);

const properties = {
  id: Type.String({ description: "Its incident's id, or its fire's while it is unlisted" }),
  kind: Type.Enum([...KINDS, 'complex'], {
    description: 'A complex is a group of wildfires. It is in no list unless kind names it.',
  }),
  status: Type.Enum(STATUSES, { description: 'Burning until no satellite has seen it for 48 hours' }),
  name: nullable(Type.String()),
  former_names: Type.Array(Type.String()),
  complex: nullable(Type.String({ description: 'The name of the complex under which it is managed' })),
  latitude: Type.Number({ description: 'The centre of its heat, or else its origin' }),
  longitude: Type.Number(),
  origin: nullable(Type.Array(Type.Number(), { description: 'Longitude and latitude, as listed' })),
  geoid: nullable(
    Type.String({ description: 'The county with most of its heat, or else that of its origin' }),
  ),
  county: nullable(Type.String()),
  state: nullable(Type.String()),
  geoids: Type.Array(Type.String()),
  size_acres: nullable(Type.Number({ description: 'The one size to show' })),
  size_source: nullable(SizeSource),
  size_at: nullable(Type.String({ description: 'The time for which size_acres stands' })),
  listed_acres: nullable(Type.Number()),
  estimate_acres: nullable(
    Type.Number({
      description: 'The area burned, by satellite. Joined wildfires share their estimate out by listed size.',
    }),
  ),
  seen_acres: nullable(
    Type.Number({
      description:
        'The estimate, with all that it has joined, where the listed size stands but is far below it',
    }),
  ),
  containment: nullable(Type.Number({ description: 'Percent, as listed' })),
  doubts: Type.Array(Type.String(), {
    description: 'What the satellites contradict in its listing, in sentences',
  }),
  discovered_at: nullable(Type.String()),
  updated_at: nullable(Type.String({ description: 'When its listing last changed' })),
  first_detected_at: nullable(Type.String()),
  last_detected_at: nullable(Type.String()),
  pixels: Type.Integer({ description: 'Distinct 375 m cells in which a polar satellite saw it' }),
  growth_acres_24h: nullable(
    Type.Number({ description: 'In its latest day, if that is the latest of the data' }),
  ),
  peak_growth_acres_24h: nullable(Type.Number({ description: 'In its fastest day' })),
  heading_degrees: nullable(Type.Number({ description: 'Where it last grew to, clockwise from north' })),
  probability: nullable(Type.Number({ description: 'The chance of reaching 1,000 acres' })),
  reasons: Type.Array(Type.String()),
  alerted: Type.Boolean(),
  model: nullable(Type.String({ description: 'What gave the probability' })),
  static_heat: Type.Boolean({
    description: 'A refinery, flare or volcano, to which the id of a fire can lead',
  }),
  fire_ids: Type.Array(Type.String(), {
    description: 'The tracked fires that hold its heat, the main one first',
  }),
  together: nullable(Together),
  ...fromPlace,
  simulated: Type.Optional(Type.Boolean()),
};

const feature = {
  type: Type.Literal('Feature'),
  id: Type.String(),
  geometry: Type.Unsafe<Polygon | MultiPolygon | Point>({
    description: 'The ground that its own pixels enclose, which is no perimeter. Without heat, its origin.',
  }),
};

export const WildfireFeature = Type.Object({
  ...feature,
  properties: open({ ...properties, outlook: Type.Optional(nullable(Outlook)) }),
});

const HistoryEntry = Type.Object({
  at: Type.String(),
  name: nullable(Type.String()),
  size_acres: nullable(Type.Number()),
  size_source: nullable(SizeSource),
  containment: nullable(Type.Number()),
});

const AS_OF = Type.String({ description: 'The time of the newest heat or listing, by which statuses go' });

export const WildfireDetail = Type.Object({
  ...feature,
  properties: open({
    ...properties,
    as_of: AS_OF,
    history: Type.Array(HistoryEntry, { description: 'What was known when, at each change, oldest first' }),
    member_ids: Type.Array(Type.String(), { description: 'Of a complex, its wildfires' }),
    complex_id: nullable(Type.String({ description: 'The complex that holds it' })),
    timeline: Type.Array(TimelineEntry, {
      description: 'The passes that saw its own ground, thinned as those of a fire are',
    }),
    outlook: nullable(Outlook),
    size_class: nullable(SizeClassShape),
    next_day: nullable(NextDayShape),
    perimeter: nullable(PerimeterFeature),
    weather: nullable(Weather),
  }),
});

export const WildfireList = Type.Object({
  type: Type.Literal('FeatureCollection'),
  numberMatched: Type.Integer(),
  numberReturned: Type.Integer(),
  notice: Type.String(),
  as_of: AS_OF,
  missing_fires: Type.Optional(MissingFires),
  features: Type.Array(WildfireFeature),
});

export type WildfireFeature = Static<typeof WildfireFeature>;
export type WildfireDetail = Static<typeof WildfireDetail>;
export type WildfireList = Static<typeof WildfireList>;
