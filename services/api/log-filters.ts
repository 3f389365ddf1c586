// The filters that the logs of alerts, messages and mutes share.
import type { StateReader } from '../../lib/runtime/store/table.js';
import { MS_PER_DAY, parseDayRange } from '../../lib/support/time.js';
import { forebearsOf } from '../scorer/index.js';
import { findWildfire } from '../wildfires/index.js';

/** From the start of the first day up to the end of the last, in milliseconds. */
export function spanOfDays(typed: { from?: string; to?: string }): {
  from?: number;
  to?: number;
  holds: (iso: string) => boolean;
} {
  const days = parseDayRange(typed);
  const from = days.from === undefined ? undefined : days.from * MS_PER_DAY;
  const to = days.to === undefined ? undefined : (days.to + 1) * MS_PER_DAY;
  return {
    from,
    to,
    holds: (iso) => Date.parse(iso) >= (from ?? -Infinity) && Date.parse(iso) < (to ?? Infinity),
  };
}

/** Tests whether any of some ids, of any time, is that of the wildfire which `id` leads to. */
export async function leadsTo(state: StateReader, id: string): Promise<(ids: string[]) => Promise<boolean>> {
  const wanted = (await findWildfire(state, id))?.id ?? id;
  const known = new Map([wanted, ...(await forebearsOf(state, wanted))].map((own) => [own, true]));
  return async (ids) => {
    for (const one of ids)
      if (!known.has(one)) known.set(one, (await findWildfire(state, one))?.id === wanted);
    return ids.some((one) => known.get(one));
  };
}
