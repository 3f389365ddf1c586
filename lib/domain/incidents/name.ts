// Dispatchers type an incident's name as free text, with their own numbers and notes around it.
import type { Incident } from '../messages/incident.js';

type Named = Pick<Incident, 'name' | 'type' | 'state'>;

/** What stands around a name, in the order in which it is taken off. */
const CLUTTER = [
  /\s*\([^()]*\)/g, // COW CREEK (38)
  /\s*\/\s*leave open$/i,
  /^(mutual aid|ro|mtz\/[a-z]{3}|bd[cfu]|rru)\s*\/\s*/i, // MTZ/BDC/NASH
  /\s+mutual aid(\s+[\d/]+)?$/i,
  /^(same as|duplicate of)\s+/i,
  /^(0\d{3}|\d{4} -)\s+(?=\S)/, // 0445 CROSSWHITE, but not 18 Mile
  /^RA \d+ \p{L}+ CO\s+(?=\S)/iu, // RA 6 ADA CO CLAREMONT
  /[\s.~*,/-]+$/,
];

/** Dispatchers in these states add the county: `SOUTH CANAL- LAFAYETTE`. */
const ADDS_COUNTY = ['FL', 'MT'];
const COUNTY = /\s*-\s+\p{L}[\p{L} -]*$/u;

/** The number of a call, given before there is a name: `LAC-250539`, `IA 2`. */
const CALL_NUMBER = /^((LAC|FD|PR)-?\d{5}[\d-]*|(IA|INC|RA) ?\d+)$/i;

const ABBREVIATIONS = new Set(['CT', 'DR', 'FT', 'HWY', 'LN', 'MT', 'MTN', 'RD', 'ST']);
const INITIALS = /^([^AEIOUY]+|US|II|III|IV|NE|SE)$/;
const SMALL_WORDS = new Set(['AND', 'AT', 'OF', 'THE']);

/** `PAT'S CABIN RD` becomes `Pat's Cabin Rd`. A name typed in both cases is as its writer meant it. */
function inTitleCase(name: string): string {
  if (/\p{Ll}/u.test(name) && /\p{Lu}/u.test(name)) return name;
  return name.toUpperCase().replace(/[\p{L}\d]+('S\b)?/gu, (word, _possessive, offset: number) => {
    if (/^\d+(ST|ND|RD|TH)$/.test(word) || (offset > 0 && SMALL_WORDS.has(word))) return word.toLowerCase();
    if (/\d/.test(word) || (INITIALS.test(word) && !ABBREVIATIONS.has(word))) return word;
    return (word[0] + word.slice(1).toLowerCase()).replace(/^Mc./, (start) => `Mc${start[2].toUpperCase()}`);
  });
}

/** The name alone, without a word for its kind. */
function bareName({ name, type, state }: Named): string {
  let bare = (name ?? '').replace(/[\s\p{Cc}\p{Cf}]+/gu, ' ').trim();
  for (const clutter of CLUTTER) bare = bare.replace(clutter, '');
  if (type === 'RX') bare = bare.replace(/\b(rx|prescribed)\b( (burn|fire)\b)?-?/gi, '');
  else if (ADDS_COUNTY.includes(state ?? '')) bare = bare.replace(COUNTY, '');
  return bare
    .replace(/ +/g, ' ')
    .trim()
    .replace(type === 'CX' ? / (fire )?(complex|cx)$/i : / (wild)?fire$/i, '');
}

/** The name as people say it: `0445 CROSSWHITE` is the `Crosswhite Fire`. Null while it has only a call's number. */
export function spokenName(incident: Named): string | null {
  const bare = bareName(incident);
  if (bare === '' || CALL_NUMBER.test(bare)) return null;
  const name = inTitleCase(bare);
  if (incident.type === 'RX') return `${name} prescribed burn`;
  if (incident.type === 'CX') return `${name} Complex`;
  return / complex$/i.test(name) ? name : `${name} Fire`;
}

/** What two spellings of one name have in common. Empty if there is no name. */
export const nameKeyOf = (incident: Named): string =>
  bareName(incident)
    .toLowerCase()
    .replace(/[^\p{L}\d]/gu, '');

/** Agencies open records to bill crews and aircraft to: `2026 Oregon Mid July EMAC`, `FY24 Region 8 Support`. */
const ACCOUNT =
  /\b(emac|abcd? misc|prepo(sition\w*)?|severity|staging|stand-?by|mobilization|readiness|support|training|false alarm|do not use)\b/i;

/** Whether a record is of no fire. One that has burned some acres is, whatever it is called. */
export const isAdministrative = ({ name, acres }: Pick<Incident, 'name' | 'acres'>): boolean =>
  (acres ?? 0) <= 1 && ACCOUNT.test(name ?? '');
