import type { StateReader } from '../../lib/runtime/store/table.js';
import { isoOfDay, type DayRange } from '../../lib/support/time.js';
import { daysWithoutFires } from '../aggregator/index.js';
import type { MissingFires } from './answers/status.js';

/** Undefined if every row of the range is in its fire. */
export async function missingFires(state: StateReader, range?: DayRange): Promise<MissingFires | undefined> {
  const days = await daysWithoutFires(state, range);
  if (days.length === 0) return undefined;
  const [first_day, last_day] = [isoOfDay(days[0]), isoOfDay(days[days.length - 1])];
  const when = days.length === 1 ? first_day : `${days.length} days from ${first_day} to ${last_day}`;
  return {
    days: days.length,
    first_day,
    last_day,
    message: `Fires are missing for ${when}: rows were loaded with --only totals. Backfill the same files without it to add them.`,
  };
}
