import { SingleBar } from 'cli-progress';
import { stderrLog, type Log, type Progress } from '../lib/support/log.js';

function progressBar(label: string): Progress {
  const bar = new SingleBar({
    format: `${label.padEnd(9)} [{bar}] {percentage}% {detail}`,
    barsize: 30,
    stream: process.stderr,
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

/** Standard error, with progress bars only where it is a terminal. */
export const terminalLog: Log = process.stderr.isTTY ? { ...stderrLog, progress: progressBar } : stderrLog;
