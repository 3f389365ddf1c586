import type { HttpReply } from '../../lib/support/http.js';
import { MS_PER_HOUR, MS_PER_MINUTE } from '../../lib/support/time.js';
import type { StoredSource } from './status.js';

/** A smaller error changes no alert. */
const TOLERANCE_MS = 10 * MS_PER_MINUTE;
/** Replies are compared only if this machine's clock cannot have been set between them. */
const RECENT_MS = 15 * MS_PER_MINUTE;

interface Reading {
  /** By this machine's clock, and by the server's. */
  at: number;
  serverAt: number;
}

/** Compares this machine's clock with the Date headers of the sources. */
export class ClockCheck {
  private readonly readings = new Map<StoredSource, Reading>();
  private agreedMs = 0;

  /** `sentAt` and `at` are when the request began and ended. */
  note(source: StoredSource, { headers }: HttpReply, sentAt: number, at: number): void {
    // A cache repeats the Date that it was given, and says how long ago that was.
    const serverAt = Date.parse(headers.date ?? '') + 1000 * (Number(headers.age) || 0);
    if (Number.isNaN(serverAt)) return;
    for (const [other, reading] of this.readings)
      if (Math.abs(reading.at - at) > RECENT_MS) this.readings.delete(other);
    this.readings.set(source, { at: Math.min(Math.max(serverAt, sentAt), at), serverAt });
  }

  /** Negative for a slow clock. It is 0 unless every server that can be believed disagrees with it. */
  get aheadMs(): number {
    const offsets: number[] = [];
    let trust = 0;
    for (const [{ newest }, { at, serverAt }] of this.readings) {
      const newestAt = Math.max(...Object.values(newest));
      // A server that has rows from after its own date has the wrong date.
      const isRefuted = newestAt > serverAt + MS_PER_HOUR;
      if (!isRefuted) offsets.push(at - serverAt);
      if (newestAt > 0) trust += isRefuted ? -1 : 1;
    }
    const [least = 0] = trust < 0 ? [] : offsets.sort((a, b) => Math.abs(a) - Math.abs(b));
    if (Math.abs(least) < TOLERANCE_MS) this.agreedMs = 0;
    else if (Math.abs(least - this.agreedMs) > MS_PER_MINUTE) this.agreedMs = least;
    return this.agreedMs;
  }
}

export function clockWarning(aheadMs: number): string {
  const hours = (Math.abs(aheadMs) / MS_PER_HOUR).toFixed(1);
  return aheadMs > 0
    ? `This machine's clock is ${hours} hours fast, by the sources' servers. Polls and alerts go by their time until you set it.`
    : `This machine's clock is ${hours} hours slow, by the sources' servers. New detections can be late until you set it.`;
}
