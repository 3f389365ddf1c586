import { UsageError } from '../../lib/support/errors.js';
import { list, text } from '../../lib/support/settings/setting.js';
import { defineCommand } from '../command.js';

export default defineCommand({
  usage: 'predict <model> [path...]',
  summary:
    "Apply a model (a shipped name, a file or train's folder) to rows, and write the predictions as CSV",
  settings: {},
  options: {
    input: text('a file, folder or glob of rows; more may follow it', 'path'),
    out: text('the CSV file to write (default: standard output)', 'file'),
    keep: list("columns of the input to copy into the output; '*' copies all", 'column'),
  },
  async run({ args: [source, ...more], options: { input, out, keep }, log }) {
    const paths = input === undefined ? more : [input, ...more];
    if (paths.length === 0) throw new UsageError('predict needs --input PATH.');
    const { predictFiles } = await import('../../app/models.js');
    await predictFiles(source, paths, { out: out ?? process.stdout, keep }, log);
  },
});
