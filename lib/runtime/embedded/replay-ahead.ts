// A replay on two threads. The stage that turns detections into sightings hears from no stage behind it, so it can
// run ahead of them with a store of its own, as it does in a cluster.
import {
  concatDetections,
  copyDetections,
  sliceDetections,
  type Detections,
} from '../../domain/detections/batch.js';
import type { Incident } from '../../domain/messages/incident.js';
import type { Sighting } from '../../domain/messages/sighting.js';
import { avroType } from '../../support/schemas.js';
import type { Thread } from '../../support/thread.js';
import { wholeSchema } from '../cluster/schemas.js';
import { addReceipt, type StageNode } from '../stage.js';
import { arrayOf } from '../store/fields.js';
import { arrivalCommits } from './replay.js';
import type { EmbeddedRuntime, Outcome, Step } from './runtime.js';

/** The rows of some steps, end to end, since a thread is sent one batch far sooner than hundreds. */
export interface Arrivals {
  detections: Detections;
  steps: { now: number; rows: number }[];
}

/** Answers with each step's sightings in Avro, which is several times quicker to pass on than their objects. */
export type SightingThread = Thread<Arrivals, Uint8Array>;

/** Lets each thread get past a stretch that is heavy for the other. */
const MAX_COMMITS_AHEAD = 4;

const SIGHTINGS = avroType(arrayOf(arrayOf(wholeSchema('sighting'))));

const isAhead = ({ from, to }: StageNode): boolean => from === 'detections' && to.includes('sightings');

const namesOf = ({ topology }: EmbeddedRuntime, test: (node: StageNode) => boolean): string[] =>
  topology.filter(test).map(({ name }) => name);

let room = Buffer.alloc(0);

/** The work of a `SightingThread`. */
export async function sight(runtime: EmbeddedRuntime, { detections, steps }: Arrivals): Promise<Uint8Array> {
  const stages = namesOf(runtime, isAhead);
  let end = 0;
  const outcomes = await runtime.run(
    steps.map(({ now, rows }) => ({
      now,
      stages,
      inputs: { detections: sliceDetections(detections, end, (end += rows)) },
    })),
  );
  const sightings = outcomes.map(({ outputs }) => outputs.sightings ?? []);
  let length: number;
  // A negative length is the room that is lacking.
  while ((length = SIGHTINGS.encode(sightings, room)) < 0) room = Buffer.alloc(2 * (room.length - length));
  return new Uint8Array(room.subarray(0, length));
}

/** As `replay`, and with the same alerts. The runtime's store gets no fires. */
export async function* replayAhead(
  runtime: EmbeddedRuntime,
  thread: SightingThread,
  batches: Iterable<Detections>,
  listings?: readonly Incident[],
): AsyncGenerator<Outcome[]> {
  const head = namesOf(runtime, ({ from }) => from === 'raw');
  const behind = namesOf(runtime, (node) => node.from !== 'raw' && !isAhead(node));

  /** Gives the function that takes the steps through the stages behind. */
  async function begin(steps: Step[]): Promise<() => Promise<Outcome[]>> {
    const located = await runtime.run(steps.map((step) => ({ ...step, stages: head })));
    const answer = thread.call({
      detections: copyDetections(
        concatDetections(located.flatMap(({ outputs }) => outputs.detections ?? [])),
      ),
      steps: located.map(({ now, outputs }) => ({ now, rows: outputs.detections?.length ?? 0 })),
    });
    // A failure is reported when its turn comes.
    answer.catch(() => undefined);
    return async () => {
      const { buffer } = await answer;
      const sightings = SIGHTINGS.fromBuffer(Buffer.from(buffer)) as Sighting[][];
      const outcomes = await runtime.run(
        steps.map(({ now, intake, inputs }, at) => ({
          now,
          stages: behind,
          inputs: intake ? { detections: located[at].outputs.detections, sightings: sightings[at] } : inputs,
        })),
      );
      outcomes.forEach(({ receipt }, at) => addReceipt(receipt, located[at].receipt));
      return outcomes;
    };
  }

  const underWay: (() => Promise<Outcome[]>)[] = [];
  for (const steps of arrivalCommits(batches, listings))
    if (underWay.push(await begin(steps)) > MAX_COMMITS_AHEAD) yield await underWay.splice(0, 1)[0]();
  for (const finish of underWay) yield await finish();
}
