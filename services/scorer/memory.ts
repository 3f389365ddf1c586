// What the scorer knows of the feeds, and which stories are open.
import type { FeedState } from '../../lib/domain/messages/sighting.js';
import { QUIET_MS } from '../../lib/domain/wildfires/thresholds.js';
import { jsonTable, type StateReader } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { MS_PER_HOUR, MS_PER_MINUTE } from '../../lib/support/time.js';

export interface Memory {
  /** The newest detection of any fire. */
  newestAt: number;
  /** The newest listing of any incident. */
  listedAt: number;
  feeds?: FeedState & { receivedAt: number };
  /** The wildfires that have changed during a hold. */
  held?: string[];
  /** The told wildfires of which time alone can bring news, in order of opening. */
  open: string[];
  /** When those were last gone through. */
  reviewedAt: number;
  alertedAt: number;
  /** How many batches have changed a live wildfire. */
  batches?: number;
}

const memories = jsonTable<Memory>('scorer', 1);
const KEY = 'memory';

export async function recall(state: StateReader): Promise<Memory> {
  return (
    (await state.get(memories, KEY)) ?? { newestAt: 0, listedAt: 0, open: [], reviewedAt: 0, alertedAt: 0 }
  );
}

export const remember = (state: State, memory: Memory): void => state.put(memories, KEY, memory);

/** The poller renews its word every half hour. */
const FEED_STATE_MS = 6 * MS_PER_HOUR;

/** Silence means something only if other fires have been seen well into it. Otherwise the feeds may be down. */
const WITNESSED_MS = 24 * MS_PER_HOUR;

export interface Moment {
  /** Put right, if the machine's clock is known to be fast. */
  now: number;
  isHeld: boolean;
  /** Whether a fire that was last seen then has really gone quiet. */
  isSilent: (lastSeenAt: number) => boolean;
}

export function momentOf(memory: Memory, clock: number): Moment {
  const { feeds: last, newestAt } = memory;
  const feeds = last && Math.abs(clock - last.receivedAt) <= FEED_STATE_MS ? last : undefined;
  const corrected = clock - (feeds?.clock_ahead_ms ?? 0);
  // Times are given to the second, and a change must not pass for what was known when the last alert was raised.
  const free = (Math.floor(memory.alertedAt / 1000) + 1) * 1000;
  const now = free - corrected < MS_PER_MINUTE ? Math.max(corrected, free) : corrected;
  // A poller that is down says nothing, so its last word stands until later rows come by another way.
  const isPolled = last && newestAt <= last.receivedAt + FEED_STATE_MS;
  const knownUntil = isPolled ? Math.min(now, last.complete_through ?? 0) : now;
  return {
    now,
    isHeld: clock < (feeds?.hold_until ?? 0),
    isSilent: (lastSeenAt) =>
      knownUntil - lastSeenAt >= QUIET_MS && memory.newestAt - lastSeenAt >= WITNESSED_MS,
  };
}
