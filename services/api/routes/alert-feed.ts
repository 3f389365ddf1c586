import { Type } from 'typebox';
import { UsageError } from '../../../lib/support/errors.js';
import {
  CAP_TYPE,
  EVERYWHERE,
  Extents,
  areaAround,
  atomFeed,
  capMessage,
  parseWatchAreas,
  type WatchArea,
} from '../../notifier/index.js';
import type { Routes } from '../context.js';
import { nearFilter, parseNear } from '../places.js';
import { failures, optionalText, query } from '../shapes.js';

const CAP_PATH = '/v1/alerts.cap';
const FEEDS = [
  { path: '/v1/alerts.atom', summary: 'The latest live alerts, as an Atom feed', isCap: false },
  { path: CAP_PATH, summary: 'The latest alerts, as an Atom index of CAP 1.2 messages', isCap: true },
];
const ATOM = 'application/atom+xml';

const routes: Routes = (app, { settings, directory, runtime, log }) => {
  const extents = new Extents();
  const capUrlOf = ({ id }: { id: string }): string =>
    `${settings.publicUrl}${CAP_PATH}/${encodeURIComponent(id)}`;

  async function areaOf({
    area,
    near,
    within_km,
  }: {
    area?: string;
    near?: string;
    within_km?: number;
  }): Promise<WatchArea> {
    if (near !== undefined && area !== undefined) throw new UsageError('Give area or near, not both.');
    const place = parseNear({ near, within_km });
    if (place) {
      const { latitude, longitude, withinKm } = place;
      return areaAround(`${withinKm} km around ${latitude}, ${longitude}`, { latitude, longitude }, withinKm);
    }
    const areas = await parseWatchAreas(settings.watchAreas, directory, log);
    const found = area === undefined ? EVERYWHERE : areas.find(({ name }) => name === area);
    if (!found) throw new UsageError(`The config has no watch area "${area}".`, 'not_found');
    return found;
  }

  for (const { path: route, summary, isCap } of FEEDS) {
    app.get(
      route,
      {
        schema: {
          tags: ['alerts'],
          summary,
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
        const path = search.length > 0 ? `${route}?${search.join('&')}` : route;
        const { publicUrl: baseUrl, units } = settings;
        const options = { baseUrl, path, units, extents };
        const area = await areaOf(asked);
        // A CAP message stands until another ends it, so its readers need every follow-up.
        const feed = await (isCap
          ? atomFeed(runtime.state, { ...area, followUps: true }, { ...options, capUrlOf })
          : atomFeed(runtime.state, area, options));
        return reply.type(`${ATOM}; charset=utf-8`).send(feed);
      },
    );
  }

  app.get(
    `${CAP_PATH}/:id`,
    {
      schema: {
        tags: ['alerts'],
        summary: 'One alert, as a CAP 1.2 message',
        params: Type.Object({ id: Type.String({ description: "The alert's id" }) }),
        response: {
          200: { description: 'A CAP message', content: { [CAP_TYPE]: { schema: Type.String() } } },
          ...failures,
        },
      },
    },
    async ({ params: { id } }, reply) => {
      const message = await capMessage(runtime.state, id, {
        baseUrl: settings.publicUrl,
        units: settings.units,
      });
      if (!message) throw new UsageError(`There is no alert "${id}".`, 'not_found');
      return reply.type(`${CAP_TYPE}; charset=utf-8`).send(message);
    },
  );
};

export default routes;
