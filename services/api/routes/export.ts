import { Type } from 'typebox';
import { encodeExport } from '../../../lib/formats/write/detections/encode.js';
import { EXPORT_FORMATS, EXPORT_FORMAT_NAMES } from '../../../lib/formats/write/detections/formats.js';
import type { Routes } from '../context.js';
import { openExport } from '../export.js';
import { dateRange, failures, optionalText, placeFilter, query } from '../shapes.js';
import { sendPieces } from '../stream.js';

const file = { schema: Type.String({ format: 'binary' }) };

const routes: Routes = (app, { runtime, directory, mode }) => {
  app.get(
    '/v1/detections',
    {
      exposeHeadRoute: false,
      schema: {
        tags: ['detections'],
        summary: 'The rows behind the totals, as a download',
        description:
          "In FIRMS's column names, plus geoid. Loaded into an empty store, they give the same totals. If some were pruned, the header Emberline-Pruned says how many.",
        querystring: query({
          ...dateRange,
          ...placeFilter,
          satellite: optionalText('Names with commas between, or all. By default, every one but GOES.'),
          exclude: optionalText('Leaves out rows: suspect, static, or both with a comma'),
          fire: optionalText("A fire's id"),
          format: Type.Optional(Type.Enum(EXPORT_FORMAT_NAMES, { default: 'csv' })),
        }),
        response: {
          200: {
            description: 'The file that `format` asks for',
            content: Object.fromEntries(
              Object.values(EXPORT_FORMATS).map(({ mediaType }) => [mediaType.split(';')[0], file]),
            ),
          },
          ...failures,
        },
      },
    },
    async ({ query: { format = 'csv', ...typed } }, reply) => {
      const simulated = mode === 'simulated';
      const rows = await openExport({ state: runtime.state, directory, simulated }, typed);
      const { mediaType, endings } = EXPORT_FORMATS[format];
      const name = `${simulated ? 'SIMULATED-' : ''}detections${endings[0]}`;
      reply.type(mediaType).header('content-disposition', `attachment; filename="${name}"`);
      if (rows.pruned > 0) reply.header('emberline-pruned', rows.pruned);
      await sendPieces(reply, encodeExport(rows, format));
    },
  );
};

export default routes;
