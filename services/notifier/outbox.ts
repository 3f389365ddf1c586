// What one channel is still owed. Each change is part of a transaction, so a crash loses and repeats nothing.
import { wholeAlert } from '../../lib/domain/messages/alert.js';
import { jsonTable, type StateReader } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { isoOfMs } from '../../lib/support/time.js';
import { logKey } from './alert-log.js';
import { EVERYWHERE } from './areas/watch-areas.js';
import { bundlesOf, upToDate } from './bundles.js';
import type { Listener } from './config.js';
import { digestOf } from './digest.js';
import { holdOf, nextDigest, type Hold } from './holds.js';
import { entryOf, logMessage, type Fate, type LoggedMessage } from './message-log.js';
import { singly, threadOf, type Notice } from './notice.js';
import type { Moment } from './survey.js';
import type { Units } from './words/units.js';
import type { Message } from './words/wording.js';

export interface QueuedNotice extends Notice {
  /** Its place in the outbox. Later notices have greater keys. */
  key: string;
}

interface Cursor {
  /** How far the channel has read the alert log. */
  sequence: number;
  /** How many keys it has given out. */
  made?: number;
  /** When a message was last queued. */
  sentAt?: number;
}

/** Without a notice, it marks the time of an area's next digest. */
type Held = Hold & { notice?: Notice };

/** By channel. */
export const cursors = jsonTable<Cursor>('outbox-cursor', 1);
/** By channel and key. */
const queued = jsonTable<Notice>('outbox', 1);
export const held = jsonTable<Held>('outbox-held', 1);

const whole = (notice: Notice): Notice => ({
  ...notice,
  alert: wholeAlert(notice.alert),
  parts: notice.parts?.map(whole),
});

/** Oldest first. */
export async function waitingFor(state: StateReader, channel: string): Promise<QueuedNotice[]> {
  const entries = await state.scan(queued, { prefix: `${channel}/` });
  return entries.map(([key, notice]) => ({ ...whole(notice), key }));
}

export const dropSent = (own: State, key: string): void => own.delete(queued, key);

/** Moves a message from the outbox to the log. */
export function finish(own: State, channel: string, key: string, message: Message, fate: Fate): void {
  dropSent(own, key);
  logMessage(own, channel, key, message, fate);
}

/** The messages in every outbox, as the log would give them, newest first. */
export async function unsentMessages(state: StateReader, units?: Units): Promise<LoggedMessage[]> {
  const entry = (key: string, notice: Notice, fate: Omit<Fate, 'at'>): LoggedMessage =>
    entryOf(
      key.split('/')[0],
      { ...whole(notice), units },
      { ...fate, at: Date.parse(notice.alert.raised_at) },
    );
  return [
    ...(await state.scan(queued)).map(([key, notice]) => entry(key, notice, { outcome: 'waiting' })),
    ...(await state.scan(held)).flatMap(([key, { notice, dueAt }]) =>
      notice ? entry(key, notice, { outcome: 'held', note: `until ${isoOfMs(dueAt)}` }) : [],
    ),
  ]
    .reverse()
    .sort((a, b) => b.at.localeCompare(a.at));
}

export class Outbox {
  /** No hold is due before this. It spares an idle service from reading them. */
  dueAt = 0;
  /** Whether anything has been queued since this was last cleared. */
  hasNews = false;

  constructor(
    readonly listener: Listener,
    /** How long a summary waits for more fires. */
    private readonly gatherMs: number,
  ) {}

  /** Holds what waits by today's config, which may have other times than it had. */
  async rehold(own: State, moment: Moment): Promise<void> {
    for (const [key, hold] of await this.holds(own)) {
      if (hold.dueAt <= moment.now || hold.kind === 'summary') continue;
      if (!hold.notice) own.delete(held, key);
      else {
        const anew = await this.holdOf(own, hold.notice, moment);
        own.put(held, key, { ...hold, ...(anew ?? { kind: 'held', dueAt: moment.now }) });
      }
    }
    await this.markDigests(own, moment);
  }

  async add(own: State, notice: Notice, moment: Moment): Promise<void> {
    let hold = await this.holdOf(own, notice, moment);
    if (!hold || hold.dueAt <= moment.now) {
      // What waits about the same fire goes too, or it would arrive later, as if it were newer.
      for (const [key, other] of this.dueAt === Infinity ? [] : await this.holds(own)) {
        if (other.kind === 'digest' || !other.notice || threadOf(other.notice) !== threadOf(notice)) continue;
        hold = { kind: 'paced', group: '', dueAt: moment.now };
        own.put(held, key, { ...other, ...hold });
      }
    }
    if (!hold) return this.queue(own, notice, moment);
    own.put(held, await this.nextKey(own), { ...hold, notice });
    this.dueAt = Math.min(this.dueAt, hold.dueAt);
  }

  async logMuted(own: State, notice: Notice, until: number, { now, units }: Moment): Promise<void> {
    const fate = { at: now, outcome: 'muted', note: `until ${isoOfMs(until)}` } as const;
    logMessage(own, this.listener.name, await this.nextKey(own), { ...notice, units }, fate);
  }

  /** Queues what is due by `through`. Returns the next `dueAt`, which holds once this is committed. */
  async release(own: State, moment: Moment, through = moment.now): Promise<number> {
    const holds = await this.holds(own);
    const groupOf = ([, { kind, group }]: [string, Held]): string => `${kind}/${group}`;
    for (const group of new Set(holds.filter(([, { dueAt }]) => dueAt <= through).map(groupOf)))
      await this.letGo(
        own,
        holds.filter((hold) => groupOf(hold) === group),
        moment,
      );
    await this.markDigests(own, moment);
    return (await this.holds(own)).reduce((least, [, { dueAt }]) => Math.min(least, dueAt), Infinity);
  }

  /** People get them as one message, and programs one by one. */
  private async letGo(own: State, members: [string, Held][], moment: Moment): Promise<void> {
    const { name, areas, isForPeople } = this.listener;
    for (const [key] of members) own.delete(held, key);
    const entries = members.flatMap(([key, { notice }]) => (notice ? { key, notice } : []));
    const { kind, group } = members[members.length - 1][1];
    let messages = entries.map(({ notice }) => notice);
    if (isForPeople && kind === 'digest') {
      const area = areas.find((one) => one.name === group) ?? { ...EVERYWHERE, name: group };
      messages = [(await digestOf(area, messages, moment, this.listener.takesFiles)) ?? []].flat();
    } else if (isForPeople) messages = bundlesOf(kind, await upToDate(messages, moment), moment.now);
    for (const message of messages) await this.queue(own, message, moment);

    for (const { key, notice } of entries) {
      if (messages.some(({ alert }) => alert.id === notice.alert.id)) continue;
      const into =
        messages.find((one) => singly(one).some((part) => threadOf(part) === threadOf(notice))) ??
        messages.at(0);
      const fate = { at: moment.now, outcome: 'merged', note: into && `into ${into.alert.id}` } as const;
      logMessage(own, name, key, { ...notice, units: moment.units }, fate);
    }
  }

  private async markDigests(own: State, moment: Moment): Promise<void> {
    for (const area of this.listener.isForPeople ? this.listener.areas : []) {
      const key = `${this.listener.name}/digest-${Buffer.from(area.name).toString('hex')}`;
      const next = nextDigest(area, moment);
      if (next && !(await own.get(held, key))) own.put(held, key, next);
    }
  }

  private async queue(own: State, notice: Notice, { now }: Moment): Promise<void> {
    own.put(queued, await this.nextKey(own), notice);
    own.put(cursors, this.listener.name, { ...(await this.cursor(own)), sentAt: now });
    this.hasNews = true;
  }

  private async holdOf(own: State, notice: Notice, moment: Moment): Promise<Hold | undefined> {
    const { sentAt = -Infinity } = await this.cursor(own);
    return holdOf(notice, this.listener, moment, { sentAt, gatherMs: this.gatherMs });
  }

  private async cursor(own: State): Promise<Cursor> {
    return (await own.get(cursors, this.listener.name)) ?? { sequence: 0 };
  }

  private async holds(own: State): Promise<[string, Held][]> {
    const entries = await own.scan(held, { prefix: `${this.listener.name}/` });
    return entries.map(([key, hold]) => [key, { ...hold, notice: hold.notice && whole(hold.notice) }]);
  }

  /** It sorts after every key that this or a released version has given. */
  private async nextKey(own: State): Promise<string> {
    const { name } = this.listener;
    const { sequence, made = 0, sentAt } = await this.cursor(own);
    own.put(cursors, name, { sequence, made: made + 1, sentAt });
    return `${name}/${logKey(sequence)}-${logKey(made)}`;
  }
}
