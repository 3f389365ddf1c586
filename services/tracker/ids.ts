import { MINUTES_PER_DAY, dayOfMinute, isoOfDay, minuteOfMs } from '../../lib/support/time.js';

const twoDigits = (value: number): string => String(value).padStart(2, '0');
const CLOCK = Array.from(
  { length: MINUTES_PER_DAY },
  (_, minute) => `T${twoDigits(Math.floor(minute / 60))}${twoDigits(minute % 60)}-`,
);

/** Small numbers turn into text many times faster than large ones, so a cell is written in two parts. */
const LOW_PART = 36 ** 4;

/** The time and cell of the detection that a fire was founded on. The older of two ids sorts first. */
export function fireId(minute: number, cell: number): string {
  const day = dayOfMinute(minute);
  const iso = isoOfDay(day);
  const high = Math.floor(cell / LOW_PART) | 0;
  const low = (cell - high * LOW_PART) | 0;
  return [
    iso.slice(0, 4),
    iso.slice(5, 7),
    iso.slice(8),
    CLOCK[minute - day * MINUTES_PER_DAY],
    high.toString(36).padStart(3, '0'),
    low.toString(36).padStart(4, '0'),
  ].join('');
}

/** The minute and cell that an id names. */
export function foundingOf(id: string): { minute: number; cell: number } {
  const iso = id.replace(/^(....)(..)(..)T(..)(..).*/, '$1-$2-$3T$4:$5Z');
  return { minute: minuteOfMs(Date.parse(iso)), cell: parseInt(id.slice(-7), 36) };
}

export const isFireId = (text: string): boolean => /^\d{8}T\d{4}-[0-9a-z]{7}$/.test(text);
