import type { Runtime } from '../../lib/runtime/runtime.js';
import { alertsAfter, type LoggedAlert } from '../notifier/index.js';

/** Proxies close a connection that stays silent for a minute or so. */
const HEARTBEAT_MS = 15_000;
const CHUNK = 100;

/**
 * The alerts after a sequence number, as they come, with an empty chunk now and then. It reads the log only as
 * fast as its chunks are taken, so a slow reader takes no memory and misses nothing.
 */
export async function* followAlerts(
  runtime: Runtime,
  after: number,
  signal: AbortSignal,
): AsyncGenerator<LoggedAlert[]> {
  let wake = (): void => undefined;
  const nudge = (): void => wake();
  const unsubscribe = runtime.onAlerts(nudge);
  const heartbeat = setInterval(nudge, HEARTBEAT_MS);
  signal.addEventListener('abort', nudge);
  try {
    while (!signal.aborted) {
      const woken = new Promise<void>((resolve) => (wake = resolve));
      const alerts = await alertsAfter(runtime.state, after, CHUNK);
      after = alerts.at(-1)?.sequence ?? after;
      yield alerts;
      if (alerts.length < CHUNK) await woken;
    }
  } finally {
    signal.removeEventListener('abort', nudge);
    clearInterval(heartbeat);
    unsubscribe();
  }
}
