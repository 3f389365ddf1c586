import { execFile } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { packagePath } from '../../lib/support/package.js';
import type { Credentials } from './credentials.js';
import { freePort, isOnPath, serverProcess, type Server } from './process.js';

/** Where `.ci/setup/cluster.sh` puts the broker. */
export const KAFKA_JARS = packagePath('.cache', 'kafka');

export const hasKafka = (): boolean => existsSync(join(KAFKA_JARS, 'pom.xml')) && isOnPath('java');

/** Lets tests notice a dead worker soon. */
export const SINGLE_BROKER = {
  'process.roles': 'broker,controller',
  'node.id': 1,
  'controller.listener.names': 'CONTROLLER',
  'auto.create.topics.enable': false,
  'offsets.topic.replication.factor': 1,
  'offsets.topic.num.partitions': 1,
  'transaction.state.log.replication.factor': 1,
  'transaction.state.log.min.isr': 1,
  'transaction.state.log.num.partitions': 1,
  'group.initial.rebalance.delay.ms': 0,
  'group.min.session.timeout.ms': 1000,
  'broker.session.timeout.ms': 6000,
  'broker.heartbeat.interval.ms': 1000,
};

export interface KafkaOptions {
  /** Leaves the JVM its optimising compiler and a larger heap, which start slower and then run faster. */
  forSpeed?: boolean;
  /** Adds a listener that demands TLS and SASL. */
  secure?: { port: number; credentials: Credentials };
}

function secureListener(folder: string, { user, password, keyFile, certificateFile }: Credentials): object {
  const keystore = join(folder, 'keystore.pem');
  writeFileSync(keystore, readFileSync(keyFile, 'utf8') + readFileSync(certificateFile, 'utf8'));
  const modules = 'org.apache.kafka.common.security';
  return {
    'ssl.keystore.type': 'PEM',
    'ssl.keystore.location': keystore,
    'sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-512',
    'listener.name.sasl_ssl.plain.sasl.jaas.config': `${modules}.plain.PlainLoginModule required user_${user}="${password}";`,
    'listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config': `${modules}.scram.ScramLoginModule required;`,
  };
}

/** One Apache Kafka broker in KRaft mode, formatted but not yet started. */
export async function localKafka(folder: string, port: number, options: KafkaOptions): Promise<Server> {
  const { forSpeed, secure } = options;
  const controller = `127.0.0.1:${await freePort()}`;
  const listeners = `PLAINTEXT://127.0.0.1:${port}${secure ? `,SASL_SSL://127.0.0.1:${secure.port}` : ''}`;
  const properties = {
    ...SINGLE_BROKER,
    'log.dirs': join(folder, 'kafka'),
    'controller.quorum.voters': `1@${controller}`,
    listeners: `${listeners},CONTROLLER://${controller}`,
    'advertised.listeners': listeners,
    'listener.security.protocol.map': 'PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_SSL:SASL_SSL',
    'log.cleaner.dedupe.buffer.size': 2 ** 22,
    ...(secure && secureListener(folder, secure.credentials)),
  };
  const file = join(folder, 'kafka.properties');
  writeFileSync(
    file,
    Object.entries(properties)
      .map(([name, value]) => `${name}=${value}\n`)
      .join(''),
  );

  const java = [
    ...(forSpeed ? ['-Xmx1g'] : ['-Xmx384m', '-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC']),
    '-Dorg.slf4j.simpleLogger.defaultLogLevel=warn',
    '-Dorg.slf4j.simpleLogger.log.kafka.server.KafkaRaftServer=info',
    ...['-cp', join(KAFKA_JARS, '*')],
  ];
  const format = ['format', '--cluster-id', 'emberline-test-brokerA', '--config', file];
  if (secure) {
    const { user, password } = secure.credentials;
    format.push('--add-scram', `SCRAM-SHA-512=[name=${user},password=${password}]`);
  }
  await promisify(execFile)('java', [...java, 'kafka.tools.StorageTool', ...format]);
  return serverProcess('java', [...java, 'kafka.Kafka', file], /Kafka Server started/);
}
