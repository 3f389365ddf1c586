import type { Detections } from '../../lib/domain/detections/batch.js';
import { CONDITIONS, type ConditionName } from '../../lib/domain/detections/codes.js';
import type { RowPass } from '../../lib/domain/detections/passes.js';

/** Each row that counts is in one of the first three. `unsorted` is all three, as format 1 stored them until its upgrade. */
export const PARTS = ['fire', 'suspect', 'static', 'unsorted'] as const;
export const Part = { fire: 0, suspect: 1, static: 2, unsorted: 3 } as const;

/** Sums of whole numbers, so that the order of adding never shows. */
export interface Tally {
  detections: number;
  frpKw: number;
  peakKw: number;
  /** For each of `CONDITIONS`, its scaled sum and then its count of known values. Empty if none is known. */
  conditions: number[];
}

const CONDITION_SCALE = 10_000;

/** Anything larger is a raster's marker for "no data", and would overflow the sums. */
const MAX_CONDITION = 1e6;

export const emptyTally = (): Tally => ({ detections: 0, frpKw: 0, peakKw: 0, conditions: [] });

const zeroConditions = (): number[] => new Array<number>(2 * CONDITIONS.length).fill(0);

/** A `sign` of -1 takes the row out again. */
export function addConditions(pass: RowPass, batch: Detections, row: number, sign = 1): void {
  for (let index = 0; index < batch.conditions.length; index++) {
    const value = batch.conditions[index][row];
    if (!(Math.abs(value) <= MAX_CONDITION)) continue;
    if (sign < 0 && !(pass.conditions[2 * index + 1] > 0)) continue;
    if (pass.conditions.length === 0) pass.conditions = zeroConditions();
    const sums = pass.conditions as number[];
    sums[2 * index] += sign * Math.round(value * CONDITION_SCALE);
    sums[2 * index + 1] += sign;
  }
}

export function addTally(sum: Tally, part: Tally): void {
  sum.detections += part.detections;
  sum.frpKw += part.frpKw;
  sum.peakKw = Math.max(sum.peakKw, part.peakKw);
  addConditionSums(sum, part.conditions);
}

export function addConditionSums(sum: Tally, conditions: readonly number[]): void {
  if (conditions.length > sum.conditions.length) sum.conditions = zeroConditions();
  for (let index = 0; index < conditions.length; index++) sum.conditions[index] += conditions[index];
}

export interface Figures {
  detections: number;
  /** Summed FRP in MW. */
  fire_intensity: number;
  peak_frp_mw: number;
}

export function figuresOf({ detections, frpKw, peakKw }: Tally): Figures {
  return { detections, fire_intensity: frpKw / 1000, peak_frp_mw: peakKw / 1000 };
}

export type ConditionMeans = Record<ConditionName, number | null>;

export function conditionMeans({ conditions }: Tally): ConditionMeans | undefined {
  if (conditions.every((value) => value === 0)) return undefined;
  const mean = (sum: number, count: number): number | null =>
    count ? Math.round(sum / count) / CONDITION_SCALE : null;
  return Object.fromEntries(
    CONDITIONS.map((name, index) => [name, mean(conditions[2 * index], conditions[2 * index + 1])]),
  ) as ConditionMeans;
}
