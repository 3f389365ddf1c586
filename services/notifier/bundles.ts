// Makes one message of several that have waited.
import { MS_PER_MINUTE } from '../../lib/support/time.js';
import { findWildfire } from '../wildfires/index.js';
import { sureKm } from './areas/zone.js';
import { blankAlert, placesOf, threadOf, type Notice } from './notice.js';
import { factsOf, type Moment } from './survey.js';
import { URGENCIES, urgencyOf } from './urgency.js';

/** With its lead, this many fit into a message of any channel, so that none goes unnamed. */
const MOST_RIDERS = 6;

/** With what is known by now of each fire. */
export async function upToDate(notices: readonly Notice[], moment: Moment): Promise<Notice[]> {
  const fresh: Notice[] = [];
  for (const notice of notices) {
    const hasWaited = moment.now - Date.parse(notice.alert.raised_at) > MS_PER_MINUTE;
    const wildfire = hasWaited && (await findWildfire(moment.state, notice.alert.wildfire_id));
    if (!wildfire) {
      fresh.push(notice);
      continue;
    }
    const { opening_id, raised_at, model, already_burning, correction } = notice.alert;
    const own = { opening_id, raised_at, model, already_burning, correction };
    fresh.push({ ...notice, alert: { ...notice.alert, ...(await factsOf(wildfire, moment)), ...own } });
  }
  return fresh;
}

const rankOf = (notice: Notice): number[] => [
  Number(notice.alert.kind === 'quiet'),
  Math.min(Number.MAX_VALUE, ...placesOf(notice).slice(0, 1).map(sureKm)),
  -(notice.alert.size_acres ?? 0),
];

/** The later of two notices about one fire, with the news of the earlier that it would hide. */
function followedBy(earlier: Notice, later: Notice): Notice {
  const wasNews = placesOf(earlier).filter(({ isNews }) => isNews);
  const { kind } = earlier.alert;
  // That it has come nearer says less than that it is new, large or growing.
  const saysLess =
    later.alert.kind === 'near' ? kind !== 'quiet' : later.alert.kind === 'listed' && earlier.first;
  return {
    ...later,
    alert: saysLess ? { ...later.alert, kind } : later.alert,
    first: earlier.first || later.first,
    isNearer: earlier.isNearer || later.isNearer,
    places: placesOf(later).map((place) => ({
      ...place,
      isNews:
        place.isNews || wasNews.some(({ area, feature }) => area === place.area && feature === place.feature),
    })),
  };
}

/** Each fire once, as it was last told of: the nearest first, then the largest, and the quiet ones last. */
function latestOfEach(notices: readonly Notice[]): Notice[] {
  const latest = new Map<string, Notice>();
  for (const notice of notices) {
    const fire = notice.alert.together?.wildfire_ids[0] ?? threadOf(notice);
    const earlier = latest.get(fire);
    latest.set(fire, earlier ? followedBy(earlier, notice) : notice);
  }
  return [...latest.values()].sort((a, b) => {
    const theirs = rankOf(b);
    return (
      rankOf(a)
        .map((rank, at) => rank - theirs[at])
        .find(Boolean) ?? 0
    );
  });
}

/** `notices` are oldest first. */
export function bundleOf(kind: string, notices: readonly Notice[], now: number): Notice {
  const [{ alert }] = notices;
  return {
    alert: { ...blankAlert(`${kind}-${alert.id}`, kind, now), mode: alert.mode },
    areas: [...new Set(notices.flatMap(({ areas }) => areas))],
    first: false,
    parts: latestOfEach(notices),
  };
}

/** A summary is one list. In any other message the most urgent fire leads, and the others ride along. */
export function bundlesOf(kind: string, notices: readonly Notice[], now: number): Notice[] {
  const fires = latestOfEach(notices);
  if (kind === 'summary' && fires.length > 1) return [bundleOf(kind, notices, now)];
  fires.sort((a, b) => URGENCIES.indexOf(urgencyOf(a)) - URGENCIES.indexOf(urgencyOf(b)));
  const messages: Notice[] = [];
  while (fires.length > 0) {
    const [lead, ...riders] = fires.splice(0, 1 + MOST_RIDERS);
    messages.push(riders.length > 0 ? { ...lead, riders } : lead);
  }
  return messages;
}
