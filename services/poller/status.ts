import { Gauge, type Registry } from 'prom-client';
import type { Detections } from '../../lib/domain/detections/batch.js';
import { SATELLITES } from '../../lib/domain/detections/codes.js';
import { jsonTable, type StateReader } from '../../lib/runtime/store/table.js';
import { MS_PER_HOUR, MS_PER_MINUTE, isoOfMs, type Clock } from '../../lib/support/time.js';
import type { Coverage } from './coverage.js';

/** Times are milliseconds since 1970. */
export interface StoredSource {
  title: string;
  kind?: Source['kind'];
  attemptedAt?: number;
  succeededAt?: number;
  /** When any request last brought what it asked for, even if others of that poll failed. */
  deliveredAt?: number;
  /** Why the last poll failed, if it did. */
  error?: string;
  /** The acquisition time of each satellite's newest row. */
  newest: Record<string, number>;
  /** For a source of anything but detections: the time of its newest data. */
  dataAt?: number;
  /** For a source of detections: what each of its regions has delivered. */
  parts?: Record<string, Coverage>;
  /** For a source of many small files: the latest of those that are in. */
  loaded?: string[];
  /** How fast this machine's clock was found to be, at the last attempt. */
  clockAheadMs?: number;
  /** Its last reply with rows from before the last pruning. */
  behindPruning?: { rows: number; at: number };
}

export const sources = jsonTable<StoredSource>('source', 1);

export function noteNewest({ newest }: StoredSource, batch: Detections): void {
  for (let row = 0; row < batch.length; row++) {
    const satellite = SATELLITES[batch.satellite[row]];
    newest[satellite] = Math.max(newest[satellite] ?? 0, batch.minute[row] * MS_PER_MINUTE);
  }
}

/** Notes a good reply, with its rows if it had new ones. */
export function noteDelivery(
  { status, latestClock }: { status: StoredSource; latestClock: Clock },
  batch?: Detections,
): void {
  status.deliveredAt = latestClock();
  if (batch) noteNewest(status, batch);
}

export interface Source {
  name: string;
  title: string;
  kind: 'detections' | 'other';
  status: 'waiting' | 'ok' | 'failing';
  error: string | null;
  last_attempt_at: string | null;
  last_success_at: string | null;
  newest_detection_at: string | null;
  /** Of the newest row. A source can answer well while its satellite is silent. */
  age_seconds: number | null;
  satellites: { name: string; newest_detection_at: string; age_seconds: number }[];
  /** What it has not delivered in the last 30 days. `retrying` is false once it no longer offers that. */
  missing: { part: string; from: string; to: string; retrying: boolean }[];
  /** Its last reply with rows from before the last pruning, which form no fires. */
  behind_pruning: { rows: number; at: string } | null;
}

function aheadMsOf(stored: readonly (readonly [string, StoredSource])[], now: number): number {
  const [latest] = stored
    .map(([, status]) => status)
    .filter(({ attemptedAt = 0 }) => Math.abs(now - attemptedAt) < MS_PER_HOUR)
    .sort((a, b) => b.attemptedAt! - a.attemptedAt!);
  return latest?.clockAheadMs ?? 0;
}

/** How far the clock is ahead of the sources' servers, as the poller has found within the last hour. */
export async function clockAheadSeconds(state: StateReader, now: number): Promise<number> {
  return Math.round(aheadMsOf(await state.scan(sources), now) / 1000);
}

export async function listSources(state: StateReader, now: number): Promise<Source[]> {
  const stored = await state.scan(sources);
  const trueNow = now - Math.max(0, aheadMsOf(stored, now));
  const iso = (ms: number | undefined): string | null => (ms === undefined ? null : isoOfMs(ms));
  const ageOf = (ms: number): number => Math.max(0, Math.round((trueNow - ms) / 1000));
  return stored.map(
    ([name, { title, kind, attemptedAt, succeededAt, error, newest, dataAt, parts = {}, behindPruning }]) => {
      const satellites = Object.entries(newest)
        .sort(([, a], [, b]) => b - a)
        .map(([name, ms]) => ({ name, newest_detection_at: isoOfMs(ms), age_seconds: ageOf(ms) }));
      return {
        name,
        title,
        kind: kind ?? 'detections',
        status: error !== undefined ? 'failing' : succeededAt === undefined ? 'waiting' : 'ok',
        error: error ?? null,
        last_attempt_at: iso(attemptedAt),
        last_success_at: iso(succeededAt),
        newest_detection_at: satellites.at(0)?.newest_detection_at ?? null,
        age_seconds: satellites.at(0)?.age_seconds ?? (dataAt === undefined ? null : ageOf(dataAt)),
        satellites,
        missing: Object.entries(parts).flatMap(([part, { missing }]) =>
          missing.map(({ span: [from, to], retrying }) => ({
            part,
            from: isoOfMs(from),
            to: isoOfMs(to),
            retrying,
          })),
        ),
        behind_pruning: behindPruning ? { rows: behindPruning.rows, at: isoOfMs(behindPruning.at) } : null,
      };
    },
  );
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
  gauge('emberline_source_age_seconds', "Age of a source's newest detection", (source) =>
    source.kind === 'detections' ? source.age_seconds : null,
  );
  gauge(
    'emberline_source_last_success_timestamp_seconds',
    'When a source last answered well, or 0',
    (source) => (source.last_success_at === null ? 0 : Date.parse(source.last_success_at) / 1000),
  );
  new Gauge({
    name: 'emberline_clock_ahead_seconds',
    help: "How far this machine's clock is ahead of the sources' servers, or 0 within 10 minutes",
    registers: [registry],
    async collect() {
      this.set(await clockAheadSeconds(state, clock()).catch(() => 0));
    },
  });
}
