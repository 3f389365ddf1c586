import { Type } from 'typebox';
import { UsageError } from '../../../lib/support/errors.js';
import { EVERYWHERE, atomFeed, parseWatchAreas } from '../../notifier/index.js';
import type { Routes } from '../context.js';
import { failures, optionalText, query } from '../shapes.js';

const PATH = '/v1/alerts.atom';
const ATOM = 'application/atom+xml';

const routes: Routes = (app, context) => {
  const areas = parseWatchAreas(context.settings.watchAreas, context.directory);

  app.get(
    PATH,
    {
      schema: {
        tags: ['alerts'],
        summary: 'The latest live alerts, as an Atom feed',
        querystring: query({ area: optionalText('The name of a watch area (default: everywhere)') }),
        response: {
          200: { description: 'An Atom feed', content: { [ATOM]: { schema: Type.String() } } },
          ...failures,
        },
      },
    },
    async ({ query: { area: wanted } }, reply) => {
      const area = wanted === undefined ? EVERYWHERE : areas.find(({ name }) => name === wanted);
      if (!area) throw new UsageError(`The config has no watch area "${wanted}".`, 'not_found');
      const path = wanted === undefined ? PATH : `${PATH}?area=${encodeURIComponent(wanted)}`;
      const feed = await atomFeed(context.runtime.state, area, { baseUrl: context.settings.publicUrl, path });
      return reply.type(`${ATOM}; charset=utf-8`).send(feed);
    },
  );
};

export default routes;
