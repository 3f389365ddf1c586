// What became of every message. It is as private as the watch areas are.
import type { Runtime } from '../../lib/runtime/runtime.js';
import { jsonTable, type StateReader } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { isoOfMs } from '../../lib/support/time.js';
import { logKey } from './alert-log.js';
import type { Approach } from './areas/zone.js';
import { placesOf, publicPlace, singly } from './notice.js';
import { urgencyOf, type Urgency } from './urgency.js';
import { wordingOf, type Message } from './words/wording.js';

/** The first two are of messages that are still in an outbox. */
export const OUTCOMES = ['waiting', 'held', 'delivered', 'refused', 'expired', 'muted', 'merged'] as const;

export interface Fate {
  at: number;
  outcome: (typeof OUTCOMES)[number];
  /** Why it was given up, until when it is held, or the id of the message that it went into. */
  note?: string;
}

export interface LoggedMessage {
  id: string;
  channel: string;
  at: string;
  outcome: Fate['outcome'];
  note: string | null;
  kind: string;
  urgency: Urgency;
  raised_at: string;
  title: string;
  text: string;
  /** By the ids that they had then. */
  wildfire_ids: string[];
  watch_areas: string[];
  places: Approach[];
}

/** By time, and then by the message's key in its outbox. */
const log = jsonTable<LoggedMessage>('message', 1);

/** Bounds the record of a digest or of a fire among thousands of poles. */
const MOST = { textBytes: 20_000, places: 200 };
const PAGE = 500;

export function entryOf(channel: string, message: Message, { at, outcome, note }: Fate): LoggedMessage {
  const { id, kind, raised_at } = message.alert;
  const { title, details } = wordingOf(message, MOST.textBytes);
  const ids = singly(message).flatMap(({ alert }) => [
    alert.wildfire_id,
    ...(alert.together?.wildfire_ids ?? []),
  ]);
  return {
    ...{ id, channel, at: isoOfMs(at), outcome, note: note ?? null, kind, urgency: urgencyOf(message) },
    ...{ raised_at, title, text: details },
    wildfire_ids: [...new Set(ids)].filter(Boolean),
    watch_areas: message.areas.filter(Boolean),
    places: placesOf(message).slice(0, MOST.places).map(publicPlace),
  };
}

export function logMessage(own: State, channel: string, key: string, message: Message, fate: Fate): void {
  own.put(log, `${logKey(Math.floor(fate.at))}/${key}`, entryOf(channel, message, fate));
}

/** From `from` up to `to`, newest first. */
export async function* loggedMessages(
  state: StateReader,
  from = 0,
  to?: number,
): AsyncGenerator<LoggedMessage> {
  for (let end = to === undefined ? undefined : logKey(Math.max(0, to)); ;) {
    const page = await state.scan(log, {
      from: logKey(Math.max(0, from)),
      to: end,
      limit: PAGE,
      reverse: true,
    });
    yield* page.map(([, message]) => message);
    if (page.length < PAGE) return;
    end = page[PAGE - 1][0];
  }
}

export async function pruneMessages(store: Pick<Runtime, 'update'>, before: number): Promise<void> {
  const dropPage = async (own: State): Promise<boolean> => {
    const page = await own.scan(log, { to: logKey(Math.max(0, before)), limit: PAGE });
    for (const [key] of page) own.delete(log, key);
    return page.length === PAGE;
  };
  while (await store.update(dropPage));
}
