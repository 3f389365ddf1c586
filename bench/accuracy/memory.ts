// `node dist/bench/accuracy/memory.js [ROWS]`: the peak memory of `emberline train` on a simulated table with the
// size of the whole FPA FOD. Fails at 2 GiB.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../../lib/support/package.js';
import { connectDuckDb } from '../../lib/formats/read/duckdb.js';

const FEATURES = 35;
const MOST_MIB = 2048;
const rows = Number(process.argv[2] ?? 1_880_000);

// A run's memory hardly grows with its trees, so a few will do.
const RUNS = [
  { format: 'csv', learner: { kind: 'boosting', trees: 5 } },
  { format: 'parquet', learner: { kind: 'forest', trees: 10, maxDepth: 12 } },
];

async function simulate(folder: string): Promise<void> {
  const uniform = (salt: number): string => `(hash(range, ${salt}) % 100000) / 100000`;
  const features = Array.from({ length: FEATURES }, (_, index) => `${uniform(index)} AS f${index}`);
  const connection = await connectDuckDb();
  for (const { format } of RUNS) {
    await connection.run(
      `COPY (SELECT * EXCLUDE (noise), chr(65 + least(6, floor(3 * f0 * f1 + 3 * f2 * f2 + 2 * noise))::INT) AS size
             FROM (SELECT ${features.join(', ')}, ${uniform(FEATURES)} AS noise FROM range(${rows})))
       TO '${join(folder, `rows.${format}`).replaceAll("'", "''")}'`,
    );
  }
  connection.closeSync();
}

const folder = mkdtempSync(join(tmpdir(), 'emberline-memory-'));
try {
  await simulate(folder);
  writeFileSync(
    join(folder, 'peak.cjs'),
    `process.on('exit', () => require('fs').writeFileSync('peak', String(process.resourceUsage().maxRSS)));`,
  );
  for (const { format, learner } of RUNS) {
    writeFileSync(
      join(folder, 'simulated.json'),
      JSON.stringify({ label: { column: 'size' }, features: ['f*'], learner }),
    );
    const train = [
      packagePath('dist/cli/main.js'),
      'train',
      'simulated.json',
      '--input',
      `rows.${format}`,
      '--out',
      'model',
    ];
    const { status } = spawnSync(process.execPath, ['--require', './peak.cjs', ...train], {
      cwd: folder,
      stdio: ['ignore', 2, 2],
    });
    if (status !== 0) throw new Error(`Training ended with status ${status}.`);
    const peakMib = Math.round(Number(readFileSync(join(folder, 'peak'), 'utf8')) / 1024);
    console.log(
      `${learner.kind} on ${rows} simulated rows of ${FEATURES} features, from ${format}: ${peakMib} MiB at the peak`,
    );
    if (peakMib >= MOST_MIB) process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true });
}
