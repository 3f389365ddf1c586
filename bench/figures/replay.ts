import { repeated, timeRatio, type Figure } from '../harness/figure.js';
import { releasedPeer, type Peer } from '../harness/peers.js';
import { emberline, run, start, type Run } from '../harness/programs.js';
import { freshPath, sourcePath, type Setup } from '../harness/setup.js';
import { quarterPeaks, shown } from '../harness/statistics.js';
import { CYCLE_DAYS, cycleRows, detectionsFile } from '../inputs/detections.js';

/** A year, unless the whole run has fewer rows. */
async function replayed(setup: Setup): Promise<{ file: string; rows: number; days: number }> {
  const rowsPerDay = (await cycleRows(setup)) / CYCLE_DAYS;
  const rows = Math.min(setup.rows, Math.round(365 * rowsPerDay));
  return { file: await detectionsFile(setup, rows, 'parquet'), rows, days: rows / rowsPerDay };
}

/** The first quarter is left out, as the process is still warming up. Each quarter holds a whole cycle. */
export const replayFigure: Figure = {
  key: 'replay_memory_growth',
  unit: '×',
  aim: { most: 1.1 },
  needs: [replayed],
  async measure(setup) {
    const { file, rows, days } = await replayed(setup);
    const [data, alerts] = [freshPath(setup, 'replayed'), freshPath(setup, 'alerts.jsonl')];
    const { memoryBytes, seconds } = await run(
      setup,
      emberline('replay', file, '--data', data, '--alerts', alerts),
    );
    const peaks = quarterPeaks(memoryBytes);
    const mebibytes = peaks.map((bytes) => shown(bytes / 2 ** 20)).join(', ');
    return {
      value: peaks[3] / peaks[1],
      basis: `peaks by quarter ${mebibytes} MiB, last ÷ second; ${shown(days)} days, ${shown(rows / 1e6)} M rows, ${shown(seconds)} s`,
    };
  },
};

async function replaySeason(setup: Setup, peer: Peer): Promise<Run & { read: number; outside: number }> {
  const files = ['polar', 'goes'].map((name) => sourcePath(setup, `season-2026/${name}.csv.gz`));
  const started = start(setup, peer('replay', ...files, '--alerts', freshPath(setup, 'alerts.jsonl')));
  const counts = await started.said(/Read ([\d,]+) rows:.* ([\d,]+) outside.*Alerts raised: (\d+)\./);
  const [read, outside, alerts] = counts.slice(1).map((text) => Number(text.replaceAll(',', '')));
  if (alerts === 0) throw new Error('A replay of the season raised no alert.');
  return { ...(await started.ended), read, outside };
}

/** The two have different alert models, so their alerts are not compared. */
export const replaySpeedFigure: Figure = {
  key: 'replay_vs_released',
  unit: '×',
  aim: { least: 2 },
  needs: [releasedPeer],
  async measure(setup) {
    const released = await releasedPeer(setup);
    const theirs = await repeated(setup, 'the release', () => replaySeason(setup, released));
    const ours = await repeated(setup, 'Emberline', () => replaySeason(setup, emberline));
    const [before, now] = [theirs, ours].map(
      ({ runs: [{ read, outside }] }) => `${read} rows, ${outside} outside`,
    );
    if (before !== now) throw new Error(`The release read ${before}, and this build ${now}.`);
    return { ...timeRatio(theirs, ours, ours.runs[0].read), agreement: `both read ${now}` };
  },
};
