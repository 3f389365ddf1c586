import {
  copyDetections,
  shareDetections,
  type Action,
  type Detections,
  type Intake,
  type LocatedDetections,
} from '../../domain/detections/batch.js';
import type { FolderStore } from '../store/folder.js';
import type { Thread } from '../../support/thread.js';
import { EmbeddedRuntime, type EmbeddedOptions, type Outcome, type Step } from './runtime.js';
import { addReceipt, type Receipt, type Topology } from '../stage.js';

/** Takes a step through its stages on another thread, and commits it there. Only the alerts come back. */
export type StageThread = Thread<Step, Outcome>;

/** Fewer rows hold the event loop too briefly to be worth a thread. */
const THREAD_ROWS = 2000;

/** How many batches a branch may lag behind the reader. */
const MAX_BATCHES_AHEAD = 4;

/** The stages behind ingest, as groups that pass nothing to each other. */
export function branchesOf(topology: Topology): string[][] {
  const branches: Topology[number][][] = [];
  for (const node of topology) {
    if (node.from === 'detections') branches.push([node]);
    else branches.find((branch) => branch.some(({ to }) => to.includes(node.from)))?.push(node);
  }
  return branches.map((branch) => branch.map(({ name }) => name));
}

/** The embedded runtime on a data folder, with large work on other threads so that queries keep answering. */
export class ThreadedRuntime extends EmbeddedRuntime {
  private readonly threads: StageThread[];

  constructor(
    topology: Topology,
    private readonly folder: FolderStore,
    newThread: () => StageThread,
    options: EmbeddedOptions,
  ) {
    super(topology, folder, options);
    this.threads = branchesOf(topology).map(newThread);
  }

  override async submit(intake: Intake): Promise<Receipt> {
    // Once the thread runs it takes every batch. Here the stages would be cold, and a load's last rows would stall queries.
    if (intake.detections.length < THREAD_ROWS && !this.threads[0].isStarted) return super.submit(intake);
    const outcome = await this.inTurn(() =>
      this.onThread(0, {
        now: this.clock(),
        intake: { ...intake, detections: copyDetections(intake.detections) },
      }),
    );
    return outcome.receipt;
  }

  /**
   * Loads batches with each branch of the topology on a thread of its own. As in a cluster, each branch
   * commits alone and knows its own repeats, so loading the same rows again mends an interrupted run.
   * Nothing else may submit rows meanwhile. Yields a receipt once a batch is durable in every branch.
   */
  async *loadInBulk(batches: Iterable<Detections>, action?: Action): AsyncGenerator<Receipt, void> {
    const head = this.topology.filter(({ from }) => from === 'raw').map(({ name }) => name);
    const branches = branchesOf(this.topology);
    // Batches that waited in new memory would have the collector go over the whole heap after every few.
    const spares: ArrayBufferLike[] = [];
    const underWay: Promise<Receipt>[] = [];
    try {
      for (const batch of batches) {
        const now = this.clock();
        const [{ receipt, outputs }] = await this.run([
          { now, intake: { detections: batch, rejections: [], action }, stages: head },
        ]);
        const detections = shareDetections(outputs.detections as LocatedDetections, spares.pop());
        const step = { now, inputs: { detections }, isBulk: true };
        const outcomes = branches.map((stages, index) => this.onThread(index, { ...step, stages }));
        const done = Promise.all(outcomes).then((all) => {
          spares.push(detections.minute.buffer);
          return all.reduce((sum, outcome) => addReceipt(sum, outcome.receipt), receipt);
        });
        // A failure is reported when its turn comes.
        done.catch(() => undefined);
        if (underWay.push(done) > MAX_BATCHES_AHEAD) yield await (underWay.shift() as Promise<Receipt>);
      }
      for (const done of underWay) yield await done;
    } finally {
      await Promise.allSettled(underWay);
    }
  }

  protected override async release(): Promise<void> {
    await Promise.all(this.threads.map((thread) => thread.close()));
    await super.release();
  }

  private async onThread(index: number, step: Step): Promise<Outcome> {
    const outcome = await this.writing(this.threads[index].call(step));
    this.folder.refresh();
    this.announce([outcome]);
    return outcome;
  }
}
