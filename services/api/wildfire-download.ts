import type { FastifyReply } from 'fastify';
import { Type } from 'typebox';
import { SHEET_FORMATS, sheetName, sheetPieces, type SheetFormat } from '../../lib/reports/sheet.js';
import { LimitError } from '../../lib/support/errors.js';
import { WildfireList } from './answers/wildfires.js';
import type { ApiContext } from './context.js';
import { MEDIA_TYPES } from './download.js';
import { GEOJSON, MOST_LIMIT, USUAL_LIMIT } from './feature-list.js';
import { sendPieces } from './stream.js';
import type { WildfireView } from './wildfire-features.js';
import { wildfireSheet, type SheetQuery } from './wildfire-sheet.js';
import { SUMS_BY } from './wildfire-sums.js';

const TYPES: Record<SheetFormat, string> = {
  json: 'application/json; charset=utf-8',
  csv: MEDIA_TYPES.csv,
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  geojson: GEOJSON,
  kml: 'application/vnd.google-earth.kml+xml',
};

/** A workbook is made whole in memory. */
const MOST_XLSX_ROWS = 10_000;

export const sheetFields = {
  limit: Type.Optional(
    Type.Integer({
      minimum: 1,
      maximum: MOST_LIMIT,
      description: `Default: ${USUAL_LIMIT}, or all in a download`,
    }),
  ),
  by: Type.Optional(
    Type.Enum(SUMS_BY, {
      description: 'Sums their acres instead, as JSON by default. Without dates, of all days.',
    }),
  ),
  format: Type.Optional(
    Type.Enum(SHEET_FORMATS, { description: 'A download that names its period and filters' }),
  ),
};

export const listOrFile = {
  description: 'The wildfires, or the download that `format` or `by` asks for',
  content: {
    ...Object.fromEntries(
      Object.values(TYPES).map((type) => [type.split(';')[0], { schema: Type.String({ format: 'binary' }) }]),
    ),
    'application/geo+json': { schema: WildfireList },
  },
};

/** Answers with the file that `emberline wildfires` writes for the same question. */
export async function sendSheet(
  context: ApiContext,
  { format = 'json', ...asked }: Omit<SheetQuery, 'format'> & { format?: SheetFormat },
  view: WildfireView,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const most = format === 'xlsx' ? MOST_XLSX_ROWS : MOST_LIMIT;
  const sheet = await wildfireSheet(context, { ...asked, format }, view, most);
  if (Math.min(asked.limit ?? Infinity, sheet.matched - (asked.offset ?? 0)) > most)
    throw new LimitError(
      `${sheet.matched} wildfires are over the limit of ${most} in one file. Give min_acres or fewer days, or use "emberline wildfires".`,
    );
  reply
    .type(TYPES[format])
    .header('content-disposition', `attachment; filename="${sheetName(sheet, format)}"`);
  return sendPieces(reply, sheetPieces(sheet, format));
}
