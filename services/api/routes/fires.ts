import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { Type, type Static } from 'typebox';
import { UsageError } from '../../../lib/support/errors.js';
import { DISCLAIMER } from '../../../lib/domain/messages/alert.js';
import { isoOfMs } from '../../../lib/support/time.js';
import { scoresOf } from '../../scorer/index.js';
import { findFire, isActive, outlineOf, timelineOf } from '../../tracker/index.js';
import type { ApiContext, Routes } from '../context.js';
import { searchFires, type ScoredFire } from '../fire-search.js';
import {
  dateRange,
  failures,
  nullable,
  open,
  optionalText,
  placeFilter,
  query,
  simulatedMark,
} from '../shapes.js';

const FireFeature = Type.Object({
  type: Type.Literal('Feature'),
  id: Type.String(),
  geometry: Type.Unknown({
    description: 'A polygon around the pixels seen, which is no perimeter; or their centre',
  }),
  properties: open({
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
    size_class: Type.Unknown({
      description: 'The odds of NWCG classes A to G: probabilities, likeliest, model_version',
    }),
    next_day: Type.Unknown({
      description: "An open fire's FRP over the next 24 hours: frp_mw, last_24h_frp_mw, model_version",
    }),
  }),
});

function featuresOf(
  context: ApiContext,
  fires: readonly ScoredFire[],
  asPoints = false,
): Static<typeof FireFeature>[] {
  const now = context.clock();
  const predicted = context.predictor.forFires(fires, now);
  return fires.map(({ id, record, fire, score }, index) => {
    const { geoid, name, state } = context.directory.get(fire.geoids[0]);
    return {
      type: 'Feature',
      id,
      geometry: asPoints
        ? { type: 'Point', coordinates: [fire.longitude, fire.latitude] }
        : outlineOf(record),
      properties: {
        ...fire,
        absorbed: undefined,
        active: isActive(fire, now),
        first_detected_at: isoOfMs(fire.first_detected_at),
        last_detected_at: isoOfMs(fire.last_detected_at),
        geoid,
        county: name,
        state,
        ...score,
        ...predicted[index],
        ...simulatedMark(context),
      },
    };
  });
}

const CHUNK = 250;
const GEOJSON = 'application/geo+json';
const tags = ['fires'];

const routes: Routes = (app, context) => {
  app.get(
    '/v1/fires',
    {
      schema: {
        tags,
        summary: 'Fires as GeoJSON',
        description: 'Those detected on the given days, or else in the five days up to the newest detection.',
        querystring: query({
          ...dateRange,
          ...placeFilter,
          bbox: optionalText("west,south,east,north around the fires' centres"),
          min_pixels: Type.Optional(Type.Integer({ minimum: 0 })),
          min_probability: Type.Optional(Type.Number({ minimum: 0, maximum: 1 })),
          sort: Type.Optional(Type.Enum(['probability', 'size', 'newest'], { default: 'probability' })),
          geometry: Type.Optional(Type.Enum(['outline', 'point'], { default: 'outline' })),
          limit: Type.Integer({ minimum: 1, maximum: 50_000, default: 5000 }),
          offset: Type.Optional(Type.Integer({ minimum: 0, maximum: 200_000 })),
        }),
        response: {
          200: Type.Object({
            type: Type.Literal('FeatureCollection'),
            numberMatched: Type.Integer(),
            numberReturned: Type.Integer(),
            notice: Type.String(),
            features: Type.Array(FireFeature),
          }),
          ...failures,
        },
      },
    },
    async (request, reply) => {
      const { page, matched } = await searchFires(context, request.query);
      const features: Static<typeof FireFeature>[] = [];
      for (let start = 0; start < page.length; start += CHUNK) {
        features.push(
          ...featuresOf(context, page.slice(start, start + CHUNK), request.query.geometry === 'point'),
        );
        await yieldToOthers();
      }
      return reply.type(GEOJSON).send({
        type: 'FeatureCollection',
        numberMatched: matched,
        numberReturned: page.length,
        notice: DISCLAIMER,
        features,
      });
    },
  );

  app.get(
    '/v1/fires/:id',
    {
      schema: {
        tags,
        summary: 'One fire as a GeoJSON feature, with its timeline',
        params: Type.Object({ id: Type.String() }),
        response: {
          200: FireFeature,
          308: Type.Null({ description: 'It has merged into an older fire' }),
          ...failures,
        },
      },
    },
    async (request, reply) => {
      const found = await findFire(context.runtime.state, request.params.id);
      if (!found) throw new UsageError(`There is no fire "${request.params.id}".`, 'not_found');
      if (found.id !== request.params.id) return reply.redirect(`/v1/fires/${found.id}`, 308);
      const [score] = await scoresOf(context.runtime.state, [found]);
      const [feature] = featuresOf(context, [{ ...found, score }]);
      Object.assign(feature.properties, { timeline: timelineOf(found.record) });
      return reply.type(GEOJSON).send(feature);
    },
  );
};

export default routes;
