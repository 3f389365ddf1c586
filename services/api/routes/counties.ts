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
import { dateRange, failures, optionalText, placeFilter, query, simulatedMark } from '../shapes.js';
import { jsonArray, sendPieces } from '../stream.js';
import { isLong, totalsInParts } from '../totals-in-parts.js';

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

  function described(rows: TotalsRow[], { by }: TypedTotalsQuery): TotalsRow[] {
    const predicted = by === 'month' ? predictor.forMonths(rows) : [];
    return rows.map((row, index) => ({ ...row, ...predicted[index], ...simulatedMark(context) }));
  }

  const totals = async (typed: TypedTotalsQuery): Promise<TotalsRow[]> =>
    described(await countyTotals(runtime.state, directory, parseTotalsQuery(typed, directory)), typed);

  async function answer(typed: DownloadQuery, reply: FastifyReply): Promise<void> {
    checkDownload(typed);
    const { format = 'json' } = typed;
    if (format !== 'json') return void (await sendDownload(context, typed, format, reply));
    if (!isLong(typed)) return void (await reply.send(await totals(typed)));
    const parts = totalsInParts(context, parseTotalsQuery(typed, directory));
    async function* chunks(): AsyncGenerator<TotalsRow[]> {
      for await (const rows of parts) yield described(rows, typed);
    }
    await sendPieces(reply.type('application/json; charset=utf-8'), jsonArray(chunks()));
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
