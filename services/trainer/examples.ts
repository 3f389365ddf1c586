import type { Log } from '../../lib/support/log.js';
import { columnsIn, sourcesOf } from '../../lib/ml/models/expression.js';
import { frameOfColumns, hasColumn, matchesName, type Frame } from '../../lib/ml/models/frame.js';
import { inputsOf, type InputSettings, type Model } from '../../lib/ml/models/model.js';
import { Scratch, listSources } from '../../lib/formats/read/index.js';
import { seedOf } from '../../lib/ml/trees/random.js';
import { loadBuilder, type BuildContext, type ExampleBuilder } from './builder.js';
import { columnsOfFeature } from './features.js';
import { columnFinder, firstNames, readFrame } from './read-frame.js';
import type { Recipe } from './recipe-schema.js';
import { sampleOf } from './split.js';
import { seedOfRecipe } from './train.js';

/** The names and patterns of the input's columns that a recipe reads. */
function inputsOfRecipe({ features, label, weight, where, split, rivals, derive = {} }: Recipe): string[] {
  const expressions = [where ?? '1', ...Object.values(rivals ?? {})];
  const names = [
    ...features.flatMap(columnsOfFeature),
    ...[label.column, label.exposure, weight, split?.time].filter((name) => name !== undefined),
    ...(split?.group ?? []),
    ...expressions.flatMap(columnsIn),
  ];
  // A pattern may stand for derived columns too.
  const derived = Object.keys(derive).filter((name) => names.some((pattern) => matchesName(pattern, name)));
  return sourcesOf([...names, ...derived], derive).inputs;
}

/** The builder, unless the input is a table of examples already. */
async function builderFor(
  paths: string[],
  input: InputSettings,
  needed: string[],
): Promise<ExampleBuilder | undefined> {
  if (input.builder === undefined) return undefined;
  const builder = await loadBuilder(input.builder);
  const names = await firstNames(paths, input);
  const find = columnFinder(names, input);
  // WildfireDB's detections carry the very columns whose monthly means are the examples.
  const isExamples = !hasColumn(names, 'frp') && needed.every((name) => name.includes('*') || find(name));
  return isExamples ? undefined : builder;
}

async function sampleFiles(paths: string[], recipe: Recipe): Promise<string[]> {
  if (recipe.sample?.files === undefined) return paths;
  const scratch = new Scratch();
  const sources = await listSources(paths, scratch).finally(() => scratch.remove());
  // An archive is one file, whatever it holds.
  const files = [...new Set(sources.map(({ origin }) => origin.replace(/(?<=\.zip)\/.*/i, '')))];
  return Array.from(
    sampleOf(files.length, recipe.sample.files, seedOf(seedOfRecipe(recipe), 3)),
    (index) => files[index],
  );
}

export async function examplesForTraining(
  recipe: Recipe,
  allPaths: string[],
  log: Log,
  reading?: BuildContext['reading'],
): Promise<{ examples: Frame; files: string[]; builder?: ExampleBuilder }> {
  const { input = {} } = recipe;
  const paths = await sampleFiles(allPaths, recipe);
  const columns = inputsOfRecipe(recipe);
  const builder = await builderFor(paths, input, columns);
  if (builder) {
    const examples = await builder.build(paths, {
      options: input.options ?? {},
      purpose: 'train',
      reading,
      log,
    });
    return { examples, files: paths, builder };
  }
  const { frame, files } = await readFrame(paths, { columns, input, log });
  return { examples: frame, files };
}

/** `keep` names the columns to copy into the output, which are returned as `kept`. */
export async function examplesForPredicting(
  model: Model,
  paths: string[],
  keep: string[],
  log: Log,
): Promise<{ examples: Frame; kept: Frame }> {
  const { input } = model;
  const columns = inputsOf(model);
  const builder = await builderFor(paths, input, columns);
  if (builder) {
    const examples = await builder.build(paths, { options: input.options ?? {}, purpose: 'predict', log });
    const names = [...(builder.keys ?? []), ...keep].flatMap((pattern) =>
      pattern.includes('*') ? examples.names.filter((name) => matchesName(pattern, name)) : [pattern],
    );
    return {
      examples,
      kept: frameOfColumns(examples.rows, new Map(names.map((name) => [name, examples.column(name)]))),
    };
  }
  const { frame } = await readFrame(paths, { columns, input, log });
  if (keep.length === 0) return { examples: frame, kept: frameOfColumns(frame.rows, new Map()) };
  return {
    examples: frame,
    kept: (await readFrame(paths, { columns: keep, input, asText: true, log })).frame,
  };
}
