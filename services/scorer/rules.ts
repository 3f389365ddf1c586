import { UnavailableError } from '../../lib/support/errors.js';
import type { Log } from '../../lib/support/log.js';
import type { Fire } from '../../lib/domain/messages/fire.js';
import type { Model } from '../../lib/ml/models/index.js';
import type { Evidence } from '../../lib/domain/messages/sighting.js';
import { MS_PER_MINUTE } from '../../lib/support/time.js';
import { areaKm2, type KnownHeat } from '../observer/index.js';
import { MODEL_NAME, deservesAlert, extrasOf, featuresOf, probabilitiesOf, watchModel } from './model.js';
import { groundsOf, pixelsReason, reasonsOf, type Grounds } from './reasons.js';
import type { ScorerOptions } from './settings.js';
import type { Sighting } from './watchlist.js';

/** The baseline that trained models must beat. */
export const PIXEL_RULE = 20;

export interface Verdict {
  fire: Fire;
  /** Absent for static heat. */
  sighting?: Sighting;
  isLikely: boolean;
  grounds: Grounds | null;
}

/** Tells which fires are likely to become large. */
export interface Rule {
  /** With its version. */
  name: string;
  splinterKm?: number;
  knownHeat: KnownHeat;
  judge(seen: readonly SeenFire[]): Verdict[];
}

export interface SeenFire {
  fire: Fire;
  evidence?: Evidence | null;
}

export const reasonsFor = ({ fire, grounds }: Verdict): string[] =>
  grounds ? reasonsOf(grounds) : [pixelsReason(fire.pixels)];

export function pixelVerdict(fire: Fire): Verdict {
  const {
    id: fireId,
    latitude,
    longitude,
    geoids,
    pixels,
    area_km2: areaKm2,
    last_detected_at: lastSeenAt,
  } = fire;
  const radiusKm = Math.sqrt(areaKm2 / Math.PI);
  const sighting = {
    fireId,
    latitude,
    longitude,
    radiusKm,
    lastSeenAt,
    geoids,
    pixels,
    areaKm2,
    probability: null,
  };
  return { fire, sighting, isLikely: pixels >= PIXEL_RULE, grounds: null };
}

const pixelRule: Rule = {
  name: 'pixel-rule',
  knownHeat: { sources: [], volcanoes: [] },
  judge: (seen) => seen.map(({ fire }) => pixelVerdict(fire)),
};

export function sightingOf(
  { id, geoids }: Pick<Fire, 'id' | 'geoids'>,
  evidence: Evidence,
  probability: number,
): Sighting {
  const { latitude, longitude, radiusKm, pixels, lastMinute } = evidence;
  return {
    fireId: id,
    latitude,
    longitude,
    radiusKm,
    lastSeenAt: lastMinute * MS_PER_MINUTE,
    geoids,
    pixels,
    areaKm2: areaKm2(evidence),
    probability: Math.round(probability * 1000) / 1000,
  };
}

function modelRule(model: Model, threshold = extrasOf(model).threshold): Rule {
  const background = extrasOf(model);
  return {
    name: `${MODEL_NAME}@${model.version}`,
    splinterKm: background.splinterKm,
    knownHeat: background,
    judge(seen) {
      const verdicts: Verdict[] = [];
      const burning: { fire: Fire; evidence: Evidence }[] = [];
      for (const { fire, evidence } of seen) {
        if (evidence) burning.push({ fire, evidence });
        else verdicts.push({ fire, isLikely: false, grounds: null });
      }
      const features = burning.map(({ evidence }) => featuresOf(evidence, background));
      const probabilities = probabilitiesOf(model, features);
      return verdicts.concat(
        burning.map(({ fire, evidence }, at) => ({
          fire,
          sighting: sightingOf(fire, evidence, probabilities[at]),
          isLikely: deservesAlert(evidence, probabilities[at], threshold),
          grounds: groundsOf(evidence, features[at]),
        })),
      );
    },
  };
}

/** Returns what gives the rule in force, which changes when a new model's file appears. */
export function watchRule({ alertRule, alertThreshold, models }: ScorerOptions, log: Log): () => Rule {
  if (alertRule === 'pixels') return () => pixelRule;
  const watched = watchModel(models, log);
  return () => {
    const model = watched.current();
    if (model) return modelRule(model, alertThreshold);
    throw new UnavailableError(
      'no_model',
      `There is no usable ${MODEL_NAME} model. Install Emberline again, or pass --alert-rule pixels.`,
    );
  };
}
