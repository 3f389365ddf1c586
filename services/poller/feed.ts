import type { Runtime } from '../../lib/runtime/runtime.js';
import { messageOf } from '../../lib/support/errors.js';
import { reasonOf, type HttpOptions, type HttpReply } from '../../lib/support/http.js';
import type { Log } from '../../lib/support/log.js';
import type { Clock } from '../../lib/support/time.js';
import type { StoredSource } from './status.js';

export interface PollContext {
  runtime: Pick<Runtime, 'state' | 'submit' | 'publish' | 'update'>;
  /** Set back by as much as the servers show this machine's clock to be fast. */
  clock: Clock;
  /** The latest time that can have come: this machine's own, or the servers' if that is later. */
  latestClock: Clock;
  log: Log;
  signal: AbortSignal;
  /** Stored after each poll, with whatever the feed has noted in it. */
  status: StoredSource;
  /** Within `--poll-timeout-seconds`, and following redirects. Any status is a reply. */
  get(url: string, options?: Pick<HttpOptions, 'headers' | 'maxBytes'>): Promise<HttpReply>;
}

/** One source. The poller gives it a loop, waits between failures, a status and metrics. */
export interface Feed {
  /** Stable, since it labels metrics. */
  name: string;
  title: string;
  /** Set if it gives detections. Without a `polar` source, which sees small fires, no silence is real. */
  heat?: 'polar' | 'other';
  /** Scoring waits for its first attempt, as it does for every source of detections. */
  isAwaited?: boolean;
  /** Default: `--poll-seconds`. */
  intervalSeconds?: number;
  /** A new alert starts a poll at once. */
  followsAlerts?: boolean;
  /** Throws what went wrong, once it has loaded all that it could. */
  poll(context: PollContext): Promise<void>;
}

export class FeedError extends Error {
  constructor(
    message: string,
    /** How long the server wants to be left alone. */
    readonly waitMs = 0,
  ) {
    super(message);
  }
}

/** A reply that is not what was asked for, in the server's own words. */
export function refusal({ status, body, retryAfterMs }: HttpReply, lack = ''): FeedError {
  const reason = reasonOf(body);
  return new FeedError(
    `status ${status}${lack && ` without ${lack}`}${reason && `: ${reason}`}`,
    retryAfterMs,
  );
}

/** Lets one request's failure keep no other's data out, unless the server asks to be left alone. */
export class Attempts {
  private failure: FeedError | undefined;

  /** After `failuresLeft` failures, nothing more is begun. */
  constructor(
    private readonly signal: AbortSignal,
    private failuresLeft = Infinity,
  ) {}

  /** Undefined if `work` failed, or was not begun. `label` names it in the error, and holds no secret. */
  async run<Result>(label: string, work: () => Promise<Result>): Promise<Result | undefined> {
    if (this.signal.aborted || this.failure?.waitMs || this.failuresLeft <= 0) return undefined;
    try {
      return await work();
    } catch (error) {
      this.failuresLeft--;
      const waitMs = error instanceof FeedError ? error.waitMs : 0;
      if (!this.failure || waitMs > 0) this.failure = new FeedError(`${label}: ${messageOf(error)}`, waitMs);
      return undefined;
    }
  }

  /** Throws the first failure, if there was one. */
  conclude(): void {
    if (this.failure) throw this.failure;
  }
}
