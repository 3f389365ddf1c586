// Follows the config while a service or a worker runs.
import { existsSync, statSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../lib/support/errors.js';
import type { Log } from '../lib/support/log.js';
import { kebabName } from '../lib/support/settings/resolve.js';
import { Sleeper } from '../lib/support/sleeper.js';
import { deliverySettings, filesOfAreas, type DeliverySettings } from '../services/notifier/index.js';

/** Files are polled, since a watch misses an editor that renames and a mount that swaps its links. */
const POLL_MS = 1000;

export interface ConfigSource<Settings> {
  /** Of the config file, which need not exist. */
  path: string;
  /** The settings as a start would read them now. */
  read(): Settings;
}

function stampOf(path: string): string {
  try {
    const { ino, size, mtimeMs } = statSync(path);
    return `${ino}/${size}/${mtimeMs}`;
  } catch {
    return '';
  }
}

export interface Reloader<Settings> {
  /** Begins to change `settings` in place. `check` throws for those that must not be taken. */
  follow(settings: DeliverySettings, check: (next: Settings) => Promise<unknown>): void;
  stop(): Promise<void>;
}

/**
 * Takes up the delivery settings again on SIGHUP, and when the config or a file that it names has changed. Call it
 * first of all: a SIGHUP during the start would otherwise end the process.
 */
export function reloader<Settings extends DeliverySettings>(
  source: ConfigSource<Settings>,
  atStart: Settings,
  log: Log,
): Reloader<Settings> {
  const sleeper = new Sleeper();
  let [isAsked, isStopping] = [false, false];
  let files = [source.path, ...filesOfAreas(atStart.watchAreas)];
  const stamps = (): string => files.map(stampOf).join();
  let taken = stamps();
  let hadFile = existsSync(source.path);
  const ask = (): void => {
    isAsked = true;
    sleeper.wake();
  };
  process.on('SIGHUP', ask);

  async function reload(...[settings, check]: Parameters<Reloader<Settings>['follow']>): Promise<void> {
    taken = stamps();
    try {
      // At a start, a missing emberline.yaml means no config. Here it would silence every channel.
      if (hadFile && !existsSync(source.path)) throw new Error(`${source.path} is gone.`);
      const next = source.read();
      const named = [source.path, ...filesOfAreas(next.watchAreas)];
      if (named.join() !== files.join()) [files, taken] = [named, named.map(stampOf).join()];
      await check(next);
      hadFile = existsSync(source.path);
      const { channels, watchAreas, units } = next;
      Object.assign(settings, { channels, watchAreas, units });
      log.info('Reloaded the config.');
      const fixed = (Object.keys(next) as (keyof Settings & string)[]).filter(
        (key) => !(key in deliverySettings) && !isDeepStrictEqual(next[key], atStart[key]),
      );
      if (fixed.length > 0) log.warn(`A change of ${fixed.map(kebabName).join(', ')} needs a restart.`);
    } catch (error) {
      log.warn(`The config was not reloaded, and the old one stays in force. ${messageOf(error)}`);
    }
  }

  let running: Promise<void> | undefined;
  return {
    follow(settings, check) {
      const run = async (): Promise<void> => {
        for (let last = taken; !isStopping; await sleeper.sleep(POLL_MS)) {
          const now = stamps();
          // A file that is still changing may be half written.
          const isDue = isAsked || (now !== taken && now === last);
          [last, isAsked] = [now, false];
          if (isDue) await reload(settings, check);
        }
      };
      running = run();
    },
    async stop() {
      isStopping = true;
      sleeper.wake();
      await running;
      process.off('SIGHUP', ask);
    },
  };
}
