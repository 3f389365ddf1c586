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

/** A sleep that can be cut short. A ring while nobody sleeps cuts the next one short. */
export class Bell {
  private hasRung = false;
  private wake: (() => void) | undefined;

  ring(): void {
    this.hasRung = true;
    this.wake?.();
  }

  async sleep(ms: number): Promise<void> {
    if (!this.hasRung) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => (timer = setTimeout((this.wake = resolve), ms)));
      clearTimeout(timer);
    }
    this.hasRung = false;
  }
}

/** Paces the attempts of one loop, and logs an outage once and not at every attempt. */
export class Patience {
  /** What is wrong, until an attempt succeeds. */
  trouble: string | undefined;
  private failures = 0;

  constructor(
    private readonly who: string,
    private readonly log: Log,
    /** This many failures in a row are normal, and not worth a warning. */
    private readonly excused = 0,
  ) {}

  /** Returns how long to pause. Throws an error that no waiting would mend. */
  failed(error: unknown): number {
    if (error instanceof EmberlineError && !(error instanceof OutageError)) throw error;
    const trouble = messageOf(error);
    const detail = error instanceof Error && !(error instanceof OutageError) ? error.stack : trouble;
    if (this.failures >= this.excused && trouble !== this.trouble) {
      this.log.warn(`${this.who} will try again. ${detail}`);
      this.trouble = trouble;
    }
    return Math.min(FIRST_PAUSE_MS * 2 ** this.failures++, LONGEST_PAUSE_MS);
  }

  succeeded(): void {
    if (this.trouble !== undefined) this.log.info(`${this.who} is working again.`);
    this.trouble = undefined;
    this.failures = 0;
  }

  /** Repeats `attempt` through outages, for as long as `goOn` holds. */
  async insist<Result>(attempt: () => Promise<Result>, goOn: () => boolean): Promise<Result> {
    for (;;) {
      try {
        const result = await attempt();
        this.succeeded();
        return result;
      } catch (error) {
        if (!(error instanceof OutageError && goOn())) throw error;
        await new Bell().sleep(this.failed(error));
      }
    }
  }
}
