/** Feature values, a column each. NaN is a missing value. */
export interface Matrix {
  rows: number;
  columns: Float32Array[];
}

/** What every learner learns from. */
export interface Examples {
  features: Matrix;
  /** A class's index, or the number to predict. */
  targets: Float64Array;
  /** Zero for regression. */
  classCount: number;
  weights?: Float64Array;
}

export interface Effort {
  seed: number;
  /** The most threads to use. The model is the same for any number. */
  threads: number;
  /** `done` runs from 0 to 1. */
  onProgress?: (done: number) => void;
}

/** Each class's share of the weight, or for regression the weighted mean alone. */
export function priorOf({ targets, weights, classCount }: Omit<Examples, 'features'>): number[] {
  const sums = new Array<number>(classCount || 1).fill(0);
  let total = 0;
  for (let row = 0; row < targets.length; row++) {
    const weight = weights ? weights[row] : 1;
    if (classCount) sums[targets[row]] += weight;
    else sums[0] += weight * targets[row];
    total += weight;
  }
  return sums.map((sum) => sum / total);
}
