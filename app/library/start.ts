import { Registry } from 'prom-client';
import { CountyDirectory } from '../../lib/domain/counties/directory.js';
import { usesCluster } from '../../lib/runtime/cluster/settings.js';
import { UsageError, messageOf } from '../../lib/support/errors.js';
import type { Log } from '../../lib/support/log.js';
import type { Values } from '../../lib/support/settings/setting.js';
import type { App } from '../../services/api/index.js';
import { openAsGuest, openRuntime } from '../open-runtime.js';
import type { Opened } from '../opened.js';
import type { librarySettings } from '../settings.js';
import type { Wishes } from './options.js';

export interface Started extends Opened {
  url?: string;
  /** Whether rows may also come from a feed or a request. */
  isLive: boolean;
  app(): Promise<App>;
  stop(): Promise<void>;
}

type Settings = Values<typeof librarySettings>;

async function startLive(settings: Settings, log: Log, listens: boolean): Promise<Started> {
  const { startService } = await import('../service.js');
  const service = await startService(settings, log, { listens });
  service.failed.catch((error) => log.warn(messageOf(error)));
  return { ...service, isLive: true, app: async () => service.app };
}

/** Starts no more than the settings need: a whole service only to poll, deliver or listen. */
export async function start(
  given: Settings,
  log: Log,
  { readOnly, listens = false }: Wishes,
): Promise<Started> {
  // The rate limit guards a port, and a program's own calls pass through none.
  const settings = listens ? given : { ...given, maxRequestsPerMinute: Number.MAX_SAFE_INTEGER };
  const { data, poll, demo, channels, threads } = settings;
  const isLive = listens || poll || demo || channels !== undefined;
  if (readOnly && (isLive || data === undefined || usesCluster(settings)))
    throw new UsageError(
      'readOnly needs a data folder, and goes with none of port, poll, demo and channels.',
    );
  if (isLive) return startLive(settings, log, listens);

  const opened = await (readOnly
    ? openAsGuest(data!, log, settings.counties)
    : openRuntime(settings, { log, threads: threads > 1 }));
  async function build(): Promise<App> {
    const [{ buildApp }, { Predictor }] = await Promise.all([
      import('../../services/api/index.js'),
      import('../../services/scorer/index.js'),
    ]);
    return buildApp({
      ...opened,
      directory: new CountyDirectory(opened.boundaries.shapes),
      predictor: new Predictor(settings, log),
      settings: { ...settings, publicUrl: settings.publicUrl ?? '' },
      mode: 'live',
      clock: Date.now,
      registry: new Registry(),
      log,
    });
  }
  let app: Promise<App> | undefined;
  return {
    ...opened,
    isLive,
    app: () => (app ??= build()),
    async stop() {
      await app?.then(
        (built) => built.close(),
        () => undefined,
      );
      await opened.runtime.close();
    },
  };
}
