import { Type } from 'typebox';
import { UnavailableError, messageOf } from '../../../lib/support/errors.js';
import { DISCLAIMER } from '../../../lib/domain/messages/alert.js';
import { VERSION } from '../../../lib/support/package.js';
import { isoOfDay, isoOfMs } from '../../../lib/support/time.js';
import { storedDays } from '../../aggregator/index.js';
import { clockAheadSeconds, listSources } from '../../poller/index.js';
import { Source, Status } from '../answers/status.js';
import type { Routes } from '../context.js';
import { missingFires } from '../missing-fires.js';
import { failures } from '../shapes.js';
import { writeAccess } from '../write-guard.js';

const tags = ['service'];
const healthy = { 200: Type.Object({ status: Type.Literal('ok') }), ...failures };
/** Monitoring must get through just when a client is flooding the service. */
const config = { rateLimit: false } as const;

const routes: Routes = (app, context) => {
  const { runtime, registry, clock } = context;

  app.get(
    '/v1/sources',
    {
      schema: {
        tags,
        summary: 'Each polled source and its age',
        response: { 200: Type.Array(Source), ...failures },
      },
    },
    () => listSources(runtime.state, clock()),
  );

  app.get(
    '/v1/status',
    {
      schema: { tags, summary: 'What runs, and which days it holds', response: { 200: Status, ...failures } },
    },
    async () => {
      const days = await storedDays(runtime.state);
      return {
        version: VERSION,
        runtime: runtime.kind,
        simulated: context.mode === 'simulated',
        now: isoOfMs(clock()),
        clock_ahead_seconds: await clockAheadSeconds(runtime.state, clock()),
        first_day: days ? isoOfDay(days.from) : null,
        last_day: days ? isoOfDay(days.to) : null,
        missing_fires: await missingFires(runtime.state),
        boundaries: context.boundaries.label,
        writes: writeAccess(context),
        notice: DISCLAIMER,
      };
    },
  );

  app.get(
    '/healthz',
    { config, schema: { tags, summary: 'The process answers', response: healthy } },
    () => ({ status: 'ok' }) as const,
  );

  app.get(
    '/readyz',
    { config, schema: { tags, summary: 'Rows can be taken, and answers are whole', response: healthy } },
    async () => {
      await runtime
        .checkReady()
        .catch((error) => Promise.reject(new UnavailableError('not_ready', messageOf(error))));
      return { status: 'ok' } as const;
    },
  );

  app.get('/metrics', { config, schema: { tags, summary: 'Prometheus metrics' } }, async (_request, reply) =>
    reply.type(registry.contentType).send(await registry.metrics()),
  );
};

export default routes;
