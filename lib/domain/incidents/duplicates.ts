// Two agencies that fight one fire may each open a record for it, and a source without ids gives a corrected record
// as a new one.
import { MS_PER_DAY, MS_PER_MINUTE } from '../../support/time.js';
import { distanceKm } from '../geo/distance.js';
import type { Incident } from '../messages/incident.js';
import { nameKeyOf } from './name.js';
import { sizedAt } from './times.js';

/** Names recur, so they prove nothing alone: a riverbed can have a River Fire every week. */
export function areDuplicates(a: Incident, b: Incident): boolean {
  const key = nameKeyOf(a);
  if (a.type !== b.type || key === '' || key !== nameKeyOf(b)) return false;
  const km = distanceKm(a, b);
  const apartMs = Math.abs(a.discovered_at - b.discovered_at);
  // A date alone stands at its midnight in UTC, and a day in the US ends up to 34 hours after that.
  const isDateOnly = Math.min(a.discovered_at, b.discovered_at) % MS_PER_DAY === 0;
  const isSecondReport = km <= 10 && apartMs <= (isDateOnly ? 1.5 : 1) * MS_PER_DAY;
  // A record is often opened at its dispatch centre's position. A date without a time proves too little.
  const isMoved = km <= 500 && apartMs < MS_PER_MINUTE && !isDateOnly;
  const isCopy = km <= 1 && apartMs <= 30 * MS_PER_DAY && a.acres === b.acres && (a.acres ?? 0) >= 10;
  return isSecondReport || isMoved || isCopy;
}

/** Of one incident's records, that with the newest size. The far smaller ones are stubs that nobody keeps up. */
export function leadingRecord(records: readonly Incident[]): Incident {
  const largest = Math.max(...records.map(({ acres }) => acres ?? 0));
  return records
    .filter(({ acres }) => (acres ?? 0) >= largest / 2)
    .reduce((best, record) => (sizedAt(record) >= sizedAt(best) ? record : best));
}
