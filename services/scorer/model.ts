// The `large-fire` model as the scorer sees it.
import type { LandGrid } from '../../lib/domain/geo/land-grid.js';
import { logOdds } from '../../lib/ml/models/model.js';
import { InputError } from '../../lib/support/errors.js';
import type { Log } from '../../lib/support/log.js';
import {
  WatchedModel,
  frameOf,
  inputsOf,
  outputColumn,
  predict,
  type Model,
} from '../../lib/ml/models/index.js';
import type { KnownHeat } from '../observer/index.js';
import { FEATURES, featuresOf, type Circumstances, type Features } from './features.js';
import { DENSITIES, type Density, type PlaceHistory } from './place-history.js';
import type { Subject } from './subjects.js';

export const MODEL_NAME = 'large-fire';

/** What the model knows before any detection has arrived. */
export interface Background extends PlaceHistory, KnownHeat {
  /** The chance from a listing alone, with a `Policy` as its `extras`. Models of earlier releases have none. */
  listingModel?: Model;
}

/**
 * A fire alerts at the moment when it looks its worst, so the chances of those that alert run high. Above `from`,
 * the log odds rise only by `slope` of what the model gives.
 */
export interface Damping {
  from: number;
  slope: number;
}

export function damped(chance: number, damping: Damping | undefined): number {
  if (!damping || chance <= damping.from) return chance;
  const start = logOdds(damping.from);
  return 1 / (1 + Math.exp(-start - damping.slope * (logOdds(chance) - start)));
}

/** How probabilities become alerts. */
export interface Policy {
  /** The probability from which a fire alerts. */
  threshold: number;
  /** Takes its place while the incident feed is off, when nothing tells a planned burn from a wildfire. */
  thresholdWithoutFeed?: number;
  damping?: Damping;
  dampingWithoutFeed?: Damping;
}

/** The `extras` of the model's file. */
export interface Extras extends Background, Policy {
  version: 1;
}

export function probabilitiesOf(model: Model, rows: readonly Features[]): Float64Array {
  if (rows.length === 0) return new Float64Array();
  return outputColumn(predict(model, frameOf(rows, [...FEATURES])), 1);
}

/** Each subject's features, with what the listing model makes of those that are listed. */
export function rowsOfSubjects(
  subjects: readonly Subject[],
  circumstances: Circumstances,
  background: Background,
  grid: LandGrid,
): Features[] {
  const rows = subjects.map((subject) => featuresOf(subject, circumstances, background, grid));
  const listed = rows.filter((row) => row.listed);
  if (background.listingModel)
    probabilitiesOf(background.listingModel, listed).forEach(
      (chance, at) => (listed[at].listing_chance = chance),
    );
  return rows;
}

const areNumbers = (list: unknown): list is number[] => Array.isArray(list) && list.every(Number.isFinite);

const isDensity = (density?: Density): boolean =>
  areNumbers(density?.bins) && areNumbers(density.perYear) && density.bins.length === density.perYear.length;

export const extrasOf = (model: Model): Extras => model.extras as unknown as Extras;

function checkExtras(model: Model): void {
  const extras: Partial<Extras> = model.extras ?? {};
  const isWhole =
    DENSITIES.every((name) => isDensity(extras[name])) &&
    [extras.sources, extras.volcanoes].every(areNumbers) &&
    (extras.listingModel !== undefined || !inputsOf(model).includes('listing_chance'));
  if (extras.version === 1 && Number.isFinite(extras.threshold) && isWhole) return;
  throw new InputError(
    `Model ${model.version} cannot serve as ${MODEL_NAME}: it lacks the threshold and the history of places, or its listing model. ` +
      'Train it from detections and incidents.',
  );
}

export const watchModel = (folder: string | undefined, log: Log): WatchedModel =>
  new WatchedModel(MODEL_NAME, { folder, columns: FEATURES, classCount: 2, check: checkExtras, log });
