import { keyOf, type Entry } from './entries.js';
import { joined, wordsOf } from './words.js';

export interface Found {
  entry: Entry;
  score: number;
}

/** A score is in powers of ten of the weight, so a whole name beats a mere beginning 1,000 times as weighty. */
const FIT = { whole: 3, beginning: 0, words: -2, state: 1 };

/** A search in which what is typed begins the name, or each typed word begins a word of it. */
export function finder(entries: readonly Entry[]): (typed: string) => Found[] {
  const indexed = entries.map((entry) => {
    const name = joined(wordsOf(entry.name));
    const words = wordsOf(`${entry.title} ${entry.aliases}`);
    const wholes = [name, name + entry.state.toLowerCase(), joined(wordsOf(entry.view.id ?? ''))];
    return { entry, name, spelt: wordsOf(entry.name).join(''), words: [name, ...words], wholes };
  });
  return (typed) => {
    const wanted = wordsOf(typed);
    if (wanted.length === 0) return [];
    const [all, asTyped] = [joined(wanted), wanted.join('')];
    const heads = wanted.map((_, index) => joined(wanted.slice(0, index + 1)));
    return indexed.flatMap(({ entry, name, spelt, words, wholes }) => {
      const begins = (start: string): boolean => words.some((word) => word.startsWith(start));
      // The whole name, and after it words such as "county", "fire" or a state.
      const head = heads.indexOf(name);
      let fit: number;
      if (wholes.includes(all) || (head >= 0 && wanted.slice(head + 1).every(begins))) fit = FIT.whole;
      else if (name.startsWith(all) || spelt.startsWith(asTyped)) fit = FIT.beginning;
      else if (wanted.every(begins)) fit = FIT.words;
      else return [];
      // In "orange county ca", the last word is California's code before it is the start of Carolina.
      const isInState = wanted.length > 1 && wanted.at(-1) === entry.state.toLowerCase();
      return { entry, score: fit + (isInState ? FIT.state : 0) + Math.log10(entry.weight) };
    });
  };
}

/** Each once, in the way that fitted best. */
export function likeliestFirst(found: readonly Found[]): Entry[] {
  const best = new Map<string, Entry>();
  for (const { entry } of found.toSorted((a, b) => b.score - a.score))
    if (!best.has(keyOf(entry))) best.set(keyOf(entry), entry);
  return [...best.values()];
}
