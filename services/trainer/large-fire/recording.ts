import type { Detections } from '../../../lib/domain/detections/batch.js';
import { DetectionSorter, arrivalMs } from '../../../lib/runtime/sorter.js';
import type { Fire } from '../../../lib/domain/messages/fire.js';
import { progressOf, type Log } from '../../../lib/support/log.js';
import { EmbeddedRuntime } from '../../../lib/runtime/embedded/runtime.js';
import { replay } from '../../../lib/runtime/embedded/replay.js';
import { node, type Stage } from '../../../lib/runtime/stage.js';
import { MemoryStore } from '../../../lib/runtime/store/memory.js';
import { MS_PER_HOUR } from '../../../lib/support/time.js';
import type { Evidence } from '../../../lib/domain/messages/sighting.js';
import { examine, sizeCells, type KnownHeat } from '../../observer/index.js';
import { resolveFires, tracker } from '../../tracker/index.js';

/** A fire as the scorer would have found it at one moment. */
export interface Snapshot {
  now: number;
  fire: Fire;
  /** Absent for static heat. */
  evidence?: Evidence;
}

/** About 3,500 acres. Past this size there is nothing left to predict. */
export const PLAINLY_LARGE_CELLS = 100;
const REST_MS = MS_PER_HOUR;

/** Replays the real tracker, so that each snapshot holds only what had arrived by then. */
export async function record(
  detections: Detections,
  known: KnownHeat,
  label: string,
  log: Log,
): Promise<Snapshot[]> {
  const snapshots: Snapshot[] = [];
  // GOES changes a large fire every few minutes, and examining it each time would take most of the training.
  const rests = new Map<string, { until: number; detections: number }>();
  function isDue({ id, absorbed, detections }: Fire, now: number): boolean {
    const rest = rests.get(id);
    return !rest || now >= rest.until || detections !== rest.detections || absorbed.length > 0;
  }
  const recorder: Stage<'fires'> = {
    async process(fires, { state, now }) {
      const due = fires.filter((fire) => isDue(fire, now));
      const stored = await resolveFires(
        state,
        due.map(({ id }) => id),
      );
      for (const fire of due) {
        const evidence = await examine(state, stored.get(fire.id)!.record, known);
        snapshots.push({ now, fire, evidence });
        if (!evidence || sizeCells(evidence) >= PLAINLY_LARGE_CELLS)
          rests.set(fire.id, { until: now + REST_MS, detections: fire.detections });
      }
      return {};
    },
  };
  // prettier-ignore
  const runtime = new EmbeddedRuntime([
    node({ name: 'ingest',   from: 'raw',        to: ['detections'], partition: 'any',      stage: { process: async (intake) => ({ detections: intake.detections }) } }),
    node({ name: 'tracker',  from: 'detections', to: ['fires'],      partition: 'landmass', stage: tracker() }),
    node({ name: 'recorder', from: 'fires',      to: [],             partition: 'single',   stage: recorder }),
  ], new MemoryStore(), { mode: 'replay' });

  const sorter = new DetectionSorter(arrivalMs);
  sorter.add(detections);
  const bar = progressOf('Replaying', log);
  let done = 0;
  try {
    for await (const outcomes of replay(runtime, sorter.sorted())) {
      for (const { outputs } of outcomes) done += outputs.detections?.length ?? 0;
      bar.update(done / detections.length, label);
    }
  } finally {
    bar.stop();
  }
  return snapshots;
}
