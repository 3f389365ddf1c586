import { Gauge, type Registry } from 'prom-client';
import type { Detections } from '../../lib/domain/detections/batch.js';
import { SATELLITES } from '../../lib/domain/detections/codes.js';
import { jsonTable, type StateReader } from '../../lib/runtime/store/table.js';
import { MS_PER_MINUTE, isoOfMs, type Clock } from '../../lib/support/time.js';

/** Times are milliseconds since 1970. */
export interface StoredSource {
  title: string;
  attemptedAt?: number;
  succeededAt?: number;
  /** Why the last poll failed, if it did. */
  error?: string;
  /** The acquisition time of each satellite's newest row. */
  newest: Record<string, number>;
}

export const sources = jsonTable<StoredSource>('source', 1);

export function noteNewest({ newest }: StoredSource, batch: Detections): void {
  for (let row = 0; row < batch.length; row++) {
    const satellite = SATELLITES[batch.satellite[row]];
    newest[satellite] = Math.max(newest[satellite] ?? 0, batch.minute[row] * MS_PER_MINUTE);
  }
}

export interface Source {
  name: string;
  title: string;
  status: 'waiting' | 'ok' | 'failing';
  error: string | null;
  last_attempt_at: string | null;
  last_success_at: string | null;
  newest_detection_at: string | null;
  /** Of the newest row. A source can answer well while its satellite is silent. */
  age_seconds: number | null;
  satellites: { name: string; newest_detection_at: string; age_seconds: number }[];
}

export async function listSources(state: StateReader, now: number): Promise<Source[]> {
  const iso = (ms: number | undefined): string | null => (ms === undefined ? null : isoOfMs(ms));
  return (await state.scan(sources)).map(([name, { title, attemptedAt, succeededAt, error, newest }]) => {
    const satellites = Object.entries(newest)
      .sort(([, a], [, b]) => b - a)
      .map(([name, ms]) => ({
        name,
        newest_detection_at: isoOfMs(ms),
        age_seconds: Math.max(0, Math.round((now - ms) / 1000)),
      }));
    return {
      name,
      title,
      status: error !== undefined ? 'failing' : succeededAt === undefined ? 'waiting' : 'ok',
      error: error ?? null,
      last_attempt_at: iso(attemptedAt),
      last_success_at: iso(succeededAt),
      newest_detection_at: satellites.at(0)?.newest_detection_at ?? null,
      age_seconds: satellites.at(0)?.age_seconds ?? null,
      satellites,
    };
  });
}

/** Read from the store at each scrape, so that they keep rising when a poller has died. */
export function registerSourceMetrics(registry: Registry, state: StateReader, clock: Clock): void {
  const gauge = (name: string, help: string, valueOf: (source: Source) => number | null): void => {
    new Gauge({
      name,
      help,
      labelNames: ['source'],
      registers: [registry],
      async collect() {
        // The other metrics matter most just when the store is away.
        const all = await listSources(state, clock()).catch(() => []);
        this.reset();
        for (const source of all) {
          const value = valueOf(source);
          if (value !== null) this.set({ source: source.name }, value);
        }
      },
    });
  };
  gauge('emberline_source_age_seconds', "Age of a source's newest detection", (source) => source.age_seconds);
  gauge(
    'emberline_source_last_success_timestamp_seconds',
    'When a source last answered well, or 0',
    (source) => (source.last_success_at === null ? 0 : Date.parse(source.last_success_at) / 1000),
  );
}
