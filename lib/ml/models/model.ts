import { sourcesOf, withDerived, type Derived } from './expression.js';
import { numbersOf, type Frame } from './frame.js';
import { outputColumn, outputsOf, twoClasses, type Outputs, type Predictor } from './predictor.js';
import { columnsOfEncoding, prepare, type Preparation } from './preparation.js';

/** How a number was changed for learning: divided by `exposure`, then `log1p`, then centred and scaled. */
export interface LabelScale {
  exposure?: string;
  log: boolean;
  centre: number;
  spread: number;
  /** No prediction is lower. */
  least?: number;
}

/** Platt's scaling of the second class's log odds. */
export interface Calibration {
  slope: number;
  intercept: number;
}

/** Scores whether a row is of one of some rare classes, and flags it for each whose threshold it reaches. */
export interface SecondStage {
  predictor: Predictor;
  thresholds: Record<string, number>;
}

/** How to read files for a model. */
export interface InputSettings {
  /** The table of an SQLite file. */
  table?: string;
  /** Code that makes the examples out of other files, such as detections. */
  builder?: string;
  options?: Record<string, unknown>;
  /** Other names under which a column may appear. */
  aliases?: Record<string, string[]>;
  /** Cells that mean "missing", beside the usual ones. */
  missing?: (string | number)[];
}

/** A trained model, as its file holds it. */
export interface Model {
  name: string;
  /** A digest of everything else here: the same recipe, rows and seed give the same version. */
  version: string;
  label: string;
  /** Absent for regression. */
  classes?: string[];
  input: InputSettings;
  derived: Derived;
  preparation: Preparation;
  predictor: Predictor;
  labelScale?: LabelScale;
  calibration?: Calibration;
  secondStage?: SecondStage;
  /** Whatever an example builder's review adds, such as a threshold for alerts. */
  extras?: Record<string, unknown>;
}

export type Fitted = Pick<Model, 'preparation' | 'predictor' | 'labelScale' | 'calibration' | 'secondStage'>;

/** The columns, derived or not, that a fitted model reads. */
export function columnsOfFitted({ preparation, labelScale }: Fitted): string[] {
  return [
    ...preparation.encodings.flatMap(columnsOfEncoding),
    ...(labelScale?.exposure ? [labelScale.exposure] : []),
  ];
}

/** The columns that a frame needs for `predict`. */
export const inputsOf = (model: Model): string[] => sourcesOf(columnsOfFitted(model), model.derived).inputs;

export function logOdds(probability: number): number {
  const within = Math.min(Math.max(probability, 1e-7), 1 - 1e-7);
  return Math.log(within / (1 - within));
}

export function calibrate(outputs: Outputs, { slope, intercept }: Calibration): Outputs {
  return twoClasses(
    outputColumn(outputs, 1).map((raw) => 1 / (1 + Math.exp(-slope * logOdds(raw) - intercept))),
  );
}

/** For each row, the number in its original scale, or else each class's probability. */
export interface Predictions extends Outputs {
  /** The second stage's score of each row, if the model has one. */
  rareScores?: Float64Array;
}

/** As `predict`, for a frame that holds the derived columns already. */
export function predictFitted(fitted: Fitted, frame: Frame): Predictions {
  const { preparation, predictor, labelScale, calibration, secondStage } = fitted;
  const matrix = prepare(preparation, frame);
  const outputs = outputsOf(predictor, matrix);
  if (labelScale) {
    const { exposure, log, centre, spread, least = -Infinity } = labelScale;
    const exposures = exposure === undefined ? undefined : numbersOf(frame.column(exposure), exposure);
    outputs.values = outputs.values.map((scaled, row) => {
      const value = scaled * spread + centre;
      return Math.max(least, (log ? Math.expm1(value) : value) * (exposures?.[row] ?? 1));
    });
  }
  return {
    ...(calibration ? calibrate(outputs, calibration) : outputs),
    rareScores: secondStage && outputColumn(outputsOf(secondStage.predictor, matrix), 1),
  };
}

export const predict = (model: Model, frame: Frame): Predictions =>
  predictFitted(model, withDerived(frame, model.derived));
