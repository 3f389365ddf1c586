import { readdirSync } from 'node:fs';
import rateLimit from '@fastify/rate-limit';
import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox';
import fastify from 'fastify';
import { DISCLAIMER } from '../../lib/domain/messages/alert.js';
import { GUEST_ROUTE } from '../../lib/runtime/embedded/guest.js';
import { VERSION } from '../../lib/support/package.js';
import { admitRequests } from './budget/admit.js';
import { stoppingWithClients } from './budget/visit.js';
import type { ApiContext, App, Routes } from './context.js';
import { allowReads } from './cross-origin.js';
import { HttpError, answerErrors } from './errors.js';
import { measure } from './metrics.js';
import { query } from './shapes.js';
import { checkFolderKey, checkWrite } from './write-guard.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    needsWriteAccess?: boolean;
  }
}

const REQUEST_TIMEOUT_MS = 600_000;

async function loadRoutes(): Promise<Routes[]> {
  const folder = new URL('routes/', import.meta.url);
  const files = readdirSync(folder).filter((name) => /(?<!\.d)\.[jt]s$/.test(name));
  const modules = await Promise.all(files.map((name) => import(new URL(name, folder).href)));
  return modules.map((module: { default: Routes }) => module.default);
}

/** The HTTP service, ready to listen. */
export async function buildApp(given: ApiContext): Promise<App> {
  const context = { ...given, runtime: stoppingWithClients(given.runtime) };
  const { settings, mode } = context;
  const app = fastify({
    bodyLimit: Math.floor(settings.maxBodyMb * 2 ** 20),
    requestTimeout: REQUEST_TIMEOUT_MS,
    // A misspelt filter must be refused: dropping it would answer another question in silence.
    ajv: { customOptions: { removeAdditional: false } },
  }).withTypeProvider<TypeBoxTypeProvider>();

  answerErrors(app, context);
  admitRequests(app, context);
  measure(app, context);
  allowReads(app, settings.allowOrigins);
  app.addHook('onRoute', (route) => {
    if (route.url.startsWith('/v1/')) route.schema = { querystring: query({}), ...route.schema };
  });
  app.addHook('onRequest', async (_request, reply) => {
    reply.header('x-content-type-options', 'nosniff');
    if (mode === 'simulated') reply.header('x-emberline-simulated', 'true');
  });
  // After the rate limit, so that wrong tokens count; before the body is read, so that a refusal costs nothing.
  app.addHook('preParsing', async (request) => {
    if (request.routeOptions.url === GUEST_ROUTE) return checkFolderKey(request.headers, context);
    const isWrite = !request.is404 && !['GET', 'HEAD'].includes(request.method);
    const isPrivate = request.routeOptions.config.needsWriteAccess && mode !== 'simulated';
    if (isWrite || isPrivate) checkWrite(request.headers, context);
  });
  await app.register(rateLimit, {
    max: settings.maxRequestsPerMinute,
    timeWindow: 60_000,
    errorResponseBuilder: (_, { max, after }) =>
      new HttpError(
        429,
        'rate_limited',
        `Over the limit of ${max} requests a minute (--max-requests-per-minute). Try again in ${after}.`,
      ),
  });
  app.setNotFoundHandler({ preHandler: app.rateLimit() }, ({ method }) => {
    throw new HttpError(404, 'not_found', `There is no such ${method} route. /docs lists the routes.`);
  });
  await app.register(swagger, {
    openapi: {
      info: { title: 'Emberline', version: VERSION, description: DISCLAIMER },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
    },
  });
  await app.register(swaggerUi, { routePrefix: '/docs', uiConfig: { validatorUrl: null } });
  for (const routes of await loadRoutes()) await app.register(async (scope) => routes(scope, context));
  return app;
}
