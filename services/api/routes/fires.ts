import { Type } from 'typebox';
import { UsageError } from '../../../lib/support/errors.js';
import { weatherOf } from '../../poller/index.js';
import {
  estimatesOver,
  findFire,
  findFires,
  livePasses,
  pixelsOf,
  timelineOf,
  type FoundFire,
} from '../../tracker/index.js';
import { FireDetail, FireList, FirePixels } from '../answers/fires.js';
import type { Routes } from '../context.js';
import { GEOJSON, paging, sendFeatures } from '../feature-list.js';
import { describeFires } from '../fire-features.js';
import { FIRE_ORDERS, searchFires } from '../fire-search.js';
import { missingFires } from '../missing-fires.js';
import { nearFilter, nearQuery, parseNear } from '../places.js';
import { dateRange, failures, optionalText, placeFilter, query, simulatedMark } from '../shapes.js';
import { MAX_PASSES, passRank, thinned } from '../thin.js';
import { perimeterFeature } from '../wildfire-features.js';

const tags = ['fires'];
const params = Type.Object({ id: Type.String() });
const merged = { 308: Type.Null({ description: 'It has merged into an older fire' }) };

const routes: Routes = (app, context) => {
  const { state } = context.runtime;

  async function fireOf(id: string): Promise<FoundFire> {
    const found = await findFire(state, id);
    if (!found) throw new UsageError(`There is no fire "${id}".`, 'not_found');
    return found;
  }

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
          ...nearFilter,
          min_pixels: Type.Optional(Type.Integer({ minimum: 0 })),
          min_probability: Type.Optional(Type.Number({ minimum: 0, maximum: 1 })),
          sort: Type.Optional(
            Type.Enum(FIRE_ORDERS, {
              default: 'probability',
              description: 'size is by pixels, acres by size_acres. With near, the default is distance.',
            }),
          ),
          geometry: Type.Optional(Type.Enum(['outline', 'point'], { default: 'outline' })),
          ...paging,
        }),
        response: { 200: FireList, ...failures },
      },
    },
    async (request, reply) => {
      const isSorted = new URLSearchParams(request.url.split('?')[1]).has('sort');
      const asked =
        request.query.near && !isSorted ? { ...request.query, sort: 'distance' as const } : request.query;
      const view = { asPoints: asked.geometry === 'point', near: parseNear(asked) };
      const page = await searchFires(context, asked);
      return sendFeatures(
        reply,
        page,
        async (ids) =>
          (await describeFires(context, await findFires(state, ids), view)).map(({ feature }) => feature),
        { missing_fires: await missingFires(state, page.days) },
      );
    },
  );

  app.get(
    '/v1/fires/:id',
    {
      schema: {
        tags,
        summary: 'One fire as a GeoJSON feature, with its timeline and official perimeters',
        params,
        querystring: query({
          near: nearFilter.near,
          timeline_offset: Type.Optional(
            Type.Integer({
              minimum: 0,
              description: `Gives the ${MAX_PASSES} passes from this one on, with none left out`,
            }),
          ),
        }),
        response: { 200: FireDetail, ...merged, ...failures },
      },
    },
    async (request, reply) => {
      const near = parseNear(request.query);
      const found = await fireOf(request.params.id);
      if (found.id !== request.params.id)
        return reply.redirect(`/v1/fires/${found.id}${nearQuery(near)}`, 308);
      const [{ feature, owners }] = await describeFires(context, [found], { near });
      const estimates = estimatesOver(livePasses(found.record));
      const passes = timelineOf(found.record);
      for (const [index, acres] of estimates) Object.assign(passes[index], { estimate_acres: acres });
      const [offset, rankOf] = [request.query.timeline_offset, passRank(passes.length)];
      const timeline =
        offset === undefined
          ? thinned(passes, (pass, index) => (estimates.has(index) ? 0 : rankOf(pass, index)))
          : passes.slice(offset, offset + MAX_PASSES);
      const perimeters = await Promise.all(owners.map((owner) => perimeterFeature(state, owner)));
      return reply.type(GEOJSON).send({
        ...feature,
        properties: {
          ...feature.properties,
          weather: await weatherOf(
            state,
            { fire_id: found.id, incident_id: owners.at(0)?.listing?.id },
            context.clock(),
          ),
          timeline,
          timeline_passes: passes.length,
          perimeters: { type: 'FeatureCollection', features: perimeters.filter((found) => found !== null) },
        },
      });
    },
  );

  app.get(
    '/v1/fires/:id/pixels',
    {
      schema: {
        tags,
        summary: 'Where each pass saw a fire, to play back its growth',
        params,
        response: { 200: FirePixels, ...merged, ...failures },
      },
    },
    async (request, reply) => {
      const { id, record } = await fireOf(request.params.id);
      if (id !== request.params.id) return reply.redirect(`/v1/fires/${id}/pixels`, 308);
      const passes = pixelsOf(livePasses(record));
      return { passes: thinned(passes, passRank(passes.length)), ...simulatedMark(context) };
    },
  );
};

export default routes;
