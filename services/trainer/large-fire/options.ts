import { isRecord } from '../../../lib/formats/read/index.js';
import { InputError } from '../../../lib/support/errors.js';
import { MS_PER_DAY, parseDay, type DayRange } from '../../../lib/support/time.js';
import type { Policy } from '../../scorer/index.js';

export type Days = Required<DayRange>;

/** The recipe's `input.options`. models/large-fire.yaml explains each. */
export interface Options {
  examplesFrom: number;
  listingModel: string;
  unlabelled: Days[];
  unsure: string[];
  judgedWith: Policy;
  savedWith: Policy;
  chosenOn: Days[];
  judgedOn: Days;
  leftOut: Days[];
}

const isShare = (value: unknown): value is number => typeof value === 'number' && value > 0 && value < 1;

const listOf = (value: unknown): unknown[] => (value === undefined ? [] : [value].flat());

type Raw = Record<string, unknown>;

const day = (value: unknown, name: string): number => parseDay(String(value), `input.options.${name}`);

function days(value: unknown, name: string): Days {
  const range = isRecord(value) ? value : {};
  return { from: day(range.from, `${name}.from`), to: day(range.to, `${name}.to`) };
}

export const spansOf = (raw: Raw, name: string): Days[] =>
  listOf(raw[name]).map((value) => days(value, name));

export function policyOf(raw: Raw, name: string): Policy {
  const { threshold, thresholdWithoutFeed = threshold } = isRecord(raw[name]) ? raw[name] : {};
  if (isShare(threshold) && isShare(thresholdWithoutFeed)) return { threshold, thresholdWithoutFeed };
  throw new InputError(`input.options.${name} needs a threshold between 0 and 1.`);
}

export function optionsOf(raw: Raw): Options {
  return {
    examplesFrom: day(raw.examplesFrom, 'examplesFrom'),
    listingModel: typeof raw.listingModel === 'string' ? raw.listingModel : 'large-fire-listing',
    unlabelled: spansOf(raw, 'unlabelled'),
    unsure: listOf(raw.unsure).map(String),
    judgedWith: policyOf(raw, 'judgedWith'),
    savedWith: policyOf(raw, raw.savedWith === undefined ? 'judgedWith' : 'savedWith'),
    chosenOn: spansOf(raw, 'chosenOn'),
    judgedOn: days(raw.judgedOn, 'judgedOn'),
    leftOut: spansOf(raw, 'leftOut'),
  };
}

export const dayOf = (ms: number): number => Math.floor(ms / MS_PER_DAY);

export const isWithin = (day: number, spans: readonly Days[]): boolean =>
  spans.some(({ from, to }) => day >= from && day <= to);

/** Days that nothing behind the reported figures may learn from. */
export const isHeldOut = (day: number, { judgedOn, leftOut }: Options): boolean =>
  day >= judgedOn.from || isWithin(day, leftOut);
