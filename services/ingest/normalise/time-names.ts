// What a column's name says about the time that it holds.
import { ZONE_NAMES, nameKey } from '../../../lib/formats/read/index.js';

/** How sure it is that a column gives the time of acquisition in UTC. The lowest wins. */
export const Rank = { namedUtc: 0, acquisition: 1, zoned: 2, plain: 3, local: 4 } as const;

export interface TimeName {
  name: string;
  role: 'date' | 'time' | 'either';
  rank: number;
  /** The zone in a name such as `time_pdt`. */
  zone?: string;
  /** Only tables of detections have this name. Any table may have a `date`. */
  isOwn?: boolean;
  /** The name alone shows too little: it counts only if the column holds whole timestamps. */
  isGuess?: boolean;
}

const UTC = 'utc|gmt|zulu|z';
const ZONE = `(${UTC}|local|loc|lst|lt|${ZONE_NAMES.join('|').toLowerCase()})?`;
const OWN = 'acq|acquisition|acquired';
const SUBJECT = `(${OWN}|detection|detected|detect|det|observation|observed|obs|alert|rep|scan|overpass|satellite|sat|fire)?`;
const ROLE = '(datetime|dateandtime|dateti|timestamp|datahora|date|time|hora|dt|ts|at)?';
const NAME = new RegExp(`^${ZONE}${SUBJECT}${ZONE}${ROLE}(?:of)?${SUBJECT}(?:in)?${ZONE}$`);

/** HMS, the monthly files of MODIS and VIIRS, and INPE. */
const PUBLISHED = new Map<string, TimeName['role']>([
  ['yearday', 'date'],
  ['yyyymmdd', 'date'],
  ['hhmm', 'time'],
  ['datapas', 'either'],
]);

/** When a row was handled, not when the satellite looked. Esri's `esritimeutc` is hours off. */
export const isOtherTime = (name: string): boolean =>
  /seen|creat|updat|modif|edit|ingest|fetch|load|retriev|scrap|process|publi|receiv|export|insert|sunrise|sunset|esri|offset|^end|^stop/.test(
    nameKey(name),
  );

export function timeNameOf(name: string): TimeName | undefined {
  const key = nameKey(name.replace(/[_.](x|y|left|right)$/i, ''));
  const published = PUBLISHED.get(key);
  if (published) return { name, role: published, rank: Rank.acquisition, isOwn: true };
  const [, zone1, subject1, zone2, word, subject2, zone3] = NAME.exec(key) ?? [];
  const [zone, subject] = [zone1 ?? zone2 ?? zone3, subject1 ?? subject2];
  const isUtc = new RegExp(`^(${UTC})$`).test(zone ?? '');
  const isBareUtc = !word && isUtc && key !== 'z';
  if (!isBareUtc && (!word || (word.length === 2 && !subject && !zone))) {
    if (/^(t|ts|dt|when|iso(8601|date|time)?|(epoch|unix)\w*|acq|acquired|observed|detected)$/.test(key))
      return { name, role: 'either', rank: Rank.plain, isGuess: true };
    const mentionsUtc = /utc|gmt/.test(key) && !isOtherTime(name);
    return mentionsUtc ? { name, role: 'either', rank: Rank.zoned, isGuess: true } : undefined;
  }
  const role = word === 'date' ? 'date' : word === 'time' || word === 'hora' ? 'time' : 'either';
  const isOwn = new RegExp(`^(${OWN})$`).test(subject ?? '');
  if (isUtc) {
    // Scrapers add a timestamp of their own to FIRMS's columns.
    return { name, role, isOwn, rank: word === 'timestamp' && !subject ? Rank.zoned : Rank.namedUtc };
  }
  if (!zone) return { name, role, isOwn, rank: isOwn ? Rank.acquisition : Rank.plain };
  return { name, role, isOwn, rank: Rank.local, zone: zone.startsWith('l') ? undefined : zone };
}

/** What the words of any name say of its zone, as in `Seen (PDT)`: a zone, `UTC`, `local`, or nothing. */
export function zoneInName(name: string): string | undefined {
  const offset = /(?:utc|gmt) ?([+-]\d\d?(?::?\d\d)?)(?!\d)/i.exec(name);
  if (offset) return offset[1];
  const known = timeNameOf(name);
  if (known?.rank === Rank.local) return known.zone ?? 'local';
  if (known && known.rank < Rank.plain) return 'UTC';
  const words = name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toUpperCase()
    .split(/[^A-Z]+/);
  if (words.includes('UTC') || words.includes('GMT')) return 'UTC';
  const zone = words.find((word) => ZONE_NAMES.includes(word));
  return zone ?? (words.includes('LOCAL') ? 'local' : undefined);
}
