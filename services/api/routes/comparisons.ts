import { coverageOf, howUnusual, parseTotalsQuery } from '../../aggregator/index.js';
import { Coverage, Unusual } from '../answers/totals.js';
import type { Routes } from '../context.js';
import { dateRange, failures, optionalText, placeFilter, query, simulatedMark } from '../shapes.js';

const satellite = optionalText('Names with commas between, or all. By default, every one but GOES.');
const tags = ['totals'];

const routes: Routes = (app, context) => {
  const { runtime, directory } = context;

  app.get(
    '/v1/coverage',
    {
      schema: {
        tags,
        summary: "The days that each satellite's data covers",
        querystring: query({ ...dateRange, ...placeFilter, satellite }),
        response: { 200: Coverage, ...failures },
      },
    },
    async (request) => ({
      ...(await coverageOf(runtime.state, directory, parseTotalsQuery(request.query, directory))),
      ...simulatedMark(context),
    }),
  );

  app.get(
    '/v1/unusual',
    {
      schema: {
        tags,
        summary: 'How a month ranks among the same month of other years',
        querystring: query({
          month: optionalText('As yyyy-MM. By default, the newest stored.'),
          ...placeFilter,
          satellite,
          exclude: optionalText('The parts to leave out, or none. By default, suspect,static.'),
        }),
        response: { 200: Unusual, ...failures },
      },
    },
    async (request) => ({
      ...(await howUnusual(runtime.state, directory, request.query)),
      ...simulatedMark(context),
    }),
  );
};

export default routes;
