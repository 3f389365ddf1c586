import { recordOf } from '../../lib/runtime/store/fields.js';
import { avroTable, type StateReader } from '../../lib/runtime/store/table.js';
import type { FoundFire } from '../tracker/index.js';
import { STATIC_REASON, reasonsOf, type Grounds } from './reasons.js';

/** What the scorer last made of a fire. Fires that were history when they were loaded have none. */
export interface StoredScore {
  model: string;
  probability: number | null;
  grounds: Grounds | null;
  staticHeat: boolean;
  alerted: boolean;
  /** The fire's own figures at the time, which tell whether it has changed enough to be scored again. */
  detections: number;
  lastMinute: number;
}

export const scores = avroTable<StoredScore>(
  'score',
  1,
  recordOf('Score', {
    model: 'string',
    probability: ['null', 'double'],
    grounds: [
      'null',
      recordOf('Grounds', {
        pixels: 'int',
        energyMwh: 'double',
        peakMw: 'double',
        nightMw: 'double',
        staleDays: 'double',
        largeFiresHere: 'double',
        firesSeenHere: 'double',
      }),
    ],
    staticHeat: 'boolean',
    alerted: 'boolean',
    detections: 'int',
    lastMinute: 'int',
  }),
);

export interface FireScore {
  /** The chance of reaching 1,000 acres. Null from a rule that gives none, and for a fire that was never scored. */
  probability: number | null;
  reasons: string[];
  static_heat: boolean;
  /** Whether it has had an opening alert, itself or through a fire that it absorbed. */
  alerted: boolean;
  /** The rule or model, with its version. */
  model: string | null;
}

export async function scoresOf(state: StateReader, fires: readonly FoundFire[]): Promise<FireScore[]> {
  const stored = await state.getMany(
    scores,
    fires.map(({ id }) => id),
  );
  return stored.map((score) => ({
    probability: score?.probability ?? null,
    reasons: score?.staticHeat ? [STATIC_REASON] : score?.grounds ? reasonsOf(score.grounds) : [],
    static_heat: score?.staticHeat ?? false,
    alerted: score?.alerted ?? false,
    model: score?.model ?? null,
  }));
}
