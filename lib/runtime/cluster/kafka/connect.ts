import { Socket, connect, isIP } from 'node:net';
import { connect as connectTls } from 'node:tls';
import kafkajs, { type ISocketFactory, type Kafka, type SASLOptions } from 'kafkajs';
import { UsageError } from '../../../support/errors.js';
import type { ClusterSettings } from '../settings.js';
import { tlsOptionsOf } from '../tls.js';
import './compression.js';
import { isRefusal } from './errors.js';
import './internals.js';

/** A broker that is silent for this long counts as gone. Kafka itself gives one 9 s. */
export const REQUEST_TIMEOUT_MS = 10_000;

const KEEP_ALIVE_MS = 60_000;

/** kafkajs's own disconnect waits for every answer, which a hung broker never gives. These sockets end on `signal`. */
function socketsUntil(signal: AbortSignal): ISocketFactory {
  const open = new Set<Socket>();
  signal.addEventListener('abort', () => open.forEach((socket) => socket.destroy(new Error('closed'))));
  return ({ host, port, ssl, onConnect }) => {
    if (signal.aborted) return new Socket().destroy(new Error('closed'));
    const socket = ssl
      ? connectTls({ host, port, ...(isIP(host) ? {} : { servername: host }), ...ssl }, onConnect)
      : connect({ host, port }, onConnect);
    open.add(socket.on('close', () => open.delete(socket)));
    return socket.setKeepAlive(true, KEEP_ALIVE_MS).setNoDelay(true);
  };
}

export function saslOf({ kafkaSasl, kafkaUser, kafkaPassword }: ClusterSettings): SASLOptions | undefined {
  const given = [kafkaSasl, kafkaUser, kafkaPassword].filter((value) => value !== undefined);
  if (given.length === 0) return undefined;
  if (given.length < 3) throw new UsageError('SASL needs --kafka-sasl, --kafka-user and --kafka-password.');
  return { mechanism: kafkaSasl, username: kafkaUser, password: kafkaPassword } as SASLOptions;
}

export interface ConnectOptions {
  /** Closes the connections, and fails every request under way. */
  signal: AbortSignal;
  /** kafkajs's check of requests wakes ten times a second for each connection. A caller with deadlines does without. */
  enforceRequestTimeout?: boolean;
}

/**
 * Tries every listed broker at once, and keeps the client that connects first. kafkajs moves on from a broker that
 * refuses connections, but not from one that takes them and hangs.
 */
export async function connectToAny<Client extends { connect(): Promise<void> }>(
  settings: ClusterSettings,
  clientOf: (kafka: Kafka) => Client,
  { signal, enforceRequestTimeout = false }: ConnectOptions,
): Promise<Client> {
  signal.throwIfAborted();
  const attempts = settings.brokers.map((broker) => {
    const closing = new AbortController();
    const kafka = new kafkajs.Kafka({
      clientId: settings.prefix,
      brokers: [broker],
      ssl: settings.kafkaTls && tlsOptionsOf(settings),
      sasl: saslOf(settings),
      socketFactory: socketsUntil(closing.signal),
      connectionTimeout: REQUEST_TIMEOUT_MS,
      requestTimeout: REQUEST_TIMEOUT_MS,
      enforceRequestTimeout,
      // Callers retry, on new connections and so with new knowledge of the brokers.
      retry: { retries: 0, initialRetryTime: 50, maxRetryTime: 200 },
      logLevel: kafkajs.logLevel.NOTHING,
    });
    return { client: clientOf(kafka), close: (): void => closing.abort() };
  });
  signal.addEventListener('abort', () => attempts.forEach(({ close }) => close()));
  const first = await Promise.any(attempts.map((one) => one.client.connect().then(() => one))).catch(
    ({ errors }: { errors: Error[] }) => Promise.reject(errors.find(isRefusal) ?? errors[0]),
  );
  for (const other of attempts) if (other !== first) other.close();
  return first.client;
}
