import { silentLog, type Log } from '../../support/log.js';
import { upgrade, type Upgrade } from '../upgrade.js';
import type { KafkaClient } from './kafka/client.js';
import type { Routing } from './outbox.js';
import { Retrier } from './retry.js';
import type { Servers } from './progress.js';
import { serversOf } from './read.js';
import type { RedisStore } from './redis/store.js';
import { Schemas } from './registry.js';
import type { WriterSettings } from './settings.js';
import { TOPICS, fullName, partitionsToCreate, topicsOf, type Topic } from './topics.js';
import { noteUnreadFires } from './upgrade.js';

/** A new topic's partitions get their leaders a moment after it is created. */
const NEW_TOPIC_MS = 15_000;

/** One process's connections to Kafka, Redis and the registry. */
export class Cluster implements Servers, Routing {
  readonly prefix: string;
  readonly kafka: KafkaClient;
  readonly store: RedisStore;
  readonly schemas: Schemas;
  readonly partitions = new Map<Topic, number>();
  isClosed = false;
  private upgrading: Promise<void> | undefined;

  constructor(
    readonly settings: WriterSettings,
    readonly log: Log,
    private readonly upgrades: readonly Upgrade[] = [],
  ) {
    this.prefix = settings.prefix;
    this.schemas = new Schemas(settings);
    ({ kafka: this.kafka, store: this.store } = serversOf(settings));
  }

  /** Creates the topics and registers the schemas that are not there yet. */
  async prepare(): Promise<void> {
    const { prefix, kafka, store, settings } = this;
    await store.check();
    await store.checkChannel();
    await noteUnreadFires(store);
    await this.schemas.register();
    await kafka.createTopics(
      TOPICS.map((topic) => ({
        name: fullName(prefix, topic.name),
        partitions: partitionsToCreate(topic, settings.partitions),
        config: topic.config,
      })),
    );
    const deadline = performance.now() + NEW_TOPIC_MS;
    const retrier = new Retrier('Creating topics', silentLog);
    for (const topic of TOPICS) {
      const found = await retrier.retry(
        async () => (await kafka.edgeOffsets(fullName(prefix, topic.name), 'end')).length,
        () => performance.now() < deadline,
      );
      // A key must stay with its partition, so partitions that are added later go unused, except for raw rows.
      const kept =
        topic.partition === 'any' ? found : await store.setOnce(`partitions/${topic.name}`, String(found));
      this.partitions.set(topic, topic.partition === 'single' ? 1 : Number(kept));
    }
    await this.upgrade();
  }

  get countyPartitions(): number {
    return this.partitions.get(topicsOf('detections')[0]) as number;
  }

  /** Brings Redis up to date. A backup of an earlier format can be restored at any time. */
  upgrade(): Promise<void> {
    const { store, countyPartitions } = this;
    const upgradable = {
      beginUpgrade: () => store.beginUpgrade(),
      endUpgrade: () => store.endUpgrade(),
      update: store.update.bind(store),
      countyPartitions,
    };
    return (this.upgrading ??= upgrade(upgradable, this.upgrades, this.log).finally(
      () => (this.upgrading = undefined),
    ));
  }

  close(): void {
    this.isClosed = true;
    this.store.close();
    this.kafka.close();
  }
}
