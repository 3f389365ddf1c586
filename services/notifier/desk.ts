// Fills every channel's outbox. Its work follows what has changed: with no news, a turn reads two records.
import { setImmediate as breathe } from 'node:timers/promises';
import type { Runtime } from '../../lib/runtime/runtime.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { MS_PER_DAY, MS_PER_HOUR, MS_PER_MINUTE } from '../../lib/support/time.js';
import { changesSince } from '../scorer/index.js';
import { whereaboutsDuring } from '../wildfires/index.js';
import { lastSequence } from './alert-log.js';
import { zonesAround } from './areas/in-range.js';
import type { WatchArea } from './areas/watch-areas.js';
import type { Listener } from './config.js';
import { dropEndedMutes } from './mutes.js';
import { Outbox, cursors } from './outbox.js';
import { convertReleased } from './released-told.js';
import type { Timing } from './retry.js';
import { Round } from './round.js';
import { Survey, type Moment } from './survey.js';

/** Of alerts, wildfires or records in one transaction. Requests and rows get their turn between two. */
const SLICE = 100;
const SWEEP_MS = 10 * MS_PER_MINUTE;
/** GOES's rows arrive up to an hour late. */
const RUNNING_MS = 2 * MS_PER_HOUR;

export interface DeskOptions {
  /** Where the outboxes are kept. */
  store: Pick<Runtime, 'state' | 'update'>;
  /** The alert log and the wildfires as of now, given the state in which the outboxes are read. */
  momentOf: (own: Moment['state']) => Moment;
  timing: Pick<Timing, 'gatherMs' | 'lookMs'>;
  /** Hears of each channel whose outbox has grown. */
  onQueued?: (channel: string) => void;
}

export class Desk {
  private outboxes: Outbox[] = [];
  private areas: WatchArea[] = [];
  private isPrepared = false;
  /** How far every channel has read the alert log, and the desk the scorer's changes. */
  private read = -1;
  private seen: number | undefined;
  /** Where the log stood at the last turn. A channel that is added hears all that came after. */
  private logEnd: number | undefined;
  /** When the areas were set. */
  private since: number | undefined;
  private readonly pending = new Set<string>();
  /** A large fire is examined only every half hour, so those running near a place are measured in between. */
  private readonly running = new Set<string>();
  private lookedAt = -Infinity;
  private sweptAt = -Infinity;
  private isStopping = false;

  constructor(private readonly options: DeskOptions) {}

  /** Sets who listens. A channel seen for the first time is spared the history of the log. */
  async seat(listeners: readonly Listener[]): Promise<void> {
    const { store, momentOf, timing } = this.options;
    await store.update(async (own) => {
      // Not from `store.state`, which refuses reads until a lost Redis is rebuilt. That waits for this.
      const sequence = (this.logEnd ??= await lastSequence(momentOf(own).state));
      for (const { name } of listeners)
        if (!(await own.get(cursors, name))) own.put(cursors, name, { sequence });
    });
    this.outboxes = listeners.map((listener) => new Outbox(listener, timing.gatherMs));
    this.areas = [...new Set(listeners.flatMap(({ areas }) => areas))];
    [this.isPrepared, this.read, this.seen, this.since] = [false, -1, undefined, undefined];
  }

  /** Makes the turn under way end early, and any later one do nothing. */
  stop(): void {
    this.isStopping = true;
  }

  /** Takes in all that has happened since the last turn. One that fails is made up for by the next. */
  async turn(): Promise<void> {
    const { store, momentOf } = this.options;
    const moment = momentOf(store.state);
    const since = (this.since ??= moment.now);
    if (!this.isPrepared) await this.prepare();
    await this.noteChanges(moment);
    await this.catchUp();
    while (this.pending.size > 0 && !this.isStopping) {
      const ids = [...this.pending].slice(0, SLICE);
      const views = await this.inRound((round) => round.lookAt(ids, this.read, since));
      for (const id of ids) for (const set of [this.pending, this.running]) set.delete(id);
      for (const { id, story, wildfire } of views) {
        const isRunning = story && moment.now - (wildfire.lastSeenAt ?? 0) < RUNNING_MS;
        if (isRunning && zonesAround(wildfire, this.areas).length > 0) this.running.add(id);
      }
      await this.catchUp();
    }
    if (Math.abs(moment.now - this.sweptAt) >= SWEEP_MS && !this.isStopping) {
      for (let from: string | undefined = ''; from !== undefined;)
        from = await this.inRound((round) => round.sweep(from ?? '', SLICE));
      await store.update((own) => dropEndedMutes(own, moment.now));
      this.sweptAt = moment.now;
    }
    await this.release(momentOf(store.state).now);
  }

  /** Queues what is held and due by `through`. */
  async release(through: number): Promise<void> {
    for (const outbox of this.outboxes)
      if (outbox.dueAt <= through && !this.isStopping)
        outbox.dueAt = await this.change((own, moment) => outbox.release(own, moment, through));
  }

  private async prepare(): Promise<void> {
    for (const outbox of this.outboxes) {
      const convert = (own: State, moment: Moment): Promise<boolean> =>
        convertReleased(own, outbox.listener.name, new Survey(moment, outbox.listener.areas));
      while (await this.change(convert));
      await this.change((own, moment) => outbox.rehold(own, moment));
    }
    this.isPrepared = true;
  }

  private async noteChanges({ state, now }: Moment): Promise<void> {
    if (!this.areas.some(({ zones, newFires }) => zones.length > 0 || newFires)) return;
    const { through, ids } = await changesSince(state, this.seen);
    for (const id of ids ?? []) this.pending.add(id);
    if (!ids)
      for await (const entries of whereaboutsDuring(state, now - MS_PER_DAY, Infinity))
        for (const { id } of entries) this.pending.add(id);
    this.seen = through;
    if (Math.abs(now - this.lookedAt) < this.options.timing.lookMs) return;
    this.lookedAt = now;
    for (const id of this.running) this.pending.add(id);
  }

  private async catchUp(): Promise<void> {
    const { store, momentOf } = this.options;
    const end = await lastSequence(momentOf(store.state).state);
    this.logEnd = end;
    // A log that is being filled again can be shorter than it was.
    if (end < this.read) this.read = -1;
    while (this.read < end && this.outboxes.length > 0 && !this.isStopping) {
      const reached = await this.inRound((round) => round.readAlerts(SLICE));
      if (reached === this.read) return;
      this.read = Math.min(reached, end);
    }
  }

  private inRound<Result>(work: (round: Round) => Promise<Result>): Promise<Result> {
    return this.change((own, moment) => work(new Round(own, new Survey(moment, this.areas), this.outboxes)));
  }

  private async change<Result>(work: (own: State, moment: Moment) => Promise<Result>): Promise<Result> {
    const { store, momentOf, onQueued } = this.options;
    const result = await store.update((own) => work(own, momentOf(own)));
    for (const outbox of this.outboxes) {
      if (outbox.hasNews) onQueued?.(outbox.listener.name);
      outbox.hasNews = false;
    }
    await breathe();
    return result;
  }
}
