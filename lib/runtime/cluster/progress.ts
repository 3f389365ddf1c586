// Redis holds each task's position. Once a commit's output is in Kafka, the position is also committed to the
// consumer group. So a position behind the group's offset proves that Redis has lost work.
import { UnavailableError } from '../../support/errors.js';
import type { StoreReader } from '../store/store.js';
import type { LatestIds } from './envelope.js';
import type { KafkaClient } from './kafka/client.js';
import type { RedisStore, Stamped } from './redis/store.js';
import type { ClusterSettings } from './settings.js';
import { READ_TOPICS, fullName, taskName, type Topic } from './topics.js';

export interface Position {
  /** The next offset to read. */
  offset: number;
  seen: LatestIds;
  /** The topic that it is in. Format 1 names none. */
  topic?: string;
}

/** Format 1's scorer read `fires`, so its position says nothing of `sightings`. */
export function parsePosition(stored: Buffer | string | null, { name }: Topic): Position {
  const position = stored === null ? undefined : (JSON.parse(stored.toString()) as Position);
  const isOwn = position && (position.topic ?? (name === 'sightings' ? 'fires' : name)) === name;
  return isOwn ? position : { offset: 0, seen: [] };
}

export interface Servers {
  settings: ClusterSettings;
  kafka: KafkaClient;
  store: RedisStore;
}

/** How far the reader of a topic is short of some offsets, summed over the partitions. */
async function shortfall({ store }: Servers, topic: Topic, offsets: number[]): Promise<number> {
  const stored = await store.control(offsets.map((_, partition) => `position/${taskName(topic, partition)}`));
  return stored.reduce(
    (sum, text, index) => sum + Math.max(offsets[index] - parsePosition(text, topic).offset, 0),
    0,
  );
}

export function groupOffsetsOf({ kafka, settings: { prefix } }: Servers, topic: Topic): Promise<number[]> {
  return kafka.committedOffsets(fullName(prefix, topic.reader), fullName(prefix, topic.name));
}

/** The stages of these topics whose state in Redis is older than what they once had. */
export async function stagesBehind(servers: Servers, topics = READ_TOPICS): Promise<string[]> {
  // The groups' offsets are read first: positions only rise, so work that goes on meanwhile cannot look like a loss.
  const lost = await Promise.all(
    topics.map(async (topic) => shortfall(servers, topic, await groupOffsetsOf(servers, topic))),
  );
  return topics.filter((_, index) => lost[index] > 0).map(({ reader }) => reader as string);
}

/** For each stage, the messages that it has yet to read. */
export function lagOfStages(servers: Servers): Promise<[stage: string, messages: number][]> {
  return Promise.all(
    READ_TOPICS.map(async (topic): Promise<[string, number]> => {
      const ends = await servers.kafka.edgeOffsets(fullName(servers.settings.prefix, topic.name), 'end');
      return [topic.reader as string, await shortfall(servers, topic, ends)];
    }),
  );
}

/** Finds a loss that changed neither the connection nor the generation, as after a failover behind a proxy. */
const RECHECK_MS = 10_000;

/** Reads that fail, and never come out short, while Redis is behind the topics. */
export class GuardedReader implements StoreReader {
  /** The filling of Redis that was last found whole. */
  private trusted: string | undefined;
  private checkedAt = 0;
  private checking: Promise<void> | undefined;

  constructor(private readonly servers: Servers) {}

  getMany: StoreReader['getMany'] = (keys) => this.guarded(() => this.servers.store.getStamped(keys));

  scan: StoreReader['scan'] = (range) => this.guarded(() => this.servers.store.scanStamped(range));

  /** Throws, with the reason, unless Redis holds all that the workers have done. */
  check(): Promise<void> {
    return (this.checking ??= this.compare().finally(() => (this.checking = undefined)));
  }

  private async compare(): Promise<void> {
    this.checkedAt = performance.now();
    const { stamp } = await this.servers.store.getStamped([]);
    const behind = await stagesBehind(this.servers);
    this.trusted = behind.length === 0 ? stamp : undefined;
    if (behind.length === 0) return;
    throw new UnavailableError(
      'rebuilding',
      `Redis has lost work of these stages: ${behind.join(', ')}. Answers would be short until their workers ` +
        'have rebuilt it from the topics. If that does not end, see the log of the workers.',
    );
  }

  private async guarded<Value>(read: () => Promise<Stamped<Value>>): Promise<Value> {
    if (this.trusted && performance.now() - this.checkedAt > RECHECK_MS)
      void this.check().catch(() => undefined);
    for (;;) {
      const { stamp, value } = await read();
      if (stamp === this.trusted) return value;
      await this.check();
    }
  }
}
