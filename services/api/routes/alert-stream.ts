import { Readable } from 'node:stream';
import { Gauge } from 'prom-client';
import { Type } from 'typebox';
import type { Runtime } from '../../../lib/runtime/runtime.js';
import { lastSequence } from '../../notifier/index.js';
import type { Routes } from '../context.js';
import { HttpError } from '../errors.js';
import { followAlerts } from '../follow-alerts.js';
import { query } from '../shapes.js';

async function* events(runtime: Runtime, after: number, signal: AbortSignal): AsyncGenerator<string> {
  // The id lets a client resume from here even if it is cut off before the first alert.
  yield `retry: 2000\nid: ${after}\n\n`;
  for await (const alerts of followAlerts(runtime, after, signal))
    yield (
      alerts.map((alert) => `id: ${alert.sequence}\ndata: ${JSON.stringify(alert)}\n\n`).join('') || ':\n\n'
    );
}

const routes: Routes = (app, { runtime, settings, registry }) => {
  const streams = new Set<AbortController>();
  new Gauge({
    name: 'emberline_open_streams',
    help: 'Alert streams that are open',
    registers: [registry],
    collect() {
      this.set(streams.size);
    },
  });
  app.addHook('preClose', async () => streams.forEach((stream) => stream.abort()));

  const sequence = Type.Optional(
    Type.Integer({ minimum: 0, description: 'The sequence number to resume after' }),
  );
  app.get(
    '/v1/alerts/stream',
    {
      exposeHeadRoute: false,
      schema: {
        tags: ['alerts'],
        summary: 'Alerts as server-sent events',
        description: 'Starts with the next alert, or resumes after Last-Event-ID or `after`.',
        querystring: query({ after: sequence }),
        headers: Type.Object({ 'last-event-id': sequence }),
      },
    },
    async (request, reply) => {
      if (streams.size >= settings.maxStreams) {
        throw new HttpError(
          429,
          'too_many_streams',
          `The limit of ${settings.maxStreams} open streams (--max-streams) is reached.`,
        );
      }
      const stream = new AbortController();
      streams.add(stream);
      reply.raw.on('close', () => {
        streams.delete(stream);
        stream.abort();
      });
      const last = await lastSequence(runtime.state);
      const after = Math.min(request.headers['last-event-id'] ?? request.query.after ?? last, last);
      return reply
        .headers({
          'content-type': 'text/event-stream',
          'cache-control': 'no-store',
          'x-accel-buffering': 'no',
          connection: 'close',
        })
        .send(Readable.from(events(runtime, after, stream.signal), { objectMode: false }));
    },
  );
};

export default routes;
