import type { Cluster, TopicOffsets } from 'kafkajs';
import { withDeadline } from '../patience.js';
import type { ClusterSettings } from '../settings.js';
import { Encoder, produceResponse, send } from './internals.js';
import { Link, REQUEST_TIMEOUT_MS, brokerOf, errorTypeOf, explain, kafkaOf, leaderIdOf } from './link.js';
import { Sockets } from './sockets.js';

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
  const request = { apiKey: 0, apiVersion: 7, apiName: 'Produce', encode: async () => body };
  await send(await brokerOf(cluster, leader), request, produceResponse);
}

/** All that the cluster asks of Kafka, apart from joining groups and fetching. */
export class KafkaClient {
  private readonly link: Link;

  constructor(
    private readonly settings: ClusterSettings,
    topics: string[],
  ) {
    this.link = new Link(settings, topics);
  }

  /** Topics that exist are left as they are. New ones get the brokers' default replication. */
  async createTopics(topics: readonly NewTopic[]): Promise<void> {
    const sockets = new Sockets();
    const admin = kafkaOf(this.settings, sockets).admin({ retry: { retries: 0 } });
    const create = async (): Promise<void> => {
      await admin.connect();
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
      await withDeadline(create(), REQUEST_TIMEOUT_MS);
    } catch (error) {
      if (errorTypeOf(error) !== 'TOPIC_ALREADY_EXISTS') throw explain(error, this.settings);
    } finally {
      sockets.destroy();
    }
  }

  /** Resolves once every replica in sync has every batch. After a failure, some may have been written. */
  async send(parcels: readonly Parcel[]): Promise<void> {
    for (let round = 0; parcels.some(({ batches }) => round < batches.length); round++) {
      await this.link.use(async (cluster) => {
        const byLeader = new Map<string, Parcel[]>();
        for (const parcel of parcels.filter(({ batches }) => round < batches.length)) {
          const leader = leaderIdOf(cluster, parcel.topic, parcel.partition);
          byLeader.set(leader, [...(byLeader.get(leader) ?? []), parcel]);
        }
        await Promise.all(Array.from(byLeader, ([leader, own]) => produce(cluster, leader, own, round)));
      });
    }
  }

  /** By partition: the first offset that it holds, or the one after its last. */
  edgeOffsets(topic: string, edge: 'start' | 'end'): Promise<number[]> {
    return this.link.use(async (cluster) => {
      const partitions = this.partitionsOf(cluster, topic);
      return byPartition(
        await cluster.fetchTopicsOffset([{ topic, partitions, fromBeginning: edge === 'start' }]),
      );
    });
  }

  /** By partition: the offset that the group last committed, or 0. */
  committedOffsets(groupId: string, topic: string): Promise<number[]> {
    return this.link.use(async (cluster) => {
      const coordinator = await cluster.findGroupCoordinator({ groupId });
      const topics = [{ topic, partitions: this.partitionsOf(cluster, topic) }] as TopicOffsets[];
      return byPartition((await coordinator.offsetFetch({ groupId, topics })).responses);
    });
  }

  close(): void {
    this.link.close();
  }

  private partitionsOf(cluster: Cluster, topic: string): { partition: number }[] {
    return cluster.findTopicPartitionMetadata(topic).map(({ partitionId }) => ({ partition: partitionId }));
  }
}
