import { readFileSync, readdirSync, statSync } from 'node:fs';
import { dirname, parse, resolve } from 'node:path';
import type { TSchema } from 'typebox';
import Value from 'typebox/value';
import { parse as parseYaml } from 'yaml';
import { InputError, UsageError, messageOf } from '../../lib/support/errors.js';
import { columnsIn } from '../../lib/ml/models/expression.js';
import { packagePath } from '../../lib/support/package.js';
import { candidatesOf, checkLearner } from './learners.js';
import { Learner, RecipeFile, type Recipe } from './recipe-schema.js';

export type Keys = Record<string, unknown>;

const isMap = (value: unknown): value is Keys =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function shippedRecipes(): string[] {
  const files = readdirSync(packagePath('models')).filter((file) => file.endsWith('.yaml'));
  return files.map((file) => parse(file).name).sort();
}

/** Maps merge, anything else is replaced, and null removes a key. A learner of another kind starts afresh. */
function merge(base: Keys, changes: Keys): Keys {
  const merged = new Map(
    changes.kind !== undefined && changes.kind !== base.kind ? [] : Object.entries(base),
  );
  for (const [key, value] of Object.entries(changes)) {
    const old = merged.get(key);
    if (value === null) merged.delete(key);
    else merged.set(key, isMap(old) && isMap(value) ? merge(old, value) : value);
  }
  return Object.fromEntries(merged);
}

function readRecipe(source: string, folder: string, extenders: string[]): Keys {
  const isFile = (path: string): boolean =>
    !extenders.includes(path) && !!statSync(path, { throwIfNoEntry: false })?.isFile();
  const path = [resolve(folder, source), packagePath('models', `${source}.yaml`)].find(isFile);
  if (path === undefined && extenders.length > 0) {
    throw new InputError(`${extenders.at(-1)} extends ${source}, which is no recipe or extends it in turn.`);
  }
  if (path === undefined) {
    throw new UsageError(
      `${source} is neither a file nor a shipped recipe (${shippedRecipes().join(', ')}).`,
    );
  }
  let content: unknown;
  try {
    content = parseYaml(readFileSync(path, 'utf8'), { logLevel: 'error' });
  } catch (error) {
    throw new InputError(`${path} is not valid YAML or JSON: ${messageOf(error)}`);
  }
  if (!isMap(content)) throw new InputError(`${path} is no recipe: it must be a map of keys such as label.`);
  const { extends: parent, ...own } = content;
  if (parent !== undefined && typeof parent !== 'string')
    throw new InputError(`In ${path}, extends must be text.`);
  const base = parent === undefined ? {} : readRecipe(parent, dirname(path), [...extenders, path]);
  return merge(base, { name: parse(path).name.replace(/[^\w.-]+/g, '-'), shipped: null, ...own });
}

function checkShape(schema: TSchema, value: unknown, prefix = ''): void {
  const error = [...Value.Errors(schema, value)].find(({ keyword }) => keyword !== 'boolean');
  if (!error) return;
  const where = prefix + error.instancePath.slice(1).replaceAll('/', '.') || 'the top level';
  // The complaint of a union's first form would mislead.
  if (error.schemaPath.includes('/anyOf'))
    throw new Error(`${where} has none of the forms in docs/models.md`);
  if (error.keyword === 'additionalProperties') {
    throw new Error(`${where} has the unknown key ${error.params.additionalProperties.join(', ')}`);
  }
  if (error.keyword === 'enum')
    throw new Error(`${where} must be one of ${error.params.allowedValues.join(', ')}`);
  throw new Error(`${where} ${error.message}`);
}

/** Finds what can be found wrong without the data. */
export function checkRecipe(content: unknown, source = 'The recipe'): Recipe {
  try {
    checkShape(RecipeFile, content);
    const recipe = content as Recipe;
    const { derive, where, rivals, split, secondStage } = recipe;
    for (const learner of candidatesOf(recipe)) {
      checkShape(Learner, learner, 'tune.grid.');
      checkLearner(learner, recipe);
    }
    if (secondStage) checkLearner(secondStage.learner, recipe);
    [...Object.values(derive ?? {}), ...Object.values(rivals ?? {}), where ?? '1'].forEach(columnsIn);
    if (!split?.time && (split?.testFrom ?? split?.gapDays) !== undefined) {
      throw new Error('split.testFrom and split.gapDays need split.time');
    }
    if (split?.time && split.stratify) throw new Error('a split by time cannot be stratified');
    if (recipe.pca && recipe.monotone) throw new Error('monotone cannot be kept through pca');
    return recipe;
  } catch (error) {
    throw new InputError(`${source} is no valid recipe: ${messageOf(error).replace(/\.$/, '')}.`, {
      cause: error,
    });
  }
}

/** `source` is a path or a shipped name. `changes` are merged in as by a recipe that extends it. */
export function loadRecipe(source: string, ...changes: Keys[]): Recipe {
  return checkRecipe(changes.reduce(merge, readRecipe(source, '.', [])), source);
}
