import { DISCLAIMER, type Alert } from '../../lib/domain/messages/alert.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { isoOfMs } from '../../lib/support/time.js';
import { alertsBefore } from './alert-log.js';
import type { Extents } from './areas/extents.js';
import { areasToTell, storyOf, takesCounties } from './areas/match.js';
import type { WatchArea } from './areas/watch-areas.js';
import { withFullLinks, type Notice } from './notice.js';
import { escapeMarkup, oneLine } from './words/text.js';
import type { Units } from './words/units.js';
import { bodyOf, wordingOf } from './words/wording.js';

export const FEED_ENTRIES = 100;
/** How far back a feed looks for its entries, which bounds the work of one request. */
export const FEED_SEARCHED_ALERTS = 5000;

export const xml = (text: string): string =>
  escapeMarkup(text.split('\n').map(oneLine).join('\n')).replaceAll('"', '&quot;');

const urn = (kind: string, name: string): string =>
  `urn:emberline:${kind}:${encodeURIComponent(oneLine(name))}`;

export interface FeedOptions {
  baseUrl: string;
  /** The feed's own, below `baseUrl`. */
  path: string;
  units?: Units;
  extents: Extents;
  /** Makes it an index of CAP messages, which say themselves whether they are live. */
  capUrlOf?: (alert: Alert) => string;
}

export const CAP_TYPE = 'application/cap+xml';

const MODE_MARKS = {
  live: '',
  replay: 'REPLAY, not a current fire: ',
  simulated: 'SIMULATED, no real fire: ',
};

/** A title that says so if its alert is not live. */
export const markedTitle = ({ mode }: Alert, title: string): string => MODE_MARKS[mode] + title;

/**
 * The alerts of the fires that are within the area's range by now, newest first. Anyone may read a feed, so it
 * names none of the area's features, and gives no distance to one.
 */
async function noticesFor(
  state: StateReader,
  area: WatchArea,
  { extents, capUrlOf }: FeedOptions,
): Promise<Notice[]> {
  const followed = new Set<string>();
  const notices: Notice[] = [];
  for (const alert of (await alertsBefore(state, undefined, FEED_SEARCHED_ALERTS)).reverse()) {
    const first = !followed.has(storyOf(alert));
    if (alert.mode !== 'live' && !capUrlOf) continue;
    const isSettled =
      !first || takesCounties(area, alert.geoids) || area.zones.some((zone) => zone.reaches(alert));
    const extent = isSettled ? undefined : await extents.of(state, alert, [area]);
    if (areasToTell([area], alert, first ? [] : [area.name], extent).length === 0) continue;
    followed.add(storyOf(alert));
    notices.push({ alert, areas: [area.name], first, timeZone: area.timeZone });
  }
  return notices.slice(-FEED_ENTRIES).reverse();
}

function entryOf(notice: Notice, { baseUrl, units, capUrlOf }: FeedOptions): string[] {
  const { alert } = notice;
  const wording = wordingOf({ ...withFullLinks(notice, baseUrl), units });
  return [
    '<entry>',
    `  <id>${urn('alert', alert.id)}</id>`,
    `  <title>${xml(markedTitle(alert, wording.title))}</title>`,
    `  <updated>${xml(alert.raised_at)}</updated>`,
    // Some readers of CAP follow an entry's first link, whatever its type.
    ...(capUrlOf ? [`  <link rel="alternate" type="${CAP_TYPE}" href="${xml(capUrlOf(alert))}"/>`] : []),
    ...(wording.link && !capUrlOf ? [`  <link href="${xml(wording.link)}"/>`] : []),
    `  <category term="${xml(alert.kind)}"/>`,
    `  <georss:point>${alert.latitude.toFixed(4)} ${alert.longitude.toFixed(4)}</georss:point>`,
    // Readers run the lines of plain text together, so they go as escaped HTML.
    `  <content type="html">${xml(escapeMarkup(bodyOf(wording)).replaceAll('\n', '<br>'))}</content>`,
    '</entry>',
  ];
}

/** An area's alerts as Atom (RFC 4287). */
export async function atomFeed(state: StateReader, area: WatchArea, options: FeedOptions): Promise<string> {
  const { baseUrl, path, capUrlOf } = options;
  const notices = await noticesFor(state, area, options);
  const lines = [
    `<id>${urn(capUrlOf ? 'cap-index' : 'feed', area.name || '*')}</id>`,
    `<title>${xml(`Emberline fire alerts${area.name && `: ${area.name}`}`)}</title>`,
    `<updated>${xml(notices[0]?.alert.raised_at ?? isoOfMs(0))}</updated>`,
    `<link rel="self" type="application/atom+xml" href="${xml(baseUrl + path)}"/>`,
    `<link href="${xml(baseUrl)}/"/>`,
    '<author><name>Emberline</name></author>',
    `<subtitle>${xml(DISCLAIMER)}</subtitle>`,
    ...notices.flatMap((notice) => entryOf(notice, options)),
  ];
  return [
    '<?xml version="1.0" encoding="utf-8"?>',
    '<feed xmlns="http://www.w3.org/2005/Atom" xmlns:georss="http://www.georss.org/georss">',
    ...lines.map((line) => `  ${line}`),
    '</feed>\n',
  ].join('\n');
}
