import lookUpZone from '@photostructure/tz-lookup';
import type { Position } from '../../../lib/domain/geo/distance.js';
import { MINUTES_PER_DAY, MS_PER_MINUTE, minuteOfMs } from '../../../lib/support/time.js';

const formats = new Map<string, Intl.DateTimeFormat>();

function partsOf(ms: number, timeZone: string): Record<string, string> {
  let format = formats.get(timeZone);
  if (!format) {
    format = new Intl.DateTimeFormat('en-US', {
      timeZone,
      ...{ weekday: 'short', month: 'short', day: 'numeric' },
      ...{ hour: '2-digit', minute: '2-digit', hourCycle: 'h23', timeZoneName: 'short' },
    });
    formats.set(timeZone, format);
  }
  return Object.fromEntries(format.formatToParts(ms).map(({ type, value }) => [type, value]));
}

export function isTimeZone(name: string): boolean {
  try {
    partsOf(0, name);
    return true;
  } catch {
    return false;
  }
}

/** A zone that is newer than this Node's data falls back to UTC. */
export function timeZoneAt({ latitude, longitude }: Position): string {
  const zone = lookUpZone(latitude, longitude);
  return isTimeZone(zone) ? zone : 'UTC';
}

/** `Thu Jul 16, 04:38 PDT` */
export function localTime(iso: string, timeZone: string): string {
  const { weekday, month, day, hour, minute, timeZoneName } = partsOf(Date.parse(iso), timeZone);
  return `${weekday} ${month} ${day}, ${hour}:${minute} ${timeZoneName}`;
}

/** The first moment after `now` at which the zone's clocks reach one of these minutes of the day. */
export function nextLocal(minutesOfDay: readonly number[], timeZone: string, now: number): number {
  const clockAt = (minute: number): number => {
    const parts = partsOf(minute * MS_PER_MINUTE, timeZone);
    return Number(parts.hour) * 60 + Number(parts.minute);
  };
  const start = minuteOfMs(now);
  const due = minutesOfDay.map((wanted) => {
    const guess = start + ((wanted - clockAt(start) + MINUTES_PER_DAY) % MINUTES_PER_DAY || MINUTES_PER_DAY);
    // The clocks may change on the way. For a time that they skip, the guess stands.
    const corrected = [guess, guess - 60, guess + 60].find((at) => at > start && clockAt(at) === wanted);
    return corrected ?? guess;
  });
  return Math.min(...due) * MS_PER_MINUTE;
}
