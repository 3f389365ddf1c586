// `npm run bench`. docs/performance.md gives the method.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { CommanderError, InvalidArgumentError, Option, Command as Program } from 'commander';
import { UsageError, messageOf } from '../lib/support/errors.js';
import { stderrLog as log } from '../lib/support/log.js';
import { packagePath } from '../lib/support/package.js';
import { chooseFigures, FIGURES } from './figures/index.js';
import type { Figure } from './harness/figure.js';
import { markdownTable, measureAll, readResults, summary } from './harness/results.js';
import type { Setup } from './harness/setup.js';

interface Flags extends Pick<Setup, 'rows' | 'repeats' | 'source' | 'cache'> {
  streamRows?: number;
  trainRows?: number;
  only?: string[];
  results?: string;
  prepareOnly?: boolean;
  json?: boolean;
}

const MOST_STREAM_ROWS = 3_000_000;
const MOST_TRAIN_ROWS = 1_880_000;

function count(text: string): number {
  const [, digits, suffix] = /^(\d+(?:\.\d+)?)([km]?)$/.exec(text.toLowerCase()) ?? [];
  const value = Math.round(Number(digits) * (suffix === 'm' ? 1e6 : suffix === 'k' ? 1e3 : 1));
  if (!(value >= 1)) throw new InvalidArgumentError('It must be a count, such as 3, 200k or 18M.');
  return value;
}

function parseFlags(): Flags {
  const cache = new Option('--cache <dir>', 'where peers and inputs are kept').env('BENCH_CACHE');
  return new Program('npm run bench --')
    .description('Run Emberline beside its peers, check that the answers agree, and print the figures')
    .option('--rows <n>', 'rows to prepare and to backfill', count, 2_000_000)
    .option('--stream-rows <n>', 'rows to send through Kafka (default: --rows, up to 3M)', count)
    .option('--train-rows <n>', 'rows to train on (default: --rows, up to 1.88M)', count)
    .option('--repeats <n>', 'runs of each timed process', count, 3)
    .option('--only <keys>', 'figures, or their first words, with commas between', (text) => text.split(','))
    .option('--prepare-only', 'install the peers and build the inputs, and measure nothing')
    .option('--source <dir>', 'the real data', packagePath('..', 'shared', 'data'))
    .addOption(cache.default(packagePath('.cache', 'bench')))
    .option('--results <file>', 'where figures are saved (default: .cache/bench/results-ROWS.json)')
    .option('--json', 'end with one line of JSON that has every figure')
    .exitOverride()
    .parse()
    .opts<Flags>();
}

function setupOf({ rows, streamRows, trainRows, repeats, source, cache }: Flags): Setup {
  // In the cache, because the system's temporary folder may be in memory, where nothing is durable.
  mkdirSync(cache, { recursive: true });
  const scratch = mkdtempSync(join(resolve(cache), 'scratch-'));
  process.on('exit', () => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }));
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
  return {
    rows,
    streamRows: streamRows ?? Math.min(rows, MOST_STREAM_ROWS),
    trainRows: trainRows ?? Math.min(rows, MOST_TRAIN_ROWS),
    repeats,
    source: resolve(source),
    cache: resolve(cache),
    scratch,
    log,
  };
}

async function prepareAll(figures: readonly Figure[], setup: Setup): Promise<boolean> {
  let isComplete = true;
  for (const need of new Set(figures.flatMap(({ needs }) => needs))) {
    await need(setup).catch((error) => {
      log.warn(messageOf(error));
      isComplete = false;
    });
  }
  return isComplete;
}

async function main(): Promise<boolean> {
  const flags = parseFlags();
  const figures = chooseFigures(flags.only ?? []);
  const setup = setupOf(flags);
  if (flags.prepareOnly) return prepareAll(figures, setup);

  const path = flags.results ?? packagePath('.cache', 'bench', `results-${flags.rows}.json`);
  const earlier = Object.keys(readResults(path)).filter(
    (key) => !figures.some((figure) => figure.key === key),
  );
  const failed = await measureAll(figures, setup, path);
  log.info(
    `Saved in ${path}${earlier.length > 0 ? `, with these from earlier runs: ${earlier.join(', ')}` : ''}`,
  );
  const results = readResults(path);
  console.log(markdownTable(FIGURES, results));
  if (flags.json) console.log(JSON.stringify(summary(FIGURES, results)));
  return failed.length === 0;
}

try {
  process.exitCode = (await main()) ? 0 : 1;
} catch (error) {
  // Commander has already printed its help or its complaint.
  if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : 2);
  log.info(`Error: ${messageOf(error)}`);
  process.exitCode = error instanceof UsageError ? 2 : 1;
}
