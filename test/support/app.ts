import { Registry } from 'prom-client';
import { onTestFinished } from 'vitest';
import { serveSettings } from '../../app/settings.js';
import { silentLog } from '../../lib/support/log.js';
import { defaultsOf } from '../../lib/support/settings/resolve.js';
import { buildApp } from '../../services/api/index.js';
import { Predictor } from '../../services/scorer/index.js';
import { boundaries, directory, loaded } from './embedded.js';

export const NOW = Date.parse('2026-07-07T00:00Z');

/** The HTTP service over a topology in memory, not yet listening. It is closed when the current test ends. */
export async function appWith(batches = [], { mode = 'live', store, clock = () => NOW, ...given } = {}) {
  const settings = { ...defaultsOf(serveSettings), publicUrl: 'http://localhost', ...given };
  const options = { mode, clock, registry: new Registry() };
  const { runtime } = await loaded(batches, { ...options, store });
  const predictor = new Predictor(settings, silentLog);
  const app = await buildApp({
    ...options,
    runtime,
    boundaries,
    directory,
    predictor,
    settings,
    log: silentLog,
  });
  onTestFinished(() => app.close());
  return {
    app,
    runtime,
    registry: options.registry,
    get: async (url) => (await app.inject(url)).json(),
    post: (payload, headers = {}) => app.inject({ method: 'POST', url: '/v1/detections', payload, headers }),
  };
}
