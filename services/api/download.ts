import type { FastifyReply } from 'fastify';
import { Type } from 'typebox';
import { UsageError } from '../../lib/support/errors.js';
import { CHART_TYPES, usualChart, type ChartType } from '../../lib/reports/chart-types.js';
import { totalsCsv } from '../../lib/reports/csv.js';
import { totalsGeoJson, zippedShapefile } from '../../lib/reports/layer.js';
import { defaultName, type Report } from '../../lib/reports/report.js';
import { parseTotalsQuery, type TotalsRow, type TypedTotalsQuery } from '../aggregator/index.js';
import type { ApiContext } from './context.js';
import { openReport } from './report.js';
import { MAX_TOTALS_ROWS } from './shapes.js';
import { sendPieces } from './stream.js';
import { isLong, totalsInParts } from './totals-in-parts.js';

export const MEDIA_TYPES = {
  csv: 'text/csv; charset=utf-8',
  geojson: 'application/geo+json',
  shapefile: 'application/zip',
  svg: 'image/svg+xml',
  png: 'image/png',
};

type Format = keyof typeof MEDIA_TYPES;

export const downloadFields = {
  format: Type.Optional(
    Type.Enum(['json', 'csv', 'geojson', 'shapefile', 'svg', 'png'], {
      description: 'Any but json is a download. A shapefile comes zipped, and svg and png are charts.',
    }),
  ),
  all_columns: Type.Optional(
    Type.Boolean({ description: "Every column in a county's or state's CSV, a shapefile or GeoJSON" }),
  ),
  labelled: Type.Optional(
    Type.Boolean({
      description:
        'Every column, with the suspect and static parts, and the period and filters in each row and in the name',
    }),
  ),
  chart_type: Type.Optional(
    Type.Enum([...CHART_TYPES], { description: 'By default, the one that suits the report' }),
  ),
};

export interface DownloadQuery extends TypedTotalsQuery {
  format?: Format | 'json';
  all_columns?: boolean;
  labelled?: boolean;
  chart_type?: ChartType;
}

export function checkDownload({ format, chart_type }: DownloadQuery): void {
  if (chart_type && format !== 'svg' && format !== 'png')
    throw new UsageError('chart_type needs format svg or png.');
}

async function fileOf(
  report: Report,
  format: Format,
  chart: ChartType,
): Promise<[name: string, body: string | Buffer]> {
  if (format === 'csv')
    return [`${defaultName(report, false)}.csv`, totalsCsv(report, await report.totals(report.by))];
  const mapName = defaultName(report, true);
  if (format === 'geojson') return [`${mapName}.geojson`, await totalsGeoJson(report)];
  if (format === 'shapefile') return [`${mapName}.zip`, await zippedShapefile(report, mapName)];
  const { chartImage } = await import('../../lib/reports/chart.js');
  return [`${defaultName(report, chart === 'map')}.${format}`, await chartImage(report, chart, format)];
}

async function* csvPieces(report: Report, parts: AsyncIterable<TotalsRow[]>): AsyncGenerator<string> {
  const header = totalsCsv(report, []);
  yield header;
  for await (const rows of parts) yield totalsCsv(report, rows).slice(header.length);
}

/** Answers with the file that `emberline totals` writes for the same question. */
export async function sendDownload(
  context: ApiContext,
  typed: DownloadQuery,
  format: Format,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const { runtime, directory, boundaries, mode } = context;
  const source = {
    state: runtime.state,
    directory,
    boundaries: async () => boundaries,
    simulated: mode === 'simulated',
    maxRows: MAX_TOTALS_ROWS,
  };
  const report = await openReport(source, { ...typed, allColumns: typed.all_columns });
  const named = (name: string): FastifyReply =>
    reply.type(MEDIA_TYPES[format]).header('content-disposition', `attachment; filename="${name}"`);
  if (format === 'csv' && isLong(typed)) {
    const parts = totalsInParts(context, parseTotalsQuery(typed, directory));
    return sendPieces(named(`${defaultName(report, false)}.csv`), csvPieces(report, parts));
  }
  const [name, body] = await fileOf(report, format, typed.chart_type ?? usualChart(report));
  return named(name).send(body);
}
