import { TICK_MS } from '../stage.js';
import { Fetcher } from './kafka/fetcher.js';
import { Member, type MemberOptions } from './member.js';
import { OutageError, withDeadline } from './patience.js';
import { marksOf } from './progress.js';
import { Task, type TaskOptions } from './task.js';
import { fullName, inputOf } from './topics.js';

export type WorkerOptions = MemberOptions & Omit<TaskOptions, 'topic'>;

/** How soon an idle worker notices that Redis has been emptied. */
const LEASE_CHECK_MS = 3000;
const LAST_MARKS_MS = 2000;

/** Runs one stage on the partitions that its consumer group gives this process. */
export class StageWorker extends Member {
  private readonly options: WorkerOptions & TaskOptions;
  private readonly fetcher: Fetcher;
  private readonly tasks = new Map<number, Task>();
  private leasesChecked = { epoch: 0, at: 0 };
  private marking: Promise<void> | undefined;

  constructor(options: WorkerOptions) {
    const { cluster, node } = options;
    const topic = inputOf(node);
    super(node.name, options, topic);
    this.options = { ...options, topic };
    this.fetcher = new Fetcher(cluster.settings, fullName(cluster.prefix, topic.name), () =>
      this.bell.ring(),
    );
  }

  protected override async round(): Promise<boolean> {
    const { tasks, fetcher } = this;
    await this.dropLostTasks();
    await this.claimTasks();
    const arrived = fetcher.take();
    await this.eachTask(async (task) => {
      const fetched = arrived.find(
        ({ partition, from }) => partition === task.partition && from === task.offset,
      );
      if (fetched) await task.consume(fetched);
      if (this.options.node.stage.tick && !task.isRebuilding && performance.now() - task.tickedAt >= TICK_MS)
        await task.tick();
    });
    this.marking ??= this.commitMarks().finally(() => (this.marking = undefined));
    if (tasks.size === 0) return true;
    await fetcher.request(new Map(Array.from(tasks, ([partition, task]) => [partition, task.offset])));
    return arrived.length > 0;
  }

  protected override async finish(): Promise<void> {
    const marked = Promise.resolve(this.marking).then(() => this.commitMarks());
    await withDeadline(marked, LAST_MARKS_MS).catch(() => undefined);
    this.fetcher.close();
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

  private async dropLostTasks(): Promise<void> {
    const { tasks, group, leasesChecked } = this;
    const { store } = this.options.cluster;
    const { epoch } = store.connection;
    // After a reconnection even a lease that holds proves nothing: an earlier stage may have lost work.
    for (const partition of tasks.keys())
      if (epoch !== leasesChecked.epoch || !group.partitions.includes(partition)) tasks.delete(partition);
    leasesChecked.epoch = epoch;
    if (tasks.size === 0 || performance.now() - leasesChecked.at < LEASE_CHECK_MS) return;
    const held = [...tasks.values()];
    const stored = await store.control(held.map(({ lease }) => `lease/${lease.name}`));
    held.forEach(({ lease, partition }, index) => stored[index] === lease.value || tasks.delete(partition));
    leasesChecked.at = performance.now();
  }

  private async claimTasks(): Promise<void> {
    const { tasks, group, options } = this;
    const { cluster, node, topic } = options;
    const unclaimed = (): number[] => group.partitions.filter((partition) => !tasks.has(partition));
    if (unclaimed().length === 0) return;
    const marks = await marksOf(cluster, topic);
    // A member that was frozen must not take back what the group has given to another.
    if (!(await group.confirm())) return;
    for (const partition of unclaimed()) {
      const task = await Task.claim(options, partition, marks[partition]);
      tasks.set(partition, task);
      if (!task.isRebuilding) continue;
      cluster.log.warn(
        `Redis has lost work of ${node.name}. Rebuilding partition ${partition} from offset ${task.offset} to ${task.mark}.`,
      );
    }
  }

  /** A mark that cannot be committed now goes with the next round. */
  private async commitMarks(): Promise<void> {
    for (;;) {
      const ahead = [...this.tasks.values()].filter(({ offset, mark }) => offset > mark);
      if (ahead.length === 0) return;
      const offsets = new Map(ahead.map(({ partition, offset }) => [partition, offset]));
      try {
        await this.group.commit(offsets);
      } catch {
        return;
      }
      for (const task of ahead) task.mark = offsets.get(task.partition) as number;
    }
  }
}
