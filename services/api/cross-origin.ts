import type { App } from './context.js';

/**
 * Lets pages of `origins` read what anyone may read. No preflight is answered, so a browser sends no
 * token on their behalf, and writes and private routes stay closed to them.
 */
export function allowReads(app: App, origins: readonly string[]): void {
  if (origins.length === 0) return;
  const isForAll = origins.includes('*');
  app.addHook('onSend', async ({ method, url, headers: { origin = '' }, routeOptions }, reply) => {
    const isPublic = ['GET', 'HEAD'].includes(method) && !routeOptions.config.needsWriteAccess;
    if (!isPublic || !url.startsWith('/v1/')) return;
    if (!isForAll) reply.header('vary', [reply.getHeader('vary') ?? [], 'origin'].flat().join(', '));
    if (!isForAll && !origins.includes(origin)) return;
    reply.headers({
      'access-control-allow-origin': isForAll ? '*' : origin,
      'access-control-expose-headers': '*',
    });
  });
}
