import type { LandGrid } from '../../lib/domain/geo/land-grid.js';
import { PLAINLY_LARGE_CELLS } from '../../lib/domain/wildfires/thresholds.js';
import { loadLandGrid } from '../../lib/ml/land-grid-file.js';
import type { Model } from '../../lib/ml/models/index.js';
import { UnavailableError } from '../../lib/support/errors.js';
import type { Log } from '../../lib/support/log.js';
import { FLASH_MINUTES, type KnownHeat } from '../observer/index.js';
import { areSatellitesOn, type Circumstances, type Features } from './features.js';
import {
  MODEL_NAME,
  damped,
  extrasOf,
  probabilitiesOf,
  rowsOfSubjects,
  watchModel,
  type Policy,
} from './model.js';
import type { ScorerOptions } from './settings.js';
import { isLarge } from './story.js';
import type { Subject } from './subjects.js';

export interface Judged {
  subject: Subject;
  /** Null from a rule that gives none. */
  probability: number | null;
  isLikely: boolean;
  features?: Features;
}

/** Tells which subjects are likely to become large. */
export interface Rule {
  /** With its version. */
  name: string;
  /** Absent if the rule pays no regard to static heat. */
  knownHeat?: KnownHeat;
  judge(subjects: readonly Subject[], circumstances: Circumstances): Judged[];
}

/** The baseline that trained models must beat. */
const PIXEL_RULE = 20;

export const pixelRule: Rule = {
  name: 'pixel-rule',
  judge: (subjects) =>
    subjects.map((subject) => ({
      subject,
      probability: null,
      isLikely: !subject.isPrescribed && (subject.heat?.pixels ?? 0) >= PIXEL_RULE,
    })),
};

/**
 * A fire that will be large gets to this size soon enough, and waiting for it spares the alerts on those that looked
 * fierce for an hour. With listings a miss is told all the same, so the wait can be longer: 2.8 km² against 2.
 */
const LEAST_CELLS = { withListings: 20, without: 14 };
const LEAST_LISTED_ACRES = 800;

/** Whether a high probability is enough. */
export function mayOpen(
  { heat, listing, isPrescribed }: Subject,
  { size_cells, listed_acres, feed_on }: Features,
): boolean {
  // The first day of a glint looks like a fire for as long as it lasts.
  const mayBeGlint = !listing && heat?.pixels === 0 && heat.burningHours * 60 < FLASH_MINUTES;
  if (isPrescribed || mayBeGlint) return false;
  return (
    size_cells >= (feed_on ? LEAST_CELLS.withListings : LEAST_CELLS.without) ||
    listed_acres >= LEAST_LISTED_ACRES
  );
}

/** From this rate of fires seen in the region and season, planned burns often join up to thousands of acres. */
const BURNING_SEASON = 5;
const VAST_CELLS = 400;
const FIERCE = { cells: 60, mw: 1500 };
const PLAIN_PROBABILITY = 0.6;

function plainCellsOf({ fires_seen_in_season, peak_mw }: Features): number {
  if (fires_seen_in_season >= BURNING_SEASON) return VAST_CELLS;
  return peak_mw >= FIERCE.mw ? FIERCE.cells : PLAINLY_LARGE_CELLS;
}

/**
 * The model learns from fires whose size is still in question, and leans on the season. Heat that has plainly passed
 * 1,000 acres is told at any time of year, unless a larger wildfire that it has joined explains it.
 */
function leastProbability({ listing, neighbourAcres }: Subject, features: Features): number {
  const isOwn = neighbourAcres <= (listing?.acres ?? 0);
  return isOwn && features.size_cells >= plainCellsOf(features) ? PLAIN_PROBABILITY : 0;
}

/** A forecast is never certain. Only a listing is. */
const MOST_FORECAST = 0.99;

/** A chance, and how it becomes an alert. */
interface Forecast extends Pick<Policy, 'threshold' | 'damping'> {
  chance: number;
  mayOpen: boolean;
}

export function modelRule(model: Model, grid: LandGrid, policy: Partial<Policy> = {}): Rule {
  const extras = extrasOf(model);
  const { listingModel, threshold, thresholdWithoutFeed = threshold } = extras;
  const withoutFeed = { threshold: thresholdWithoutFeed, damping: extras.dampingWithoutFeed };

  function forecastsOf(
    subjects: readonly Subject[],
    rows: Features[],
    circumstances: Circumstances,
  ): Forecast[] {
    // While satellites report, it says much that they have seen no heat. While they do not, the listing is all.
    const alone = listingModel && !areSatellitesOn(circumstances) ? extrasOf(listingModel) : undefined;
    const isAlone = (at: number): boolean => !!alone && !subjects[at].heat;
    const chances = probabilitiesOf(model, rows.every((_, at) => isAlone(at)) ? [] : rows);
    return rows.map((row, at) => {
      const { threshold, damping } = isAlone(at) ? alone! : row.feed_on ? extras : withoutFeed;
      if (isAlone(at)) return { threshold, damping, chance: row.listing_chance, mayOpen: row.listed === 1 };
      const chance = Math.max(chances[at], leastProbability(subjects[at], row));
      return { threshold, damping, chance, mayOpen: mayOpen(subjects[at], row) };
    });
  }

  return {
    name: `${MODEL_NAME}@${model.version}`,
    knownHeat: extras,
    judge(subjects, circumstances) {
      const rows = rowsOfSubjects(subjects, circumstances, extras, grid);
      return forecastsOf(subjects, rows, circumstances).map((forecast, at) => {
        const subject = subjects[at];
        const chance = subject.isPrescribed ? 0 : damped(forecast.chance, forecast.damping);
        return {
          subject,
          features: rows[at],
          probability: isLarge(subject.listing)
            ? 1
            : Math.min(MOST_FORECAST, Math.round(chance * 1000) / 1000),
          isLikely: forecast.mayOpen && chance >= (policy.threshold ?? forecast.threshold),
        };
      });
    },
  };
}

/** Returns what gives the rule in force, which changes when a new model's file appears. */
export function watchRule({ alertRule, alertThreshold, models }: ScorerOptions, log: Log): () => Rule {
  if (alertRule === 'pixels') return () => pixelRule;
  const watched = watchModel(models, log);
  return () => {
    const model = watched.current();
    if (model) return modelRule(model, loadLandGrid(), { threshold: alertThreshold });
    throw new UnavailableError(
      'no_model',
      `There is no usable ${MODEL_NAME} model. Install Emberline again, or pass --alert-rule pixels.`,
    );
  };
}
