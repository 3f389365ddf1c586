import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { progressOf, type Log } from '../../lib/support/log.js';
import { MODEL_FILE, modelText, versioned } from '../../lib/ml/models/model-file.js';

import type { BuildContext } from './builder.js';
import { cardOf } from './card.js';
import { examplesForTraining } from './examples.js';
import { refuseLeaks } from './features.js';
import type { Recipe } from './recipe-schema.js';
import { metricsOf, type Metrics } from './report.js';
import { frameCsv, refuseOverwriting, writeLines } from './rows-csv.js';
import { trainModel } from './train.js';

export interface Run {
  paths: string[];
  /** The folder for the model, its card and its metrics. */
  out: string;
  /** Where to save the examples as CSV too. */
  examplesPath?: string;
  threads: number;
  reading?: BuildContext['reading'];
  log: Log;
}

/** A service that watches the folder never sees half a file. */
function replaceFile(path: string, text: string): void {
  const draft = `${path}.${process.pid}.tmp`;
  writeFileSync(draft, text);
  renameSync(draft, path);
}

/** From files to a model, its card and its metrics. */
export async function runRecipe(
  recipe: Recipe,
  { paths, out, examplesPath, threads, reading, log }: Run,
): Promise<Metrics> {
  const started = performance.now();
  refuseLeaks(recipe);
  refuseOverwriting(examplesPath, paths);
  const { examples, files, builder } = await examplesForTraining(recipe, paths, log, reading);
  // A folder that cannot be made should fail before the long part, not after it.
  mkdirSync(out, { recursive: true });
  if (examplesPath !== undefined) await writeLines(frameCsv(examples), examplesPath);

  const bar = progressOf('Training', log);
  const trained = await trainModel(recipe, examples, {
    threads,
    log,
    onProgress: (done) => bar.update(done),
  }).finally(() => bar.stop());
  const options = recipe.input?.options ?? {};
  const review = await builder?.review?.(trained, { paths, options, purpose: 'train', reading, log });
  trained.model = versioned({ ...trained.model, extras: review?.extras });

  const metrics = { ...metricsOf(trained), ...review?.metrics };
  const seconds = (performance.now() - started) / 1000;
  const card = cardOf(trained, metrics, {
    files: files.map((file) => basename(file)),
    seconds,
    threads,
    sections: review?.sections,
  });
  replaceFile(join(out, 'card.md'), card);
  replaceFile(join(out, 'metrics.json'), `${JSON.stringify(metrics, null, 2)}\n`);
  replaceFile(join(out, MODEL_FILE), modelText(trained.model));
  return metrics;
}
