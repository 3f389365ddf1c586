import type { Log } from '../../lib/support/log.js';
import { isoOfMs } from '../../lib/support/time.js';
import type { Followed } from './catch-up.js';
import { clockWarning } from './clock-check.js';
import type { Feed } from './feed.js';

/** Logs what changes about the sources, once each. */
export class Reporter {
  private readonly failing = new Set<Feed>();
  /** The end of each source's newest lost stretch that has been named. */
  private readonly lostThrough = new Map<Feed, number>();
  private readonly behindPruning = new Set<Feed>();
  private isClockWrong = false;

  constructor(
    private readonly log: Log,
    private readonly all: readonly Followed[],
  ) {}

  polled(followed: Followed): void {
    this.tellOfClock(followed.status.clockAheadMs ?? 0);
    this.tellOfError(followed);
    if (followed.status.error !== undefined) return;
    this.tellOfLoss(followed);
    this.tellOfPruning(followed);
  }

  private tellOfPruning({
    feed,
    status: { behindPruning, attemptedAt = 0, clockAheadMs = 0 },
  }: Followed): void {
    const isNew = behindPruning && behindPruning.at >= attemptedAt - Math.max(0, clockAheadMs);
    if (!isNew || this.behindPruning.has(feed)) return;
    this.behindPruning.add(feed);
    this.log.warn(
      `Source ${feed.name} sent rows from before the last pruning, which form no fires: ${behindPruning.rows.toLocaleString('en-US')}.`,
    );
  }

  private tellOfClock(aheadMs: number): void {
    if (this.isClockWrong === (aheadMs !== 0)) return;
    this.isClockWrong = aheadMs !== 0;
    if (this.isClockWrong) this.log.warn(clockWarning(aheadMs));
    else this.log.info("This machine's clock agrees with the sources again.");
  }

  private tellOfError({ feed, status: { error } }: Followed): void {
    const { log, failing } = this;
    if (error === undefined) {
      if (failing.delete(feed)) log.info(`Source ${feed.name} answers again.`);
    } else if (!failing.has(feed)) {
      const named = error.startsWith(feed.name) ? error : `${feed.name}: ${error}`;
      log.warn(`Source ${named.replace(/\.$/, '')}. Trying again.`);
      failing.add(feed);
      if (!feed.heat || this.all.some((other) => other.feed.heat && !failing.has(other.feed))) return;
      log.warn(
        'No feed can be reached, so no new detections arrive. Emberline keeps serving what it has, and keeps trying.\n' +
          'To see it work on a simulated season: npm start -- --demo  (once installed: emberline serve --demo)',
      );
    }
  }

  private tellOfLoss({ feed, status: { parts = {} } }: Followed): void {
    const lost = Object.values(parts).flatMap(({ missing }) => missing.filter(({ retrying }) => !retrying));
    for (const { span } of lost) {
      const namedThrough = this.lostThrough.get(feed) ?? 0;
      this.lostThrough.set(feed, Math.max(namedThrough, span[1]));
      if (span[0] <= namedThrough) continue;
      const [from, to] = span.map((ms) => isoOfMs(ms).slice(0, 10));
      this.log.warn(
        `Source ${feed.name} no longer offers ${from} to ${to}. Totals of those days are short until you backfill them.`,
      );
    }
  }
}
