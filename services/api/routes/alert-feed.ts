import { Type } from 'typebox';
import { UsageError } from '../../../lib/support/errors.js';
import {
  EVERYWHERE,
  Extents,
  areaAround,
  atomFeed,
  parseWatchAreas,
  type WatchArea,
} from '../../notifier/index.js';
import type { Routes } from '../context.js';
import { failures, optionalText, query } from '../shapes.js';

const PATH = '/v1/alerts.atom';
const ATOM = 'application/atom+xml';
const DEFAULT_WITHIN_KM = 50;

function areaNear(near: string, withinKm = DEFAULT_WITHIN_KM): WatchArea {
  const parts = near.split(',').map((part) => (part.trim() === '' ? NaN : Number(part)));
  const [latitude, longitude] = parts;
  if (parts.length !== 2 || !(Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180))
    throw new UsageError(`near must be latitude,longitude in degrees, not "${near}".`);
  return areaAround(`${withinKm} km around ${latitude}, ${longitude}`, { latitude, longitude }, withinKm);
}

const routes: Routes = (app, { settings, directory, runtime }) => {
  const areas = parseWatchAreas(settings.watchAreas, directory);
  const extents = new Extents();

  function areaOf({
    area,
    near,
    within_km,
  }: {
    area?: string;
    near?: string;
    within_km?: number;
  }): WatchArea {
    if (near !== undefined && area !== undefined) throw new UsageError('Give area or near, not both.');
    if (near !== undefined) return areaNear(near, within_km);
    if (within_km !== undefined) throw new UsageError('within_km needs near.');
    const found = area === undefined ? EVERYWHERE : areas.find(({ name }) => name === area);
    if (!found) throw new UsageError(`The config has no watch area "${area}".`, 'not_found');
    return found;
  }

  app.get(
    PATH,
    {
      schema: {
        tags: ['alerts'],
        summary: 'The latest live alerts, as an Atom feed',
        querystring: query({
          area: optionalText('The name of a watch area (default: everywhere)'),
          near: optionalText('Or a place, as latitude,longitude'),
          within_km: Type.Optional(
            Type.Number({
              description: `From that place to a fire's edge (default: ${DEFAULT_WITHIN_KM})`,
              exclusiveMinimum: 0,
              maximum: 1000,
            }),
          ),
        }),
        response: {
          200: { description: 'An Atom feed', content: { [ATOM]: { schema: Type.String() } } },
          ...failures,
        },
      },
    },
    async ({ query: asked }, reply) => {
      const search = Object.entries(asked).map(([name, value]) => `${name}=${encodeURIComponent(value)}`);
      const path = search.length > 0 ? `${PATH}?${search.join('&')}` : PATH;
      const { publicUrl: baseUrl, units } = settings;
      const feed = await atomFeed(runtime.state, areaOf(asked), { baseUrl, path, units, extents });
      return reply.type(`${ATOM}; charset=utf-8`).send(feed);
    },
  );
};

export default routes;
