import { MS_PER_DAY, MS_PER_HOUR, MS_PER_MINUTE } from '../../lib/support/time.js';
import { SEND_TIMEOUT_MS } from './channels/channel.js';
import { threadOf } from './notice.js';
import type { QueuedNotice } from './outbox.js';

export const TIMING = {
  sendTimeoutMs: SEND_TIMEOUT_MS,
  firstRetryMs: 1000,
  /** Short, because a fire alert loses its worth by the hour. */
  longestRetryMs: MS_PER_MINUTE,
  longestRetryAfterMs: MS_PER_HOUR,
  /** An alert that has waited this long is no longer news. This also bounds a dead channel's queue. */
  expiryMs: 7 * MS_PER_DAY,
  /** How often the desk asks what has changed. An alert wakes it at once. */
  rereadMs: 2000,
  /** How often a courier reads its outbox unasked: for what has expired, or another process has queued. */
  recountMs: MS_PER_MINUTE,
  /** How often a large fire that is running near a place is measured, changed or not. */
  lookMs: 30_000,
  /** How long a summary of fires that were already burning waits for more of them. */
  gatherMs: 10_000,
  /** How long after an opening alert its message to people may wait for the wind. */
  weatherWaitMs: 6000,
  /** How long a stop waits for an answer, which spares the receiver a repeat. */
  stopGraceMs: 2000,
};

export type Timing = typeof TIMING;

/** Attempts in a row that one alert gets before the others have a turn. */
export const TURN_ATTEMPTS = 3;

/** How one alert has fared since the service started. */
export interface Trouble {
  failures: number;
  refusals: number;
  /** The channel's count of delivered alerts when it first refused this one. */
  deliveredAtRefusal?: number;
}

/** Doubles with each failure in a row. Jitter keeps many senders from returning together. */
export function backoffMs(failures: number, timing: Timing): number {
  const ceiling = Math.min(timing.firstRetryMs * 2 ** (failures - 1), timing.longestRetryMs);
  return ceiling * (1 - Math.random() / 4);
}

/** A receiver that turns the sender away is left alone for this many times longer than one that is down. */
const REBUFF_FACTOR = 60;

/** Grows fourfold with each rebuff since the last delivery: a short throttle costs seconds, a spent quota few requests. */
export const rebuffMs = (rebuffs: number, timing: Timing): number =>
  Math.min(timing.firstRetryMs * 4 ** (rebuffs - 1), timing.longestRetryMs * REBUFF_FACTOR);

/**
 * The oldest alert among those that have had the fewest turns, so that one which the receiver chokes on cannot
 * hold up other fires. A fire's own alerts keep their order, unless the receiver keeps refusing one.
 */
export function nextToSend(
  waiting: readonly QueuedNotice[],
  troubles: ReadonlyMap<string, Trouble>,
): QueuedNotice | undefined {
  const heldFires = new Set<string>();
  let best: { notice: QueuedNotice; turns: number } | undefined;
  for (const notice of waiting) {
    const fire = threadOf(notice);
    if (heldFires.has(fire)) continue;
    const { failures = 0, refusals = 0 } = troubles.get(notice.key) ?? {};
    const turns = Math.floor(failures / TURN_ATTEMPTS);
    if (turns === 0) return notice;
    if (!best || turns < best.turns) best = { notice, turns };
    if (refusals < TURN_ATTEMPTS) heldFires.add(fire);
  }
  return best?.notice;
}
