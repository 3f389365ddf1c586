// The `large-fire` model as the scorer sees it. Training builds its examples with the same functions.
import { InputError } from '../../lib/support/errors.js';
import { landmassOf } from '../../lib/domain/geo/landmass.js';
import type { Log } from '../../lib/support/log.js';
import { WatchedModel, frameOf, outputColumn, predict, type Model } from '../../lib/ml/models/index.js';
import type { Evidence } from '../../lib/domain/messages/sighting.js';
import { sizeCells, type KnownHeat } from '../observer/index.js';
import { DENSITIES, rateAt, type Density, type PlaceHistory } from './place-history.js';

export const MODEL_NAME = 'large-fire';

/** What the model knows of places before any detection has arrived. */
export type Background = PlaceHistory & KnownHeat;

/** How probabilities become alerts. */
export interface Policy {
  /** The probability from which a fire alerts. */
  threshold: number;
  /** A likely fire this close to the edge of one that has alerted is taken for a splinter of it. */
  splinterKm: number;
}

/** The `extras` of the model's file. */
export interface Extras extends Background, Policy {
  version: 1;
}

const FEATURES = ['size_cells', 'peak_mw', 'night_mw', 'stale_days', ...DENSITIES, 'alaska'] as const;

export type Features = Record<(typeof FEATURES)[number], number>;

export function featuresOf(evidence: Evidence, history: PlaceHistory): Features {
  const rate = (density: Density): number => rateAt(density, evidence, evidence.lastMinute);
  return {
    size_cells: sizeCells(evidence),
    peak_mw: evidence.peakMw,
    night_mw: evidence.nightMw,
    stale_days: evidence.staleDays,
    large_fires_in_season: rate(history.large_fires_in_season),
    large_fires_nearby: rate(history.large_fires_nearby),
    fires_seen_in_season: rate(history.fires_seen_in_season),
    fires_seen_nearby: rate(history.fires_seen_nearby),
    alaska: Number(landmassOf(evidence.latitude, evidence.longitude) === 'alaska'),
  };
}

export function probabilitiesOf(model: Model, rows: readonly Features[]): Float64Array {
  return outputColumn(predict(model, frameOf(rows, [...FEATURES])), 1);
}

/**
 * About 2 km². A fire that will be large gets here soon enough, and waiting for it spares the alerts on those
 * that looked fierce for one pass.
 */
const MIN_ALERT_CELLS = 14;

export const deservesAlert = (evidence: Evidence, probability: number, threshold: number): boolean =>
  probability >= threshold && sizeCells(evidence) >= MIN_ALERT_CELLS;

const areNumbers = (list: unknown): list is number[] => Array.isArray(list) && list.every(Number.isFinite);

const isDensity = (density?: Density): boolean =>
  areNumbers(density?.bins) && areNumbers(density.perYear) && density.bins.length === density.perYear.length;

export const extrasOf = (model: Model): Extras => model.extras as unknown as Extras;

function checkExtras(model: Model): void {
  const extras: Partial<Extras> = model.extras ?? {};
  const isWhole =
    DENSITIES.every((name) => isDensity(extras[name])) &&
    [extras.sources, extras.volcanoes].every(areNumbers);
  if (extras.version === 1 && areNumbers([extras.threshold, extras.splinterKm]) && isWhole) return;
  throw new InputError(
    `Model ${model.version} cannot serve as ${MODEL_NAME}: it lacks the threshold and the history of places. ` +
      'Train it from detections and incidents.',
  );
}

export const watchModel = (folder: string | undefined, log: Log): WatchedModel =>
  new WatchedModel(MODEL_NAME, { folder, columns: FEATURES, classCount: 2, check: checkExtras, log });
