import { ALERT_DEFAULTS, type Alert } from '../../lib/domain/messages/alert.js';
import { isoOfMs } from '../../lib/support/time.js';
import type { Reach } from './areas/chance.js';
import type { Approach } from './areas/zone.js';

/** A message on its way to one channel. Outboxes store it, so a new field must be optional. */
export interface Notice {
  /**
   * One from the log, or one made for this channel alone: a fire that has come `near`, a `new-fire`, one that is now
   * `listed`, or the `summary` or `digest` of `parts`.
   */
  alert: Alert;
  /** The watch areas for whose sake it is sent. */
  areas: string[];
  /** Whether this channel hears of the fire for the first time, which it may through a `growing` alert. */
  first: boolean;
  /** The same for all of a channel's messages about one wildfire, whatever its id becomes. */
  thread?: string;
  /** Every place in range, nearest first. `isNews` marks those that are new in range, or much closer. */
  places?: (Approach & { isNews?: boolean })[];
  /** The nearest place with news, or else the nearest. */
  nearest?: Approach;
  /** Present if the wildfire had an outlook. */
  reach?: Reach;
  /** Whether any place has news. */
  isNearer?: boolean;
  isPrescribed?: boolean;
  /** What the channel's last message called it, where no alert's reasons say that it has a new name. */
  formerName?: string;
  /** It is new to the channel, but has run together with a large fire that is not. */
  isJoining?: boolean;
  /** Absent for the zone in which the fire is. */
  timeZone?: string;
  parts?: Notice[];
  /** Lesser news of other fires, which goes along with it. */
  riders?: Notice[];
  /** In place of the words that its alert or its parts would get. */
  wording?: {
    title: string;
    details: string;
    /** For a channel that has no room for `details`. */
    brief?: string;
    /** The same as HTML, which mail attaches. */
    page?: string;
  };
}

export const threadOf = ({ thread, alert }: Notice): string => thread ?? alert.opening_id;

/** The notices about one fire each that a message holds. */
export const singly = (notice: Notice): Notice[] => notice.parts ?? [notice, ...(notice.riders ?? [])];

/** Format 2 stored only the nearest. */
export function placesOf({ places, nearest, isNearer }: Notice): NonNullable<Notice['places']> {
  return places ?? (nearest ? [{ ...nearest, chance: null, isNews: isNearer }] : []);
}

/** As webhooks and the API give them. */
export const publicPlace = ({ isNews: _, ...place }: Approach & { isNews?: boolean }): Approach => place;

/** For a message that is about no one fire. */
export const blankAlert = (id: string, kind: string, now: number): Alert => ({
  ...ALERT_DEFAULTS,
  ...{ id, kind, opening_id: id, raised_at: isoOfMs(now), link: '/', mode: 'live' },
  ...{ wildfire_id: '', fire_id: '', geoid: '', geoids: [], county: '', state: '', place: '' },
  ...{ latitude: 0, longitude: 0, probability: null, pixels: 0, area_km2: 0, reasons: [], model: '' },
});

/** `baseUrl` completes the link of an alert that was raised where no address was known, as in a backfill. */
export function withFullLinks(notice: Notice, baseUrl = ''): Notice {
  const { alert, parts, riders } = notice;
  return {
    ...notice,
    alert: alert.link.startsWith('/') ? { ...alert, link: baseUrl + alert.link } : alert,
    parts: parts?.map((part) => withFullLinks(part, baseUrl)),
    riders: riders?.map((rider) => withFullLinks(rider, baseUrl)),
  };
}
