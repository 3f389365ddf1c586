import { Type } from 'typebox';
import { Extents, parseWatchAreas, reportedArea, writeSituation } from '../../notifier/index.js';
import type { Routes } from '../context.js';
import { failures, optionalText, placeFilter, query } from '../shapes.js';
import { checkWrite } from '../write-guard.js';

const TYPES = { html: 'text/html', text: 'text/plain' };
const POLICY =
  "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

const routes: Routes = (app, context) => {
  const { runtime, settings, directory, boundaries, mode, clock, log } = context;
  const extents = new Extents(context.predictor.forecaster);

  app.get(
    '/v1/report',
    {
      schema: {
        tags: ['wildfires'],
        summary: 'A situation report, as a page to print or as text',
        querystring: query({
          area: optionalText('The name of a watch area. It needs write access.'),
          ...placeFilter,
          format: Type.Enum(['html', 'text'], { default: 'html' }),
        }),
        security: [{}, { token: [] }],
        response: {
          200: {
            description: 'The report',
            content: Object.fromEntries(
              Object.values(TYPES).map((type) => [type, { schema: Type.String() }]),
            ),
          },
          ...failures,
        },
      },
    },
    async ({ query: asked, headers }, reply) => {
      const isPrivate = asked.area !== undefined;
      if (isPrivate) checkWrite(headers, context);
      const areas = isPrivate ? await parseWatchAreas(settings.watchAreas, directory, log) : [];
      const { units, publicUrl } = settings;
      const report = await writeSituation(
        { state: runtime.state, now: clock(), directory, boundaries, mode, extents, units, publicUrl },
        reportedArea(asked, areas, directory),
        asked.format,
      );
      return reply
        .headers({
          'content-security-policy': POLICY,
          'cache-control': isPrivate ? 'private, no-store' : 'no-cache',
        })
        .type(`${TYPES[asked.format]}; charset=utf-8`)
        .send(report);
    },
  );
};

export default routes;
