// `npm run train -- [--data DIR] [--out DIR] [NAME...]`: trains the shipped models again, each from the files that its
// recipe lists under `shipped`.
import { parseArgs } from 'node:util';
import { retrain, summaryOf } from '../app/models.js';
import { EmberlineError, UsageError } from '../lib/support/errors.js';
import { terminalLog as log } from './terminal.js';

const { values, positionals } = parseArgs({
  options: { data: { type: 'string' }, out: { type: 'string' } },
  allowPositionals: true,
});
try {
  for await (const metrics of retrain(positionals, values, log)) process.stdout.write(summaryOf(metrics));
} catch (error) {
  if (!(error instanceof EmberlineError)) throw error;
  log.info(`Error: ${error.message}`);
  process.exitCode = error instanceof UsageError ? 2 : 1;
}
