const SHORT: Record<string, string | undefined> = { saint: 'st', sainte: 'ste', fort: 'ft', mount: 'mt' };

export const wordsOf = (text: string): string[] =>
  text
    .normalize('NFD')
    .toLowerCase()
    .replace(/[\u0300-\u036f.'’ʻ‘]/g, '')
    .match(/[a-z0-9]+/g) ?? [];

/** One spelling of a whole name, however it is spaced or shortened. */
export const joined = (words: readonly string[]): string =>
  words
    .map((word, index) => (index < words.length - 1 && Object.hasOwn(SHORT, word) ? SHORT[word] : word))
    .join('');
