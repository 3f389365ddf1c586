// The `large-fire` model as the scorer sees it.
import { InputError } from '../../lib/support/errors.js';
import type { Log } from '../../lib/support/log.js';
import { WatchedModel, frameOf, outputColumn, predict, type Model } from '../../lib/ml/models/index.js';
import type { KnownHeat } from '../observer/index.js';
import { FEATURES, type Features } from './features.js';
import { DENSITIES, type Density, type PlaceHistory } from './place-history.js';

export const MODEL_NAME = 'large-fire';

/** What the model knows of places before any detection has arrived. */
export type Background = PlaceHistory & KnownHeat;

/** How probabilities become alerts. */
export interface Policy {
  /** The probability from which a fire alerts. */
  threshold: number;
  /** Takes its place while the incident feed is off, when nothing tells a planned burn from a wildfire. */
  thresholdWithoutFeed?: number;
}

/** The `extras` of the model's file. */
export interface Extras extends Background, Policy {
  version: 1;
}

export function probabilitiesOf(model: Model, rows: readonly Features[]): Float64Array {
  return outputColumn(predict(model, frameOf(rows, [...FEATURES])), 1);
}

const areNumbers = (list: unknown): list is number[] => Array.isArray(list) && list.every(Number.isFinite);

const isDensity = (density?: Density): boolean =>
  areNumbers(density?.bins) && areNumbers(density.perYear) && density.bins.length === density.perYear.length;

export const extrasOf = (model: Model): Extras => model.extras as unknown as Extras;

function checkExtras(model: Model): void {
  const extras: Partial<Extras> = model.extras ?? {};
  const isWhole =
    DENSITIES.every((name) => isDensity(extras[name])) &&
    [extras.sources, extras.volcanoes].every(areNumbers);
  if (extras.version === 1 && Number.isFinite(extras.threshold) && isWhole) return;
  throw new InputError(
    `Model ${model.version} cannot serve as ${MODEL_NAME}: it lacks the threshold and the history of places. ` +
      'Train it from detections and incidents.',
  );
}

export const watchModel = (folder: string | undefined, log: Log): WatchedModel =>
  new WatchedModel(MODEL_NAME, { folder, columns: FEATURES, classCount: 2, check: checkExtras, log });
