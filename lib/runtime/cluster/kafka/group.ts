import kafkajs, { type Broker, type Cluster, type GroupMember } from 'kafkajs';
import type { Log } from '../../../support/log.js';
import { Bell, OutageError, Patience, withDeadline } from '../patience.js';
import type { ClusterSettings } from '../settings.js';
import { Link, REQUEST_TIMEOUT_MS, errorTypeOf, isGroupChange } from './link.js';

const { MemberAssignment, MemberMetadata } = kafkajs.AssignerProtocol;

interface Member {
  groupId: string;
  memberId: string;
}

/** The calls that kafkajs's types leave out. */
interface Coordinator extends Broker {
  joinGroup(request: Member & Record<string, unknown>): Promise<{
    generationId: number;
    leaderId: string;
    memberId: string;
    members: GroupMember[];
  }>;
  syncGroup(request: Member & Record<string, unknown>): Promise<{ memberAssignment: Buffer }>;
  heartbeat(request: Member & { groupGenerationId: number }): Promise<unknown>;
  leaveGroup(request: Member): Promise<unknown>;
}

export interface GroupOptions {
  groupId: string;
  topic: string;
  /** How many of the topic's partitions are shared out. */
  partitions: number;
  sessionMs: number;
  log: Log;
  onChange: () => void;
}

const HEARTBEATS_PER_SESSION = 5;
/** A new or restarted broker takes a moment to set up its coordinator. */
const ELECTION_ATTEMPTS = 5;
const LEAVE_MS = 3000;

/** One member of a consumer group. Its heartbeats go on by themselves, however long a batch takes. */
export class Group {
  /** Rejects if Kafka refuses the member for good. */
  readonly ended: Promise<void>;
  readonly patience: Patience;
  private readonly link: Link;
  private readonly bell = new Bell();
  private readonly coordinators = new WeakMap<Cluster, Coordinator>();
  private memberId = '';
  /** Undefined between generations. */
  private generation: number | undefined;
  private assigned: number[] = [];
  private heardAt = 0;
  private isLeaving = false;

  constructor(
    settings: ClusterSettings,
    private readonly options: GroupOptions,
  ) {
    this.link = new Link(settings, [options.topic]);
    this.patience = new Patience(`The member of ${options.groupId}`, options.log, ELECTION_ATTEMPTS);
    this.ended = this.run();
  }

  /** None once the session may have lapsed, since another member could then have them. */
  get partitions(): readonly number[] {
    return performance.now() - this.heardAt < this.options.sessionMs ? this.assigned : [];
  }

  /** Whether the coordinator still stands by `partitions`, this very moment. */
  async confirm(): Promise<boolean> {
    const { generation } = this;
    if (generation === undefined) return false;
    try {
      await this.heartbeat(generation);
      return this.generation === generation;
    } catch (error) {
      if (!isGroupChange(error)) throw error;
      this.bell.ring();
      return false;
    }
  }

  /** `offsets` is by partition. Kafka refuses them from a member of an earlier generation. */
  async commit(offsets: ReadonlyMap<number, number>): Promise<void> {
    const { generation: groupGenerationId } = this;
    if (groupGenerationId === undefined) throw new OutageError('rebalancing', 'The group is rebalancing.');
    const partitions = Array.from(offsets, ([partition, offset]) => ({ partition, offset: String(offset) }));
    const topics = [{ topic: this.options.topic, partitions }];
    await this.ask((coordinator) =>
      coordinator.offsetCommit({ ...this.member(), groupGenerationId, topics }),
    );
  }

  /** Hands the partitions over at once, where a silent member would hold them for a whole session. */
  async leave(): Promise<void> {
    this.isLeaving = true;
    this.bell.ring();
    const leaving = this.memberId && this.ask((coordinator) => coordinator.leaveGroup(this.member()));
    await withDeadline(Promise.resolve(leaving), LEAVE_MS).catch(() => undefined);
    this.link.close();
  }

  private async run(): Promise<void> {
    while (!this.isLeaving) {
      let pauseMs = this.options.sessionMs / HEARTBEATS_PER_SESSION;
      try {
        await (this.generation === undefined ? this.join() : this.heartbeat(this.generation));
        this.patience.succeeded();
      } catch (error) {
        if (this.isLeaving) return;
        if (errorTypeOf(error) === 'UNKNOWN_MEMBER_ID') [this.memberId, this.assigned] = ['', []];
        if (isGroupChange(error)) this.generation = undefined;
        pauseMs = isGroupChange(error) ? 0 : this.patience.failed(error);
      }
      await this.bell.sleep(pauseMs);
    }
  }

  private async join(): Promise<void> {
    const { topic, sessionMs, onChange } = this.options;
    const metadata = MemberMetadata.encode({ version: 0, topics: [topic], userData: Buffer.alloc(0) });
    await this.ask(async (coordinator) => {
      const { generationId, leaderId, memberId, members } = await coordinator.joinGroup({
        ...this.member(),
        sessionTimeout: sessionMs,
        rebalanceTimeout: sessionMs,
        groupProtocols: [{ name: 'emberline-1', metadata }],
      });
      this.memberId = memberId;
      const groupAssignment = leaderId === memberId ? this.shareOut(members) : [];
      const synced = await coordinator.syncGroup({ ...this.member(), generationId, groupAssignment });
      this.assigned = MemberAssignment.decode(synced.memberAssignment)?.assignment[topic] ?? [];
      [this.generation, this.heardAt] = [generationId, performance.now()];
    }, sessionMs + REQUEST_TIMEOUT_MS);
    onChange();
  }

  private shareOut(members: readonly GroupMember[]): object[] {
    const all = Array.from({ length: this.options.partitions }, (_, partition) => partition);
    const ids = members.map(({ memberId }) => memberId).sort();
    return ids.map((memberId, index) => {
      const assignment = {
        [this.options.topic]: all.filter((partition) => partition % ids.length === index),
      };
      return {
        memberId,
        memberAssignment: MemberAssignment.encode({ version: 0, assignment, userData: Buffer.alloc(0) }),
      };
    });
  }

  private async heartbeat(groupGenerationId: number): Promise<void> {
    const sentAt = performance.now();
    await this.ask((coordinator) => coordinator.heartbeat({ ...this.member(), groupGenerationId }));
    this.heardAt = sentAt;
  }

  private member(): Member {
    return { groupId: this.options.groupId, memberId: this.memberId };
  }

  private ask<Result>(work: (coordinator: Coordinator) => Promise<Result>, ms?: number): Promise<Result> {
    return this.link.use(async (cluster) => {
      const coordinator =
        this.coordinators.get(cluster) ??
        ((await cluster.findGroupCoordinator(this.member())) as Coordinator);
      this.coordinators.set(cluster, coordinator);
      return work(coordinator);
    }, ms);
  }
}
