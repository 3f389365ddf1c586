import type { FeedState } from '../../lib/domain/messages/sighting.js';
import { MS_PER_DAY, MS_PER_HOUR, MS_PER_MINUTE, type Clock } from '../../lib/support/time.js';
import type { Feed } from './feed.js';
import type { StoredSource } from './status.js';

export interface Followed {
  feed: Feed;
  status: StoredSource;
}

/** After this long without an answer, what comes next is a backlog. */
const OUTAGE_MS = MS_PER_HOUR;
/** A satellite can be silent for weeks. After this long the others speak without it. */
const PATIENCE_MS = 3 * MS_PER_DAY;
/** A smaller advance of the complete time is not worth a message. */
const STEP_MS = 5 * MS_PER_MINUTE;

/** The scorer stops believing a state that is not renewed. */
const RENEW_MS = 30 * MS_PER_MINUTE;

/** The time up to which every source of detections has delivered. Null without any such source. */
export function completeThrough(all: readonly Followed[]): number | null {
  const heat = all.filter(({ feed }) => feed.heat);
  if (heat.length === 0) return null;
  const times = heat.flatMap(({ status: { parts } }) =>
    parts
      ? Object.values(parts).flatMap(({ wholeAt = 0, behindMs }) => (behindMs > PATIENCE_MS ? [] : [wholeAt]))
      : [0],
  );
  const polar = heat
    .filter(({ feed }) => feed.heat === 'polar')
    .map(({ status: { parts = {} } }) => Object.values(parts).at(0)?.wholeAt ?? 0);
  return Math.min(...times, Math.max(0, ...polar));
}

export interface CatchUpOptions {
  all: readonly Followed[];
  holdMs: number;
  intervalMs: number;
  clock: Clock;
  clockAheadMs: () => number;
  publish: (state: FeedState) => Promise<void>;
  /** Has a source polled now. */
  wake: (feed: Feed) => void;
  onError: (error: unknown) => void;
}

/** Tells the scorer to wait while the sources deliver a backlog, and how far their silence can be believed. */
export class CatchUp {
  private readonly awaited = new Set<Feed>();
  private readonly answeredAt = { any: -Infinity, polar: -Infinity };
  private heldAt = 0;
  private timer: NodeJS.Timeout | undefined;
  private told: FeedState | undefined;
  private toldAt = 0;
  private telling = Promise.resolve();

  constructor(private readonly options: CatchUpOptions) {}

  /** Holds scoring until each source has had an attempt, or the time is up. */
  hold(): Promise<void> {
    const { all, clock, holdMs } = this.options;
    for (const { feed } of all) if (feed.heat ?? feed.isAwaited) this.awaited.add(feed);
    this.heldAt = clock();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.awaited.clear();
      void this.tell();
    }, holdMs);
    return this.tell();
  }

  /** To be awaited before anything from a source is loaded. The first answer after an outage begins a hold. */
  answered(feed: Feed): Promise<void> {
    const { all, clock, intervalMs, wake } = this.options;
    if (!(feed.heat ?? feed.isAwaited)) return Promise.resolve();
    const group = feed.heat === 'polar' ? 'polar' : 'any';
    const now = clock();
    const wasOut = now - this.answeredAt[group] > OUTAGE_MS + intervalMs;
    this.answeredAt.any = this.answeredAt[group] = now;
    if (!wasOut) return this.telling;
    // An outage of all says nothing against any one of them.
    if (all.every(({ status }) => status.error !== undefined || !status.parts))
      for (const { status } of all) for (const part of Object.values(status.parts ?? {})) part.behindMs = 0;
    if (this.awaited.size > 0) return this.telling;
    const held = this.hold();
    for (const other of this.awaited) if (other !== feed) wake(other);
    return held;
  }

  /** A poll that began at `startedAt` has ended. One that failed from before the hold was no attempt at the backlog. */
  polled(feed: Feed, startedAt: number, hasFailed: boolean): Promise<void> {
    if (!hasFailed || startedAt >= this.heldAt) this.awaited.delete(feed);
    if (this.awaited.size === 0) clearTimeout(this.timer);
    return this.tell();
  }

  stop(): Promise<void> {
    clearTimeout(this.timer);
    return this.telling;
  }

  private tell(): Promise<void> {
    const { all, holdMs, clock, clockAheadMs, publish, onError } = this.options;
    const send = async (): Promise<void> => {
      const state: FeedState = {
        hold_until: this.awaited.size > 0 ? Math.round(this.heldAt + holdMs) : null,
        complete_through: completeThrough(all),
        clock_ahead_ms: Math.max(0, clockAheadMs()),
      };
      const { told } = this;
      if (
        told?.hold_until === state.hold_until &&
        Math.abs(clock() - this.toldAt) < RENEW_MS &&
        told.clock_ahead_ms === state.clock_ahead_ms &&
        Math.abs((state.complete_through ?? 0) - (told.complete_through ?? 0)) < STEP_MS
      )
        return;
      await publish(state);
      [this.told, this.toldAt] = [state, clock()];
    };
    return (this.telling = this.telling.then(send).catch(onError));
  }
}
