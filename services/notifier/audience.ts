// Decides what one channel hears of one wildfire, from how that stands and what the channel knows. It does no I/O.
import type { Alert } from '../../lib/domain/messages/alert.js';
import type { Kind, Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import { isFarMore } from '../scorer/index.js';
import { isLikelyEnough, isToTell, takesCounties } from './areas/match.js';
import type { WatchArea } from './areas/watch-areas.js';
import type { Approach } from './areas/zone.js';
import type { Listener } from './config.js';
import type { Notice } from './notice.js';
import type { View } from './survey.js';
import { nearerThan, type Known } from './told.js';

export type Facts = Omit<Alert, 'id' | 'kind' | 'reasons'>;

/** Of all that burns together. */
export const wholeAcresOf = ({ seen_acres, together, size_acres }: Facts): number =>
  seen_acres ?? together?.size_acres ?? size_acres ?? 0;

const hasAny = (area: WatchArea, places: readonly Approach[]): boolean =>
  places.some((place) => place.area === area.name);

const takes = (area: WatchArea, { ownPlaces }: View, geoids: readonly string[]): boolean =>
  takesCounties(area, geoids) || hasAny(area, ownPlaces);

function noticeOf(
  alert: Alert,
  areas: readonly WatchArea[],
  view: View,
  known: Known,
  first: boolean,
): Notice {
  const names = areas.map(({ name }) => name);
  const inRange = view.places.filter(({ area }) => names.includes(area));
  const isNearer = nearerThan(known.closest);
  const news = inRange.filter(isNearer);
  return {
    alert,
    areas: names,
    first,
    thread: known.last?.thread ?? alert.opening_id,
    places: inRange.map((place) => ({ ...place, isNews: isNearer(place) })),
    nearest: news.at(0) ?? inRange.at(0),
    isNearer: news.length > 0,
    isPrescribed: view.wildfire?.kind === 'prescribed',
    isJoining: first && known.knowsGroup,
    timeZone: areas.find((area) => area.timeZone)?.timeZone,
  };
}

/**
 * Wildfires that burn together are one fire to people, and a message about any of them names all. So an alert of
 * one is news only if it is news of the whole.
 */
function isNewsOfWhole(notice: Notice, { last, alerted }: Known, isGroupQuiet: boolean): boolean {
  const { alert, areas, isNearer } = notice;
  if (!last || isNearer || alert.kind === 'corrected' || areas.some((area) => !alerted.includes(area)))
    return true;
  if (alert.kind === 'quiet') return isGroupQuiet && !last.isQuiet;
  return last.isQuiet || isFarMore(wholeAcresOf(alert), last.acres);
}

/** The notice of an alert from the log. It takes the place of the `near` message that its distances would bring. */
export function hear(
  listener: Listener,
  alert: Alert,
  view: View & { isGroupQuiet: boolean },
  known: Known,
): Notice | undefined {
  const areas = listener.areas.filter((area) =>
    isToTell(area, alert, known.alerted.includes(area.name), () => takes(area, view, alert.geoids)),
  );
  if (areas.length === 0) return undefined;
  const notice = noticeOf(alert, areas, view, known, known.alerted.length === 0);
  const isOneOfMany = listener.isForPeople && alert.together !== null;
  return !isOneOfMany || isNewsOfWhole(notice, known, view.isGroupQuiet) ? notice : undefined;
}

/** The areas that can have news of a wildfire without an alert. */
export function areasAround({ areas }: Listener, view: View, { geoids }: Wildfire): WatchArea[] {
  return areas.filter((area) =>
    view.story ? hasAny(area, view.places) : area.newFires && takes(area, view, geoids),
  );
}

const STANDINGS: Partial<Record<Kind, string>> = {
  unlisted: 'It matches no listed incident. It may be a planned burn, or a false detection.',
  prescribed: 'It is listed as a prescribed burn.',
  wildfire: 'It is listed as a wildfire.',
};

/** What a wildfire has done without an alert: begun, been listed, or come nearer. */
export function look(
  channel: string,
  around: readonly WatchArea[],
  view: View & { wildfire: Wildfire },
  facts: Facts,
  known: Known,
): Notice | undefined {
  const { id, story, wildfire } = view;
  const { last } = known;
  const following = story ? known.alerted : known.areas;
  const areas = around.filter((area) =>
    following.includes(area.name) ? area.followUps : isLikelyEnough(area, facts),
  );
  if (areas.length === 0) return undefined;
  const first = following.length === 0;
  const standing = [STANDINGS[wildfire.kind] ?? []].flat();
  if (first && !story) {
    const alert = { ...facts, id: facts.opening_id, kind: 'new-fire', reasons: standing };
    return noticeOf(alert, areas, view, known, first);
  }
  // Only areas that ask for every fire hear of listings. A large fire's growth has alerts of its own.
  const isListed =
    last !== undefined &&
    areas.some(({ newFires }) => newFires) &&
    wildfire.kind !== 'unlisted' &&
    (wildfire.kind !== last.kind ||
      (!story && facts.size_source === 'official' && isFarMore(facts.size_acres ?? 0, last.acres)));
  const kind = isListed ? 'listed' : 'near';
  const alert = {
    ...facts,
    // It names the channel, since two channels may lead to one receiver with different news.
    id: `${id}-${kind}-${channel}-${(last?.count ?? 0) + 1}`,
    kind,
    opening_id: story ? facts.opening_id : (last?.thread ?? facts.opening_id),
    reasons: isListed || wildfire.kind === 'prescribed' ? standing : [],
    already_burning: false,
  };
  const notice = noticeOf(alert, areas, view, known, first);
  if (last?.name && facts.name && last.name !== facts.name) notice.formerName = last.name;
  return isListed || notice.isNearer ? notice : undefined;
}
