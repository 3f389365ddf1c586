// One transaction of the desk: alerts and changed wildfires become messages in the outboxes, and records of them.
import { statusOf } from '../../lib/domain/wildfires/status.js';
import { QUIET_MS } from '../../lib/domain/wildfires/thresholds.js';
import type { Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { MS_PER_DAY } from '../../lib/support/time.js';
import { scoresOfWildfires, storyOf } from '../scorer/index.js';
import { asOf, findWildfire, wildfiresUnder } from '../wildfires/index.js';
import { alertsAfter, findAlert, type LoggedAlert } from './alert-log.js';
import { reachOf } from './areas/chance.js';
import { sureKm } from './areas/zone.js';
import { areasAround, hear, look, wholeAcresOf } from './audience.js';
import { muteOn } from './mutes.js';
import { blankAlert, placesOf, type Notice } from './notice.js';
import { cursors, type Outbox } from './outbox.js';
import { factsOf, kinOf, type Moment, type Survey, type View } from './survey.js';
import { closestOf, knownOf, noteTold, told, type Known, type Told } from './told.js';

/** Heat that no satellite has seen for this long is no news. */
const FRESH_MS = MS_PER_DAY;
/** A channel forgets a wildfire that never alerted this long after its last message about it. */
const FORGET_SMALL_MS = 90 * MS_PER_DAY;

/** Whether a wildfire burns, or is a listed one that began so lately that it is news even if it is over. */
function isCurrent(wildfire: Wildfire, now: number): boolean {
  const { kind, listing, lastSeenAt } = wildfire;
  if (now - (lastSeenAt ?? -Infinity) <= FRESH_MS) return kind !== 'complex';
  if (kind !== 'wildfire' || !listing || now - listing.seen_at > QUIET_MS) return false;
  return statusOf(wildfire, now) === 'burning' || now - listing.discovered_at <= QUIET_MS;
}

const kmOf = ({ ownPlaces: [nearest] }: View): number => (nearest ? sureKm(nearest) : Number.MAX_VALUE);

export class Round {
  private readonly moment: Moment;

  constructor(
    private readonly own: State,
    private readonly survey: Survey,
    private readonly outboxes: readonly Outbox[],
  ) {
    this.moment = survey.moment;
  }

  /** Reads up to `limit` alerts for the channels that have yet to. Returns the sequence that all have reached. */
  async readAlerts(limit: number): Promise<number> {
    const { own, outboxes } = this;
    const reached = async ({ listener }: Outbox): Promise<number> =>
      (await own.get(cursors, listener.name))?.sequence ?? 0;
    const from = Math.min(...(await Promise.all(outboxes.map(reached))));
    const alerts = await alertsAfter(this.moment.state, from, limit);
    for (const alert of alerts) {
      const view = alert.mode === this.moment.mode ? await this.viewOfAlert(alert) : undefined;
      for (const outbox of outboxes) {
        if ((await reached(outbox)) >= alert.sequence) continue;
        const { listener } = outbox;
        own.put(cursors, listener.name, {
          ...(await own.get(cursors, listener.name)),
          sequence: alert.sequence,
        });
        if (!view) continue;
        const known = await knownOf(own, listener.name, view);
        await this.tell(outbox, hear(listener, alert, view, known), view, known);
      }
    }
    return alerts.at(-1)?.sequence ?? from;
  }

  /**
   * Tells what these wildfires have done without an alert. `read` is how far the alert log has been read. Those that
   * began before `since` are no new ignitions. Returns how those stand that can have such news.
   */
  async lookAt(
    ids: readonly string[],
    read: number,
    since: number,
  ): Promise<(View & { wildfire: Wildfire })[]> {
    const { state, now } = this.moment;
    const changed = await wildfiresUnder(state, ids);
    const partners = changed.flatMap(({ together }) => together?.wildfire_ids ?? []);
    const views: (View & { wildfire: Wildfire })[] = [];
    for (const wildfire of await wildfiresUnder(state, [...new Set([...ids, ...partners])]))
      if (await this.isWatched(wildfire, read)) views.push({ ...(await this.survey.of(wildfire)), wildfire });
    // Of wildfires that burn together, the first to be looked at takes the news of all.
    views.sort((a, b) => Number(!a.story) - Number(!b.story) || kmOf(a) - kmOf(b));
    for (const view of views) {
      const { wildfire } = view;
      const began = Math.min(wildfire.firstSeenAt ?? now, wildfire.listing?.discovered_at ?? now);
      let facts;
      for (const outbox of this.outboxes) {
        const { listener } = outbox;
        const around = areasAround(listener, view, wildfire);
        if (around.length === 0) continue;
        facts ??= { ...(await factsOf(wildfire, this.moment)), already_burning: began < since };
        const known = await knownOf(this.own, listener.name, view);
        await this.tell(outbox, look(listener.name, around, view, facts, known), view, known);
      }
    }
    return views;
  }

  /**
   * Goes through some records from the key `from` on: ends a pager's alert where no `quiet` alert will, and forgets
   * what is long past. Returns where to go on.
   */
  async sweep(from: string, limit: number): Promise<string | undefined> {
    const { own, moment } = this;
    const entries = await own.scan(told, { from, limit });
    for (const [id, records] of entries) {
      const kept: Told[] = [];
      for (const record of records) {
        const pager = this.outboxes.find(
          ({ listener }) => listener.isPager && listener.name === record.channel,
        );
        if (pager && !record.isQuiet) kept.push(await this.closeIfOver(pager, id, record));
        else if (record.alerted.length > 0 || moment.now - record.at <= FORGET_SMALL_MS) kept.push(record);
      }
      if (kept.length === 0) own.delete(told, id);
      else if (records.some((record, at) => record !== kept[at])) own.put(told, id, kept);
    }
    return entries.length === limit ? `${entries[limit - 1][0]} ` : undefined;
  }

  private async closeIfOver(pager: Outbox, id: string, record: Told): Promise<Told> {
    const { state, now } = this.moment;
    const wildfire = await findWildfire(state, id);
    const heirs = wildfire && wildfire.id !== id ? await this.own.get(told, wildfire.id) : undefined;
    const hasOtherThread = heirs?.some(({ channel }) => channel === record.channel);
    if (wildfire && !hasOtherThread && (await this.burns(wildfire))) return record;
    const { channel, thread, areas, count } = record;
    const blank = blankAlert(`${id}-quiet-${channel}-${count + 1}`, 'quiet', now);
    const alert = { ...blank, ...(wildfire && (await factsOf(wildfire, this.moment))) };
    await pager.add(this.own, { alert, areas, first: false, thread }, this.moment);
    return { ...record, isQuiet: true, count: count + 1 };
  }

  /** The scorer knows best when a silence counts, but speaks only of alerted wildfires with heat. */
  private async burns(wildfire: Wildfire): Promise<boolean> {
    const { state, now } = this.moment;
    const said = (await storyOf(state, wildfire.id))?.said;
    if (said && !said.isPrescribed && !said.isQuiet && wildfire.activeAt !== null) return true;
    return statusOf(wildfire, await asOf(state, now)) === 'burning';
  }

  private async viewOfAlert(alert: LoggedAlert): Promise<View & { isGroupQuiet: boolean }> {
    const view = await this.survey.ofAlert(alert);
    const stories = await Promise.all(view.partners.map((id) => storyOf(this.moment.state, id)));
    return { ...view, isGroupQuiet: stories.every((story) => story?.said.isQuiet ?? true) };
  }

  private async isWatched(wildfire: Wildfire, read: number): Promise<boolean> {
    const { state, now, mode } = this.moment;
    const story = await storyOf(state, wildfire.id);
    if (!story) {
      if (!isCurrent(wildfire, now)) return false;
      // One that the scorer has yet to judge waits for that.
      const [{ model, static_heat }] = await scoresOfWildfires(state, [wildfire]);
      return model !== null && !static_heat;
    }
    const isOver = story.said.isQuiet || statusOf(wildfire, await asOf(state, now)) === 'out';
    if (story.said.isPrescribed || (isOver && now - (wildfire.lastSeenAt ?? 0) > FRESH_MS)) return false;
    // Such news must not overtake the opening alert, which brings it.
    const opening = await findAlert(state, story.openingId);
    return opening?.mode === mode && opening.sequence <= read;
  }

  private async tell(outbox: Outbox, notice: Notice | undefined, view: View, known: Known): Promise<void> {
    if (!notice) return;
    const { own, moment } = this;
    const { name: channel, isForPeople, isPager } = outbox.listener;
    const { alert, areas } = notice;
    const isQuiet = alert.kind === 'quiet';
    if (view.wildfire && !isQuiet) notice.reach = await reachOf(moment, view.wildfire);
    // A pager's alert would otherwise stay open for ever.
    const mute = isPager && isQuiet ? undefined : await muteOn(own, channel, view, notice, moment.now);
    if (mute) await outbox.logMuted(own, notice, mute.until, moment);
    else await outbox.add(own, notice, moment);

    const said = {
      ...{ channel, areas, isQuiet, at: moment.now, thread: alert.opening_id, acres: wholeAcresOf(alert) },
      alerted: view.story || 'sequence' in alert ? areas : [],
      // A mute ends by the distances that it began with, so the next message must be due by them too.
      closest: mute?.closest ?? closestOf(placesOf(notice)),
    };
    // An alert that was read late may be older than its wildfire's listing, which is then still news.
    const kind = alert.incident_id === null ? 'unlisted' : (view.wildfire?.kind ?? 'wildfire');
    await noteTold(own, view.id, known, { ...said, kind, name: alert.name });
    const named = isForPeople ? view.partners.filter((id) => alert.together?.wildfire_ids.includes(id)) : [];
    for (const partner of await wildfiresUnder(moment.state, named)) {
      const theirs = await knownOf(own, channel, await kinOf(moment.state, partner));
      await noteTold(own, partner.id, theirs, { ...said, kind: partner.kind, name: partner.name });
    }
  }
}
