import { randomBytes } from 'node:crypto';
import type { AddressInfo } from 'node:net';
import { Registry, collectDefaultMetrics } from 'prom-client';
import type { ClusterRuntime } from '../lib/runtime/cluster/runtime.js';
import { CountyDirectory } from '../lib/domain/counties/directory.js';
import { EmberlineError, messageOf } from '../lib/support/errors.js';
import type { Log } from '../lib/support/log.js';
import { EmbeddedRuntime } from '../lib/runtime/embedded/runtime.js';
import { TICK_MS } from '../lib/runtime/stage.js';
import { writeServiceAddress } from '../lib/runtime/store/service-address.js';
import { VERSION } from '../lib/support/package.js';
import type { Values } from '../lib/support/settings/setting.js';
import { buildApp, writeAccess, type App } from '../services/api/index.js';
import {
  Delivery,
  parseSubscriptions,
  parseWatchAreas,
  type DeliverySettings,
} from '../services/notifier/index.js';
import { demoClock, playDemo, startPoller } from '../services/poller/index.js';
import { Predictor } from '../services/scorer/index.js';
import type { serveSettings } from './settings.js';
import { openEmbedded, openRuntime } from './open-runtime.js';
import type { Opened } from './opened.js';
import { startPruning } from './prune.js';
import { reloader, type ConfigSource } from './reload.js';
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
  const tick = (): void =>
    void runtime
      .tick()
      .then(() => runtime.checkReady())
      .catch((error) => log.warn(messageOf(error)));
  const timer = setInterval(tick, TICK_MS);
  return () => clearInterval(timer);
}

export type ServiceSettings = Omit<Values<typeof serveSettings>, 'data'> & { data?: string };

export interface Service extends Opened {
  app: App;
  /** Those that its parts read. A reload changes them in place. */
  settings: ServiceSettings;
  /** Throws a `UsageError` for delivery settings that it could not run with. */
  check: (next: DeliverySettings) => Promise<unknown>;
  /** Absent unless it listens. */
  url?: string;
  /** Rejects if a part cannot go on. */
  failed: Promise<void>;
  /** Stops the parts in the reverse of the order in which they started. */
  stop(): Promise<void>;
}

/** Starts every part that the settings ask for. */
export async function startService(
  given: ServiceSettings,
  log: Log,
  { listens = true, registry = new Registry() } = {},
): Promise<Service> {
  const settings = { ...given, publicUrl: given.publicUrl ?? urlOf(given.host, given.port) };
  const { demo } = settings;
  const options = {
    registry,
    log,
    clock: demo ? demoClock() : Date.now,
    mode: demo ? 'simulated' : 'live',
  } as const;

  const stops: (() => unknown)[] = [];
  const own = (part: { stop(): Promise<void> }): unknown => stops.push(() => part.stop());
  const stop = async (): Promise<void> => {
    for (const stopPart of stops.splice(0).reverse()) await stopPart();
  };
  try {
    const { runtime, boundaries } = await (demo
      ? openEmbedded(undefined, settings, options)
      : openRuntime(settings, { ...options, threads: true, alone: true }));
    stops.push(() => runtime.close());
    const directory = new CountyDirectory(boundaries.shapes);
    const predictor = new Predictor(settings, log);
    const folder = demo || runtime.kind === 'cluster' ? undefined : settings.data;
    const folderKey = folder && randomBytes(32).toString('base64url');
    const context = { ...options, runtime, boundaries, directory, predictor, settings, folderKey };

    if (demo)
      log.info(
        'SIMULATED DATA: the demo plays a made-up season in memory. It polls, stores and delivers nothing.',
      );
    // In a cluster, the workers deliver alerts and keep the time.
    const delivers = runtime instanceof EmbeddedRuntime && !demo;
    const check = (next: DeliverySettings): Promise<unknown> =>
      delivers ? parseSubscriptions(next, directory, log) : parseWatchAreas(next.watchAreas, directory, log);
    const delivery = delivers ? await Delivery.open(context) : undefined;
    if (delivery) own(delivery);
    else await check(settings);
    if (delivers) stops.push(startTicking(runtime, log));
    else if (runtime instanceof EmbeddedRuntime) own(await playDemo(runtime, options.clock));

    const app = await buildApp(context);
    stops.push(() => closeApp(app));
    const url = listens ? await listen(app, settings.host, settings.port) : undefined;
    if (url !== undefined) {
      // With --port 0, the address for links is known only now.
      settings.publicUrl = given.publicUrl ?? url;
      if (folder && folderKey)
        writeServiceAddress(folder, { url, key: folderKey, version: VERSION, boundaries: boundaries.id });
      if (!demo && writeAccess(context) === 'closed')
        log.warn(`${settings.host} is not loopback and there is no --token, so writes are refused.`);
    }
    // Only now, since work that has piled up would hold up the API's start.
    delivery?.start();
    if (!demo && settings.keepDays > 0) own(startPruning(runtime, settings.keepDays, options));
    const failures: Promise<void>[] = [];
    if (runtime.kind === 'cluster' && settings.poll) {
      const { joinPollers, stopMembers } = await import('./worker.js');
      const member = joinPollers(runtime as ClusterRuntime, settings, options);
      stops.push(() => stopMembers([member]));
      failures.push(member.ended);
    } else if (!demo && settings.poll) {
      own(await startPoller(context));
    }
    return { runtime, boundaries, app, url, settings, check, failed: Promise.race(failures), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** Runs the whole service until it is told to stop. */
export async function serve(
  settings: ServiceSettings,
  log: Log,
  source: ConfigSource<ServiceSettings>,
): Promise<void> {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: 100 });
  const config = reloader(source, settings, log);
  let service: Service | undefined;
  try {
    service = await startService(settings, log, { registry });
    const stopped = stopRequested();
    config.follow(service.settings, service.check);
    log.info(`Listening on ${service.url}  (API docs: ${service.url}/docs)`);
    await Promise.race([stopped, service.failed]);
    log.info('Stopping.');
  } finally {
    await service?.stop();
    await config.stop();
  }
}
