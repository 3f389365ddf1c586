// What each channel has been told of each wildfire. It is kept here, never in the alert log: areas can be private.
import type { Kind } from '../../lib/domain/wildfires/wildfire.js';
import { jsonTable } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { isMuchCloser, keyOf, sureKm, type Approach } from './areas/zone.js';

/** By each place's key, the least distance that was given. */
export type Closest = [place: string, km: number][];

export interface Told {
  channel: string;
  /** See `Notice`. */
  thread: string;
  /** The areas for whose sake it has had any message, and those that know it as a large fire. */
  areas: string[];
  alerted: string[];
  closest: Closest;
  /** As the last message had them. The acres are of all that burns together. */
  kind: Kind;
  acres: number;
  /** Absent in older records. */
  name?: string | null;
  isQuiet: boolean;
  at: number;
  /** Of messages, which numbers the next. */
  count: number;
}

/** By wildfire, one record for each channel that has heard of it. */
export const told = jsonTable<Told[]>('outbox-told', 1);

export async function putTold(own: State, id: string, record: Told): Promise<void> {
  const others = ((await own.get(told, id)) ?? []).filter(({ channel }) => channel !== record.channel);
  own.put(told, id, [...others, record]);
}

export const closestOf = (places: readonly Approach[]): Closest =>
  places.map((place) => [keyOf(place), sureKm(place)]);

export const leastOf = (...all: Closest[]): Closest => [...new Map(all.flat().sort(([, a], [, b]) => b - a))];

/** Whether a place is new in range, or much closer than it was. */
export function nearerThan(closest: Closest): (place: Approach) => boolean {
  const kms = new Map(closest);
  return (place) => isMuchCloser(sureKm(place), kms.get(keyOf(place)) ?? Infinity);
}

/** The wildfires whose records bear on one. */
export interface Kin {
  id: string;
  /** Those whose ground has passed to it. */
  forebears: string[];
  /** Those that it burns together with. */
  partners: string[];
}

/** What a channel knows of one wildfire. */
export interface Known extends Pick<Told, 'areas' | 'alerted' | 'closest'> {
  /** Its own record, or else that of the first forebear to have one. */
  last?: Told & { id: string };
  /** Whether it knows any wildfire that this one burns together with as a large one. */
  knowsGroup: boolean;
}

/** What was told of its forebears holds for it, and so do the distances that were given for its partners. */
export async function knownOf(own: State, channel: string, { id, forebears, partners }: Kin): Promise<Known> {
  const recordsOf = async (ids: string[]): Promise<(Told & { id: string })[]> =>
    (await own.getMany(told, ids)).flatMap((records, at) => {
      const record = records?.find((one) => one.channel === channel);
      return record ? { ...record, id: ids[at] } : [];
    });
  const line = await recordsOf([id, ...forebears]);
  const group = await recordsOf(partners);
  return {
    knowsGroup: group.some(({ alerted, isQuiet }) => alerted.length > 0 && !isQuiet),
    last: line.at(0),
    areas: [...new Set(line.flatMap(({ areas }) => areas))],
    alerted: [...new Set(line.flatMap(({ alerted }) => alerted))],
    closest: leastOf(...[...line, ...group].map(({ closest }) => closest)),
  };
}

export type Said = Omit<Told, 'count'>;

/** Adds a message to a wildfire's record. */
export async function noteTold(own: State, id: string, known: Known, said: Said): Promise<void> {
  const { last } = known;
  if (last && last.id !== id) {
    // The thread goes on with the heir. A call that still stands begins another.
    const { id: former, ...record } = last;
    await putTold(own, former, { ...record, thread: `${former}-${record.count}`, isQuiet: true });
  }
  await putTold(own, id, {
    ...said,
    thread: last?.thread ?? said.thread,
    areas: [...new Set([...known.areas, ...said.areas])],
    alerted: [...new Set([...known.alerted, ...said.alerted])],
    closest: leastOf(known.closest, said.closest),
    count: (last?.count ?? 0) + 1,
  });
}
