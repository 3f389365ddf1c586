import { EventEmitter, once } from 'node:events';

/** Time that stands still while anything works, and then leaps. */
export class SimulatedClock {
  private readonly sleepers = new Map<() => void, number>();
  private readonly events = new EventEmitter();

  constructor(private ms: number) {}

  readonly now = (): number => this.ms;

  readonly pause = (ms: number, signal: AbortSignal): Promise<void> =>
    new Promise((resolve) => {
      const wake = (): void => {
        signal.removeEventListener('abort', wake);
        this.sleepers.delete(wake);
        resolve();
      };
      if (signal.aborted) return resolve();
      signal.addEventListener('abort', wake);
      this.sleepers.set(wake, this.ms + ms);
      this.events.emit('paused');
    });

  /** Resolves once `count` loops are pausing. */
  async idle(count: number): Promise<void> {
    while (this.sleepers.size < count) await once(this.events, 'paused');
  }

  /** Returns whether that ended a pause. */
  advance(ms: number): boolean {
    this.ms += ms;
    const due = [...this.sleepers].filter(([, until]) => until <= this.ms);
    for (const [wake] of due) wake();
    return due.length > 0;
  }
}
