import { SingleBar } from 'cli-progress';

export interface Progress {
  /** `done` runs from 0 to 1. */
  update(done: number, detail?: string): void;
  stop(): void;
}

/** A bar on standard error. Where that is no terminal, it prints a line every few seconds instead. */
export function progressBar(label: string): Progress {
  const bar = new SingleBar({
    format: `${label.padEnd(9)} [{bar}] {percentage}% {detail}`,
    barsize: 30,
    stream: process.stderr,
    noTTYOutput: true,
    notTTYSchedule: 5000,
    // Otherwise the bar turns line wrapping off, and an interrupted run leaves it so.
    linewrap: true,
  });
  const steps = 1000;
  bar.start(steps, 0, { detail: '' });
  return {
    update: (done, detail = '') => bar.update(Math.floor(Math.min(done, 1) * steps), { detail }),
    stop: () => bar.stop(),
  };
}
