// Holds back the notices that people get together: an area's digest, and the summary of fires already burning.
import { isoOfMs } from '../../lib/support/time.js';
import { storyOf } from './areas/match.js';
import type { WatchArea } from './areas/watch-areas.js';
import { sureKm } from './areas/zone.js';
import type { Notice } from './notice.js';
import { nextLocal } from './words/local-time.js';
import { zoneOf } from './words/phrases.js';

export interface Hold {
  kind: 'summary' | 'digest';
  /** Notices of one group leave together, when the first of them is due. */
  group: string;
  dueAt: number;
}

/** Undefined for a notice that goes at once, as one does if any of its areas has no digest. */
export function holdOf(
  notice: Notice,
  areas: readonly WatchArea[],
  now: number,
  gatherMs: number,
): Hold | undefined {
  const own = areas.filter(({ name }) => notice.areas.includes(name));
  if (own.every(({ digestMinutes }) => digestMinutes.length > 0)) {
    const holds = own.map(({ name, digestMinutes, timeZone }) => ({
      kind: 'digest' as const,
      group: name,
      dueAt: nextLocal(digestMinutes, timeZone ?? zoneOf(notice), now),
    }));
    return holds.sort((a, b) => a.dueAt - b.dueAt)[0];
  }
  const isOldNews = notice.first && notice.alert.already_burning;
  return isOldNews ? { kind: 'summary', group: '', dueAt: now + gatherMs } : undefined;
}

const urgencyOf = ({ nearest, alert }: Notice): number[] => [
  Number(alert.kind === 'quiet'),
  nearest ? sureKm(nearest) : Number.MAX_VALUE,
  -(alert.size_acres ?? 0),
];

const isSmall = ({ alert }: Notice): boolean => storyOf(alert).endsWith('-new-fire');

/** Each fire once, as it was last told of: the nearest first, then the largest, and the quiet ones last. */
function latestOfEach(notices: readonly Notice[]): Notice[] {
  const latest = new Map<string, Notice>();
  for (const notice of notices) {
    const story = storyOf(notice.alert);
    latest.set(story, { ...notice, first: notice.first || (latest.get(story)?.first ?? false) });
  }
  const alerted = new Set(notices.filter((notice) => !isSmall(notice)).map(({ alert }) => alert.fire_id));
  return [...latest.values()]
    .filter((notice) => !isSmall(notice) || !alerted.has(notice.alert.fire_id))
    .sort((a, b) => {
      const theirs = urgencyOf(b);
      return (
        urgencyOf(a)
          .map((rank, at) => rank - theirs[at])
          .find(Boolean) ?? 0
      );
    });
}

/** `notices` are oldest first. A summary of one is that notice itself. */
export function bundleOf(kind: Hold['kind'], notices: readonly Notice[], now: number): Notice {
  const [{ alert }] = notices;
  if (kind === 'summary' && notices.length === 1) return notices[0];
  const id = `${kind}-${alert.id}`;
  return {
    alert: { ...alert, id, opening_id: id, kind, raised_at: isoOfMs(now), link: '/' },
    areas: [...new Set(notices.flatMap(({ areas }) => areas))],
    first: false,
    parts: latestOfEach(notices),
  };
}
