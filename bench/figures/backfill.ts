// Parquet through the whole topology into a data folder. The same few runs give every figure here.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Receipt } from '../../lib/runtime/stage.js';
import { checkTotals } from '../harness/agreement.js';
import { repeated, timeRatio, type Figure, type Side } from '../harness/figure.js';
import { sedonaPeer } from '../harness/peers.js';
import { emberline, run, script, type Run } from '../harness/programs.js';
import { freshPath, shared, type Setup } from '../harness/setup.js';
import { percentile, shown } from '../harness/statistics.js';
import { storedTotals, totalsInParquet } from '../harness/totals.js';
import { countiesFile } from '../inputs/counties.js';
import { detectionsFile } from '../inputs/detections.js';

const tenthOf = ({ rows }: Setup): number => Math.round(rows / 10);
export const historyInput = (setup: Setup): Promise<string> => detectionsFile(setup, setup.rows, 'parquet');
const tenthInput = (setup: Setup): Promise<string> => detectionsFile(setup, tenthOf(setup), 'parquet');

interface Loaded extends Side<Run> {
  /** As the last run left it. */
  folder: string;
  storedBytes: number;
}

/** Blocks in use, since a store may reserve room in a sparse file. */
const bytesOnDisk = (folder: string): number =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' }).reduce(
    (sum, name) => sum + statSync(join(folder, name)).blocks * 512,
    0,
  );

async function backfill(setup: Setup, name: string, rows: number, ...flags: string[]): Promise<Loaded> {
  const input = await detectionsFile(setup, rows, 'parquet');
  let folder = '';
  const side = await repeated(setup, name, async () => {
    folder = freshPath(setup, `data of ${name}`);
    const done = await run(setup, emberline('backfill', input, '--data', folder, '--json', ...flags));
    if ((JSON.parse(done.stdout) as Receipt).accepted === rows) return done;
    throw new Error(`The backfill did not accept all ${rows} rows: ${done.stdout}`);
  });
  return { ...side, folder, storedBytes: bytesOnDisk(folder) };
}

export const loadedHistory = shared((setup) => backfill(setup, 'Emberline', setup.rows));

const bySedona = shared(async (setup) => {
  const sedona = await sedonaPeer(setup);
  const inputs = [await historyInput(setup), await countiesFile(setup)];
  let out = '';
  const side = await repeated(setup, 'Sedona', () =>
    run(setup, sedona('totals', ...inputs, (out = freshPath(setup, 'totals-by-sedona')))),
  );
  return { ...side, totals: await totalsInParquet(out) };
});

const againstSedona = (key: string, least: number, load: (setup: Setup) => Promise<Loaded>): Figure => ({
  key,
  unit: '×',
  aim: { least },
  needs: [sedonaPeer, countiesFile, historyInput],
  async measure(setup) {
    const theirs = await bySedona(setup);
    const ours = await load(setup);
    const totals = await storedTotals(setup, ['--data', ours.folder]);
    return {
      ...timeRatio(theirs, ours, setup.rows),
      agreement: checkTotals(totals, theirs.totals, setup.rows),
    };
  },
});

export const backfillFigures: Figure[] = [
  againstSedona('totals_vs_sedona', 2.5, (setup) =>
    backfill(setup, '--only totals', setup.rows, '--only', 'totals'),
  ),
  againstSedona('backfill_vs_sedona', 1, loadedHistory),
  {
    key: 'backfill_share_of_decoding',
    unit: '%',
    needs: [historyInput],
    async measure(setup) {
      const ours = await loadedHistory(setup);
      const decode = script('bench/decode.js', await historyInput(setup));
      const decoding = await repeated(setup, 'decoding', () => run(setup, decode));
      if (Number(decoding.runs[0].stdout) !== setup.rows) throw new Error('Not every row was decoded.');
      const ratio = timeRatio(decoding, ours, setup.rows);
      return { ...ratio, value: ratio.value * 100 };
    },
  },
  {
    key: 'backfill_ten_times_the_rows',
    unit: '×',
    aim: { most: 12 },
    needs: [historyInput, tenthInput],
    async measure(setup) {
      const whole = { ...(await loadedHistory(setup)), name: 'all' };
      return timeRatio(whole, await backfill(setup, 'a tenth', tenthOf(setup)), setup.rows);
    },
  },
  {
    key: 'backfill_peak_memory',
    unit: ' GiB',
    aim: { most: 1.5 },
    needs: [historyInput],
    async measure(setup) {
      const samples = (await loadedHistory(setup)).runs.flatMap(({ memoryBytes }) => memoryBytes);
      return {
        value: percentile(samples, 100) / 2 ** 30,
        basis: `the highest of any run, without mapped files; ${shown(setup.rows / 1e6)} M rows`,
      };
    },
  },
  {
    key: 'backfill_bytes_per_detection',
    unit: ' B',
    aim: { most: 64 },
    needs: [historyInput],
    async measure(setup) {
      const { storedBytes } = await loadedHistory(setup);
      return {
        value: storedBytes / setup.rows,
        basis: `a data folder of ${shown(storedBytes / 2 ** 20)} MiB; ${shown(setup.rows / 1e6)} M rows`,
      };
    },
  },
  {
    key: 'backfill_threads_gain',
    unit: '×',
    needs: [historyInput],
    async measure(setup) {
      const usual = { ...(await loadedHistory(setup)), name: 'the default' };
      return timeRatio(await backfill(setup, '1 thread', setup.rows, '--threads', '1'), usual, setup.rows);
    },
  },
];
