// Kafka, Redis and a schema registry on loopback, for tests and benchmarks. Nothing here needs a test runner.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { hasDocker, kafkaContainer, redisContainer, registryContainer } from './containers.js';
import { hasKafka, localKafka, type KafkaOptions } from './kafka.js';
import { freePort, isOnPath, type Server } from './process.js';
import { localRedis } from './redis.js';
import { CONFLUENT_API, hasRegistry, localRegistry } from './registry.js';

export interface Servers {
  /** In the order of `brokers`. */
  kafka: Server[];
  redis: Server;
  registry: Server;
  brokers: string;
  redisUrl: string;
  registryUrl: string;
  /** The flags that point a command at these servers. */
  flags: string[];
  remove(): Promise<void>;
}

export const hasLocalServers = (): boolean => hasKafka() && hasRegistry() && isOnPath('redis-server');

export const canStartServers = (): boolean => hasLocalServers() || hasDocker();

/** Starts what `.ci/setup/cluster.sh` installed, or else containers, which come with one broker. */
export async function startServers(options: KafkaOptions & { brokerCount?: number } = {}): Promise<Servers> {
  const folder = mkdtempSync(join(tmpdir(), 'emberline-servers-'));
  const isLocal = hasLocalServers();
  const length = 2 + (isLocal ? (options.brokerCount ?? 1) : 1);
  const [redisPort, registryPort, ...kafkaPorts] = await Promise.all(Array.from({ length }, freePort));
  const kafka = isLocal ? await localKafka(folder, kafkaPorts, options) : [kafkaContainer(kafkaPorts[0])];
  const redis = isLocal ? localRedis(folder, redisPort) : redisContainer(redisPort);
  const registry = isLocal ? localRegistry(folder, registryPort) : registryContainer(registryPort);
  const all = [...kafka, redis, registry];
  const remove = async (): Promise<void> => {
    await Promise.all(all.map((server) => server.remove()));
    rmSync(folder, { recursive: true, force: true });
  };
  try {
    await Promise.all(all.map((server) => server.start()));
  } catch (error) {
    await remove();
    throw error;
  }
  const brokers = kafkaPorts.map((port) => `127.0.0.1:${port}`).join();
  const redisUrl = `redis://127.0.0.1:${redisPort}`;
  const registryUrl = `http://127.0.0.1:${registryPort}${CONFLUENT_API}`;
  const flags = ['--brokers', brokers, '--redis-url', redisUrl, '--registry-url', registryUrl];
  return { kafka, redis, registry, brokers, redisUrl, registryUrl, flags, remove };
}
