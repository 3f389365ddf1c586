import { DISCLAIMER } from '../../../lib/domain/messages/alert.js';
import { verdictOf } from '../../../lib/domain/messages/verdict.js';
import type { Weather } from '../../../lib/domain/messages/weather.js';
import { MS_PER_DAY } from '../../../lib/support/time.js';
import { GOES_BLUR_KM, type Approach } from '../areas/zone.js';
import { placesOf, type Notice } from '../notice.js';
import { urgencyOf, type Urgency } from '../urgency.js';
import { localTime } from './local-time.js';
import * as phrases from './phrases.js';
import { OLD_GROUND, REACH_CAVEAT, placeChanceOf, townsOf } from './reach.js';
import { isFlareUp, reasonsOf } from './reasons.js';
import { clip, oneLine } from './text.js';
import type { Units } from './units.js';
import { weatherLines, windOf } from './weather.js';

/** Keeps a whole message within the 3,000 characters of a Slack section, and ntfy's 4,096 bytes. */
export const MAX_DETAIL_BYTES = 2500;
const MAX_TITLE_BYTES = 150;

/** A message names every place with news up to the first of these, and others up to the second. */
const MOST_PLACES = { news: 20, all: 8 };

const OPENINGS = { large: 'Large fire', likely: 'Likely large fire', possible: 'Possible large fire' };

/** A notice, with what is settled only when it is sent. */
export interface Message extends Notice {
  units?: Units;
  /** Absent in a feed, which is for no one channel. */
  urgency?: Urgency;
  weather?: Weather | null;
  parts?: Message[];
}

/** A message as plain text. Each channel escapes it for its own format. */
export interface Wording {
  /** One line. */
  title: string;
  details: string;
  /** Absent if the alert was raised with no public address. */
  link?: string;
}

const listed = (items: (string | false | null | undefined)[], separator = ', '): string =>
  items.filter(Boolean).join(separator);

/** What has happened to a fire that the channel knows, after "Fire". */
function changeOf(notice: Notice): string {
  const { alert, isPrescribed } = notice;
  if (alert.kind === 'growing') return isFlareUp(notice) ? 'burning again' : 'growing';
  if (alert.kind === 'listed') return isPrescribed ? 'now listed as a prescribed burn' : 'now listed';
  return { quiet: 'quiet', near: 'closer' }[alert.kind] ?? 'update';
}

const isOpening = ({ alert, first }: Notice): boolean =>
  first || alert.kind === 'large-fire' || alert.kind === 'new-fire';

function statusOf(notice: Notice): string {
  const { alert, isPrescribed } = notice;
  if (alert.kind === 'test') return 'Test alert, no real fire';
  if (!isOpening(notice)) return alert.kind === 'corrected' ? 'Correction' : `Fire ${changeOf(notice)}`;
  const isOld = alert.already_burning && alert.containment !== 100;
  const small = isPrescribed ? 'Prescribed burn' : alert.already_burning ? 'Fire' : 'New fire';
  const fire = alert.kind === 'new-fire' ? small : OPENINGS[verdictOf(alert)];
  return isOld ? `${fire} already burning` : fire;
}

/** Being inside an area that is one polygon says no more than the area's name does. */
const isWorthSaying = ({ feature, area, distance_km, source }: Approach): boolean =>
  feature !== area || distance_km > 0 || source === 'goes';

/** What stands in the title for a lesser member of a group. Going quiet and corrections are its own affair. */
const groupTitleOf = (message: Message, units: Units): string | undefined =>
  phrases.isLesserMember(message.alert) && !['quiet', 'corrected'].includes(message.alert.kind)
    ? phrases.groupOf(message, units)
    : undefined;

/** It leads with the danger: the nearest place, and then the nearest that has news. */
function titleOf(message: Message, units: Units): string {
  const { alert, isNearer, isJoining } = message;
  const subject = groupTitleOf(message, units) ?? phrases.subjectOf(message, units);
  const places = placesOf(message).filter(
    (place) => isWorthSaying(place) || (place.isNews && !isOpening(message)),
  );
  const [nearest, news] = [places.at(0), places.find(({ isNews }) => isNews)];
  if (!nearest || alert.kind === 'quiet') return `${statusOf(message)}: ${subject}`;
  const where = phrases.nearnessOf(nearest, units);
  if (isOpening(message) && !isJoining) return `${statusOf(message)} ${where}: ${subject}`;
  if (alert.kind === 'corrected') return `Correction, fire ${where}: ${subject}`;
  const change = isJoining ? 'joined by another' : alert.kind !== 'near' && changeOf(message);
  const other = news && news.feature !== nearest.feature && `and now also ${phrases.nearnessOf(news, units)}`;
  const now = isNearer && !other && alert.kind !== 'listed' ? 'now ' : '';
  return `${listed([`Fire ${now}${where}`, other, change])}: ${subject}`;
}

/** Nearest first. A place that several areas hold is given once. */
function placesText(
  message: Message,
  units: Units,
  line: (text: string, place: Approach) => string,
): string[] {
  const all = placesOf(message).filter(isWorthSaying);
  const places = [...new Map(all.map((place) => [phrases.nearnessOf(place, units), place]))];
  const news = places.filter(([, { isNews }]) => isNews).slice(0, MOST_PLACES.news);
  const shown = places.filter((one, at) => at < MOST_PLACES.all || news.includes(one));
  const isMarked = !message.first && places.length > 1;
  const lines = shown.map(
    ([text, place]) => line(text, place) + (isMarked && place.isNews ? ' [closer]' : ''),
  );
  return shown.length < places.length ? [...lines, `${places.length - shown.length} more in range`] : lines;
}

function joinedLineOf(message: Message, units: Units): string | undefined {
  const { alert } = message;
  const whole = alert.together && phrases.sizeOf({ ...alert, ...alert.together, together: null }, units);
  return whole ? `It has run together with ${phrases.joinedOf(message)}. In all: ${whole}` : undefined;
}

const PLACED_BY = {
  polar: '',
  goes: ' (placed by GOES, which is coarse)',
  point: ' (from its listed point, not its edge)',
};

/** A fire of some days stands at a place to which its outlook gives no chance, which would read as a contradiction. */
function isAtOldGround(message: Message): boolean {
  const { first_detected_at: first, raised_at: raised } = message.alert;
  if (!message.reach || !first || Date.parse(raised) - Date.parse(first) <= MS_PER_DAY) return false;
  return placesOf(message)
    .filter(isWorthSaying)
    .some((place) => place.distance_km < GOES_BLUR_KM && !place.chance);
}

function placeLinesOf(message: Message, units: Units): string[] {
  const explained = new Set<string>();
  const places = placesText(message, units, (text, { source, chance }) => {
    const placedBy = explained.size < explained.add(source).size ? PLACED_BY[source] : '';
    return listed([text + placedBy, placeChanceOf(chance, message.reach !== undefined)], '; ');
  });
  const towns = townsOf(message.reach);
  const hasChances =
    towns !== undefined || placesOf(message).some((place) => isWorthSaying(place) && place.chance);
  return [
    ...places.map((text, at) => `${at === 0 ? 'Nearest' : 'Also'}: ${text}`),
    ...(isAtOldGround(message) ? [OLD_GROUND] : []),
    ...(towns ? [`May reach within a day: ${towns}`] : []),
    ...(hasChances ? [REACH_CAVEAT] : []),
  ];
}

function linesOf(message: Message, units: Units): string[] {
  const { alert, weather, urgency } = message;
  const size = listed([phrases.sizeOf(alert, units), phrases.containmentOf(alert)]);
  const chance = phrases.chanceOf(alert, units);
  const heading = phrases.headingOf(alert);
  const areas = listed(message.areas, '; ');
  return [
    ...placeLinesOf(message, units),
    groupTitleOf(message, units) && `News of: ${alert.name ?? 'an unnamed part of it'}`,
    size && `Size: ${size}`,
    joinedLineOf(message, units),
    chance && `Forecast: ${chance}`,
    heading && `Spreading: ${heading}`,
    ...(weather && alert.kind !== 'quiet' ? weatherLines(weather, units, phrases.zoneOf(message)) : []),
    ...phrases.seenOf(message),
    `Centre: ${alert.latitude.toFixed(4)}, ${alert.longitude.toFixed(4)}`,
    areas && `Watch area: ${areas}`,
    urgency && `Urgency: ${urgency}`,
    ...reasonsOf(message).map((reason) => `- ${reason}`),
  ].filter((line): line is string => Boolean(line));
}

function entryOf(part: Message, units: Units, hasLink: boolean): string {
  const { alert, weather } = part;
  const heading = phrases.headingOf(alert);
  const wind = weather && alert.kind !== 'quiet' && windOf(weather, units);
  const joined = phrases.joinedOf(part);
  const towns = townsOf(part.reach);
  const facts = listed(
    [
      ...placesText(part, units, (text, { chance }) => listed([text, placeChanceOf(chance, false)])),
      towns && `may reach within a day: ${towns}`,
      phrases.sizeOf(alert, units),
      phrases.containmentOf(alert),
      phrases.chanceOf(alert, units),
      joined && `run together with ${joined}`,
      heading && `spreading ${heading}`,
      wind && `wind ${wind}`,
      alert.kind !== 'quiet' && weather?.red_flag?.in_effect && weather.red_flag.event,
      alert.last_detected_at && `last seen ${localTime(alert.last_detected_at, phrases.zoneOf(part))}`,
    ],
    '; ',
  );
  // A summary's title says that all its fires are already burning.
  const status = statusOf({ ...part, alert: { ...alert, already_burning: false } });
  const head = alert.already_burning && alert.kind === 'new-fire' ? 'Fire' : status;
  const lines = [
    `${urgencyOf(part) === 'urgent' ? 'Urgent. ' : ''}${head}: ${phrases.subjectOf(part, units)}`,
    facts && phrases.sentence(facts),
    alert.kind === 'corrected' ? reasonsOf(part).join(' ') : '',
  ];
  return listed([...lines.map(oneLine), hasLink && phrases.linkOf(alert)], '\n');
}

/** With only the place that matters most. */
function briefOf(part: Message, units: Units): string {
  const where = part.nearest && phrases.nearnessOf(part.nearest, units);
  return oneLine(`${listed([statusOf(part), where])}: ${part.alert.name ?? phrases.subjectOf(part, units)}`);
}

/** Every fire with its link if there is room, else without, else as many as fit, or all in brief. */
function listOf(parts: Message[], units: Units, maxBytes: number, mustNameAll = false): string {
  const fits = (text: string): boolean => Buffer.byteLength(text) <= maxBytes;
  const linked = parts.map((part) => entryOf(part, units, true)).join('\n\n');
  if (fits(linked)) return linked;
  const entries = parts.map((part) => entryOf(part, units, false));
  const upTo = (count: number): string =>
    listed([...entries.slice(0, count), count < parts.length && `And ${parts.length - count} more.`], '\n\n');
  let count = 0;
  while (count < parts.length && fits(upTo(count + 1))) count++;
  return mustNameAll && count < parts.length
    ? parts.map((part) => briefOf(part, units)).join('\n')
    : upTo(count);
}

function bundleTitleOf({ alert, areas }: Message, parts: Message[]): string {
  const fires = parts.length === 1 ? '1 fire' : `${parts.length} fires`;
  const where = listed(areas, '; ');
  if (alert.kind === 'summary') return listed([`${fires} already burning`, where], ': ');
  return `Fire digest for ${where}: ${fires}, ${parts.filter(({ first }) => first).length || 'none'} new`;
}

function ownWordingOf(message: Message, maxBytes: number): Omit<Wording, 'link'> {
  const { units = 'us', parts, riders = [] } = message;
  if (parts) return { title: bundleTitleOf(message, parts), details: listOf(parts, units, maxBytes) };
  const [title, details] = [titleOf(message, units), linesOf(message, units).map(oneLine).join('\n')];
  if (riders.length === 0) return { title, details };
  const head = `${details}\n\nOther news:\n\n`;
  const urgent = riders.filter((rider) => urgencyOf(rider) === 'urgent').length;
  const more = ` (+${riders.length} more${urgent > 0 ? `, ${urgent} urgent` : ''})`;
  return {
    title: clip(oneLine(title), MAX_TITLE_BYTES - more.length) + more,
    details: head + listOf(riders, units, maxBytes - Buffer.byteLength(head), true),
  };
}

export function wordingOf(message: Message, maxBytes = MAX_DETAIL_BYTES): Wording {
  const {
    title,
    details,
    brief = details,
  }: NonNullable<Notice['wording']> = message.wording ?? ownWordingOf(message, maxBytes);
  return {
    title: clip(oneLine(title), MAX_TITLE_BYTES),
    details: clip(Buffer.byteLength(details) > maxBytes ? brief : details, maxBytes),
    link: phrases.linkOf(message.alert),
  };
}

/** The whole message but its title. */
export const bodyOf = ({ details, link }: Wording): string => listed([details, link, DISCLAIMER], '\n\n');
