import { execFile, spawnSync } from 'node:child_process';
import { promisify } from 'node:util';
import type { StartedTestContainer } from 'testcontainers';
import { brokerProperties } from './kafka.js';
import type { Server } from './process.js';
import { REDIS_PERSISTENCE } from './redis.js';
import { APICURIO_READY, APICURIO_VERSION, registryProperties } from './registry.js';

export const hasDocker = (): boolean => spawnSync('docker', ['info'], { timeout: 10_000 }).status === 0;

interface Image {
  name: string;
  /** The host's port is fixed, because clients must find the server again after a restart. */
  ports: { container: number; host: number };
  ready: RegExp;
  command?: string[];
  environment?: Record<string, string>;
}

function containerServer({ name, ports, ready, command, environment = {} }: Image): Server {
  let started: StartedTestContainer | undefined;
  const docker = async (command: string): Promise<void> =>
    void (started && (await promisify(execFile)('docker', [command, started.getId()])));
  return {
    async start() {
      if (started) return started.restart();
      const { GenericContainer, Wait } = await import('testcontainers');
      const container = new GenericContainer(name)
        .withExposedPorts(ports)
        .withEnvironment(environment)
        .withWaitStrategy(Wait.forLogMessage(ready));
      started = await (command ? container.withCommand(command) : container).start();
    },
    kill: () => docker('kill'),
    freeze: () => docker('pause'),
    thaw: () => docker('unpause'),
    remove: async () => void (await started?.stop()),
  };
}

const variablesOf = (properties: object, prefix = ''): Record<string, string> =>
  Object.fromEntries(
    Object.entries(properties).map(([name, value]) => [
      prefix + name.replaceAll('.', '_').toUpperCase(),
      String(value),
    ]),
  );

export function kafkaContainer(port: number): Server {
  const properties = {
    ...brokerProperties(1, 1),
    'controller.quorum.voters': '1@localhost:9093',
    listeners: 'HOST://:9092,CONTROLLER://:9093,INTERNAL://:9094',
    'advertised.listeners': `HOST://127.0.0.1:${port},INTERNAL://localhost:9094`,
    'inter.broker.listener.name': 'INTERNAL',
    'listener.security.protocol.map': 'HOST:PLAINTEXT,CONTROLLER:PLAINTEXT,INTERNAL:PLAINTEXT',
  };
  return containerServer({
    name: 'apache/kafka:4.1.1',
    ports: { container: 9092, host: port },
    ready: /Kafka Server started/,
    environment: variablesOf(properties, 'KAFKA_'),
  });
}

export function redisContainer(port: number): Server {
  return containerServer({
    name: 'redis:7.4',
    ports: { container: 6379, host: port },
    ready: /Ready to accept connections/,
    command: ['redis-server', ...REDIS_PERSISTENCE],
  });
}

export function registryContainer(port: number): Server {
  return containerServer({
    name: `apicurio/apicurio-registry-mem:${APICURIO_VERSION}`,
    ports: { container: 8080, host: port },
    ready: APICURIO_READY,
    environment: variablesOf(registryProperties('/tmp')),
  });
}
