import { setTimeout as sleep } from 'node:timers/promises';
import { EmberlineError, UnavailableError, messageOf } from '../../support/errors.js';
import type { Log } from '../../support/log.js';

/** A server is away, or another worker took over. Trying again later may work. */
export class OutageError extends UnavailableError {}

export class DeadlineError extends Error {}

export async function withDeadline<Result>(work: Promise<Result>, ms: number): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const deadline = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new DeadlineError(`no answer in ${ms / 1000} s`)), ms);
  });
  return Promise.race([work, deadline]).finally(() => clearTimeout(timer));
}

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 2000;

/** Paces the attempts of one loop, and logs an outage once and not at every attempt. */
export class Retrier {
  /** What is wrong, until an attempt succeeds. */
  problem: string | undefined;
  private failures = 0;

  constructor(
    private readonly who: string,
    private readonly log: Log,
    /** This many failures in a row are normal, and not worth a warning. */
    private readonly quietFailures = 0,
  ) {}

  /** Returns how long to pause. Throws an error that no waiting would mend. */
  failed(error: unknown): number {
    if (error instanceof EmberlineError && !(error instanceof OutageError)) throw error;
    const problem = messageOf(error);
    const detail = error instanceof Error && !(error instanceof OutageError) ? error.stack : problem;
    if (this.failures >= this.quietFailures && problem !== this.problem) {
      this.log.warn(`${this.who} will try again. ${detail}`);
      this.problem = problem;
    }
    return Math.min(FIRST_PAUSE_MS * 2 ** this.failures++, LONGEST_PAUSE_MS);
  }

  succeeded(): void {
    if (this.problem !== undefined) this.log.info(`${this.who} is working again.`);
    this.problem = undefined;
    this.failures = 0;
  }

  /** Repeats `attempt` through outages, for as long as `goOn` holds. */
  async retry<Result>(attempt: () => Promise<Result>, goOn: () => boolean): Promise<Result> {
    for (;;) {
      try {
        const result = await attempt();
        this.succeeded();
        return result;
      } catch (error) {
        if (!(error instanceof OutageError && goOn())) throw error;
        await sleep(this.failed(error));
      }
    }
  }
}
