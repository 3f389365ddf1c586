import { concatDetections, type Detections } from '../../../lib/domain/detections/batch.js';
import { arrivalMs } from '../../../lib/runtime/sorter.js';
import { InputError } from '../../../lib/support/errors.js';
import { frameOf } from '../../../lib/ml/models/index.js';
import { arrivalSteps } from '../../../lib/runtime/embedded/replay.js';
import { node } from '../../../lib/runtime/stage.js';
import type { StateReader } from '../../../lib/runtime/store/table.js';
import { MS_PER_DAY, MS_PER_HOUR, isoOfMs } from '../../../lib/support/time.js';
import { NEXT_DAY_COLUMNS, nextDayExample, openFires, polarFrpMw } from '../../scorer/index.js';
import { livePasses, resolveFires, tracker } from '../../tracker/index.js';
import type { ExampleBuilder } from '../builder.js';
import { runtimeUpTo, sortedDetections } from '../detections.js';
import { reviewNextDay } from '../next-day.js';

/** No divisor of 24, so that the looks fall on every hour of the day. */
const LOOK_EVERY_MS = 11 * MS_PER_HOUR;
/** The next day's rows have arrived, and been revised, by this long after a look. */
const SETTLED_AFTER_MS = 36 * MS_PER_HOUR;

type Example = ReturnType<typeof nextDayExample> & {
  fire_id: string;
  geoid: string;
  time: string;
  next_frp_mw?: number;
};

interface Look {
  now: number;
  examples: Example[];
}

async function lookAt(state: StateReader, now: number): Promise<Look> {
  const examples = (await openFires(state, now)).map((found) => ({
    fire_id: found.id,
    geoid: found.fire.geoids[0],
    time: isoOfMs(now),
    ...nextDayExample(found, now),
  }));
  return { now, examples };
}

/** Fires that have merged since the look share what followed, by their FRP before it, so that it counts once. */
async function label(state: StateReader, { now, examples }: Look): Promise<Example[]> {
  const fires = await resolveFires(
    state,
    examples.map(({ fire_id }) => fire_id),
  );
  const claimOf = (example: Example): number => example.frp_24h_mw + 1;
  const claims = new Map<string, number>();
  for (const example of examples) {
    const { id } = fires.get(example.fire_id)!;
    claims.set(id, (claims.get(id) ?? 0) + claimOf(example));
  }
  return examples.map((example) => {
    const { id, record } = fires.get(example.fire_id)!;
    const followedMw = polarFrpMw(livePasses(record), now, now + MS_PER_DAY);
    return { ...example, next_frp_mw: followedMw * (claimOf(example) / claims.get(id)!) };
  });
}

/**
 * Replays detections through the real tracker, so that an example holds only what had arrived by its time. For
 * training, a row is an open fire at one of many looks; for predicting, at the last arrival.
 */
export default {
  keys: ['fire_id', 'geoid', 'time'],
  async build(paths, { purpose, log }) {
    const runtime = runtimeUpTo(
      node({ name: 'tracker', from: 'detections', to: ['fires'], partition: 'landmass', stage: tracker() }),
    );
    const waiting: Look[] = [];
    const labelled: Example[][] = [];
    const arrived: Detections[] = [];
    const track = (): Promise<unknown> =>
      runtime.submit({ detections: concatDetections(arrived.splice(0)), rejections: [] });
    let nextLook: number | undefined;
    let latest = 0;
    for (const { now, intake } of arrivalSteps(await sortedDetections(paths, arrivalMs, log))) {
      if (!intake) continue;
      arrived.push(intake.detections);
      latest = now;
      // The first look waits until "the last 24 hours" are whole.
      nextLook ??= now + MS_PER_DAY;
      const isSettled = (): boolean => waiting.length > 0 && now >= waiting[0].now + SETTLED_AFTER_MS;
      // Fires do not depend on how rows are batched, so rows can wait until something is to be read.
      if (now < nextLook && !isSettled()) continue;
      await track();
      while (isSettled()) labelled.push(await label(runtime.state, waiting.shift()!));
      if (now < nextLook) continue;
      if (purpose === 'train') waiting.push(await lookAt(runtime.state, now));
      nextLook = now + LOOK_EVERY_MS;
    }
    await track();

    const columns = ['fire_id', 'geoid', 'time', ...NEXT_DAY_COLUMNS];
    if (purpose === 'predict') return frameOf((await lookAt(runtime.state, latest)).examples, columns);
    if (labelled.flat().length === 0)
      throw new InputError("These detections span too few days to show any fire's next day.");
    return frameOf(labelled.flat(), [...columns, 'next_frp_mw']);
  },
  review: async (trained) => reviewNextDay(trained),
} satisfies ExampleBuilder;
