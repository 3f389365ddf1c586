// Which messages wait, and until when.
import { MS_PER_MINUTE } from '../../lib/support/time.js';
import type { WatchArea } from './areas/watch-areas.js';
import type { Listener } from './config.js';
import type { Notice } from './notice.js';
import { timeZoneOfArea } from './situation/clock.js';
import type { Moment } from './survey.js';
import { urgencyOf } from './urgency.js';
import { nextLocal } from './words/local-time.js';
import { zoneOf } from './words/phrases.js';

export interface Hold {
  /** A summary gathers the fires that were already burning. `held` is for quiet hours, and `paced` for an area's pace. */
  kind: 'summary' | 'digest' | 'held' | 'paced';
  /** Notices of one kind and group leave together, when the first of them is due. */
  group: string;
  dueAt: number;
}

/** Undefined for an area without digests, or whose clock is not known. */
export function nextDigest(area: WatchArea, moment: Moment, notice?: Notice): Hold | undefined {
  if (area.digestMinutes.length === 0) return undefined;
  const zone = timeZoneOfArea(area) ?? (notice && zoneOf(notice));
  if (zone === undefined) return undefined;
  return { kind: 'digest', group: area.name, dueAt: nextLocal(area.digestMinutes, zone, moment.now) };
}

function quietHold({ quietHours, timeZone, name }: WatchArea, notice: Notice, now: number): Hold | undefined {
  if (!quietHours || urgencyOf(notice) === 'urgent') return undefined;
  const zone = timeZone ?? zoneOf(notice);
  const [start, end] = quietHours.map((minute) => nextLocal([minute], zone, now));
  return end < start ? { kind: 'held', group: `${name}\n${zone}`, dueAt: end } : undefined;
}

export interface Pace {
  /** When the channel last had a message queued. */
  sentAt: number;
  /** How long a summary waits for more fires. */
  gatherMs: number;
}

function holdForPeople(area: WatchArea, notice: Notice, moment: Moment, pace: Pace): Hold | undefined {
  const { now } = moment;
  const hold = nextDigest(area, moment, notice) ?? quietHold(area, notice, now);
  if (hold) return hold;
  if (notice.first && notice.alert.already_burning)
    return { kind: 'summary', group: '', dueAt: now + pace.gatherMs };
  if (area.paceMinutes === 0) return undefined;
  // It leaves at the end of the desk's turn, with all else that is new and the lesser news that has waited.
  if (['urgent', 'high'].includes(urgencyOf(notice))) return { kind: 'paced', group: '', dueAt: now };
  const dueAt = Math.max(now, Math.min(now, pace.sentAt) + area.paceMinutes * MS_PER_MINUTE);
  return quietHold(area, notice, dueAt) ?? { kind: 'paced', group: '', dueAt };
}

/** The shortest wait that any of its areas asks for. Undefined for a notice that goes at once. */
export function holdOf(notice: Notice, listener: Listener, moment: Moment, pace: Pace): Hold | undefined {
  const holds = listener.areas
    .filter(({ name }) => notice.areas.includes(name))
    .map((area) =>
      listener.isForPeople ? holdForPeople(area, notice, moment, pace) : quietHold(area, notice, moment.now),
    );
  return holds.every((hold) => hold !== undefined)
    ? holds.sort((a, b) => a.dueAt - b.dueAt).at(0)
    : undefined;
}
