// What an area's digest holds, and by which clock it goes.
import type { WatchArea } from './areas/watch-areas.js';
import { bundleOf, upToDate } from './bundles.js';
import type { Notice } from './notice.js';
import type { Moment } from './survey.js';

/** Without one, a digest goes only when a message waits for it, by the clock of that message's fire. */
export const digestZoneOf: (area: WatchArea, moment: Moment) => string | undefined = ({ timeZone }) =>
  timeZone;

/** Called at each of the area's times, with the notices that have waited, oldest first. Undefined sends nothing. */
export async function digestOf(
  area: WatchArea,
  notices: readonly Notice[],
  moment: Moment,
): Promise<Notice | undefined> {
  if (notices.length === 0) return undefined;
  const digest = bundleOf('digest', await upToDate(notices, moment), moment.now);
  return { ...digest, areas: [...new Set([area.name, ...digest.areas])] };
}
