import type { AddressInfo } from 'node:net';
import { Registry, collectDefaultMetrics } from 'prom-client';
import type { ClusterRuntime } from '../lib/runtime/cluster/runtime.js';
import { CountyDirectory } from '../lib/domain/counties/directory.js';
import { EmberlineError, messageOf } from '../lib/support/errors.js';
import type { Log } from '../lib/support/log.js';
import { EmbeddedRuntime } from '../lib/runtime/embedded/runtime.js';
import { TICK_MS } from '../lib/runtime/stage.js';
import type { Values } from '../lib/support/settings/setting.js';
import { buildApp, writeAccess, type App } from '../services/api/index.js';
import { startDelivery } from '../services/notifier/index.js';
import { demoClock, playDemo, startPoller } from '../services/poller/index.js';
import { Predictor } from '../services/scorer/index.js';
import type { serveSettings } from './settings.js';
import { openEmbedded, openRuntime } from './open-runtime.js';
import { stopRequested } from './signals.js';

/** Requests under way get this long to finish once the service is stopping. */
const GRACE_MS = 10_000;

function urlOf(host: string, port: number): string {
  const reachable = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
  return `http://${reachable.includes(':') ? `[${reachable}]` : reachable}:${port}`;
}

async function listen(app: App, host: string, port: number): Promise<string> {
  await app.ready();
  try {
    await app.listen({ host, port });
  } catch (error) {
    throw new EmberlineError(
      'listen_failed',
      `Cannot listen on ${host}, port ${port} (${messageOf(error)}). Choose another --port or --host.`,
    );
  }
  return urlOf(host, (app.server.address() as AddressInfo).port);
}

async function closeApp(app: App): Promise<void> {
  const timer = setTimeout(() => app.server.closeAllConnections(), GRACE_MS);
  await app.close();
  clearTimeout(timer);
}

function startTicking(runtime: EmbeddedRuntime, log: Log): () => void {
  const tick = (): void => void runtime.tick().catch((error) => log.warn(messageOf(error)));
  const timer = setInterval(tick, TICK_MS);
  return () => clearInterval(timer);
}

/** Runs the whole service until it is told to stop, and then stops its parts in reverse order. */
export async function serve(given: Values<typeof serveSettings>, log: Log): Promise<void> {
  const settings = { ...given, publicUrl: given.publicUrl ?? urlOf(given.host, given.port) };
  const { demo } = settings;
  const registry = new Registry();
  collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: 100 });
  const options = {
    registry,
    log,
    clock: demo ? demoClock() : Date.now,
    mode: demo ? 'simulated' : 'live',
  } as const;

  const stops: (() => unknown)[] = [];
  const own = (part: { stop(): Promise<void> }): unknown => stops.push(() => part.stop());
  try {
    const { runtime, boundaries } = await (demo
      ? openEmbedded(undefined, settings, options)
      : openRuntime(settings, { ...options, threads: true }));
    stops.push(() => runtime.close());
    const directory = new CountyDirectory(boundaries.shapes);
    const predictor = new Predictor(settings, log);
    const context = { ...options, runtime, boundaries, directory, predictor, settings };

    if (demo)
      log.info(
        'SIMULATED DATA: the demo plays a made-up season in memory. It polls, stores and delivers nothing.',
      );
    if (runtime instanceof EmbeddedRuntime) {
      // In a cluster, the workers deliver alerts and keep the time.
      own(await (demo ? playDemo(runtime, options.clock) : startDelivery(context)));
      if (!demo) stops.push(startTicking(runtime, log));
    }

    const app = await buildApp(context);
    stops.push(() => closeApp(app));
    const url = await listen(app, settings.host, settings.port);
    // With --port 0, the address for links is known only now.
    settings.publicUrl = given.publicUrl ?? url;
    const stopped = stopRequested();
    log.info(`Listening on ${url}  (API docs: ${url}/docs)`);
    if (!demo && writeAccess(context) === 'closed')
      log.warn(`${settings.host} is not loopback and there is no --token, so writes are refused.`);
    const failures: Promise<void>[] = [];
    if (runtime.kind === 'cluster' && settings.poll) {
      const { joinPollers, stopMembers } = await import('./worker.js');
      const member = joinPollers(runtime as ClusterRuntime, settings, options);
      stops.push(() => stopMembers([member]));
      failures.push(member.ended);
    } else if (!demo && settings.poll) {
      own(await startPoller(context));
    }
    await Promise.race([stopped, ...failures]);
    log.info('Stopping.');
  } finally {
    for (const stop of stops.reverse()) await stop();
  }
}
