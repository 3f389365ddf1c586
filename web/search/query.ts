// What people type around a name: "the", "Fire", a state, a ZIP code.
import { STATES } from '../../lib/domain/counties/states.js';
import { parseCoordinates } from './coordinates.js';
import { wordsOf } from './words.js';

/** One way to read what was typed as a fire's name, for the service to look up. */
export interface FireQuery {
  name: string;
  state?: string;
}

const MAX_NAME_LENGTH = 100;
const STATE_NAMES = STATES.map(({ code, name }) => ({ code, name: wordsOf(name).join(' ') }));

/** The ZIP code that ends an address, or the start of one that stands alone, and what comes before it. */
export function splitZip(typed: string): { zip?: string; rest: string } {
  const [, rest, zip] =
    /^\s*()(\d{3,5})(?:-\d{0,4})?\s*$/.exec(typed) ??
    /^(.*\p{L}[.,\s]+)(\d{3,5})(?:-\d{0,4})?\s*$/u.exec(typed) ??
    [];
  return zip ? { zip, rest } : { rest: typed };
}

/** "crosswhite fire oregon", of "the Crosswhite wildfire in Oregon". */
export const withoutFiller = (typed: string): string =>
  wordsOf(typed)
    .join(' ')
    .replace(/^the /, '')
    .replace(/ (?:wild)?fire(?: in)?\b/, ' fire');

const nameOf = (words: readonly string[]): string =>
  words
    .join(' ')
    .replace(/(?<=..) (f|fi|fir|fire)$/, '')
    .slice(0, MAX_NAME_LENGTH);

/**
 * The whole of it as a name and, if it ends in a state or the start of one, the rest as a name in that state.
 * Both are needed: "Lake Washington" may be a fire in Florida.
 */
export function fireQueriesOf(typed: string): FireQuery[] {
  if (parseCoordinates(typed)) return [];
  const words = wordsOf(withoutFiller(typed));
  const inStates = words.slice(1).flatMap((_, index) => {
    const tail = words.slice(index + 1).join(' ');
    const states = STATE_NAMES.filter(
      ({ code, name }) => code.toLowerCase() === tail || name.startsWith(tail),
    );
    const state = states.length === 1 ? states[0] : states.find(({ code }) => code.toLowerCase() === tail);
    return states.length > 0 ? { name: nameOf(words.slice(0, index + 1)), state: state?.code } : [];
  });
  return [{ name: nameOf(words) }, ...inStates.slice(0, 1)].filter(({ name }) => name.length >= 2);
}
