import kafkajs, { type Batch, type Cluster, type Kafka, type TopicOffsets } from 'kafkajs';
import { OutageError, withDeadline } from '../retry.js';
import type { ClusterSettings } from '../settings.js';
import { tlsOptionsOf } from '../tls.js';
import { REQUEST_TIMEOUT_MS, connectToAny, saslOf } from './connect.js';
import { errorTypeOf, explain } from './errors.js';
import { Encoder, sendProduce } from './internals.js';
import { recordsOf, type Received } from './records.js';

/** Encoded record batches on their way to one partition, in order. */
export interface Parcel {
  topic: string;
  partition: number;
  batches: Buffer[];
}

export interface NewTopic {
  name: string;
  partitions: number;
  config: Record<string, string>;
}

const ALL_REPLICAS = -1;
const READ_BYTES = 2 * 2 ** 20;
const CREATE_TOPICS_MS = 30_000;

/** An assigner is the one place where kafkajs hands out its connections. This consumer is never run. */
function connectionsOf(kafka: Kafka): Cluster {
  let cluster!: Cluster;
  kafka.consumer({
    groupId: 'unused',
    allowAutoTopicCreation: false,
    retry: { retries: 0 },
    partitionAssigners: [
      (parts) => {
        cluster = parts.cluster;
        return kafkajs.PartitionAssigners.roundRobin(parts);
      },
    ],
  });
  return cluster;
}

function leaderIdOf(cluster: Cluster, { topic, partition }: Omit<Parcel, 'batches'>): string {
  const found = cluster
    .findTopicPartitionMetadata(topic)
    .find(({ partitionId }) => partitionId === partition);
  if (!found || found.leader < 0) throw new Error(`partition ${partition} of ${topic} has no leader`);
  return String(found.leader);
}

function byPartition(topics: readonly TopicOffsets[]): number[] {
  const offsets: number[] = [];
  for (const { partition, offset } of topics[0]?.partitions ?? [])
    offsets[partition] = Math.max(Number(offset), 0);
  return offsets;
}

/** A Produce request of version 7, with batch number `round` of each parcel. */
async function produce(cluster: Cluster, leader: string, parcels: Parcel[], round: number): Promise<void> {
  const size = parcels.reduce((sum, { batches }) => sum + batches[round].length + 300, 0);
  const topics = [...new Set(parcels.map(({ topic }) => topic))];
  const body = new Encoder(size).writeString(null).writeInt16(ALL_REPLICAS).writeInt32(REQUEST_TIMEOUT_MS);
  body.writeInt32(topics.length);
  for (const name of topics) {
    const own = parcels.filter(({ topic }) => topic === name);
    body.writeString(name).writeInt32(own.length);
    for (const { partition, batches } of own) body.writeInt32(partition).writeBytes(batches[round]);
  }
  await sendProduce(await cluster.findBroker({ nodeId: leader }), body);
}

/** All that the cluster asks of Kafka, apart from joining groups and fetching. */
export class KafkaClient {
  /** Made afresh after any failure. */
  private connections: { closing: AbortController; cluster: Promise<Cluster> } | undefined;
  private isClosed = false;

  constructor(
    private readonly settings: ClusterSettings,
    private readonly topics: string[],
  ) {
    // Wrong usage is reported before any server is tried.
    saslOf(settings);
    tlsOptionsOf(settings);
  }

  /** Topics that exist are left as they are. New ones get the brokers' default replication. */
  async createTopics(topics: readonly NewTopic[]): Promise<void> {
    const closing = new AbortController();
    const create = async (): Promise<void> => {
      const admin = await connectToAny(this.settings, (kafka) => kafka.admin(), { signal: closing.signal });
      const existing = await admin.listTopics();
      const missing = topics.filter(({ name }) => !existing.includes(name));
      if (missing.length === 0) return;
      await admin.createTopics({
        waitForLeaders: false,
        topics: missing.map(({ name, partitions, config }) => ({
          topic: name,
          numPartitions: partitions,
          configEntries: Object.entries(config).map(([name, value]) => ({ name, value })),
        })),
      });
    };
    try {
      await withDeadline(create(), CREATE_TOPICS_MS);
    } catch (error) {
      if (errorTypeOf(error) !== 'TOPIC_ALREADY_EXISTS') throw explain(error, this.settings);
    } finally {
      closing.abort();
    }
  }

  /** Resolves once every replica in sync has every batch. After a failure, some may have been written. */
  async send(parcels: readonly Parcel[]): Promise<void> {
    for (let round = 0; parcels.some(({ batches }) => round < batches.length); round++) {
      await this.use(async (cluster) => {
        const byLeader = new Map<string, Parcel[]>();
        for (const parcel of parcels.filter(({ batches }) => round < batches.length)) {
          const leader = leaderIdOf(cluster, parcel);
          byLeader.set(leader, [...(byLeader.get(leader) ?? []), parcel]);
        }
        await Promise.all(Array.from(byLeader, ([leader, own]) => produce(cluster, leader, own, round)));
      });
    }
  }

  /** By partition: the first offset that it holds, or the one after its last. */
  edgeOffsets(topic: string, edge: 'start' | 'end'): Promise<number[]> {
    return this.use(async (cluster) => {
      const partitions = this.partitionsOf(cluster, topic);
      return byPartition(
        await cluster.fetchTopicsOffset([{ topic, partitions, fromBeginning: edge === 'start' }]),
      );
    });
  }

  /** By partition: the offset that the group last committed, or 0. */
  committedOffsets(groupId: string, topic: string): Promise<number[]> {
    return this.use(async (cluster) => {
      const coordinator = await cluster.findGroupCoordinator({ groupId });
      const topics = [{ topic, partitions: this.partitionsOf(cluster, topic) }] as TopicOffsets[];
      return byPartition((await coordinator.offsetFetch({ groupId, topics })).responses);
    });
  }

  /** Outside any group: the records from offset `from` to the present end, of a topic without transactions. */
  async *read(topic: string, partition: number, from: number): AsyncGenerator<Received> {
    const start = (await this.edgeOffsets(topic, 'start'))[partition];
    const end = (await this.edgeOffsets(topic, 'end'))[partition];
    for (let next = Math.max(from, start); next < end;) {
      const partitions = [{ partition, fetchOffset: String(next), maxBytes: READ_BYTES }];
      const { responses } = await this.use(async (cluster) => {
        const leader = await cluster.findBroker({ nodeId: leaderIdOf(cluster, { topic, partition }) });
        return (await leader.fetch({ topics: [{ topic, partitions }] })) as {
          responses: { partitions: Batch[] }[];
        };
      });
      // A broker sends whole batches, so the first may start too early.
      for (const record of recordsOf(responses[0].partitions[0])) {
        if (record.offset < next) continue;
        next = record.offset + 1;
        yield record;
      }
    }
  }

  close(): void {
    this.isClosed = true;
    this.connections?.closing.abort();
  }

  private async use<Result>(work: (cluster: Cluster) => Promise<Result>): Promise<Result> {
    if (this.isClosed) throw new OutageError('closed', 'The connection to Kafka has been closed.');
    const connections = (this.connections ??= this.connect());
    try {
      return await withDeadline(connections.cluster.then(work), REQUEST_TIMEOUT_MS);
    } catch (error) {
      connections.closing.abort();
      if (this.connections === connections) this.connections = undefined;
      throw explain(error, this.settings);
    }
  }

  private connect(): NonNullable<KafkaClient['connections']> {
    const closing = new AbortController();
    const cluster = connectToAny(this.settings, connectionsOf, { signal: closing.signal }).then(
      async (connected) => {
        await connected.addMultipleTargetTopics(this.topics);
        return connected;
      },
    );
    return { closing, cluster };
  }

  private partitionsOf(cluster: Cluster, topic: string): { partition: number }[] {
    return cluster.findTopicPartitionMetadata(topic).map(({ partitionId }) => ({ partition: partitionId }));
  }
}
