import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';

const MISSING = /^(na|n\/a|#n\/a|<na>|nan|nat|null|\(null\)|<null>|none|nil|\\n|[-–—.?]|--)$/i;

/** Whether a cell is one of the ways in which spreadsheets, pandas, R and databases write "no value". */
export const isMissing = (text: string): boolean => text === '' || MISSING.test(text);

/** What two spellings of one column's name have in common. LibreOffice adds a dBase type, as in `FRP,N,19,11`. */
export const nameKey = (name: string): string =>
  name
    .replace(/,[CNFDL](,\d+){0,2}$/, '')
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');

/** The words of a column's name, in lower case: `POOState2` has poo, state and 2. */
export const wordsOf = (name: string): string[] =>
  (name.match(/\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\d+/gu) ?? []).map((word) => word.toLowerCase());

/** Finds a name as `Rows.column` does. Gives -1 if it is absent. */
export function nameFinder(names: readonly string[]): (name: string) => number {
  const keys = names.map(nameKey);
  return (name) => {
    const exact = names.indexOf(name);
    return exact >= 0 || nameKey(name) === '' ? exact : keys.indexOf(nameKey(name));
  };
}

const UTF8_OR_OTHER_BYTE =
  /([\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})|[\x80-\xff]/g;
let codePage: string | undefined;

/** Bytes that are not UTF-8 are taken for Windows-1252, which Excel writes in the Americas and Western Europe. */
export function decodeText(bytes: Buffer): string {
  const text = bytes.toString();
  if (!text.includes('\uFFFD') || isUtf8(bytes)) return text;
  const letters = (codePage ??= iconv.decode(
    Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)),
    'windows-1252',
  ));
  return bytes
    .toString('latin1')
    .replace(UTF8_OR_OTHER_BYTE, (byte, utf8?: string) =>
      utf8 ? Buffer.from(utf8, 'latin1').toString() : letters[byte.charCodeAt(0)],
    );
}

/** Texts that look the same become the same: no padding, NULs or no-break spaces, and one form of each accent. */
export function tidy(text: string): string {
  return (
    /[^ -~]/.test(text) ? text.replaceAll('\0', '').replaceAll('\u00a0', ' ').normalize() : text
  ).trim();
}

/** A cell's text without its padding and CSV quotes. */
export function unquote(cell: string): string {
  const text = tidy(cell);
  const isQuoted = text.length > 1 && text.startsWith('"') && text.endsWith('"');
  const inner = isQuoted ? text.slice(1, -1).replaceAll('""', '"').trim() : text;
  // ="0130" is how exports keep Excel from dropping leading zeros.
  return inner.startsWith('="') && inner.endsWith('"') ? inner.slice(2, -1) : inner;
}

export const RAW_CHARS = 4000;

export const shorten = (text: string, chars = RAW_CHARS): string =>
  text.length > chars ? `${text.slice(0, chars)}…` : text;

/** A value from a file, fit to stand in a message. */
export const quoted = (text: string): string => JSON.stringify(shorten(text, 60));
