import { useCallback, useEffect, useState } from 'preact/hooks';
import { withQuery, type Alert } from './api.js';

/** Alerts come in bursts, after each poll. */
const SETTLE_MS = 1000;

export interface Live {
  /** Rises whenever what is shown should be read again. */
  revision: number;
  refresh: () => void;
  /** The newest alert to arrive while the page was open. */
  arrived?: Alert;
}

/**
 * Follows the alert stream. Totals change without an alert, so it also refreshes every `everyMs`.
 * A story with an embed can have more readers than the service has streams, so an embed does only that.
 */
export function useLive(everyMs: number, isEmbedded: boolean): Live {
  const [revision, setRevision] = useState(0);
  const [arrived, setArrived] = useState<Alert>();
  const refresh = useCallback(() => setRevision((old) => old + 1), []);

  useEffect(() => {
    const timer = setInterval(() => document.hidden || refresh(), everyMs);
    return () => clearInterval(timer);
  }, [everyMs, refresh]);

  useEffect(() => {
    if (isEmbedded) return;
    let stream: EventSource | undefined;
    let [after, settling, reopening]: (number | undefined)[] = [];
    function close(): void {
      clearTimeout(reopening);
      stream?.close();
    }
    // A browser has six connections for a host, so hidden tabs must give theirs back.
    function follow(): void {
      close();
      if (document.hidden) return;
      stream = new EventSource(withQuery('v1/alerts/stream', { after }));
      stream.onmessage = ({ data }: MessageEvent<string>) => {
        const alert = JSON.parse(data) as Alert;
        after = alert.sequence;
        if (alert.kind === 'large-fire' || alert.kind === 'corrected') setArrived(alert);
        settling ??= setTimeout(() => {
          settling = undefined;
          refresh();
        }, SETTLE_MS);
      };
      stream.onerror = () => {
        refresh();
        // The browser retries a lost connection by itself, but not a refusal, such as a proxy's during a restart.
        if (stream?.readyState === EventSource.CLOSED) reopening = setTimeout(follow, 10_000);
      };
    }
    function onVisibility(): void {
      follow();
      if (!document.hidden) refresh();
    }
    follow();
    document.addEventListener('visibilitychange', onVisibility);
    return () => {
      close();
      clearTimeout(settling);
      document.removeEventListener('visibilitychange', onVisibility);
    };
  }, [refresh]);

  return { revision, refresh, arrived };
}
