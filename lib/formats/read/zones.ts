import { MS_PER_MINUTE } from '../../support/time.js';

/** Hours ahead of UTC. Where the world shares an abbreviation, such as CST, it has its meaning in the US. */
const HOURS: Partial<Record<string, number>> = {
  ...{ EST: -5, EDT: -4, CST: -6, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7 },
  ...{ AKST: -9, AKDT: -8, HST: -10, HDT: -9, AST: -4, ADT: -3, CHST: 10, CET: 1, CEST: 2 },
};

/** These follow daylight saving, so their offset depends on the date. */
const REGIONS: Partial<Record<string, string>> = {
  ...{ ET: 'America/New_York', CT: 'America/Chicago', MT: 'America/Denver', PT: 'America/Los_Angeles' },
  ...{ EASTERN: 'America/New_York', CENTRAL: 'America/Chicago', MOUNTAIN: 'America/Denver' },
  PACIFIC: 'America/Los_Angeles',
};

export const ZONE_NAMES = [...Object.keys(HOURS), ...Object.keys(REGIONS)];

/** The lead on UTC of `PDT`, `Z`, `-07:00`, `UTC-7` or `-0700 PDT`. Empty text is UTC. */
export function fixedOffsetMs(zone: string): number | undefined {
  const named = HOURS[zone.toUpperCase()];
  if (named !== undefined) return named * 60 * MS_PER_MINUTE;
  const parts = /^(?:z|utc|gmt)?\s*(?:([+-])(\d\d?):?(\d\d)?(?: [a-z]{3,4})?)?$/i.exec(zone);
  if (!parts) return undefined;
  const [, sign, hours = 0, minutes = 0] = parts;
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * MS_PER_MINUTE;
}

/** For a zone such as `PDT` or `America/Denver`, its lead on UTC when its clocks show a given time. */
export function offsetFinder(zone: string): ((clockMs: number) => number) | undefined {
  const fixed = fixedOffsetMs(zone.replace(/\.0$/, ''));
  if (fixed !== undefined) return () => fixed;
  const timeZone = REGIONS[zone.toUpperCase()] ?? zone;
  if (!timeZone.includes('/')) return undefined;
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  } catch {
    return undefined;
  }
  const at = (ms: number): number => fixedOffsetMs(format.format(ms).replace(/^.*GMT/, '')) ?? NaN;
  let last = [NaN, NaN];
  return (clockMs) => (clockMs === last[0] ? last : (last = [clockMs, at(clockMs - at(clockMs))]))[1];
}
