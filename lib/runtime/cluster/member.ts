import type { Cluster } from './cluster.js';
import { Group } from './kafka/group.js';
import { Bell, Patience } from './patience.js';
import { fullName, topicsOf, type Topic } from './topics.js';

/** Work that one process does for the whole cluster, such as polling. Returns how to stop it. */
export type Duty = () => Promise<{ stop(): Promise<void> }>;

export interface MemberOptions {
  cluster: Cluster;
  sessionMs: number;
  /** Runs in the member that has partition 0, from before that is read. */
  duty?: Duty;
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
  private readonly bell = new Bell();
  private readonly pause = new Bell();
  private readonly patience: Patience;
  private running: Awaited<ReturnType<Duty>> | undefined;
  private isStopping = false;

  /** Without a topic, the group only picks the member that has the duty. */
  constructor(
    name: string,
    private readonly memberOptions: MemberOptions,
    topic?: Topic,
  ) {
    const { cluster, sessionMs } = memberOptions;
    this.patience = new Patience(`The ${name}`, cluster.log);
    this.group = new Group(
      cluster.settings,
      {
        groupId: fullName(cluster.prefix, name),
        topic: fullName(cluster.prefix, (topic ?? topicsOf('raw')[0]).name),
        partitions: (topic && cluster.partitions.get(topic)) ?? 1,
        fetchBytes: topic?.stream === 'raw' ? RAW_FETCH_BYTES : FETCH_BYTES,
        sessionMs,
        onChange: () => this.bell.ring(),
      },
      cluster.log,
    );
    this.ended = Promise.race([this.run(), this.group.ended.then(() => new Promise<void>(() => undefined))]);
  }

  /** Why it cannot work right now, if it cannot. */
  get trouble(): string | undefined {
    return this.patience.trouble ?? this.group.patience.trouble;
  }

  /** Finishes the round under way, and hands its partitions over. */
  async stop(): Promise<void> {
    this.isStopping = true;
    this.bell.ring();
    this.pause.ring();
    await this.ended.catch(() => undefined);
  }

  /** Returns false if it is still waiting for what would show that all is well. */
  protected async round(): Promise<boolean> {
    return true;
  }

  protected async finish(): Promise<void> {
    // A bare member holds nothing but its duty.
  }

  private async run(): Promise<void> {
    try {
      for (await this.bell.sleep(ROUND_MS); !this.isStopping; await this.bell.sleep(ROUND_MS)) {
        try {
          await this.keepDuty(this.group.consumer.partitions.includes(0));
          if (await this.round()) this.patience.succeeded();
        } catch (error) {
          await this.pause.sleep(this.patience.failed(error));
          this.bell.ring();
        }
      }
    } finally {
      await this.keepDuty(false);
      await this.finish();
      await this.group.leave();
    }
  }

  private async keepDuty(isOurs: boolean): Promise<void> {
    const { running } = this;
    if (isOurs) {
      this.running ??= await this.memberOptions.duty?.();
    } else {
      this.running = undefined;
      await running?.stop();
    }
  }
}
