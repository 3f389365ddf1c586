import kafkajs, { type Broker, type Cluster, type Kafka, type SASLOptions } from 'kafkajs';
import { EmberlineError, UsageError, messageOf } from '../../../support/errors.js';
import { OutageError, withDeadline } from '../patience.js';
import { trustedCertificates, type ClusterSettings } from '../settings.js';
import './internals.js';
import { Sockets } from './sockets.js';

export const REQUEST_TIMEOUT_MS = 30_000;

/** Answers that say nothing against the connection or what it knows of the brokers. */
const GROUP_CHANGES = ['REBALANCE_IN_PROGRESS', 'UNKNOWN_MEMBER_ID', 'ILLEGAL_GENERATION'];

const REFUSALS = /AUTHORIZATION_FAILED|SASL|INVALID_(SESSION_TIMEOUT|REPLICATION_FACTOR)|POLICY_VIOLATION/;

type KafkaFailure = Error & { type?: string; errors?: unknown[] };

function rootOf(error: unknown): KafkaFailure {
  const inner = (error as KafkaFailure).cause ?? (error as KafkaFailure).errors?.[0];
  return inner instanceof Error ? rootOf(inner) : (error as KafkaFailure);
}

/** The protocol's name for what went wrong, if a broker gave one. */
export const errorTypeOf = (error: unknown): string => rootOf(error).type ?? '';

export const isGroupChange = (error: unknown): boolean => GROUP_CHANGES.includes(errorTypeOf(error));

export function explain(error: unknown, { brokers }: ClusterSettings): EmberlineError {
  if (error instanceof EmberlineError) return error;
  const root = rootOf(error);
  const where = `Kafka at ${brokers.join(',')}`;
  return REFUSALS.test(root.type ?? root.name)
    ? new EmberlineError('kafka_refused', `${where} refuses: ${messageOf(root)}`, { cause: error })
    : new OutageError('kafka_unavailable', `${where} is unavailable: ${messageOf(root)}`, { cause: error });
}

function saslOf({ kafkaSasl, kafkaUser, kafkaPassword }: ClusterSettings): SASLOptions | undefined {
  const given = [kafkaSasl, kafkaUser, kafkaPassword].filter((value) => value !== undefined);
  if (given.length === 0) return undefined;
  if (given.length < 3) throw new UsageError('SASL needs --kafka-sasl, --kafka-user and --kafka-password.');
  return { mechanism: kafkaSasl, username: kafkaUser, password: kafkaPassword } as SASLOptions;
}

export function kafkaOf(settings: ClusterSettings, sockets = new Sockets()): Kafka {
  return new kafkajs.Kafka({
    clientId: settings.prefix,
    brokers: settings.brokers,
    ssl: settings.kafkaTls && { ca: trustedCertificates(settings) },
    sasl: saslOf(settings),
    socketFactory: sockets.factory,
    connectionTimeout: 10_000,
    // Its own check wakes ten times a second for each connection, so `withDeadline` does that job.
    enforceRequestTimeout: false,
    // Each attempt to connect moves on to the next broker. Every other retry is the caller's to decide.
    retry: { retries: settings.brokers.length, initialRetryTime: 50, maxRetryTime: 200 },
    logLevel: kafkajs.logLevel.NOTHING,
  });
}

interface Connection {
  sockets: Sockets;
  cluster: Promise<Cluster>;
}

/** Connections to the brokers, which are made afresh after any failure. */
export class Link {
  private current: Connection | undefined;
  private isClosed = false;

  constructor(
    private readonly settings: ClusterSettings,
    private readonly topics: string[],
  ) {
    // Wrong usage is reported before any server is tried.
    saslOf(settings);
  }

  async use<Result>(work: (cluster: Cluster) => Promise<Result>, ms = REQUEST_TIMEOUT_MS): Promise<Result> {
    if (this.isClosed) throw new OutageError('closed', 'The connection to Kafka has been closed.');
    const current = (this.current ??= this.connect());
    try {
      return await withDeadline(current.cluster.then(work), ms);
    } catch (error) {
      if (this.current === current && !isGroupChange(error)) this.reset();
      throw explain(error, this.settings);
    }
  }

  /** Fails every request under way. */
  reset(): void {
    this.current?.sockets.destroy();
    this.current = undefined;
  }

  close(): void {
    this.isClosed = true;
    this.reset();
  }

  private connect(): Connection {
    const sockets = new Sockets();
    let cluster!: Cluster;
    // An assigner is the one place where kafkajs hands out its connections. This consumer is never run.
    kafkaOf(this.settings, sockets).consumer({
      groupId: 'unused',
      allowAutoTopicCreation: false,
      partitionAssigners: [
        (parts) => {
          cluster = parts.cluster;
          return kafkajs.PartitionAssigners.roundRobin(parts);
        },
      ],
    });
    const connected = cluster.connect().then(() => cluster.addMultipleTargetTopics(this.topics));
    return { sockets, cluster: connected.then(() => cluster) };
  }
}

export function leaderIdOf(cluster: Cluster, topic: string, partition: number): string {
  const found = cluster
    .findTopicPartitionMetadata(topic)
    .find(({ partitionId }) => partitionId === partition);
  if (!found || found.leader < 0) throw new Error(`partition ${partition} of ${topic} has no leader`);
  return String(found.leader);
}

export const brokerOf = (cluster: Cluster, nodeId: string): Promise<Broker> => cluster.findBroker({ nodeId });
