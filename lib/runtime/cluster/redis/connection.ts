import { Redis } from 'ioredis';
import { EmberlineError, messageOf } from '../../../support/errors.js';
import { DeadlineError, OutageError, withDeadline } from '../retry.js';
import type { ClusterSettings } from '../settings.js';
import { certificateRefusal, tlsOptionsOf } from '../tls.js';
import { SCRIPTS } from './scripts.js';

type Argument = string | number | Buffer;

/** ioredis's own socket timeout outlives a lost connection, and then ends the healthy one that follows. */
const ANSWER_MS = 60_000;

/** A script that lacks a right fails with a plain ERR, in words that differ between versions. */
const REFUSAL = /^(NOAUTH|WRONGPASS|NOPERM)|The user executing the script|ACL failure in script/;

/** One connection to Redis. It comes back by itself, and meanwhile every command fails at once. */
export class RedisConnection {
  /** Goes up with each reconnection, after which Redis may hold less than it did. */
  epoch = 0;
  private readonly redis: Redis;
  private readonly address: string;
  private lastError: unknown;
  private firstAttempt: Promise<unknown> | undefined;

  constructor(settings: ClusterSettings) {
    const url = new URL(settings.redisUrl ?? '');
    this.address = url.host;
    this.redis = new Redis({
      host: url.hostname.replace(/^\[|\]$/g, ''),
      port: Number(url.port || 6379),
      db: Number(url.pathname.slice(1)),
      username: decodeURIComponent(url.username) || undefined,
      password: settings.redisPassword ?? (decodeURIComponent(url.password) || undefined),
      tls: url.protocol === 'rediss:' ? { ...tlsOptionsOf(settings), ...serverName(url) } : undefined,
      lazyConnect: true,
      enableOfflineQueue: false,
      // A command whose answer was lost may have run, so only its caller can decide to repeat it.
      maxRetriesPerRequest: 0,
      keepAlive: 10_000,
      disconnectTimeout: 100,
      retryStrategy: (attempts) => Math.min(attempts * 100, 1000),
    });
    for (const [name, lua] of Object.entries(SCRIPTS)) this.redis.defineCommand(`${name}Script`, { lua });
    this.redis.on('error', (error) => {
      // When a connection breaks during the login, this error follows the one that says why.
      if (error.name !== 'MaxRetriesPerRequestError') this.lastError = error;
    });
    this.redis.on('ready', () => {
      this.epoch++;
      this.lastError = undefined;
    });
  }

  async use<Result>(work: (redis: Redis) => Promise<Result>): Promise<Result> {
    await (this.firstAttempt ??= withDeadline(this.redis.connect(), ANSWER_MS).catch(() => undefined));
    try {
      return await withDeadline(work(this.redis), ANSWER_MS);
    } catch (error) {
      const isConnected = this.redis.status === 'ready';
      if (isConnected && error instanceof DeadlineError) this.redis.disconnect(true);
      const reason = messageOf(isConnected ? error : (this.lastError ?? 'the connection was lost'));
      const refusal = REFUSAL.test(reason) ? reason : certificateRefusal(reason);
      // Redis hangs up on a certificate so abruptly that its alert is often lost.
      const hint =
        this.redis.options.tls && /ECONNRESET|EPIPE/.test(reason)
          ? '. Does it want a client certificate that it trusts? See --tls-cert.'
          : '';
      throw refusal !== undefined
        ? new EmberlineError('redis_refused', `Redis at ${this.address} refuses: ${refusal}`)
        : new OutageError('redis_unavailable', `Redis at ${this.address} is unavailable: ${reason}${hint}`);
    }
  }

  run<Reply>(
    script: keyof typeof SCRIPTS,
    keys: readonly string[],
    args: readonly Argument[],
  ): Promise<Reply> {
    return this.use((redis) => {
      const scripts = redis as unknown as Record<string, (...args: Argument[]) => Promise<Reply>>;
      return scripts[`${script}ScriptBuffer`](keys.length, ...keys, ...args);
    });
  }

  /** Turns the connection into a subscriber. What is published while it is down is missed. */
  async listen(channel: string, listener: (message: string) => void): Promise<void> {
    this.redis.on('message', (_, message: string) => listener(message));
    const subscribe = (): Promise<unknown> =>
      this.use((redis) => redis.subscribe(channel)).catch(() => undefined);
    this.redis.on('ready', () => void subscribe());
    await subscribe();
  }

  close(): void {
    this.redis.disconnect();
  }
}

/** Hosted Redis picks its certificate by name. An address may not be given as one. */
const serverName = ({ hostname }: URL): { servername?: string } =>
  /^[\d.]+$|:/.test(hostname) ? {} : { servername: hostname };
