import type { FastifyReply } from 'fastify';
import { Type } from 'typebox';
import { GROUPINGS } from '../../../lib/reports/report.js';
import {
  countyTotals,
  parseTotalsQuery,
  type TotalsRow,
  type TypedTotalsQuery,
} from '../../aggregator/index.js';
import { Total } from '../answers/totals.js';
import type { Routes } from '../context.js';
import { MEDIA_TYPES, checkDownload, downloadFields, sendDownload, type DownloadQuery } from '../download.js';
import {
  MAX_TOTALS_ROWS,
  dateRange,
  failures,
  optionalText,
  placeFilter,
  query,
  simulatedMark,
} from '../shapes.js';

const file = { schema: Type.String({ format: 'binary' }) };
const totalsOrFile = {
  200: {
    description: 'The totals, or the download that `format` asks for',
    content: {
      'application/json': { schema: Type.Array(Total) },
      ...Object.fromEntries(Object.values(MEDIA_TYPES).map((type) => [type.split(';')[0], file])),
    },
  },
  ...failures,
};

const filters = {
  ...dateRange,
  satellite: optionalText('Names with commas between, or all. By default, every one but GOES.'),
  exclude: optionalText('Leaves out rows: suspect, static, or both with a comma'),
};
const params = Type.Object({ geoid: Type.String({ description: 'Five digits' }) });
const tags = ['totals'];

const routes: Routes = (app, context) => {
  const { runtime, directory, predictor } = context;

  async function totals(typed: TypedTotalsQuery): Promise<TotalsRow[]> {
    const rows = await countyTotals(runtime.state, directory, {
      ...parseTotalsQuery(typed, directory),
      maxRows: MAX_TOTALS_ROWS,
    });
    const predicted = typed.by === 'month' ? predictor.forMonths(rows) : [];
    return rows.map((row, index) => ({ ...row, ...predicted[index], ...simulatedMark(context) }));
  }

  async function answer(typed: DownloadQuery, reply: FastifyReply): Promise<void> {
    checkDownload(typed);
    const { format = 'json' } = typed;
    await (format === 'json' ? reply.send(await totals(typed)) : sendDownload(context, typed, format, reply));
  }

  app.get(
    '/v1/counties',
    {
      schema: {
        tags,
        summary: 'Totals of every county that has detections',
        querystring: query({
          ...filters,
          ...placeFilter,
          by: Type.Optional(Type.Enum([...GROUPINGS])),
          ...downloadFields,
        }),
        response: totalsOrFile,
      },
    },
    (request, reply) => answer(request.query, reply),
  );

  app.get(
    '/v1/counties/:geoid',
    {
      schema: {
        tags,
        summary: "One county's total",
        params,
        querystring: query(filters),
        response: { 200: Total, ...failures },
      },
    },
    async (request) => {
      const { geoid, name, state } = directory.find(request.params.geoid);
      const [total] = await totals({ ...request.query, county: geoid });
      return (
        total ?? {
          geoid,
          name,
          state,
          detections: 0,
          fire_intensity: 0,
          peak_frp_mw: 0,
          suspect_intensity: 0,
          static_intensity: 0,
          ...simulatedMark(context),
        }
      );
    },
  );

  app.get(
    '/v1/counties/:geoid/months',
    {
      schema: {
        tags,
        summary: "One county's totals by month",
        params,
        querystring: query({ ...filters, ...downloadFields }),
        response: totalsOrFile,
      },
    },
    (request, reply) => answer({ ...request.query, county: request.params.geoid, by: 'month' }, reply),
  );
};

export default routes;
