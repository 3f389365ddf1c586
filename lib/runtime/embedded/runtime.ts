import { Registry } from 'prom-client';
import { concatDetections, type Intake } from '../../domain/detections/batch.js';
import { UnavailableError } from '../../support/errors.js';
import type { Mode } from '../../domain/messages/alert.js';
import type { Store } from '../store/store.js';
import { stateReader, type StateReader } from '../store/table.js';
import { Transaction, type State } from '../store/transaction.js';
import type { Clock } from '../../support/time.js';
import { PipelineMetrics } from '../metrics.js';
import type { Runtime } from '../runtime.js';
import {
  addOutputs,
  addReceipt,
  emptyReceipt,
  type Outputs,
  type Receipt,
  type StageContext,
  type Topology,
} from '../stage.js';
import type { Published } from '../streams.js';

/** One walk through the topology. Without rows, only time passes. */
export interface Step {
  now: number;
  intake?: Intake;
  /** Batches that enter further on, such as incidents. */
  inputs?: Outputs;
  /** For a walk through some stages only: their names. */
  stages?: string[];
  /** As in `StageContext`. */
  isBulk?: boolean;
}

export interface Outcome {
  now: number;
  receipt: Receipt;
  outputs: Outputs;
  stageSeconds: Record<string, number>;
}

/** Sees the state as one step left it, before the next, but for that of a stage that `gathers`. */
export type StepObserver = (outcome: Outcome, state: StateReader) => void | Promise<void>;

export interface EmbeddedOptions {
  clock?: Clock;
  mode?: Mode;
  registry?: Registry;
}

const PROBE_KEY = 'write-check/last';
/** A small write can fit into the free pages of a store that has no room to grow. */
const PROBE_BYTES = 4 * 2 ** 20;

/** Calls the stages in order, in one process, with one durable transaction for each batch. */
export class EmbeddedRuntime implements Runtime {
  readonly kind = 'embedded';
  readonly state: StateReader;
  protected readonly clock: Clock;
  private readonly mode: Mode;
  private readonly metrics: PipelineMetrics;
  private readonly listeners = new Set<() => void>();
  private queue: Promise<unknown> = Promise.resolve();
  private hasFailedToWrite = false;
  private isClosed = false;

  constructor(
    readonly topology: Topology,
    private readonly store: Store,
    { clock = Date.now, mode = 'live', registry = new Registry() }: EmbeddedOptions = {},
  ) {
    this.state = stateReader(store);
    this.clock = clock;
    this.mode = mode;
    this.metrics = new PipelineMetrics(registry);
  }

  async submit(intake: Intake): Promise<Receipt> {
    const [{ receipt }] = await this.run([{ now: this.clock(), intake }]);
    return receipt;
  }

  async publish(inputs: Published): Promise<void> {
    await this.run([{ now: this.clock(), inputs }]);
  }

  async tick(): Promise<void> {
    await this.run([{ now: this.clock() }]);
  }

  /** Takes the steps in order, and commits them together. */
  async run(steps: readonly Step[], observe?: StepObserver): Promise<Outcome[]> {
    const outcomes = await this.update(async (state) => {
      const done: Outcome[] = [];
      const mayGather = (name: string): boolean =>
        steps.length > 1 &&
        steps.every(({ intake, stages }) => !intake?.action && (stages?.includes(name) ?? true));
      const gathering = this.topology.filter(({ name, gathers }) => gathers && mayGather(name));
      const others = this.topology.filter((node) => !gathering.includes(node));
      for (const step of steps) {
        const outcome = await this.walk(step, state, others);
        await observe?.(outcome, state);
        done.push(outcome);
      }
      if (gathering.length > 0) {
        const last = done[done.length - 1];
        const batches = done.flatMap(({ outputs }) => outputs.detections ?? []);
        const detections = { ...batches.at(-1), ...concatDetections(batches) };
        const gathered = await this.walk({ now: last.now, inputs: { detections } }, state, gathering);
        addReceipt(last.receipt, gathered.receipt);
        last.outputs = { ...gathered.outputs, detections: undefined, ...last.outputs };
        Object.assign(last.stageSeconds, gathered.stageSeconds);
      }
      return done;
    });
    this.announce(outcomes);
    return outcomes;
  }

  update<Result>(work: (state: State) => Result | Promise<Result>): Promise<Result> {
    return this.inTurn(async () => {
      const transaction = new Transaction(this.store);
      const result = await work(transaction);
      const changes = transaction.changes();
      if (changes.size > 0) await this.writing(this.store.commit(changes));
      return result;
    });
  }

  onAlerts(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  async checkReady(): Promise<void> {
    this.store.checkRoom?.();
    if (!this.hasFailedToWrite) return;
    // A service that is not ready is sent no rows, so it must find out for itself that the disk has room again.
    await this.inTurn(async () => {
      await this.store.commit(new Map([[PROBE_KEY, Buffer.alloc(PROBE_BYTES, 1)]]));
      await this.store.commit(new Map([[PROBE_KEY, null]]));
      this.hasFailedToWrite = false;
    });
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.queue;
    await this.release();
  }

  protected release(): Promise<void> {
    return this.store.close();
  }

  /** Runs `work` once all that was begun before it has ended. */
  protected inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.isClosed)
      return Promise.reject(
        new UnavailableError('stopping', 'Emberline is stopping. Send the same rows again.'),
      );
    const turn = this.queue.then(work);
    // The caller hears of a failure, and the next in line still gets its turn.
    this.queue = turn.then(
      () => undefined,
      () => undefined,
    );
    return turn;
  }

  /** The runtime is not ready from a failed write until `checkReady` has found room. */
  protected async writing<Result>(write: Promise<Result>): Promise<Result> {
    try {
      return await write;
    } catch (error) {
      this.hasFailedToWrite = true;
      throw error;
    }
  }

  /** Tells the metrics and the listeners of work that is durable. */
  protected announce(outcomes: readonly Outcome[]): void {
    for (const { receipt, outputs, stageSeconds } of outcomes) {
      this.metrics.committed(receipt, outputs);
      for (const [stage, seconds] of Object.entries(stageSeconds)) this.metrics.took(stage, seconds);
    }
    if (outcomes.some(({ outputs }) => outputs.alerts?.length))
      for (const listener of this.listeners) listener();
  }

  private async walk(
    { now, intake, stages, inputs, isBulk }: Step,
    state: State,
    nodes: Topology,
  ): Promise<Outcome> {
    const context: StageContext = { state, now, mode: this.mode, receipt: emptyReceipt(), isBulk };
    const outputs: Outputs = { raw: intake, ...inputs };
    const stageSeconds: Outcome['stageSeconds'] = {};
    for (const { name, from, stage } of nodes) {
      if (stages && !stages.includes(name)) continue;
      const batch = outputs[from];
      if (batch && !('length' in batch && batch.length === 0)) {
        const startedAt = performance.now();
        addOutputs(outputs, await stage.process(batch, context));
        stageSeconds[name] = (performance.now() - startedAt) / 1000;
      } else if (!intake && !inputs && stage.tick) {
        addOutputs(outputs, await stage.tick(context));
      }
    }
    return { now, receipt: context.receipt, outputs, stageSeconds };
  }
}
