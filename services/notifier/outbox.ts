import type { Runtime } from '../../lib/runtime/runtime.js';
import { jsonTable } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { alertsAfter, lastSequence, logKey, type LoggedAlert } from './alert-log.js';
import type { Notice } from './notice.js';
import { areasToTell, storyOf, type WatchArea } from './watch-areas.js';

export interface QueuedNotice extends Notice {
  alert: LoggedAlert;
}

/** By channel: how far it has read the alert log. */
const cursors = jsonTable<{ sequence: number }>('outbox-cursor', 1);
/** By channel and sequence: what it is still owed. */
const queued = jsonTable<QueuedNotice>('outbox', 1);
/** By channel and fire: the areas for whose sake it has been told of that fire. */
const followed = jsonTable<{ areas: string[] }>('outbox-followed', 1);

const PAGE_ALERTS = 500;

/** The durable side of one channel. Each change is one transaction, so a crash loses nothing. */
export class Outbox {
  constructor(
    private readonly runtime: Pick<Runtime, 'state' | 'update'>,
    private readonly channel: string,
    private readonly areas: readonly WatchArea[],
  ) {}

  /** A channel seen for the first time starts at the end of the log, and is spared its history. */
  async open(): Promise<void> {
    await this.runtime.update(async (state) => {
      if (await state.get(cursors, this.channel)) return;
      state.put(cursors, this.channel, { sequence: await lastSequence(state) });
    });
  }

  /** Queues the new alerts that concern this channel, and returns all that is queued, oldest first. */
  async refill(): Promise<QueuedNotice[]> {
    const { state } = this.runtime;
    const last = await lastSequence(state);
    let read = (await state.get(cursors, this.channel))?.sequence ?? 0;
    while (read < last) read = (await this.runtime.update((writable) => this.queuePage(writable))) ?? last;
    return (await state.scan(queued, { prefix: this.key('') })).map(([, notice]) => notice);
  }

  async remove(sequences: readonly number[]): Promise<void> {
    await this.runtime.update((state) => {
      for (const sequence of sequences) state.delete(queued, this.key(logKey(sequence)));
    });
  }

  /** Returns the new cursor, or nothing at the end of the log. */
  private async queuePage(state: State): Promise<number | undefined> {
    const cursor = await state.get(cursors, this.channel);
    const alerts = await alertsAfter(state, cursor?.sequence ?? 0, PAGE_ALERTS);
    for (const alert of alerts) {
      const fireKey = this.key(storyOf(alert));
      const following = (await state.get(followed, fireKey))?.areas ?? [];
      const areas = areasToTell(this.areas, alert, following);
      if (areas.length === 0) continue;
      state.put(queued, this.key(logKey(alert.sequence)), { alert, areas, first: following.length === 0 });
      state.put(followed, fireKey, { areas: [...new Set([...following, ...areas])] });
    }
    const sequence = alerts.at(-1)?.sequence;
    if (sequence !== undefined) state.put(cursors, this.channel, { sequence });
    return sequence;
  }

  private key(rest: string): string {
    return `${this.channel}/${rest}`;
  }
}
