import { InputError } from '../../lib/support/errors.js';
import { groupsOf, numbersOf, readCell, type Cell, type Frame } from '../../lib/ml/models/frame.js';
import type { LabelScale } from '../../lib/ml/models/model.js';
import { compareText } from '../../lib/support/sorted.js';
import { scalingOf } from './moments.js';
import type { Recipe } from './recipe-schema.js';

const MOST_CLASSES = 100;

export interface Labels {
  /** Absent for regression. */
  classes?: string[];
  /** A class's index, or the number to predict. NaN where a row has no label. */
  targets: Float64Array;
}

/** Each class with the cells that belong to it. */
function classMap({ label }: Recipe, found: string[]): [string, Cell[]][] {
  const { classes } = label;
  if (Array.isArray(classes)) return classes.map((cell) => [String(cell), [cell]]);
  if (typeof classes === 'object') return Object.entries(classes);
  if (found.length > MOST_CLASSES) {
    const example = found.find((key) => Number.isNaN(Number(key))) ?? found[0];
    throw new InputError(
      `The label ${label.column} has ${found.length} different values, such as "${example}": too many for classes. ` +
        'If it is a number, list the texts that mean "missing" under input.missing.',
    );
  }
  return found.sort((a, b) => Number(a) - Number(b) || compareText(a, b)).map((key) => [key, [key]]);
}

/** The label is a class if the recipe lists classes, the learner is logistic or the column holds only text. */
export function labelsOf(recipe: Recipe, frame: Frame): Labels {
  const { column: name, classes: listed, otherwise, scale, exposure, least } = recipe.label;
  const column = frame.column(name);
  const isText = column.texts !== undefined && column.numbers.every(Number.isNaN);
  if (!listed && !isText && recipe.learner.kind !== 'logistic') {
    return { targets: numbersOf(column, name).map((value) => (Number.isFinite(value) ? value : NaN)) };
  }
  if ((scale ?? exposure ?? least ?? recipe.rivals) !== undefined) {
    throw new InputError(`The label ${name} holds classes, so it takes no scale, exposure, least or rivals.`);
  }
  const { ids, keys } = groupsOf([column]);
  const map = classMap(recipe, keys.filter(Boolean));
  const classes = [...new Set([...map.map(([className]) => className), ...(otherwise ? [otherwise] : [])])];
  const indexes = keys.map((key) => {
    if (key === '') return NaN;
    const className =
      map.find(([, cells]) => cells.some((cell) => String(readCell(cell)) === key))?.[0] ?? otherwise;
    if (className !== undefined) return classes.indexOf(className);
    throw new InputError(
      `The label ${name} holds "${key}", which is in none of the classes ${classes.join(', ')}.`,
    );
  });
  return { classes, targets: column.numbers.map((_, row) => indexes[ids[row]]) };
}

export function countClasses(targets: Float64Array, classCount: number): number[] {
  const counts = new Array<number>(classCount).fill(0);
  for (const target of targets) counts[target]++;
  return counts;
}

/** The index of a class that the recipe names under `key`. */
export function classIndex(classes: readonly string[] | undefined, name: string, key: string): number {
  if (classes?.includes(name)) return classes.indexOf(name);
  throw new InputError(
    `${key} names the class ${name}, but the label has ${classes?.join(', ') ?? 'no classes'}.`,
  );
}

export function rowWeightsOf({ weight }: Recipe, frame: Frame): Float64Array | undefined {
  if (weight === undefined) return undefined;
  const weights = numbersOf(frame.column(weight), weight);
  if (weights.every((value) => value >= 0 && value < Infinity) && weights.some(Boolean)) return weights;
  throw new InputError(
    `The weight ${weight} must be a number of 0 or more in every row, and above 0 in some.`,
  );
}

export interface Goal {
  targets: Float64Array;
  weights?: Float64Array;
  labelScale?: LabelScale;
}

/** What a learner is given for these training rows. */
export function goalOf(recipe: Recipe, frame: Frame, { classes, targets }: Labels): Goal {
  const { classWeights, label } = recipe;
  const rowWeights = rowWeightsOf(recipe, frame);
  const weighted = (factorOf: (row: number) => number): Float64Array =>
    targets.map((_, row) => factorOf(row) * (rowWeights?.[row] ?? 1));

  if (classWeights) {
    if (!classes)
      throw new InputError(`classWeights needs classes, but the label ${label.column} is a number.`);
    const counts = countClasses(targets, classes.length);
    const factors = counts.map((count) =>
      classWeights === 'balanced' ? targets.length / counts.filter(Boolean).length / count : 1,
    );
    for (const [name, factor] of Object.entries(classWeights === 'balanced' ? {} : classWeights)) {
      factors[classIndex(classes, name, 'classWeights')] = factor;
    }
    return { targets, weights: weighted((row) => factors[targets[row]]) };
  }
  const { exposure, scale, least } = label;
  if ((exposure ?? scale ?? least) === undefined) return { targets, weights: rowWeights };

  const exposures = exposure === undefined ? undefined : numbersOf(frame.column(exposure), exposure);
  if (exposures?.some((value) => !(value > 0)))
    throw new InputError(`The exposure ${exposure} must be above 0 in every row.`);
  const log = scale === 'log';
  if (log && targets.some((target) => target < 0))
    throw new InputError(`The label ${label.column} is negative in some rows, so it has no log.`);
  const rates = targets
    .map((target, row) => target / (exposures?.[row] ?? 1))
    .map((rate) => (log ? Math.log1p(rate) : rate));
  const { centre, spread } = scalingOf(rates, scale);
  return {
    targets: rates.map((rate) => (rate - centre) / spread),
    weights: exposures ? weighted((row) => exposures[row]) : rowWeights,
    labelScale: { exposure, log, centre, spread, least },
  };
}
