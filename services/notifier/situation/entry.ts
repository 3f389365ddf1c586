// One wildfire of a report, in words.
import { LEAST_GROWTH_ACRES } from '../../../lib/domain/wildfires/thresholds.js';
import type { Entry } from '../../../lib/domain/wildfires/wildfire.js';
import { DOUBTS } from '../../../lib/domain/wildfires/words.js';
import { isoOfMs } from '../../../lib/support/time.js';
import { localTime } from '../words/local-time.js';
import * as phrases from '../words/phrases.js';
import { townsOf } from '../words/reach.js';
import { oneLine } from '../words/text.js';
import { sizeText, type Units } from '../words/units.js';
import { weatherLines } from '../words/weather.js';
import type { Item } from './situation.js';

export interface ReportEntry {
  /** Its mark on the map. */
  number: number;
  wildfire_id: string;
  name: string;
  place: string;
  /** With its containment. */
  size: string;
  /** In the last 24 hours. */
  changes: string[];
  seen: string;
  notes: string[];
  /** Null without a public address. */
  link: string | null;
}

const given = (lines: (string | false | null | undefined)[]): string[] =>
  lines.flatMap((line) => (line ? oneLine(line) : []));

export const nameOf = ({ wildfire: { name, kind } }: Item): string =>
  oneLine(name ?? '') || (kind === 'unlisted' ? 'Unlisted heat' : 'Unnamed incident');

const sizeThen = ({ size_acres: acres, size_source: source }: Entry, units: Units): string =>
  source === 'official' ? sizeText(acres ?? 0, units, true) : `an estimated ${sizeText(acres ?? 0, units)}`;

/** By how many acres the one size has changed. Undefined if either end is not known. */
export function gainOf({ wildfire: { size }, before }: Item): number | undefined {
  return size && typeof before?.size_acres === 'number' ? size.size_acres - before.size_acres : undefined;
}

/** A listing can lag a day behind the fire, so new ground is told beside it. */
export const hasSpread = ({ growthAcres, group }: Item): boolean =>
  group !== 'prescribed' && (growthAcres ?? 0) >= LEAST_GROWTH_ACRES;

function changesOf(item: Item, units: Units): string[] {
  const { wildfire, alert, before, isNew, hasStopped, growthAcres, group } = item;
  if (isNew) return ['New'];
  const gain = gainOf(item);
  const whose =
    wildfire.together?.wildfire_ids[0] === wildfire.id ? ' for its whole group of joined fires' : '';
  const changes = given([
    hasStopped && (group === 'out' ? 'Went out' : 'Went quiet'),
    before && !!gain && `${gain > 0 ? 'Up' : 'Down'} from ${sizeThen(before, units)}`,
    before?.size_acres === null && wildfire.size && 'First given a size',
    hasSpread(item) && `Satellites saw about ${sizeText(growthAcres ?? 0, units)} of new ground${whose}`,
    before &&
      before.containment !== alert.containment &&
      (before.containment === null
        ? 'Containment first reported'
        : `Was ${Math.round(before.containment)}% contained`),
    before &&
      before.name !== wildfire.name &&
      (before.name ? `Was called the ${before.name}` : 'Newly named'),
    !before && 'Not known a day ago',
  ]);
  return changes.length > 0 ? changes : ['No change reported'];
}

/** The first of a group tells of the whole, and the others refer to it. */
function joinedOf({ alert }: Item, units: Units): string | undefined {
  const { together, wildfire_id: id } = alert;
  if (!together) return undefined;
  const whole = phrases.sizeOf({ ...alert, ...together, together: null }, units);
  const [first] = together.names;
  return together.wildfire_ids[0] !== id && first && alert.size_acres !== null
    ? `Has run together with the ${first}`
    : `Has run together with ${phrases.joinedOf({ alert, areas: [], first: false })}: ${whole} in all`;
}

function notesOf(item: Item, units: Units, timeZone: string): string[] {
  const { wildfire, alert, weather, group } = item;
  const chance = group !== 'prescribed' && phrases.chanceOf(alert, units);
  const heading = hasSpread(item) && phrases.headingOf(alert);
  const towns = townsOf(item.reach);
  return given([
    towns && `May reach within a day: ${towns}`,
    group === 'large' && wildfire.kind === 'unlisted' && 'No agency has listed it',
    group !== 'prescribed' && wildfire.kind === 'prescribed' && 'A prescribed burn',
    joinedOf(item, units),
    chance && phrases.sentence(chance),
    heading && `Has spread ${heading}`,
    ...(weather ? weatherLines(weather, units, timeZone) : []),
    ...wildfire.doubts.map((doubt) => DOUBTS[doubt].replace(/\.$/, '')),
  ]);
}

/** The heat of those that it has joined keeps it burning, and may be days later than its own. */
function seenOf({ alert, wildfire: { together, activeAt, lastSeenAt } }: Item, timeZone: string): string {
  const own = alert.last_detected_at
    ? `Last seen ${localTime(alert.last_detected_at, timeZone)}`
    : 'Not seen by satellite';
  return together && activeAt !== null && activeAt > (lastSeenAt ?? 0)
    ? `${own}; the fires it has joined were last seen ${localTime(isoOfMs(activeAt), timeZone)}`
    : own;
}

export function entryOf(item: Item, number: number, units: Units, timeZone: string): ReportEntry {
  const { alert } = item;
  const size = phrases.sizeOf(alert, units) ?? (alert.together ? 'no size of its own' : 'size not known');
  return {
    number,
    wildfire_id: alert.wildfire_id,
    name: nameOf(item),
    place: oneLine(phrases.subjectOf({ alert: { ...alert, name: null }, areas: [], first: false }, units)),
    size: phrases.sentence(given([size, phrases.containmentOf(alert)]).join(', ')),
    changes: changesOf(item, units),
    seen: seenOf(item, timeZone),
    notes: notesOf(item, units, timeZone),
    link: phrases.linkOf(alert) ?? null,
  };
}
