import type { FastifyContextConfig } from 'fastify';
import { Type } from 'typebox';
import { concatDetections } from '../../../lib/domain/detections/batch.js';
import { addReceipt, emptyReceipt, receiptWarnings } from '../../../lib/runtime/stage.js';
import {
  countUnkept,
  listRejections,
  pretendToRemove,
  rejectedWarnings,
  removalWarnings,
  removeFrom,
  removeRows,
} from '../../ingest/index.js';
import { Receipt, SHOWN_REJECTIONS, rejection } from '../answers/receipt.js';
import { Removal } from '../answers/totals.js';
import { acceptBodies } from '../budget/body.js';
import type { Routes } from '../context.js';
import { failures, optionalText, query } from '../shapes.js';
import { withUpload } from '../upload.js';

const bodyFields = {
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
};

const takesFile: FastifyContextConfig = {
  swaggerTransform: ({ schema, url }) => ({
    url,
    schema: {
      ...schema,
      consumes: ['text/csv', 'application/json', 'application/x-ndjson'],
      body: { type: 'string' },
    },
  }),
};

const routes: Routes = (app, { runtime, boundaries, clock }) => {
  acceptBodies(app);

  app.post(
    '/v1/detections',
    {
      schema: {
        tags: ['detections'],
        summary: 'Load detections',
        description:
          'The body is CSV, JSON, JSON Lines or any other file that backfill reads. The answer comes once the rows are durable. Sending them again changes nothing.',
        security: [{}, { token: [] }],
        querystring: query(bodyFields),
        response: {
          200: Receipt,
          ...failures,
        },
      },
      config: takesFile,
    },
    (request) => {
      const { name: origin = 'request', date_order: dateOrder, column } = request.query;
      return withUpload(
        request,
        { origin, dateOrder, column, now: clock() },
        async ({ batches, rejections, unkept, warnings }) => {
          const receipt = emptyReceipt();
          if (rejections.length > 0)
            addReceipt(receipt, await runtime.submit({ detections: concatDetections([]), rejections }));
          for await (const detections of batches) {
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
    },
  );

  app.delete(
    '/v1/detections',
    {
      schema: {
        tags: ['detections'],
        summary: "Take a file's rows out again",
        description:
          'The body is the file as it was loaded. Totals and fires become those of a store that never had its rows. Sending it again changes nothing.',
        security: [{}, { token: [] }],
        querystring: query({
          ...bodyFields,
          dry_run: Type.Optional(Type.Boolean({ description: 'Only say what would be removed' })),
        }),
        response: { 200: Removal, ...failures },
      },
      config: takesFile,
    },
    (request) => {
      const { name: origin = 'request', date_order: dateOrder, column, dry_run } = request.query;
      return withUpload(request, { origin, dateOrder, column, now: clock() }, async (read) => {
        const remover = dry_run ? pretendToRemove(runtime.state, boundaries) : removeFrom(runtime);
        const removal = await removeRows(remover, read.batches, read.rejections.length + read.unkept);
        const warnings = [...removalWarnings(removal), ...read.warnings];
        return { ...removal, ...(warnings.length > 0 && { warnings }) };
      });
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
