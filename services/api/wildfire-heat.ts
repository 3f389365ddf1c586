// What a wildfire's detail and lists take from the tracker's fires, beyond its own record.
import type { Box } from '../../lib/domain/geo/distance.js';
import { mainPartOf } from '../../lib/domain/wildfires/describe.js';
import type { Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { minuteOfMs } from '../../lib/support/time.js';
import { scoresOf } from '../scorer/index.js';
import { findFires, firesBurning, timelineOf, type FoundFire, type TimelineEntry } from '../tracker/index.js';
import { grounds, passesOf, unrecorded } from '../wildfires/index.js';
import type { WildfireDetail } from './answers/wildfires.js';
import type { ApiContext } from './context.js';
import { passRank, thinned } from './thin.js';

type Detail = WildfireDetail['properties'];

const CHUNK = 250;

/** In chunks, the fires of that time that no stored wildfire owns, described as wildfires. Static heat is none. */
export async function* unrecordedWildfires(
  state: StateReader,
  { from, to, box, prefix }: { from: number; to: number; box?: Box; prefix: string },
): AsyncGenerator<Wildfire[]> {
  async function described(fires: FoundFire[]): Promise<Wildfire[]> {
    const owned = await state.getMany(
      grounds,
      fires.map(({ id }) => id),
    );
    const free = fires.filter((_, at) => !owned[at]);
    const scores = await scoresOf(state, free);
    return free.filter((_, at) => !scores[at].static_heat).map(unrecorded);
  }
  const chunk: FoundFire[] = [];
  for await (const found of firesBurning(
    state,
    { fromMinute: minuteOfMs(from), toMinute: minuteOfMs(to) },
    box,
  ))
    if (found.fire.geoids.some((geoid) => geoid.startsWith(prefix)) && chunk.push(found) === CHUNK)
      yield described(chunk.splice(0));
  yield described(chunk);
}

/** Of its own ground, with one entry for a pass that saw several of its fires. */
export async function timelineOfWildfire(state: StateReader, wildfire: Wildfire): Promise<TimelineEntry[]> {
  const passes = new Map<string, TimelineEntry>();
  for (const entry of timelineOf({ passes: await passesOf(state, wildfire), counties: [] })) {
    const key = `${entry.time} ${entry.satellite}`;
    const { detections = 0, frp_mw = null } = passes.get(key) ?? {};
    passes.set(key, {
      ...entry,
      detections: detections + entry.detections,
      frp_mw: frp_mw === null ? entry.frp_mw : Math.round(1000 * (frp_mw + (entry.frp_mw ?? 0))) / 1000,
    });
  }
  return thinned([...passes.values()], passRank(passes.size));
}

/** The models know tracked fires, so they have nothing to say of a wildfire that shares its fire with another. */
export async function predictionsOf(
  { runtime, predictor, clock }: ApiContext,
  wildfire: Wildfire,
  known: Pick<Detail, 'size_acres' | 'probability'>,
): Promise<Pick<Detail, 'size_class' | 'next_day'>> {
  const main = wildfire.together ? undefined : mainPartOf(wildfire);
  const fires = await findFires(runtime.state, main ? [main.fireId] : []);
  return fires.length > 0
    ? predictor.forFires(fires, clock(), [known])[0]
    : { size_class: null, next_day: null };
}
