import { InputError } from '../../lib/support/errors.js';
import { sourcesOf } from '../../lib/ml/models/expression.js';
import { hasColumn, isNumeric, matchesName, type Frame } from '../../lib/ml/models/frame.js';
import { nameKey } from '../../lib/formats/read/cells.js';
import type { Feature, Recipe } from './recipe-schema.js';

/** A feature of one column, or of one group of columns, with no pattern left. */
export type PlainFeature =
  | { number: string; textAs?: Record<string, number | null> }
  | Exclude<Feature, string | { columns: string[] }>;

/** The names and patterns that a feature reads. */
export function columnsOfFeature(feature: Feature | PlainFeature): string[] {
  if (typeof feature === 'string') return [feature];
  if ('number' in feature) return [feature.number];
  return 'columns' in feature ? feature.columns : 'oneHot' in feature ? [feature.oneHot] : feature.frequency;
}

// The reader finds a column whatever its spaces and punctuation, so no other spelling may get past the check.
const loosely = (name: string): string => name.replace(/[^\p{L}\p{N}*]+/gu, '_');

/** The column through which `name` would give the answer away, if there is one. */
function leakOf(name: string, { label, derive = {}, forbid = [] }: Recipe): string | undefined {
  const ofLabel = sourcesOf([label.column], derive).inputs;
  // A label computed from several columns may well share some with the features, as a ratio does.
  const answers = [label.column, ...(ofLabel.length === 1 ? ofLabel : [])];
  const { inputs, derived } = sourcesOf([name], derive);
  return [...inputs, ...Object.keys(derived)].find((source) =>
    [...answers, ...forbid].some(
      (pattern) => nameKey(pattern) === nameKey(source) || matchesName(loosely(pattern), loosely(source)),
    ),
  );
}

/** Refuses a feature that is, or is computed from, the label or a forbidden column. */
export function refuseLeaks(recipe: Recipe): void {
  const { features, label } = recipe;
  for (const name of [...features.flatMap(columnsOfFeature), ...(label.exposure ? [label.exposure] : [])]) {
    const leak = name.includes('*') ? undefined : leakOf(name, recipe);
    if (leak === undefined) continue;
    const how = leak === name ? '' : ` is computed from ${leak}, which`;
    throw new InputError(
      `The feature ${name}${how} would leak the answer: it is not known when ${recipe.name} predicts.`,
    );
  }
}

/** Expands patterns. A pattern passes over columns that would leak, hold other text, or are named elsewhere. */
export function plainFeatures(recipe: Recipe, frame: Frame, warn: (message: string) => void): PlainFeature[] {
  const taken = recipe.features.flatMap(columnsOfFeature);
  if (recipe.weight) taken.push(recipe.weight);
  const passedOver: string[] = [];
  const plain = recipe.features.flatMap((entry): PlainFeature[] => {
    const feature = typeof entry === 'string' ? { columns: [entry] } : entry;
    if (!('columns' in feature)) return [feature];
    const { columns, except = [], textAs } = feature;
    const isUsable = (name: string): boolean => {
      if (
        hasColumn(taken, name) ||
        except.some((pattern) => matchesName(pattern, name)) ||
        leakOf(name, recipe)
      )
        return false;
      taken.push(name);
      if (isNumeric(frame.column(name), textAs)) return true;
      passedOver.push(name);
      return false;
    };
    return columns
      .flatMap((pattern) =>
        pattern.includes('*')
          ? frame.names.filter((name) => matchesName(pattern, name) && isUsable(name))
          : [pattern],
      )
      .map((name) => ({ number: name, textAs }));
  });
  if (passedOver.length > 0) warn(`These columns hold text, and are no features: ${passedOver.join(', ')}.`);
  if (plain.length === 0) throw new InputError('No column of the input is a feature.');
  return plain;
}
