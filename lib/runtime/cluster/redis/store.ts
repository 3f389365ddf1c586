import { randomBytes } from 'node:crypto';
import { EmberlineError, UnavailableError, messageOf } from '../../../support/errors.js';
import type { Changes, Entry, KeyRange, StoreReader } from '../../store/store.js';
import { Transaction, type State } from '../../store/transaction.js';
import type { ClusterSettings } from '../settings.js';
import { RedisConnection } from './connection.js';
import { GENERATION, packOperations, type Operation } from './scripts.js';

/** Of the layout of the keys. Formats 1 and 2 both say 1. Each stored value has its own version besides. */
const FORMAT = '3';
const EARLIER_FORMAT = '1';
const UPGRADING = `upgrading to ${FORMAT}`;

export const newToken = (): string => randomBytes(9).toString('base64url');

/** The right to change some state. Every commit gives it a new value, and demands the one before. */
export interface Lease {
  name: string;
  value: string;
}

/** What a part of a submission came to. See `receipts.ts`. */
export interface TicketEntry {
  ticket: string;
  part: string;
  value: string;
}

export interface Commit {
  changes?: Changes;
  /** Fields of the control hash. */
  control?: Record<string, Buffer | string>;
  tickets?: readonly TicketEntry[];
  /** Published to every listener. */
  news?: readonly string[];
}

/** What a read returned, and from which filling of Redis. */
export interface Stamped<Value> {
  stamp: string;
  value: Value;
}

/** State in Redis: a hash of the values, a sorted set of their keys for scans, and a hash of leases and positions. */
export class RedisStore implements StoreReader {
  readonly connection: RedisConnection;
  private readonly keys: [values: string, index: string, control: string];
  private readonly listeners = new Set<(news: string) => void>();
  private subscriber: RedisConnection | undefined;

  constructor(private readonly settings: ClusterSettings) {
    this.connection = new RedisConnection(settings);
    this.keys = [this.key('values'), this.key('index'), this.key('control')];
  }

  /** Refuses a Redis that holds another layout, or that could drop a part of the state by itself. */
  async check(): Promise<void> {
    const [format] = await this.control(['format']);
    if (format !== null && ![FORMAT, EARLIER_FORMAT, UPGRADING].includes(format)) {
      const message = `Redis holds state of format ${format}, and this Emberline reads format ${FORMAT}.`;
      throw new EmberlineError('unknown_format', `${message} Upgrade Emberline.`);
    }
    const memory = await this.connection.use((redis) => redis.info('memory').catch(() => ''));
    const policy = /^maxmemory_policy:(allkeys\S+)/m.exec(memory)?.[1];
    if (policy && !/^maxmemory:0\s/m.test(memory)) {
      const message = `Redis has maxmemory-policy ${policy}, and could drop totals when it is full.`;
      throw new EmberlineError('redis_evicts', `${message} Set it to noeviction.`);
    }
  }

  /** For a reader, which cannot upgrade. */
  async checkUpToDate(): Promise<void> {
    const [format] = await this.control(['format']);
    if (format !== EARLIER_FORMAT && format !== UPGRADING) return;
    throw new UnavailableError(
      'outdated_format',
      'Redis holds state of an earlier format. Stop the earlier workers, start the new ones, and let them upgrade it.',
    );
  }

  /** A Redis that names no format is new, or was emptied and filled again by workers of any version. */
  async beginUpgrade(): Promise<boolean> {
    for (;;) {
      const lease = await this.peek('format');
      const [format] = await this.control(['format']);
      if (format === FORMAT) return false;
      if (format !== EARLIER_FORMAT || (await this.commit(lease, { control: { format: UPGRADING } })))
        return true;
    }
  }

  async endUpgrade(): Promise<void> {
    await this.connection.use((redis) => redis.hset(this.keys[2], 'format', FORMAT));
  }

  /** Every commit publishes, and Redis 7 gives a new user no channel. */
  async checkChannel(): Promise<void> {
    const channel = this.key('news');
    try {
      await this.connection.use((redis) => redis.publish(channel, ''));
    } catch (error) {
      if (!messageOf(error).includes('NOPERM')) throw error;
      throw new EmberlineError(
        'redis_refused',
        `The Redis user has no right to publish on the channel ${channel}. ` +
          `Grant it with: ACL SETUSER NAME +@pubsub &${channel}`,
      );
    }
  }

  /** Stores a fact about the cluster unless it has one, and returns the one that stands. */
  async setOnce(field: string, value: string): Promise<string> {
    await this.connection.use((redis) => redis.hsetnx(this.keys[2], field, value));
    return (await this.control([field]))[0] ?? value;
  }

  control(fields: readonly string[]): Promise<(string | null)[]> {
    return this.connection.use((redis) => redis.hmget(this.keys[2], ...fields));
  }

  /** Whether a task has committed output that may not be in Kafka yet. */
  async hasUnsent(task: string): Promise<boolean> {
    return (await this.connection.use((redis) => redis.hstrlen(this.keys[2], `outbox/${task}`))) > 0;
  }

  async getMany(keys: readonly string[]): Promise<(Buffer | undefined)[]> {
    return keys.length === 0 ? [] : (await this.getStamped(keys)).value;
  }

  async scan(range: KeyRange): Promise<Entry<Buffer>[]> {
    return (await this.scanStamped(range)).value;
  }

  async getStamped(keys: readonly string[]): Promise<Stamped<(Buffer | undefined)[]>> {
    // As one array, because a large batch has more keys than a call may have arguments.
    const found = (await this.connection.use((redis) =>
      redis.callBuffer('hmget', [this.keys[0], ...keys, GENERATION]),
    )) as (Buffer | null)[];
    return { stamp: this.stampOf(found.pop()), value: found.map((bytes) => bytes ?? undefined) };
  }

  async scanStamped({ from, to, limit = -1, reverse }: KeyRange): Promise<Stamped<Entry<Buffer>[]>> {
    const args = [`[${from}`, `(${to}`, limit, reverse ? 1 : 0];
    const found = await this.connection.run<Buffer[]>('scan', this.keys, args);
    const value: Entry<Buffer>[] = [];
    for (let at = 1; at < found.length; at += 2) value.push([found[at].toString(), found[at + 1]]);
    return { stamp: this.stampOf(found[0]), value };
  }

  /** Takes a lease from whoever holds it. */
  async claim(name: string): Promise<{ lease: Lease; position: Buffer | null; outbox: Buffer | null }> {
    const lease = { name, value: newToken() };
    const [position, outbox] = await this.connection.run<Buffer[]>('claim', this.keys, [name, lease.value]);
    return { lease, position, outbox };
  }

  /** The lease as it stands, for a commit that succeeds only if no other has come between. */
  async peek(name: string): Promise<Lease> {
    return { name, value: (await this.control([`lease/${name}`]))[0] ?? '' };
  }

  /** Applies all of it and renews `lease`; or, if the lease is stale, applies nothing and returns false. */
  async commit(lease: Lease, { changes, control = {}, tickets = [], news = [] }: Commit): Promise<boolean> {
    const ids = [...new Set(tickets.map(({ ticket }) => ticket))];
    const operations: Operation[] = [];
    for (const [key, value] of changes ?? []) operations.push(value ? ['P', key, value] : ['D', key, '']);
    for (const [field, value] of Object.entries(control)) operations.push(['C', field, value]);
    for (const { ticket, part, value } of tickets)
      operations.push(['T', `${ids.indexOf(ticket)}/${part}`, value]);
    for (const message of [...news, ...ids]) operations.push(['N', this.key('news'), message]);

    const next = newToken();
    const keys = [...this.keys, ...ids.map((id) => this.key(`ticket:${id}`))];
    const args = [lease.name, lease.value, next, packOperations(operations)];
    if ((await this.connection.run<number>('commit', keys, args)) === 0) return false;
    lease.value = next;
    return true;
  }

  /** Runs `work` again if another process's update came between its reads and its commit. */
  async update<Result>(work: (state: State) => Result | Promise<Result>): Promise<Result> {
    for (;;) {
      const lease = await this.peek('update');
      const transaction = new Transaction(this);
      const result = await work(transaction);
      const changes = transaction.changes();
      if (changes.size === 0 || (await this.commit(lease, { changes }))) return result;
    }
  }

  ticket(id: string): Promise<Record<string, string>> {
    return this.connection.use((redis) => redis.hgetall(this.key(`ticket:${id}`)));
  }

  async dropTicket(id: string): Promise<void> {
    await this.connection.use((redis) => redis.del(this.key(`ticket:${id}`)));
  }

  /** Calls `listener` when a commit publishes `news`, or records a part of the ticket of that name. */
  on(news: string, listener: () => void): () => void {
    if (!this.subscriber) {
      this.subscriber = new RedisConnection(this.settings);
      void this.subscriber.listen(this.key('news'), (message) =>
        this.listeners.forEach((hear) => hear(message)),
      );
    }
    const hear = (message: string): void => (message === news ? listener() : undefined);
    this.listeners.add(hear);
    return () => this.listeners.delete(hear);
  }

  close(): void {
    this.connection.close();
    this.subscriber?.close();
  }

  private stampOf(generation: Buffer | null | undefined): string {
    return `${this.connection.epoch}/${generation?.toString()}`;
  }

  /** The braces keep all keys in one slot, where a proxy shards them. */
  private key(name: string): string {
    return `{${this.settings.prefix}}:${name}`;
  }
}
