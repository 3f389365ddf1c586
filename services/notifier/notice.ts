import type { Alert } from '../../lib/domain/messages/alert.js';
import type { Approach } from './areas/zone.js';

/** An alert on its way to one audience. */
export interface Notice {
  /**
   * One from the log, or one made for this audience alone, which no log holds: a fire that has come `near`, a
   * `new-fire`, or the `summary` or `digest` of `parts`.
   */
  alert: Alert;
  /** The watch areas for whose sake it is sent. */
  areas: string[];
  /** Whether this audience hears of the fire for the first time, which it may through a `growing` alert. */
  first: boolean;
  nearest?: Approach;
  /** Whether an alert's `nearest` is news: the fire has come within an area's range, or much closer. */
  isNearer?: boolean;
  /** Absent for the zone in which the fire is. */
  timeZone?: string;
  parts?: Notice[];
}

/** `baseUrl` completes the link of an alert that was raised where no address was known, as in a backfill. */
export function withFullLinks(notice: Notice, baseUrl = ''): Notice {
  const { alert, parts } = notice;
  return {
    ...notice,
    alert: alert.link.startsWith('/') ? { ...alert, link: baseUrl + alert.link } : alert,
    parts: parts?.map((part) => withFullLinks(part, baseUrl)),
  };
}
