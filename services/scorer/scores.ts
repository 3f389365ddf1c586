import { mainPartOf } from '../../lib/domain/wildfires/describe.js';
import type { Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import { jsonTable, type StateReader } from '../../lib/runtime/store/table.js';
import { releasedReasons, releasedScores, type ReleasedScore } from './released-scores.js';
import { sentencesOf, type Reason } from './reasons.js';
import { stories } from './story.js';

/** What the scorer last made of a wildfire, under its id and those of its fires. Those that were history when they were loaded have none. */
export interface Verdict {
  model: string;
  probability: number | null;
  reasons: Reason[];
  alerted: boolean;
}

export const verdicts = jsonTable<Verdict>('verdict', 1);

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

function scoreOf(verdict: Verdict | undefined, released: ReleasedScore | undefined): FireScore {
  const { probability = null, alerted = false, model = null } = verdict ?? released ?? {};
  const reasons = verdict?.reasons ?? (released?.staticHeat ? ['static'] : []);
  return {
    probability,
    reasons:
      released?.grounds && !released.staticHeat ? releasedReasons(released.grounds) : sentencesOf(reasons),
    static_heat: reasons.includes('static'),
    alerted,
    model,
  };
}

export async function scoresOf(state: StateReader, fires: readonly { id: string }[]): Promise<FireScore[]> {
  const ids = fires.map(({ id }) => id);
  const stored = await state.getMany(verdicts, ids);
  const unscored = ids.filter((_, at) => !stored[at]);
  const released = unscored.length > 0 ? await state.getMany(releasedScores, unscored) : [];
  let next = 0;
  return stored.map((verdict) => scoreOf(verdict, verdict ? undefined : released[next++]));
}

/** A wildfire that has not been scored since its store was upgraded has the score of its fire. */
export async function scoresOfWildfires(
  state: StateReader,
  wildfires: readonly Wildfire[],
): Promise<FireScore[]> {
  const ids = wildfires.map(({ id }) => id);
  const [own, told] = [await state.getMany(verdicts, ids), await state.getMany(stories, ids)];
  const scores = await scoresOf(
    state,
    wildfires.map((wildfire, at) => {
      const part = own[at] ? undefined : mainPartOf(wildfire);
      return { id: part?.share === 1 ? part.fireId : wildfire.id };
    }),
  );
  return scores.map((score, at) => ({
    ...score,
    probability: told[at]?.probability ?? score.probability,
    alerted: told[at] !== undefined,
  }));
}
