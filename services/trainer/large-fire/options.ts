import { InputError } from '../../../lib/support/errors.js';
import { isRecord } from '../../../lib/formats/read/index.js';
import { parseDay, type DayRange } from '../../../lib/support/time.js';
import type { Policy } from '../../scorer/index.js';

export type Days = Required<DayRange>;

/** The recipe's `input.options`. models/large-fire.yaml explains each. */
export interface Options {
  examplesFrom: number;
  judgedWith: Policy;
  savedWith: Policy;
  chosenOn: Days;
  judgedOn: Days;
  leftOut: Days;
}

export function optionsOf(raw: Record<string, unknown>): Options {
  const day = (value: unknown, name: string): number => parseDay(String(value), `input.options.${name}`);
  const days = (name: string): Days => {
    const range = isRecord(raw[name]) ? raw[name] : {};
    return { from: day(range.from, `${name}.from`), to: day(range.to, `${name}.to`) };
  };
  const policy = (name: string): Policy => {
    const { threshold, splinterKm } = isRecord(raw[name]) ? raw[name] : {};
    const isFit = typeof threshold === 'number' && threshold > 0 && threshold < 1;
    if (isFit && typeof splinterKm === 'number' && splinterKm >= 0) return { threshold, splinterKm };
    throw new InputError(
      `input.options.${name} needs a threshold between 0 and 1, and splinterKm from 0 up.`,
    );
  };
  return {
    examplesFrom: day(raw.examplesFrom, 'examplesFrom'),
    judgedWith: policy('judgedWith'),
    savedWith: policy('savedWith'),
    chosenOn: days('chosenOn'),
    judgedOn: days('judgedOn'),
    leftOut: days('leftOut'),
  };
}

export const isWithin = (day: number, { from, to }: Days): boolean => day >= from && day <= to;

/** Days that nothing behind the reported figures may learn from. */
export const isHeldOut = (day: number, { judgedOn, leftOut }: Options): boolean =>
  day >= judgedOn.from || isWithin(day, leftOut);
