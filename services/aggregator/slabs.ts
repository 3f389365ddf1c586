import { REVISION_WINDOW_MINUTES } from '../../lib/domain/detections/revisions.js';
import { dayOfMinute, yearMonthOfDay } from '../../lib/support/time.js';

const monthOf = (minute: number): string => yearMonthOfDay(dayOfMinute(minute));

/** The one month whose records a row can read or change. Undefined at a month's end, which a revision can reach across. */
export function slabOfMinute(minute: number): string | undefined {
  const month = monthOf(minute - REVISION_WINDOW_MINUTES);
  return month === monthOf(minute + REVISION_WINDOW_MINUTES) ? month : undefined;
}
