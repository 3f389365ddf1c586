import { UsageError } from '../../support/errors.js';
import { registerSecret } from '../../support/log.js';
import {
  choice,
  list,
  number,
  secret,
  text,
  toggle,
  url,
  type Setting,
  type Values,
} from '../../support/settings/setting.js';

/** A setting whose value must also pass `check`, which throws "must be ...". */
function checked<Value>(setting: Setting<Value>, check: (value: NonNullable<Value>) => void): Setting<Value> {
  return {
    ...setting,
    parse(raw) {
      const value = setting.parse(raw);
      check(value as NonNullable<Value>);
      return value;
    },
  };
}

/** How to reach a cluster. With `brokers` and `redisUrl` set, state lives there and not in the data folder. */
export const clusterSettings = {
  brokers: checked(
    list('Kafka brokers, to use a cluster and not the data folder', 'host:port'),
    (brokers) => {
      if (!brokers.every((broker) => /^[\w.-]+:\d{1,5}$/.test(broker)))
        throw new Error('must be host:port pairs with commas between');
    },
  ),
  redisUrl: checked(
    text("the cluster's Redis, as redis://host:port/db, or rediss:// for TLS", 'url'),
    (value) => {
      if (!URL.canParse(value) || !/^rediss?:\/\/[^/]+\/?\d*$/.test(value))
        throw new Error('must be a redis:// or rediss:// URL');
      registerSecret(new URL(value).password);
    },
  ),
  redisPassword: secret("Redis's password"),
  registryUrl: url("the cluster's schema registry, with user:password@ if it needs a login"),
  kafkaTls: toggle('reach the brokers over TLS', false),
  kafkaSasl: choice('how to log in to the brokers', ['plain', 'scram-sha-256', 'scram-sha-512']),
  kafkaUser: text('the SASL user', 'name'),
  kafkaPassword: secret('the SASL password'),
  tlsCa: text('PEM certificates to trust for Kafka, Redis and the registry (default: those of Node)', 'file'),
  tlsCert: text('a PEM client certificate, for those of the three that ask for one', 'file'),
  tlsKey: text("the client certificate's PEM key", 'file'),
  tlsKeyPassword: secret('the password of that key, if it is encrypted'),
  prefix: checked(
    text("starts the names of the cluster's topics, groups and keys", 'name', 'emberline'),
    (value) => {
      if (!/^[\w.-]{1,100}$/.test(value)) throw new Error('must be letters, digits, ".", "_" and "-"');
    },
  ),
};

/** What a command needs besides, if it writes to the cluster's topics. */
export const topicSettings = {
  partitions: number('partitions of the topics that scale, when they are created', 6, {
    min: 1,
    max: 256,
    whole: true,
  }),
  receiptSeconds: number('how long to wait for a cluster that makes no progress with submitted rows', 120, {
    min: 1,
    max: 86_400,
  }),
};

export type ClusterSettings = Values<typeof clusterSettings>;
export type WriterSettings = ClusterSettings & Values<typeof topicSettings>;

export function usesCluster({ brokers, redisUrl }: ClusterSettings): boolean {
  const hasBrokers = brokers.length > 0;
  if (hasBrokers === (redisUrl !== undefined)) return hasBrokers;
  throw new UsageError(`A cluster needs both --brokers and --redis-url, and only one of them is set.`);
}
