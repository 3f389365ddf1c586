import { EmberlineError } from '../../support/errors.js';
import type { PipelineMetrics } from '../metrics.js';
import { emptyReceipt, type Outputs, type Receipt, type StageContext, type StageNode } from '../stage.js';
import { Transaction } from '../store/transaction.js';
import type { Clock } from '../../support/time.js';
import type { Cluster } from './cluster.js';
import { RepeatFilter, type TicketPart } from './envelope.js';
import { Inbox, type Normalise } from './inbox.js';
import type { Parcel } from './kafka/client.js';
import type { Fetched } from './kafka/consumer.js';
import { Outbox, storedOutbox } from './outbox.js';
import { OutageError } from './retry.js';
import { parsePosition, type Position } from './progress.js';
import { ticketEntry } from './receipts.js';
import type { Commit, Lease, TicketEntry } from './redis/store.js';
import { fullName, taskName, type Topic } from './topics.js';
import { isOfFormat1, unreadFires } from './upgrade.js';

export interface TaskOptions {
  cluster: Cluster;
  node: StageNode;
  topic: Topic;
  metrics: PipelineMetrics;
  normalise: Normalise;
  clock: Clock;
}

/** One call of a stage, and the part of a submission that it is for. */
interface Step {
  run: (context: StageContext) => Promise<Outputs>;
  /** Whether its time counts in the stage's histogram. */
  isBatch?: boolean;
  source?: TicketPart;
}

/** This long after a commit began, there may have been a freeze, so the lease is checked before sending. */
const SUSPECT_MS = 1000;

/** One stage on one partition, for as long as its lease holds. After any failure it is dropped and claimed anew. */
export class Task {
  tickedAt = -Infinity;
  /** When it began the last commit, which proves that the lease held then. */
  private heldAt = 0;
  private readonly outbox: Outbox;

  private constructor(
    private readonly options: TaskOptions,
    readonly partition: number,
    readonly lease: Lease,
    private position: Position,
    /** The offset that the consumer group has. See `progress.ts`. */
    public groupOffset: number,
  ) {
    this.outbox = new Outbox(options.cluster, lease.value);
  }

  /** Fences out the last holder, and sends what it committed but may not have sent. */
  static async claim(options: TaskOptions, partition: number, groupOffset: number): Promise<Task> {
    const startedAt = performance.now();
    const { lease, position, outbox } = await options.cluster.store.claim(taskName(options.topic, partition));
    const task = new Task(options, partition, lease, parsePosition(position, options.topic), groupOffset);
    task.heldAt = startedAt;
    if (outbox?.length) await task.flush(storedOutbox.decode(outbox));
    if (isOfFormat1(task.position)) await task.upgrade();
    return task;
  }

  /** All before it is in the state, and all output from that is in Kafka. */
  get offset(): number {
    return this.position.offset;
  }

  get isRebuilding(): boolean {
    return this.offset < this.groupOffset;
  }

  async consume({ records, next }: Fetched): Promise<void> {
    const { cluster, node, topic, normalise } = this.options;
    const offset = this.isRebuilding ? Math.min(next, this.groupOffset) : next;
    const seen = new RepeatFilter(this.position.seen);
    const inbox = new Inbox(cluster, topic, this.partition, normalise);
    await inbox.read(offset < next ? records.filter((record) => record.offset < offset) : records, seen);

    const steps = inbox.inputs.map(({ batch, source }): Step => ({
      run: (context) => node.stage.process(batch, context),
      isBatch: true,
      source,
    }));
    const { deadLetters } = inbox;
    if (deadLetters.length > 0) {
      steps.push({
        async run({ receipt }) {
          receipt.rejected += deadLetters.length;
          return { deadLetters };
        },
      });
    }
    await this.advance(steps, { offset, seen: seen.list() });
  }

  async tick(): Promise<void> {
    const { stage } = this.options.node;
    this.tickedAt = performance.now();
    await this.advance([{ run: async (context) => (await stage.tick?.(context)) ?? {} }], this.position);
  }

  /** Throws unless the partition holds the next offset. Only a stage without running totals can pass a gap. */
  async checkRange(starts: readonly number[], ends: readonly number[]): Promise<void> {
    const { cluster, topic, node } = this.options;
    const name = fullName(cluster.prefix, topic.name);
    const [start, end] = [starts[this.partition], ends[this.partition]];
    if (start <= this.offset && this.offset <= end) return;
    const gap = `${node.name} must go on from offset ${this.offset} of ${name}, partition ${this.partition}`;
    const remedy = 'or load the data again under another --prefix.';
    if (this.offset > end) {
      const message = `${gap}, which ends at ${end}: Kafka has lost messages. Restore Redis from an older backup,`;
      throw new EmberlineError('topic_truncated', `${message} ${remedy}`);
    }
    if (topic.partition === 'any' && start <= this.groupOffset)
      return this.advance([], { ...this.position, offset: start });
    const way =
      topic.partition === 'any'
        ? `To go on without them, reset the offsets of the group ${fullName(cluster.prefix, node.name)} to the earliest.`
        : `Restore Redis from a backup that reaches offset ${start}, ${remedy}`;
    throw new EmberlineError(
      'retention_exceeded',
      `${gap}, but retention has removed all before ${start}. ${way}`,
    );
  }

  /** See `upgrade.ts`. The commit leaves a position of today's format, so this happens once. */
  private async upgrade(): Promise<void> {
    const { cluster, node, topic, clock } = this.options;
    const { follower } = node.stage;
    if (!follower || !node.to.includes('fires')) return;
    const fires = await unreadFires(cluster, topic, this.partition, clock());
    await this.advance([{ run: (context) => follower.process(fires, context) }], this.position);
  }

  /** Runs the steps, and commits their state, the position and their output as one. */
  private async advance(steps: readonly Step[], position: Position): Promise<void> {
    const { cluster, node, metrics, clock } = this.options;
    const { isRebuilding } = this;
    const { countyPartitions } = cluster;
    const state = new Transaction(cluster.store);
    const tickets: TicketEntry[] = [];
    const outcomes: [Receipt, Outputs][] = [];
    const seconds: number[] = [];
    const repeats = new Outbox(cluster, '');
    for (const { run, isBatch, source } of steps) {
      const [receipt, begunAt] = [emptyReceipt(), performance.now()];
      const outputs = await run({ state, now: clock(), mode: 'live', receipt, countyPartitions });
      if (isBatch) seconds.push((performance.now() - begunAt) / 1000);
      // What a rebuild makes is in the topics already. Alerts depend on the clock, so they may be new.
      const { alerts, ...others } = outputs;
      const parts = isRebuilding ? source && repeats.add(others, source) : this.outbox.add(outputs, source);
      if (isRebuilding) this.outbox.add({ alerts });
      else outcomes.push([receipt, { alerts }]);
      if (source) tickets.push(ticketEntry(source, receipt, parts ?? 0));
    }

    let parcels = this.outbox.take(clock());
    const changes = state.changes();
    // Other producers' rows can be located again from `raw`, and change nothing downstream if they come twice.
    // So they are sent before their position is committed, and never pass through Redis.
    if (node.from === 'raw' && changes.size + tickets.length === 0) {
      await this.send(parcels);
      parcels = [];
    }
    const control = {
      [`position/${this.lease.name}`]: JSON.stringify({ ...position, topic: this.options.topic.name }),
      [`outbox/${this.lease.name}`]: parcels.length > 0 ? storedOutbox.encode(parcels) : '',
    };
    await this.commit({ changes, control, tickets, news: [node.name] });
    for (const [receipt, outputs] of outcomes) metrics.committed(receipt, outputs);
    for (const one of seconds) metrics.took(node.name, one);
    if (parcels.length > 0) await this.flush(parcels);
    this.position = position;
    if (isRebuilding && !this.isRebuilding) cluster.log.info(`Rebuilt ${this.lease.name}.`);
  }

  /** Sends the stored outbox, and clears it. */
  private async flush(parcels: Parcel[]): Promise<void> {
    await this.send(parcels);
    await this.commit({ control: { [`outbox/${this.lease.name}`]: '' } });
  }

  private async send(parcels: Parcel[]): Promise<void> {
    if (parcels.length === 0) return;
    if (performance.now() - this.heldAt > SUSPECT_MS) await this.commit({});
    await this.options.cluster.kafka.send(parcels);
  }

  private async commit(commit: Commit): Promise<void> {
    this.heldAt = performance.now();
    if (await this.options.cluster.store.commit(this.lease, commit)) return;
    throw new OutageError('fenced', `Redis refused a stale commit for ${this.lease.name}.`);
  }
}
