import { execFile } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { packagePath } from '../../lib/support/package.js';
import type { Credentials } from './credentials.js';
import { LIGHT_JVM } from './java.js';
import { freePort, isOnPath, serverProcess, type Server } from './process.js';

/** Where `install.sh` puts the broker. */
const KAFKA_JARS = packagePath('.cache', 'kafka');

export const hasKafka = (): boolean => existsSync(join(KAFKA_JARS, 'pom.xml')) && isOnPath('java');

/** Lets tests notice a dead worker soon. Every partition is on each of the `count` brokers. */
export const brokerProperties = (nodeId: number, count: number): object => ({
  'process.roles': 'broker,controller',
  'node.id': nodeId,
  'controller.listener.names': 'CONTROLLER',
  'auto.create.topics.enable': false,
  'default.replication.factor': count,
  'min.insync.replicas': Math.floor(count / 2) + 1,
  'offsets.topic.replication.factor': count,
  // So that each broker coordinates some groups.
  'offsets.topic.num.partitions': count,
  'transaction.state.log.replication.factor': count,
  'transaction.state.log.min.isr': 1,
  'transaction.state.log.num.partitions': 1,
  'group.initial.rebalance.delay.ms': 0,
  'group.min.session.timeout.ms': 1000,
  'leader.imbalance.check.interval.seconds': 5,
  // A lone broker's restart waits for its old session. Several keep Kafka's own pace of failover.
  ...(count === 1 && { 'broker.session.timeout.ms': 6000, 'broker.heartbeat.interval.ms': 1000 }),
});

export interface KafkaOptions {
  /** Leaves the JVM its optimising compiler and a larger heap, which start slower and then run faster. */
  forSpeed?: boolean;
  /** Adds to the first broker a listener that demands TLS and SASL, and one that demands a client's certificate. */
  secure?: { saslPort: number; certificatePort: number; credentials: Credentials };
}

function secureListeners(folder: string, { user, password, keyFile, certificateFile }: Credentials): object {
  const keystore = join(folder, 'keystore.pem');
  writeFileSync(keystore, readFileSync(keyFile, 'utf8') + readFileSync(certificateFile, 'utf8'));
  const modules = 'org.apache.kafka.common.security';
  return {
    'ssl.keystore.type': 'PEM',
    'ssl.keystore.location': keystore,
    'ssl.truststore.type': 'PEM',
    'ssl.truststore.location': certificateFile,
    'listener.name.ssl.ssl.client.auth': 'required',
    'sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-512',
    'listener.name.sasl_ssl.plain.sasl.jaas.config': `${modules}.plain.PlainLoginModule required user_${user}="${password}";`,
    'listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config': `${modules}.scram.ScramLoginModule required;`,
  };
}

async function formatted(
  file: string,
  properties: object,
  { forSpeed, secure }: KafkaOptions,
): Promise<Server> {
  const lines = Object.entries(properties).map(([name, value]) => `${name}=${value}\n`);
  writeFileSync(file, lines.join(''));
  const java = [
    '-Dorg.slf4j.simpleLogger.defaultLogLevel=warn',
    '-Dorg.slf4j.simpleLogger.log.kafka.server.KafkaRaftServer=info',
    ...['-cp', join(KAFKA_JARS, '*')],
  ];
  const format = ['format', '--cluster-id', 'emberline-test-brokerA', '--config', file];
  if (secure) {
    const { user, password } = secure.credentials;
    format.push('--add-scram', `SCRAM-SHA-512=[name=${user},password=${password}]`);
  }
  await promisify(execFile)('java', [...LIGHT_JVM, ...java, 'kafka.tools.StorageTool', ...format]);
  const size = forSpeed ? ['-Xmx1g'] : LIGHT_JVM;
  return serverProcess('java', [...size, ...java, 'kafka.Kafka', file], /Kafka Server started/);
}

/** An Apache Kafka broker in KRaft mode on each port, formatted but not yet started. */
export async function localKafka(folder: string, ports: number[], options: KafkaOptions): Promise<Server[]> {
  const controllers = await Promise.all(ports.map(async () => `127.0.0.1:${await freePort()}`));
  return Promise.all(
    ports.map((port, index) => {
      const secure = index === 0 ? options.secure : undefined;
      const listeners = [`PLAINTEXT://127.0.0.1:${port}`];
      if (secure)
        listeners.push(
          `SASL_SSL://127.0.0.1:${secure.saslPort}`,
          `SSL://127.0.0.1:${secure.certificatePort}`,
        );
      const properties = {
        ...brokerProperties(index + 1, ports.length),
        'log.dirs': join(folder, `kafka-${index + 1}`),
        'controller.quorum.voters': controllers.map((address, at) => `${at + 1}@${address}`).join(),
        listeners: [...listeners, `CONTROLLER://${controllers[index]}`].join(),
        'advertised.listeners': listeners.join(),
        'listener.security.protocol.map':
          'PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_SSL:SASL_SSL,SSL:SSL',
        'log.cleaner.dedupe.buffer.size': 2 ** 22,
        ...(secure && secureListeners(folder, secure.credentials)),
      };
      return formatted(join(folder, `kafka-${index + 1}.properties`), properties, { ...options, secure });
    }),
  );
}
