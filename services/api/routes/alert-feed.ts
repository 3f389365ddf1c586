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
import { nearFilter, parseNear } from '../places.js';
import { failures, optionalText, query } from '../shapes.js';

const PATH = '/v1/alerts.atom';
const ATOM = 'application/atom+xml';

const routes: Routes = async (app, { settings, directory, runtime, log }) => {
  const areas = await parseWatchAreas(settings.watchAreas, directory, log);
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
    const place = parseNear({ near, within_km });
    if (place) {
      const { latitude, longitude, withinKm } = place;
      return areaAround(`${withinKm} km around ${latitude}, ${longitude}`, { latitude, longitude }, withinKm);
    }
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
          ...nearFilter,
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
