import { DISCLAIMER } from '../../../lib/domain/messages/alert.js';
import { verdictOf } from '../../../lib/domain/messages/verdict.js';
import type { Weather } from '../../../lib/domain/messages/weather.js';
import type { Approach } from '../areas/zone.js';
import type { Notice } from '../notice.js';
import { localTime } from './local-time.js';
import * as phrases from './phrases.js';
import { clip, oneLine } from './text.js';
import type { Units } from './units.js';
import { weatherLines, windOf } from './weather.js';

/** Keeps a whole message within the 3,000 characters of a Slack section, and ntfy's 4,096 bytes. */
const MAX_DETAIL_BYTES = 2500;
const MAX_TITLE_BYTES = 150;

/** Format 1 put sizes and energies into an alert's reasons. They would stand beside the one size. */
const RESTATES_SIZE = /MWh|km²|\d acres/;

/** The scorer compares with the fire's last alert, which a channel that is new to the fire never had. */
const CITES_LAST_ALERT = /the last alert|origin has been moved|formerly called/;

const OPENINGS = { large: 'Large fire', likely: 'Likely large fire', possible: 'Possible large fire' };

/** A notice, with what is settled only when it is sent. */
export interface Message extends Notice {
  units?: Units;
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

function statusOf({ alert, first }: Notice): string {
  if (alert.kind === 'test') return 'Test alert, no real fire';
  if (alert.kind === 'new-fire') return alert.already_burning ? 'Fire already burning' : 'New fire';
  if (first || alert.kind === 'large-fire') {
    const fire = OPENINGS[verdictOf(alert)];
    return alert.already_burning && alert.containment !== 100 ? `${fire} already burning` : fire;
  }
  return (
    { growing: 'Fire growing', corrected: 'Correction', quiet: 'Fire quiet', near: 'Fire closer' }[
      alert.kind
    ] ?? 'Fire update'
  );
}

/** Being inside an area that is one polygon says no more than the area's name does. */
const nearestOf = ({ nearest }: Notice): Approach | undefined =>
  nearest?.feature === nearest?.area && nearest?.distance_km === 0 && nearest.source !== 'goes'
    ? undefined
    : nearest;

function titleOf(message: Message, units: Units): string {
  const { alert, first, isNearer = first } = message;
  const nearest =
    alert.kind === 'near' || (isNearer && !first) ? message.nearest : isNearer && nearestOf(message);
  const closer = alert.kind === 'near' ? 'Fire now' : `${statusOf(message)}, now`;
  const status = nearest && !first ? closer : statusOf(message);
  return `${listed([status, nearest && phrases.nearnessOf(nearest, units)], ' ')}: ${phrases.subjectOf(message, units)}`;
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

function linesOf(message: Message, units: Units): string[] {
  const { alert, weather } = message;
  const nearest = nearestOf(message);
  const size = listed([phrases.sizeOf(alert, units), phrases.containmentOf(alert)]);
  const chance = phrases.chanceOf(alert, units);
  const heading = phrases.headingOf(alert);
  const areas = listed(message.areas, '; ');
  const reasons = alert.reasons.filter(
    (reason) => !RESTATES_SIZE.test(reason) && !(message.first && CITES_LAST_ALERT.test(reason)),
  );
  return [
    nearest && `Nearest: ${phrases.nearnessOf(nearest, units)}${PLACED_BY[nearest.source]}`,
    size && `Size: ${size}`,
    joinedLineOf(message, units),
    chance && `Outlook: ${chance}`,
    heading && `Spreading: ${heading}`,
    ...(weather && alert.kind !== 'quiet' ? weatherLines(weather, units, phrases.zoneOf(message)) : []),
    ...phrases.seenOf(message),
    `Centre: ${alert.latitude.toFixed(4)}, ${alert.longitude.toFixed(4)}`,
    areas && `Watch area: ${areas}`,
    ...reasons.map((reason) => `- ${reason}`),
  ].filter((line): line is string => Boolean(line));
}

function entryOf(part: Message, units: Units, hasLink: boolean): string {
  const { alert, weather } = part;
  const nearest = nearestOf(part);
  const heading = phrases.headingOf(alert);
  const wind = weather && alert.kind !== 'quiet' && windOf(weather, units);
  const joined = phrases.joinedOf(part);
  const facts = listed(
    [
      nearest && phrases.nearnessOf(nearest, units),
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
  const lines = [`${head}: ${phrases.subjectOf(part, units)}`, facts && phrases.sentence(facts)];
  return listed([...lines.map(oneLine), hasLink && phrases.linkOf(alert)], '\n');
}

/** Every fire with its link if there is room, else without, else as many as fit. */
function listOf(parts: Message[], units: Units, maxBytes: number): string {
  const fits = (text: string): boolean => Buffer.byteLength(text) <= maxBytes;
  const linked = parts.map((part) => entryOf(part, units, true)).join('\n\n');
  if (fits(linked)) return linked;
  const entries = parts.map((part) => entryOf(part, units, false));
  const upTo = (count: number): string =>
    listed([...entries.slice(0, count), count < parts.length && `And ${parts.length - count} more.`], '\n\n');
  let count = 0;
  while (count < parts.length && fits(upTo(count + 1))) count++;
  return upTo(count);
}

function bundleTitleOf({ alert, areas }: Message, parts: Message[]): string {
  const fires = parts.length === 1 ? '1 fire' : `${parts.length} fires`;
  const where = listed(areas, '; ');
  if (alert.kind === 'summary') return listed([`${fires} already burning`, where], ': ');
  return `Fire digest for ${where}: ${fires}, ${parts.filter(({ first }) => first).length || 'none'} new`;
}

export function wordingOf(message: Message, maxBytes = MAX_DETAIL_BYTES): Wording {
  const { units = 'us', parts } = message;
  const details = parts ? listOf(parts, units, maxBytes) : linesOf(message, units).map(oneLine).join('\n');
  return {
    title: clip(oneLine(parts ? bundleTitleOf(message, parts) : titleOf(message, units)), MAX_TITLE_BYTES),
    details: clip(details, maxBytes),
    link: phrases.linkOf(message.alert),
  };
}

/** The whole message but its title. */
export const bodyOf = ({ details, link }: Wording): string => listed([details, link, DISCLAIMER], '\n\n');
