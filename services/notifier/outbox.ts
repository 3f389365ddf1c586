import { wholeAlert } from '../../lib/domain/messages/alert.js';
import type { Runtime } from '../../lib/runtime/runtime.js';
import { jsonTable } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { alertsAfter, findAlert, lastSequence, logKey } from './alert-log.js';
import type { Audience } from './audience.js';
import { bundleOf, holdOf, type Hold } from './bundles.js';
import { upToDate, type Moment } from './burning.js';
import type { Notice } from './notice.js';

export interface QueuedNotice extends Notice {
  /** Its place in the outbox. Later notices have greater keys. */
  key: string;
}

interface Cursor {
  /** How far the channel has read the alert log. */
  sequence: number;
  /** How many notices it has had that are not from the log. */
  made?: number;
}

/** By channel. */
const cursors = jsonTable<Cursor>('outbox-cursor', 1);
/** By channel and key: what it is still owed. */
const queued = jsonTable<Notice>('outbox', 1);
/** By channel and key: what waits for a digest or a summary. */
const held = jsonTable<Hold & { notice: Notice }>('outbox-held', 1);

const PAGE_ALERTS = 500;

export interface OutboxOptions {
  /** Where the outbox is kept. */
  store: Pick<Runtime, 'state' | 'update'>;
  /** The alert log and the fires as of now, given the state of the outbox's own transaction. */
  momentOf(own: State): Moment;
  /** People get digests and summaries. Programs get each alert. */
  isForPeople: boolean;
  /** How long a summary waits for more fires. */
  gatherMs: number;
}

/** The durable side of one channel. Each change is one transaction, so a crash loses nothing. */
export class Outbox {
  constructor(
    private readonly audience: Audience,
    private readonly options: OutboxOptions,
  ) {}

  /** A channel seen for the first time starts at the end of the log, and is spared its history. */
  async open(): Promise<void> {
    await this.change(async (own, { state }) => {
      if (await own.get(cursors, this.audience.name)) return;
      own.put(cursors, this.audience.name, { sequence: await lastSequence(state) });
    });
  }

  /** Takes in the new alerts that concern this channel, and the digests that are due. */
  async refill(): Promise<void> {
    while (await this.change((own, moment) => this.readPage(own, moment)));
    if (this.options.isForPeople) await this.change((own, moment) => this.release(own, moment));
  }

  /** Takes in the fires that have come near without an alert. */
  async lookAround(): Promise<void> {
    if (!this.audience.watchesFires) return;
    await this.change(async (own, moment) => {
      const { sequence } = await this.cursor(own);
      const hasHeard = async (story: string): Promise<boolean> => {
        const opening = await findAlert(moment.state, story);
        return opening?.mode === moment.mode && opening.sequence <= sequence;
      };
      for (const notice of await this.audience.lookAround(own, moment, hasHeard))
        this.add(own, await this.nextKey(own), notice, moment.now);
    });
  }

  /** Queues all that is held, due or not, as at the end of a replay. */
  async releaseAll(): Promise<void> {
    await this.change((own, moment) => this.release(own, moment, Infinity));
  }

  /** Oldest first. */
  async waiting(): Promise<QueuedNotice[]> {
    const entries = await this.options.store.state.scan(queued, { prefix: this.key('') });
    return entries.map(([key, notice]) => ({
      ...notice,
      alert: wholeAlert(notice.alert),
      key,
    }));
  }

  async remove(keys: readonly string[]): Promise<void> {
    await this.change((own) => keys.forEach((key) => own.delete(queued, key)));
  }

  private change<Result>(work: (own: State, moment: Moment) => Result | Promise<Result>): Promise<Result> {
    return this.options.store.update((own) => work(own, this.options.momentOf(own)));
  }

  /** Returns whether the log may hold more. */
  private async readPage(own: State, moment: Moment): Promise<boolean> {
    const cursor = await this.cursor(own);
    const alerts = await alertsAfter(moment.state, cursor.sequence, PAGE_ALERTS);
    for (const alert of alerts) {
      const notice = await this.audience.hear(alert, own, moment);
      if (notice) this.add(own, this.key(logKey(alert.sequence)), notice, moment.now);
      own.put(cursors, this.audience.name, { ...cursor, sequence: alert.sequence });
    }
    return alerts.length === PAGE_ALERTS;
  }

  private add(own: State, key: string, notice: Notice, now: number): void {
    const { isForPeople, gatherMs } = this.options;
    const hold = isForPeople ? holdOf(notice, this.audience.areas, now, gatherMs) : undefined;
    if (hold) own.put(held, key, { ...hold, notice });
    else own.put(queued, key, notice);
  }

  private async release(own: State, moment: Moment, through = moment.now): Promise<void> {
    const entries = await own.scan(held, { prefix: this.key('') });
    const due = new Map(
      entries.filter(([, { dueAt }]) => dueAt <= through).map(([, hold]) => [hold.group, hold.kind]),
    );
    for (const [group, kind] of due) {
      const members = entries.filter(([, hold]) => hold.group === group);
      for (const [key] of members) own.delete(held, key);
      const notices = members.map(([, { notice }]) => notice);
      const parts = kind === 'digest' ? await upToDate(notices, moment) : notices;
      own.put(queued, await this.nextKey(own), bundleOf(kind, parts, moment.now));
    }
  }

  private async cursor(own: State): Promise<Cursor> {
    return (await own.get(cursors, this.audience.name)) ?? { sequence: 0 };
  }

  /** It sorts after the last alert that was read, and before the next. */
  private async nextKey(own: State): Promise<string> {
    const { sequence, made = 0 } = await this.cursor(own);
    own.put(cursors, this.audience.name, { sequence, made: made + 1 });
    return this.key(`${logKey(sequence)}-${logKey(made)}`);
  }

  private key(rest: string): string {
    return `${this.audience.name}/${rest}`;
  }
}
