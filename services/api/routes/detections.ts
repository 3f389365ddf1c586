import { Type } from 'typebox';
import { concatDetections } from '../../../lib/domain/detections/batch.js';
import { InputError } from '../../../lib/support/errors.js';
import { addReceipt, emptyReceipt, receiptWarnings } from '../../../lib/runtime/stage.js';
import { countUnkept, listRejections, readUpload, rejectedWarnings } from '../../ingest/index.js';
import type { Routes } from '../context.js';
import { failures, optionalText, query } from '../shapes.js';

const SHOWN_REJECTIONS = 100;

const rejection = { origin: Type.String(), line: Type.Integer(), reason: Type.String(), raw: Type.String() };

/** The body itself, or the file of a form. */
async function fileOf(
  body: Buffer,
  type: string,
  origin: string,
): Promise<{ origin: string; bytes: Uint8Array }> {
  if (body.length === 0)
    throw new InputError('The body is empty. Send a file of detections, as in: curl --data-binary @FILE');
  if (!/^multipart\/form-data/i.test(type)) return { origin, bytes: body };
  const form = await new Response(body, { headers: { 'content-type': type } })
    .formData()
    .catch(() => new FormData());
  const files = [...form.values()].filter((value) => typeof value !== 'string');
  if (files.length !== 1)
    throw new InputError(`The form holds ${files.length} files. Send one a request, or zip them.`);
  return {
    origin: files[0].name.slice(0, 200) || origin,
    bytes: new Uint8Array(await files[0].arrayBuffer()),
  };
}

const routes: Routes = (app, { runtime, clock }) => {
  // A body is recognised by its content, whatever type it claims.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));

  app.post(
    '/v1/detections',
    {
      schema: {
        tags: ['detections'],
        summary: 'Load detections',
        description:
          'The body is CSV, JSON, JSON Lines or any other file that backfill reads. The answer comes once the rows are durable. Sending them again changes nothing.',
        security: [{}, { token: [] }],
        querystring: query({
          name: optionalText('What to call the body in messages and rejections'),
          column: Type.Optional(
            Type.Array(Type.String({ maxLength: 300 }), {
              maxItems: 20,
              description: 'FIELD=NAME, as for --column; may be given again',
            }),
          ),
          date_order: Type.Optional(
            Type.Enum(['day-first', 'month-first', 'year-first'], {
              description: 'For dates that could be either',
            }),
          ),
        }),
        response: {
          200: Type.Object({
            read: Type.Integer(),
            accepted: Type.Integer(),
            duplicate: Type.Integer(),
            outside: Type.Integer({ description: 'In no US county' }),
            rejected: Type.Integer(),
            replaced: Type.Integer({ description: 'Stored rows that gave way to better ones' }),
            rejections: Type.Optional(
              Type.Array(Type.Object(rejection), { description: `The first ${SHOWN_REJECTIONS}` }),
            ),
            warnings: Type.Optional(Type.Array(Type.String())),
          }),
          ...failures,
        },
      },
      config: {
        swaggerTransform: ({ schema, url }) => ({
          url,
          schema: {
            ...schema,
            consumes: ['text/csv', 'application/json', 'application/x-ndjson'],
            body: { type: 'string' },
          },
        }),
      },
    },
    async ({ body, headers, query: { name = 'request', date_order, column } }) => {
      const file = await fileOf(
        (body as Buffer | undefined) ?? Buffer.alloc(0),
        headers['content-type'] ?? '',
        name,
      );
      const { batches, rejections, unkept, warnings } = await readUpload({
        ...file,
        now: clock(),
        dateOrder: date_order,
        column,
      });
      const receipt = emptyReceipt();
      if (rejections.length > 0)
        addReceipt(receipt, await runtime.submit({ detections: concatDetections([]), rejections }));
      for (const detections of batches) {
        addReceipt(receipt, await runtime.submit({ detections, rejections: [] }));
      }
      countUnkept(receipt, unkept);
      warnings.unshift(...rejectedWarnings(receipt, rejections[0], unkept));
      warnings.push(...receiptWarnings(receipt));
      return {
        ...receipt,
        ...(rejections.length > 0 && { rejections: rejections.slice(0, SHOWN_REJECTIONS) }),
        ...(warnings.length > 0 && { warnings }),
      };
    },
  );

  app.get(
    '/v1/rejections',
    {
      schema: {
        tags: ['detections'],
        summary: 'Rows that could not be read, with their reasons',
        querystring: query({
          after: Type.Optional(
            Type.String({ pattern: '^[0-9a-f]{32}$', description: 'The last id of the page before' }),
          ),
          limit: Type.Integer({ minimum: 1, maximum: 10_000, default: 1000 }),
        }),
        security: [{}, { token: [] }],
        response: {
          200: Type.Array(Type.Object({ id: Type.String(), ...rejection, rejected_at: Type.String() })),
          ...failures,
        },
      },
      // They quote whatever was sent, and name files of this machine, so they are for those who may write.
      config: { needsWriteAccess: true },
    },
    ({ query: { limit, after } }) => listRejections(runtime.state, limit, after),
  );
};

export default routes;
