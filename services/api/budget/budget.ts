import { Gauge, type Registry } from 'prom-client';
import { Pool, type Share } from '../../../lib/support/pool.js';
import { HttpError } from '../errors.js';

/** Sixteenths of the budget. Each kind has its own, so that no flood of one kind holds up another. */
const LANES = { 'small-read': 2, 'large-read': 6, 'small-write': 1, 'large-write': 7 };
/** Bodies of the largest size that may lie in TMPDIR at once. */
const SPOOLED_BODIES = 4;
const MAX_WAITING = 256;
const MAX_WAIT_MS = 300_000;

export type Lane = keyof typeof LANES | 'disk';

/** What all requests together may hold: memory, and room on disk for their bodies. In bytes. */
export class Budget {
  private readonly pools: Record<Lane, Pool>;

  constructor(memoryBytes: number, maxBodyBytes: number, registry: Registry) {
    const lanes = Object.entries(LANES).map(([lane, part]) => [
      lane,
      new Pool(Math.floor((memoryBytes * part) / 16)),
    ]);
    const pools = Object.fromEntries([...lanes, ['disk', new Pool(SPOOLED_BODIES * maxBodyBytes)]]) as Record<
      Lane,
      Pool
    >;
    this.pools = pools;
    const gauge = (name: string, help: string, valueOf: (pool: Pool) => number): Gauge =>
      new Gauge({
        name,
        help,
        labelNames: ['lane'],
        registers: [registry],
        collect() {
          for (const [lane, pool] of Object.entries(pools)) this.set({ lane }, valueOf(pool));
        },
      });
    gauge('emberline_request_budget_bytes', 'What requests under way have been lent', ({ used }) => used);
    gauge(
      'emberline_requests_waiting',
      'Requests that wait for their part of the budget',
      ({ waiting }) => waiting,
    );
  }

  /** Waits for its turn. Gives up when the client does, and refuses if the queue is too long. */
  async take(lane: Lane, bytes: number, signal: AbortSignal): Promise<Share> {
    signal.throwIfAborted();
    const busy = (): HttpError =>
      new HttpError(
        503,
        'busy',
        'The service has too many requests like this one (--request-memory-mb). Try again shortly.',
      );
    const pool = this.pools[lane];
    if (pool.waiting >= MAX_WAITING) throw busy();
    const wait = new AbortController();
    const timer = setTimeout(() => wait.abort(busy()), MAX_WAIT_MS);
    const leave = (): void => wait.abort(signal.reason);
    signal.addEventListener('abort', leave);
    try {
      return await pool.take(Math.ceil(bytes), wait.signal);
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', leave);
    }
  }
}
