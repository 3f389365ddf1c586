import { availableParallelism } from 'node:os';
import { readSettings } from '../../app/settings.js';
import { UsageError } from '../../lib/support/errors.js';
import { number, structured, text, toggle } from '../../lib/support/settings/setting.js';
import { defineCommand } from '../command.js';

function asKeys(raw: unknown): Record<string, unknown> {
  if (typeof raw === 'object' && raw !== null && !Array.isArray(raw)) return { ...raw };
  throw new Error("must be keys of a recipe, such as '{seed: 2, learner: {trees: 50}}'");
}

export default defineCommand({
  usage: 'train <recipe> [path...]',
  summary: 'Train a model from a shipped recipe or a recipe file, and write it with its card and metrics',
  settings: {},
  options: {
    input: text('a file, folder or glob of examples; more may follow it', 'path'),
    out: text('the folder for model.json, card.md and metrics.json', 'dir'),
    label: text("the column to predict, in place of the recipe's", 'column'),
    set: structured('changes to the recipe, in YAML or JSON', {}, asKeys),
    saveExamples: text('also write the examples to this CSV file', 'file'),
    ...readSettings,
    threads: number('the most threads to use; 0 takes one for each core', 0, {
      min: 0,
      max: 1024,
      whole: true,
    }),
    json: toggle('print metrics.json in place of a summary', false),
  },
  async run({ args: [source, ...more], options, log }) {
    const { input, out, label, set, saveExamples, json, column, dateOrder } = options;
    const threads = options.threads || availableParallelism();
    const { loadRecipe, runRecipe, summaryOf } = await import('../../app/models.js');
    const recipe = loadRecipe(source, set, label === undefined ? {} : { label: { column: label } });
    const paths = input === undefined ? more : [input, ...more];
    if (paths.length === 0 || out === undefined)
      throw new UsageError('train needs --input PATH and --out DIR.');
    const metrics = await runRecipe(recipe, {
      paths,
      out,
      examplesPath: saveExamples,
      threads,
      log,
      reading: { column, dateOrder },
    });
    process.stdout.write(json ? `${JSON.stringify(metrics)}\n` : summaryOf(metrics));
    log.info(`Wrote model.json, card.md and metrics.json to ${out}.`);
  },
});
