import { Type } from 'typebox';
import { featuresOf, parseWatchAreas } from '../../notifier/index.js';
import { WatchAreaShape } from '../answers/watch-areas.js';
import type { Routes } from '../context.js';
import { parseBox } from '../places.js';
import { failures, optionalText, query } from '../shapes.js';

const routes: Routes = (app, { settings, directory, mode, log }) => {
  app.get(
    '/v1/watch-areas',
    {
      schema: {
        tags: ['alerts'],
        summary: "The config's watch areas, for those who may write",
        querystring: query({ bbox: optionalText('Keep only the features in west,south,east,north') }),
        security: [{}, { token: [] }],
        response: { 200: Type.Array(WatchAreaShape), ...failures },
      },
      config: { needsWriteAccess: true },
    },
    async ({ query: { bbox } }, reply) => {
      // The demo shows private routes to all, and its config's areas are real.
      const areas = mode === 'simulated' ? [] : await parseWatchAreas(settings.watchAreas, directory, log);
      const box = bbox === undefined ? undefined : parseBox(bbox);
      reply.header('cache-control', 'private, no-store');
      return areas.map((area) => ({
        name: area.name,
        counties: area.counties,
        states: area.states,
        ...featuresOf(area, box),
        feed: `/v1/alerts.atom?area=${encodeURIComponent(area.name)}`,
      }));
    },
  );
};

export default routes;
