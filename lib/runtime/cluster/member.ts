import type { Cluster } from './cluster.js';
import { Group } from './kafka/group.js';
import { Retrier } from './retry.js';
import { Sleeper } from '../../support/sleeper.js';
import { fullName, topicsOf, type Topic } from './topics.js';

/** Work that one process does for the whole cluster, such as polling. Returns how to stop it. */
export type SingletonJob = () => Promise<{ stop(): Promise<void> }>;

export interface MemberOptions {
  cluster: Cluster;
  sessionMs: number;
  /** Runs in the member that has partition 0, from before that is read. */
  job?: SingletonJob;
}

/** How soon a member notices that its session may have lapsed. */
const ROUND_MS = 1000;

/** Other producers' batches may be compressed, and kafkajs unpacks a whole fetch at once. */
const RAW_FETCH_BYTES = 4 * 2 ** 20;
const FETCH_BYTES = 16 * 2 ** 20;

/** A member of a consumer group, which works in rounds and waits out outages. */
export class Member {
  /** Resolves once stopped, and rejects on a failure that no waiting would mend. */
  readonly ended: Promise<void>;
  protected readonly group: Group;
  private readonly sleeper = new Sleeper();
  private readonly pause = new Sleeper();
  private readonly retrier: Retrier;
  private running: Awaited<ReturnType<SingletonJob>> | undefined;
  private isStopping = false;

  /** Without a topic, the group only picks the member that has the job. */
  constructor(
    name: string,
    private readonly memberOptions: MemberOptions,
    topic?: Topic,
  ) {
    const { cluster, sessionMs } = memberOptions;
    this.retrier = new Retrier(`The ${name}`, cluster.log);
    this.group = new Group(
      cluster.settings,
      {
        groupId: fullName(cluster.prefix, name),
        topic: fullName(cluster.prefix, (topic ?? topicsOf('raw')[0]).name),
        partitions: (topic && cluster.partitions.get(topic)) ?? 1,
        fetchBytes: topic?.stream === 'raw' ? RAW_FETCH_BYTES : FETCH_BYTES,
        sessionMs,
        onChange: () => this.sleeper.wake(),
      },
      cluster.log,
    );
    this.ended = Promise.race([this.run(), this.group.ended.then(() => new Promise<void>(() => undefined))]);
  }

  /** Why it cannot work right now, if it cannot. */
  get problem(): string | undefined {
    return this.retrier.problem ?? this.group.retrier.problem;
  }

  /** Finishes the round under way, and hands its partitions over. */
  async stop(): Promise<void> {
    this.isStopping = true;
    this.sleeper.wake();
    this.pause.wake();
    await this.ended.catch(() => undefined);
  }

  /** Returns false if it is still waiting for what would show that all is well. */
  protected async round(): Promise<boolean> {
    return true;
  }

  protected async finish(): Promise<void> {
    // A bare member holds nothing but its job.
  }

  private async run(): Promise<void> {
    try {
      for (await this.sleeper.sleep(ROUND_MS); !this.isStopping; await this.sleeper.sleep(ROUND_MS)) {
        try {
          await this.keepJob(this.group.consumer.partitions.includes(0));
          if (await this.round()) this.retrier.succeeded();
        } catch (error) {
          await this.pause.sleep(this.retrier.failed(error));
          this.sleeper.wake();
        }
      }
    } finally {
      await this.keepJob(false);
      await this.finish();
      await this.group.leave();
    }
  }

  private async keepJob(isOurs: boolean): Promise<void> {
    const { running } = this;
    if (isOurs) {
      this.running ??= await this.memberOptions.job?.();
    } else {
      this.running = undefined;
      await running?.stop();
    }
  }
}
