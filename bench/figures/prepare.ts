// CSV → county join → Parquet.
import { checkTotals } from '../harness/agreement.js';
import { repeated, timeRatio, type Figure, type Side } from '../harness/figure.js';
import { duckdbPeer, sedonaPeer, type Peer } from '../harness/peers.js';
import { emberline, run, type Program } from '../harness/programs.js';
import { freshPath, shared, type Setup } from '../harness/setup.js';
import { totalsOfPrepared } from '../harness/totals.js';
import { countiesFile } from '../inputs/counties.js';
import { detectionsFile } from '../inputs/detections.js';

const input = (setup: Setup): Promise<string> => detectionsFile(setup, setup.rows, 'csv');

async function prepareWith(
  setup: Setup,
  name: string,
  program: (csv: string, out: string) => Program,
): Promise<Side & { out: string }> {
  const [csv, file] = [await input(setup), `prepared-by-${name}.parquet`];
  const out = freshPath(setup, file);
  return { out, ...(await repeated(setup, name, () => run(setup, program(csv, freshPath(setup, file))))) };
}

const ours = shared((setup) =>
  prepareWith(setup, 'Emberline', (csv, out) => emberline('prepare', csv, '--out', out)),
);

function against(
  name: string,
  least: number,
  install: (setup: Setup) => Promise<Peer>,
  job: string[],
): Figure {
  return {
    key: `prepare_vs_${name.toLowerCase()}`,
    unit: '×',
    aim: { least },
    needs: [install, countiesFile, input],
    async measure(setup) {
      const [peer, counties] = [await install(setup), await countiesFile(setup)];
      const mine = await ours(setup);
      const theirs = await prepareWith(setup, name, (csv, out) => peer(...job, csv, counties, out));
      const answers = [await totalsOfPrepared(mine.out), await totalsOfPrepared(theirs.out)] as const;
      return { ...timeRatio(theirs, mine, setup.rows), agreement: checkTotals(...answers, setup.rows) };
    },
  };
}

export const prepareFigures = [
  against('Sedona', 5, sedonaPeer, ['prepare']),
  against('DuckDB', 1.8, duckdbPeer, []),
];
