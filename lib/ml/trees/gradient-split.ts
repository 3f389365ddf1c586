import type { BinSplit } from './bins.js';

/** The rows of a leaf, summed. Monotone constraints keep its value from `lowest` to `highest`. */
export interface LeafSums {
  gradient: number;
  hessian: number;
  lowest: number;
  highest: number;
}

export interface GradientSplit extends BinSplit {
  gain: number;
  leftGradient: number;
  leftHessian: number;
}

export const noSplit = (): GradientSplit => ({
  feature: -1,
  bin: 0,
  missingLeft: false,
  gain: 0,
  leftGradient: 0,
  leftHessian: 0,
});

/** The Newton step for these sums, within the leaf's bounds. */
export const stepOf = (gradient: number, hessian: number, l2: number, bounds: LeafSums): number =>
  Math.max(bounds.lowest, Math.min(bounds.highest, -gradient / (hessian + l2) || 0));

const gainOfStep = (gradient: number, hessian: number, l2: number, step: number): number =>
  -step * (2 * gradient + (hessian + l2) * step);

export interface Search {
  leaf: LeafSums;
  l2: number;
  /** The least hessian that a child may hold. */
  minHessian: number;
  /** Holds the best split so far. */
  best: GradientSplit;
}

/**
 * Tries every split of one feature, whose bins lie from `start` to `end` of the histogram.
 * `direction` is 1 if predictions may only rise with the feature, -1 if they may only fall, else 0.
 */
export function searchFeature(
  { leaf, l2, minHessian, best }: Search,
  histogram: Float64Array,
  feature: number,
  start: number,
  end: number,
  direction: number,
): void {
  const { gradient, hessian } = leaf;
  const isFree = direction === 0 && leaf.lowest === -Infinity && leaf.highest === Infinity;
  const unsplit = gainOfStep(gradient, hessian, l2, stepOf(gradient, hessian, l2, leaf));
  // A gain within rounding of nothing is nothing.
  const least = unsplit + Math.abs(unsplit) * 1e-12;
  const hasMissing = histogram[start + 1] > 0;
  let bar = least;
  for (let missingLeft = 0; missingLeft <= +hasMissing; missingLeft++) {
    let leftGradient = missingLeft * histogram[start];
    let leftHessian = missingLeft * histogram[start + 1];
    for (let at = start + 2; at < end; at += 2) {
      leftGradient += histogram[at];
      leftHessian += histogram[at + 1];
      if (leftHessian < minHessian) continue;
      const rightGradient = gradient - leftGradient;
      const rightHessian = hessian - leftHessian;
      if (rightHessian < minHessian) break;
      let score: number;
      if (isFree) {
        score =
          (leftGradient * leftGradient) / (leftHessian + l2) +
          (rightGradient * rightGradient) / (rightHessian + l2);
      } else {
        const left = stepOf(leftGradient, leftHessian, l2, leaf);
        const right = stepOf(rightGradient, rightHessian, l2, leaf);
        if (direction * (right - left) < 0) continue;
        score =
          gainOfStep(leftGradient, leftHessian, l2, left) +
          gainOfStep(rightGradient, rightHessian, l2, right);
      }
      if (score <= bar) continue;
      bar = score;
      if (score - unsplit <= best.gain) continue;
      best.gain = score - unsplit;
      best.feature = feature;
      best.bin = (at - start) >> 1;
      // Where training saw no missing value, one met later follows the larger side.
      best.missingLeft = hasMissing ? missingLeft === 1 : leftHessian > rightHessian;
      best.leftGradient = leftGradient;
      best.leftHessian = leftHessian;
    }
  }
}
