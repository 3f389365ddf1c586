// The words and units in which agencies give an incident's type, state and size.
import { STATES } from '../../../domain/counties/states.js';
import { ACRES_PER_KM2 } from '../../../domain/geo/distance.js';
import { wordsOf } from '../cells.js';
import { parseNumber } from '../numbers.js';

const TYPES: [type: string, words: RegExp][] = [
  ['RX', /^(rx|pf)\b|prescri|(controlled|planned|pile|broadcast) burn/i],
  ['CX', /^cx$|complex/i],
  ['WF', /^(wf|wfu|fi|fire)$|wild ?(land )?fire|^wildland$|^(vegetation|brush|grass|forest)( fire)?$/i],
];

/** `WF`, `RX` or `CX`, if the text means one of them. */
export const typeOf = (text: string): string | undefined =>
  TYPES.find(([, words]) => words.test(text.normalize('NFKC').replaceAll('_', ' ')))?.[0];

/** A list without types holds wildfires, but for those that are named as burns. */
export const typeByName = (name = ''): string => (/\b(rx|prescribed)\b/i.test(name) ? 'RX' : 'WF');

const CODES = new Map(STATES.map(({ name, code }) => [name.toUpperCase(), code]));

export function stateOf(text: string): string {
  const bare = text.toUpperCase().replace(/^US-/, '');
  return CODES.get(bare) ?? bare;
}

const UNITS: [unit: RegExp, acres: number][] = [
  [/(^| )(acres?|ac)$/, 1],
  [/(^| )(hectares?|ha)$/, ACRES_PER_KM2 / 100],
  [/(^| )(km ?2|sq ?km)$/, ACRES_PER_KM2],
  [/(^| )(mi ?2|sq ?mi(les)?|square miles)$/, 640],
];

const THOUSANDS = / ?\b(in )?(thousands?|(x ?)?1 ?000s?|000s)( of)?\b/;

export function unitOf(text: string): number | undefined {
  const words = wordsOf(text.normalize('NFKC')).join(' ');
  const acres = UNITS.find(([unit]) => unit.test(words.replace(THOUSANDS, '')))?.[1];
  return acres && acres * (THOUSANDS.test(words) ? 1000 : 1);
}

/** Of a cell such as `1,500 acres` or `600 ha`. NaN if it is none. */
export function acresOfText(text: string): number {
  const [, digits = '', unit = ''] = /^([\d.,\s]{1,30})(\p{L}.{0,20})$/u.exec(text) ?? [];
  return parseNumber(digits.trim()) * (unitOf(unit) ?? NaN);
}

/** Of a cell such as `45%`. NaN if it is none. */
export const percentOfText = (text: string): number =>
  parseNumber(/^([\d.,]{1,20}) ?(%|percent)( contained)?$/i.exec(text)?.[1].replace(',', '.') ?? '');
