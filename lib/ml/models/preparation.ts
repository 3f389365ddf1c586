import type { Matrix } from '../trees/examples.js';
import { groupsOf, numbersOf, type Frame } from './frame.js';

/** How columns become features. What an encoding holds was learned from training rows alone. */
export type Encoding =
  | { kind: 'number'; column: string; textAs?: Record<string, number | null> }
  /** A feature a value. Any other value sets none of them. */
  | { kind: 'oneHot'; column: string; values: string[] }
  /** How many training rows had the row's values in these columns. */
  | { kind: 'frequency'; name: string; columns: string[]; keys: string[]; counts: number[] };

/** A missing value becomes `fill`, unless that is null. Then a value becomes (value - centre) / spread. */
export interface Scaling {
  fill: number | null;
  centre: number;
  spread: number;
}

export interface Preparation {
  encodings: Encoding[];
  /** One for each encoded feature. */
  scalings?: Scaling[];
  /** Replaces the features by their projections on `axes`, measured from `means`. */
  pca?: { means: number[]; axes: number[][] };
}

export const columnsOfEncoding = (encoding: Encoding): string[] =>
  encoding.kind === 'frequency' ? encoding.columns : [encoding.column];

export function namesOfEncoding(encoding: Encoding): string[] {
  if (encoding.kind === 'oneHot') return encoding.values.map((value) => `${encoding.column}=${value}`);
  return [encoding.kind === 'number' ? encoding.column : encoding.name];
}

export function featureNames({ encodings, pca }: Preparation): string[] {
  return pca ? pca.axes.map((_, index) => `component_${index + 1}`) : encodings.flatMap(namesOfEncoding);
}

const indexes = new WeakMap<string[], Map<string, number>>();

function indexOf(keys: string[]): Map<string, number> {
  let index = indexes.get(keys);
  if (!index) indexes.set(keys, (index = new Map(keys.map((key, position) => [key, position]))));
  return index;
}

export function encode(encoding: Encoding, frame: Frame): Float32Array[] {
  if (encoding.kind === 'number') {
    const values = new Float32Array(
      numbersOf(frame.column(encoding.column), encoding.column, encoding.textAs),
    );
    for (let row = 0; row < values.length; row++) if (Math.abs(values[row]) === Infinity) values[row] = NaN;
    return [values];
  }
  const { ids, keys } = groupsOf(columnsOfEncoding(encoding).map((name) => frame.column(name)));
  const index = indexOf(encoding.kind === 'oneHot' ? encoding.values : encoding.keys);
  const positions = keys.map((key) => index.get(key) ?? -1);
  const features = namesOfEncoding(encoding).map(() => new Float32Array(frame.rows));
  ids.forEach((id, row) => {
    if (positions[id] < 0) return;
    if (encoding.kind === 'oneHot') features[positions[id]][row] = 1;
    else features[0][row] = encoding.counts[positions[id]];
  });
  return features;
}

/** Works in place. */
export function scale(values: Float32Array, { fill, centre, spread }: Scaling): void {
  for (let row = 0; row < values.length; row++) {
    values[row] = ((values[row] === values[row] ? values[row] : (fill ?? NaN)) - centre) / spread;
  }
}

export function project({ rows, columns }: Matrix, pca: NonNullable<Preparation['pca']>): Matrix {
  const along = (axis: number[]): Float32Array => {
    const sums = new Float64Array(rows);
    columns.forEach((values, feature) => {
      const [weight, mean] = [axis[feature], pca.means[feature]];
      for (let row = 0; row < rows; row++) sums[row] += weight * (values[row] - mean);
    });
    return new Float32Array(sums);
  };
  return { rows, columns: pca.axes.map(along) };
}

/** The one way from columns to features, in training and in serving. */
export function prepare({ encodings, scalings, pca }: Preparation, frame: Frame): Matrix {
  const matrix = { rows: frame.rows, columns: encodings.flatMap((encoding) => encode(encoding, frame)) };
  scalings?.forEach((scaling, feature) => scale(matrix.columns[feature], scaling));
  return pca ? project(matrix, pca) : matrix;
}
