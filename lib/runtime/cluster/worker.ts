import { TICK_MS } from '../stage.js';
import type { Fetched, GroupConsumer } from './kafka/consumer.js';
import { Member, type MemberOptions } from './member.js';
import { OutageError, withDeadline } from './retry.js';
import { groupOffsetsOf } from './progress.js';
import { Task, type TaskOptions } from './task.js';
import { fullName, inputOf } from './topics.js';

export type WorkerOptions = MemberOptions & Omit<TaskOptions, 'topic'>;

/** How soon an idle worker notices that Redis has been emptied. */
const LEASE_CHECK_MS = 3000;
const LAST_COMMIT_MS = 2000;

/** Runs one stage on the partitions that its consumer group gives this process. */
export class StageWorker extends Member {
  private readonly options: WorkerOptions & TaskOptions;
  private readonly tasks = new Map<number, Task>();
  /** Claimed with messages waiting, which may be the ones that failed the last task. */
  private readonly untried = new WeakSet<Task>();
  /** The one under which the tasks were claimed. */
  private assignment: GroupConsumer['assignment'];
  private leasesChecked = { epoch: 0, at: 0 };
  private committing: Promise<void> | undefined;

  constructor(options: WorkerOptions) {
    const { node } = options;
    const topic = inputOf(node);
    super(node.name, options, topic);
    this.options = { ...options, topic };
  }

  protected override async round(): Promise<boolean> {
    const { tasks } = this;
    const { consumer } = this.group;
    const arrived = consumer.take();
    try {
      await this.dropLostTasks(consumer);
      await this.claimTasks(consumer);
      await this.eachTask((task) => this.work(task, arrived, consumer));
    } finally {
      // After a new joining, the next round claims anew before anything is read.
      const ours = consumer.assignment === this.assignment ? [...tasks.values()] : [];
      consumer.readFrom(new Map(ours.map(({ partition, offset }) => [partition, offset])));
    }
    this.committing ??= this.commitOffsets().finally(() => (this.committing = undefined));
    return ![...tasks.values()].some((task) => this.untried.has(task));
  }

  protected override async finish(): Promise<void> {
    const committed = Promise.resolve(this.committing).then(() => this.commitOffsets());
    await withDeadline(committed, LAST_COMMIT_MS).catch(() => undefined);
  }

  private async work(task: Task, arrived: readonly Fetched[], consumer: GroupConsumer): Promise<void> {
    const own = arrived.filter(({ partition }) => partition === task.partition);
    for (const fetched of own) {
      if (fetched.from === task.offset) await task.consume(fetched);
      else if (fetched.from > task.offset) await this.checkSkip(task, consumer);
      this.untried.delete(task);
    }
    // Were all the rest of the partition removed, no batch would come to show it.
    if (task.isRebuilding && own.length === 0) await this.checkSkip(task, consumer);
    if (this.options.node.stage.tick && !task.isRebuilding && performance.now() - task.tickedAt >= TICK_MS)
      await task.tick();
  }

  /** When an offset is out of range, kafkajs clears the group's offset and goes on from the partition's start. */
  private async checkSkip(task: Task, consumer: GroupConsumer): Promise<void> {
    await consumer.commit(new Map([[task.partition, task.groupOffset]]));
    await task.checkRange(...(await this.edges()));
  }

  private edges(): Promise<[starts: number[], ends: number[]]> {
    const { cluster, topic } = this.options;
    const name = fullName(cluster.prefix, topic.name);
    return Promise.all([cluster.kafka.edgeOffsets(name, 'start'), cluster.kafka.edgeOffsets(name, 'end')]);
  }

  /** Side by side, so that one task computes while another waits for a server. */
  private async eachTask(work: (task: Task) => Promise<void>): Promise<void> {
    const failures: unknown[] = [];
    await Promise.all(
      Array.from(this.tasks.values(), (task) =>
        work(task).catch((error) => {
          this.tasks.delete(task.partition);
          failures.push(error);
        }),
      ),
    );
    if (failures.length > 0) throw failures.find((error) => !(error instanceof OutageError)) ?? failures[0];
  }

  private async dropLostTasks({ assignment, partitions }: GroupConsumer): Promise<void> {
    const { tasks, leasesChecked } = this;
    const { store } = this.options.cluster;
    const { epoch } = store.connection;
    // After a reconnection even a lease that holds proves nothing: an earlier stage may have lost work.
    if (epoch !== leasesChecked.epoch || assignment !== this.assignment || partitions.length === 0)
      tasks.clear();
    this.assignment = assignment;
    leasesChecked.epoch = epoch;
    if (tasks.size === 0 || performance.now() - leasesChecked.at < LEASE_CHECK_MS) return;
    const held = [...tasks.values()];
    const stored = await store.control(held.map(({ lease }) => `lease/${lease.name}`));
    held.forEach(({ lease, partition }, index) => stored[index] === lease.value || tasks.delete(partition));
    leasesChecked.at = performance.now();
  }

  private async claimTasks(consumer: GroupConsumer): Promise<void> {
    const { tasks, options } = this;
    const { cluster, node, topic } = options;
    const unclaimed = consumer.partitions.filter((partition) => !tasks.has(partition));
    if (unclaimed.length === 0) return;
    await cluster.upgrade();
    const groupOffsets = await groupOffsetsOf(cluster, topic);
    if (consumer.assignment !== this.assignment) return;
    // A member that was frozen must not take back what the group has given to another, and Kafka refuses its commit.
    const commit = consumer.commit(
      new Map(unclaimed.map((partition) => [partition, groupOffsets[partition]])),
    );
    if (!(await commit)) return;
    const claimed: Task[] = [];
    for (const partition of unclaimed)
      claimed.push(await Task.claim(options, partition, groupOffsets[partition]));
    // Read after the claims, when no other member can move a position past the end.
    const [starts, ends] = await this.edges();
    for (const task of claimed) {
      const { partition } = task;
      await task.checkRange(starts, ends);
      tasks.set(partition, task);
      if (task.offset < ends[partition]) this.untried.add(task);
      if (!task.isRebuilding) continue;
      cluster.log.warn(
        `Redis has lost work of ${node.name}. Rebuilding partition ${partition} from offset ${task.offset} to ${task.groupOffset}.`,
      );
    }
  }

  /** An offset that cannot be committed now goes with the next round. */
  private async commitOffsets(): Promise<void> {
    for (;;) {
      const { consumer } = this.group;
      const ahead = [...this.tasks.values()].filter(({ offset, groupOffset }) => offset > groupOffset);
      if (ahead.length === 0 || consumer.assignment !== this.assignment) return;
      const offsets = new Map(ahead.map(({ partition, offset }) => [partition, offset]));
      if (!(await consumer.commit(offsets).catch(() => false))) return;
      for (const task of ahead) task.groupOffset = offsets.get(task.partition) as number;
    }
  }
}
