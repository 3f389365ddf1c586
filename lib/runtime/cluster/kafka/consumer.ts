import kafkajs, { type Consumer, type EachBatchPayload, type PartitionAssigner } from 'kafkajs';
import { withDeadline } from '../retry.js';
import type { ClusterSettings } from '../settings.js';
import { REQUEST_TIMEOUT_MS, connectToAny } from './connect.js';
import { errorTypeOf, explain } from './errors.js';
import { fetchedOffsetOf } from './internals.js';
import { recordsOf, type Received } from './records.js';

const { MemberAssignment, MemberMetadata } = kafkajs.AssignerProtocol;

export interface ConsumerOptions {
  groupId: string;
  topic: string;
  /** How many of the topic's partitions are shared out. */
  partitions: number;
  /** The most to fetch at once from one broker. */
  fetchBytes: number;
  sessionMs: number;
  /** Called on each joining of the group, and when records arrive. */
  onChange: () => void;
}

/** What a partition holds from offset `from` until `next`. Transaction markers and aborted records take up offsets too. */
export interface Fetched {
  partition: number;
  from: number;
  next: number;
  records: Received[];
}

const HEARTBEATS_PER_SESSION = 5;
/** A broker answers at once when it has records. A seek or a heartbeat waits for the fetch under way. */
const FETCH_WAIT_MS = 1000;
const PARTITION_BYTES = 2 * 2 ** 20;
const LEAVE_MS = 3000;
const GROUP_CHANGES = ['REBALANCE_IN_PROGRESS', 'UNKNOWN_MEMBER_ID', 'ILLEGAL_GENERATION'];

/** Deals out the first `count` partitions. Every member of a group must offer its name, released ones too. */
function firstPartitions(topic: string, count: number): PartitionAssigner {
  const [name, version, userData] = ['emberline-1', 0, Buffer.alloc(0)];
  const all = Array.from({ length: count }, (_, partition) => partition);
  return () => ({
    name,
    version,
    protocol: ({ topics }) => ({ name, metadata: MemberMetadata.encode({ version, topics, userData }) }),
    async assign({ members }) {
      const ids = members.map(({ memberId }) => memberId).sort();
      return ids.map((memberId, index) => {
        const assignment = { [topic]: all.filter((partition) => partition % ids.length === index) };
        return { memberId, memberAssignment: MemberAssignment.encode({ version, assignment, userData }) };
      });
    },
  });
}

/**
 * A kafkajs consumer, from its connecting until its first failure. Its partitions stay paused until `readFrom` gives
 * their offsets, and it fetches no more while a batch is being worked on: that is the back-pressure.
 */
export class GroupConsumer {
  /** A new object at each joining, of which nothing earlier holds. Undefined before the first, and after the end. */
  assignment: { partitions: readonly number[] } | undefined;
  private consumer: Consumer | undefined;
  private heardAt = 0;
  private commits = 0;
  /** For each partition that is not paused, the offset at which its next batch should start. */
  private readonly cursors = new Map<number, number>();
  private arrived: Fetched[] = [];
  private readonly held = new Map<Fetched, () => void>();

  constructor(
    private readonly settings: ClusterSettings,
    private readonly options: ConsumerOptions,
  ) {}

  /** None once the session may have lapsed, since another member could then have them. */
  get partitions(): readonly number[] {
    const isLive = performance.now() - this.heardAt < this.options.sessionMs;
    return isLive && this.assignment ? this.assignment.partitions : [];
  }

  /** Takes part in the group until `signal`, or until it fails. Either way it then hands its partitions over. */
  async run(signal: AbortSignal): Promise<void> {
    const closing = new AbortController();
    try {
      await new Promise<void>((resolve, reject) => {
        signal.addEventListener('abort', () => resolve(), { signal: closing.signal });
        this.start(closing.signal, reject).catch(reject);
      });
    } catch (error) {
      throw explain(error, this.settings);
    } finally {
      const { consumer } = this;
      this.end();
      if (consumer) await withDeadline(consumer.disconnect(), LEAVE_MS).catch(() => undefined);
      closing.abort();
    }
  }

  /** What has arrived since the last call. */
  take(): Fetched[] {
    return this.arrived.splice(0);
  }

  /** Ends the work on what was taken, and asks for more. `offsets` is by partition, and others are paused. */
  readFrom(offsets: ReadonlyMap<number, number>): void {
    const { consumer, cursors } = this;
    const { topic } = this.options;
    for (const partition of this.assignment?.partitions ?? []) {
      const offset = offsets.get(partition);
      if (offset === undefined) {
        if (cursors.delete(partition)) consumer?.pause([{ topic, partitions: [partition] }]);
      } else if (
        offset !== cursors.get(partition) &&
        !this.arrived.some((one) => one.partition === partition)
      ) {
        cursors.set(partition, offset);
        consumer?.seek({ topic, partition, offset: String(offset) });
        consumer?.resume([{ topic, partitions: [partition] }]);
      }
    }
    this.release();
  }

  /** `offsets` is by partition. False if the group has gone on without this member, or is rebalancing. */
  async commit(offsets: ReadonlyMap<number, number>): Promise<boolean> {
    const { assignment, commits } = this;
    const { topic } = this.options;
    const list = Array.from(offsets, ([partition, offset]) => ({ topic, partition, offset: String(offset) }));
    await this.consumer?.commitOffsets(list).catch((error) => {
      if (!GROUP_CHANGES.includes(errorTypeOf(error))) throw explain(error, this.settings);
    });
    // Only the event tells: a consumer that is stopping drops a commit in silence.
    return this.commits > commits && this.assignment === assignment;
  }

  private async start(signal: AbortSignal, fail: (error: Error) => void): Promise<void> {
    const { groupId, topic, partitions, fetchBytes, sessionMs } = this.options;
    const heartbeatInterval = Math.round(sessionMs / HEARTBEATS_PER_SESSION);
    const config = {
      groupId,
      partitionAssigners: [firstPartitions(topic, partitions)],
      sessionTimeout: sessionMs,
      rebalanceTimeout: sessionMs,
      heartbeatInterval,
      maxWaitTimeInMs: Math.min(FETCH_WAIT_MS, heartbeatInterval),
      maxBytes: fetchBytes,
      maxBytesPerPartition: PARTITION_BYTES,
      allowAutoTopicCreation: false,
      // These retries ride out a rebalance. kafkajs's own restart would go back to the broker that failed it.
      retry: { retries: 5, restartOnFailure: async () => false },
    };
    const options = { signal, enforceRequestTimeout: true };
    const consumer = await connectToAny(this.settings, (kafka) => kafka.consumer(config), options);
    const { events } = (this.consumer = consumer);
    consumer.on(events.GROUP_JOIN, ({ payload }) => this.joined(payload.memberAssignment[topic] ?? []));
    consumer.on(events.HEARTBEAT, () => (this.heardAt = performance.now()));
    consumer.on(events.COMMIT_OFFSETS, () => this.commits++);
    consumer.on(events.STOP, () => this.end());
    consumer.on(events.CRASH, ({ payload }) => fail(payload.error));
    consumer.on(events.REQUEST_TIMEOUT, ({ payload }) =>
      fail(new Error(`no answer from ${payload.broker} in ${REQUEST_TIMEOUT_MS / 1000} s`)),
    );
    // A batch of nothing but markers and aborted records is never handed over, and must still be passed.
    consumer.on(
      events.END_BATCH_PROCESS,
      ({ payload: { partition, batchSize, firstOffset, lastOffset } }) => {
        const from = Number(firstOffset);
        if (batchSize === 0 && from === this.cursors.get(partition))
          this.deliver({ partition, from, next: Number(lastOffset) + 1, records: [] });
      },
    );
    await consumer.subscribe({ topic, fromBeginning: true });
    await consumer.run({
      autoCommit: false,
      partitionsConsumedConcurrently: partitions,
      eachBatch: (payload) => this.hold(payload, heartbeatInterval),
    });
  }

  private joined(partitions: number[]): void {
    if (!this.consumer) return;
    this.forgetBatches();
    this.consumer.pause([{ topic: this.options.topic, partitions }]);
    [this.assignment, this.heardAt] = [{ partitions }, performance.now()];
    this.options.onChange();
  }

  /** kafkajs sends no heartbeat of its own while a batch is out. It meets a failed one again after the batch. */
  private async hold(payload: EachBatchPayload, heartbeatMs: number): Promise<void> {
    const { batch } = payload;
    const { partition } = batch;
    if (!this.cursors.has(partition)) return;
    const next = Number(batch.lastOffset()) + 1;
    const fetched = { partition, from: fetchedOffsetOf(batch), next, records: recordsOf(batch) };
    const timer = setInterval(() => void payload.heartbeat().catch(() => undefined), heartbeatMs / 2);
    await new Promise<void>((resolve) => {
      this.held.set(fetched, resolve);
      this.deliver(fetched);
    });
    clearInterval(timer);
  }

  private deliver(fetched: Fetched): void {
    this.cursors.set(fetched.partition, fetched.next);
    this.arrived.push(fetched);
    this.options.onChange();
  }

  private release(): void {
    for (const [fetched, resolve] of this.held) {
      if (this.arrived.includes(fetched)) continue;
      this.held.delete(fetched);
      resolve();
    }
  }

  private forgetBatches(): void {
    this.cursors.clear();
    this.arrived = [];
    this.release();
  }

  private end(): void {
    this.consumer = this.assignment = undefined;
    this.forgetBatches();
  }
}
