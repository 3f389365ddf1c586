// All that search can find, in one form.
import { STATES } from '../../lib/domain/counties/states.js';
import type { WildfireFacts } from '../api.js';
import { contained, sizeOf } from '../format.js';
import type { Places } from '../places.js';
import { viewOf, type View } from '../route.js';
import type { Town, Zip } from '../towns.js';
import { idOfPosition } from './coordinates.js';
import { joined, wordsOf } from './words.js';

export interface Match {
  title: string;
  /** What kind of thing it is. */
  note: string;
  view: View;
}

export const keyOf = ({ title, view }: Match): string => `${title} ${view.id}`;

export interface Entry extends Match {
  name: string;
  state: string;
  /** More words to find it by. */
  aliases: string;
  /** How likely it is to be meant, on the scale of a town's population. */
  weight: number;
}

const WEIGHTS = { state: 1e8, county: 60_000, hamlet: 100, zip: 100_000 };
const STATE_NAMES = new Map(STATES.map(({ code, name }) => [code, name]));

export const areaEntries = (places: Places): Entry[] =>
  [...places.values()].map(({ kind, id, name, title, state }) => ({
    title,
    name,
    state,
    note: kind === 'states' ? 'State' : `County ${id}`,
    view: { kind, id },
    aliases: `${id} ${STATE_NAMES.get(state) ?? ''}`,
    weight: kind === 'states' ? WEIGHTS.state : WEIGHTS.county,
  }));

/** The towns, and then the places that only a post office names. */
export function townEntries(towns: readonly Town[], zips: readonly Zip[]): Entry[] {
  const named = new Set<string>();
  return [...towns, ...zips].flatMap((town, index) => {
    const [name, state, longitude, latitude, population] = town;
    const key = `${joined(wordsOf(name))},${state}`;
    const isNamesake = named.has(key);
    named.add(key);
    if (isNamesake && index >= towns.length) return [];
    return {
      title: `${name}, ${state}`,
      name,
      state,
      note: 'Town',
      // A name in a link means the largest town of that name in its state.
      view: { kind: 'near', id: isNamesake ? idOfPosition({ longitude, latitude }) : `${name},${state}` },
      aliases: STATE_NAMES.get(state) ?? '',
      weight: Math.max(WEIGHTS.hamlet, typeof population === 'number' ? population : 0),
    };
  });
}

export const zipEntry = ([town, state, , , code]: Zip): Entry => ({
  title: `${code} ${town}, ${state}`,
  name: code,
  state,
  note: 'ZIP code',
  view: { kind: 'near', id: code },
  aliases: '',
  weight: WEIGHTS.zip,
});

/** One for its name, and one for each that it had. */
export function wildfireEntries(fire: WildfireFacts): Entry[] {
  const { id, name, size_acres, discovered_at } = fire;
  const state = fire.state ?? '';
  return [name ?? [], fire.former_names].flat().map((known) => ({
    title: [name ?? 'Unnamed fire', state].filter(Boolean).join(', '),
    name: known.replace(/ (Fire|Complex)$/, ''),
    state,
    note: [
      known !== name && `formerly ${known}`,
      size_acres && sizeOf(fire),
      contained(fire),
      discovered_at?.slice(0, 4),
    ]
      .filter(Boolean)
      .join(', '),
    view: viewOf(id),
    aliases: `${known} fire ${STATE_NAMES.get(state) ?? ''}`,
    weight: Math.max(1, size_acres ?? 0),
  }));
}
