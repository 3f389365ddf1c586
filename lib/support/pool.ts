export interface Share {
  /** Gives back all but `amount`; by default, all. */
  release(amount?: number): void;
}

/** An amount of something, such as memory, that is lent in the order in which it was asked for. */
export class Pool {
  used = 0;
  private readonly queue: { amount: number; grant(): void }[] = [];

  constructor(readonly size: number) {}

  get waiting(): number {
    return this.queue.length;
  }

  /** Asking for more than there is gets all of it, alone. An abort gives up the place in the queue. */
  async take(wanted: number, signal: AbortSignal): Promise<Share> {
    signal.throwIfAborted();
    let held = Math.min(wanted, this.size);
    await new Promise<void>((resolve, reject) => {
      const leave = (): void => {
        this.queue.splice(this.queue.indexOf(place), 1);
        reject(signal.reason as Error);
        this.lend();
      };
      const place = {
        amount: held,
        grant(): void {
          signal.removeEventListener('abort', leave);
          resolve();
        },
      };
      signal.addEventListener('abort', leave);
      this.queue.push(place);
      this.lend();
    });
    return {
      release: (amount = 0) => {
        if (amount >= held) return;
        this.used -= held - amount;
        held = amount;
        this.lend();
      },
    };
  }

  private lend(): void {
    while (this.queue.length > 0 && this.used + this.queue[0].amount <= this.size) {
      const next = this.queue.shift()!;
      this.used += next.amount;
      next.grant();
    }
  }
}
