// A wildfire that a channel is not to hear of for a time.
import type { Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import { jsonTable, type StateReader } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import type { Listener } from './config.js';
import { placesOf, type Notice } from './notice.js';
import { Survey, type Moment } from './survey.js';
import { closestOf, nearerThan, type Closest, type Kin } from './told.js';

export interface Mute {
  channel: string;
  /** By the id that it had then. */
  wildfireId: string;
  at: number;
  until: number;
  /** How near the fire was when it was muted. */
  closest: Closest;
}

/** By channel and wildfire. */
const mutes = jsonTable<Mute>('outbox-mute', 1);

const keyOf = ({ channel, wildfireId }: Pick<Mute, 'channel' | 'wildfireId'>): string =>
  `${channel}/${wildfireId}`;

export const mutesInForce = async (state: StateReader, now: number): Promise<Mute[]> =>
  (await state.scan(mutes)).map(([, mute]) => mute).filter(({ until }) => until > now);

export const endMute = (own: State, mute: Mute): void => own.delete(mutes, keyOf(mute));

export async function dropEndedMutes(own: State, now: number): Promise<void> {
  for (const [key, { until }] of await own.scan(mutes)) if (until <= now) own.delete(mutes, key);
}

/** A mute goes with the ground, and covers all that burns together. */
async function mutesOf(own: State, channel: string, { id, forebears, partners }: Kin): Promise<Mute[]> {
  const keys = [id, ...forebears, ...partners].map((wildfireId) => keyOf({ channel, wildfireId }));
  return (await own.getMany(mutes, keys)).filter((mute) => mute !== undefined);
}

/** It replaces any earlier mute of the same fire. */
export async function startMute(
  own: State,
  { name: channel, areas }: Listener,
  wildfire: Wildfire,
  until: number,
  moment: Moment,
): Promise<Mute> {
  const view = await new Survey(moment, areas).of(wildfire);
  for (const earlier of await mutesOf(own, channel, view)) endMute(own, earlier);
  const mute = { channel, wildfireId: wildfire.id, at: moment.now, until, closest: closestOf(view.places) };
  own.put(mutes, keyOf(mute), mute);
  return mute;
}

/** The mute that silences a notice. One that the fire has come much closer than is ended. */
export async function muteOn(
  own: State,
  channel: string,
  kin: Kin,
  notice: Notice,
  now: number,
): Promise<Mute | undefined> {
  let standing: Mute | undefined;
  for (const mute of await mutesOf(own, channel, kin))
    if (mute.until <= now || placesOf(notice).some(nearerThan(mute.closest))) endMute(own, mute);
    else standing = mute;
  return standing;
}
