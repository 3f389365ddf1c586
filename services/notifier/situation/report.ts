// A situation in words. `text.ts` and `html.ts` only lay these out, so they cannot disagree.
import { DISCLAIMER } from '../../../lib/domain/messages/alert.js';
import { WHAT_IT_IS } from '../../../lib/domain/outlooks/outlook.js';
import { sumOf } from '../../../lib/domain/wildfires/describe.js';
import type { Size } from '../../../lib/domain/wildfires/wildfire.js';
import { CALL_ACRES } from '../../../lib/domain/wildfires/thresholds.js';
import { isoOfMs } from '../../../lib/support/time.js';
import { sureKm } from '../areas/zone.js';
import { localTime } from '../words/local-time.js';
import { nearnessOf, sentence } from '../words/phrases.js';
import { placeChanceOf } from '../words/reach.js';
import { oneLine } from '../words/text.js';
import { sizeText, type Units } from '../words/units.js';
import { entryOf, gainOf, hasSpread, nameOf, type ReportEntry } from './entry.js';
import type { Lag } from './gaps.js';
import { GROUPS, isOver, isSure, type Group, type Item, type Situation } from './situation.js';

export interface Report {
  title: string;
  /** The count of what burns, short enough for a subject line. */
  headline: string;
  dateline: string;
  /** Why it must not be taken for the whole truth. */
  warnings: string[];
  summary: string[];
  /** Null for an area without places. */
  places: string[] | null;
  /** In a digest: the news since the last one that the rest does not show. */
  news: string[];
  sections: { group: Group; title: string; entries: ReportEntry[] }[];
  sources: string[];
  disclaimer: string;
}

const TITLES: Record<Group, string> = {
  large: 'Burning',
  small: 'Burning, and small so far',
  unlisted: 'Heat that no agency has listed (may be planned burns, or false)',
  prescribed: 'Prescribed burns',
  quiet: 'Quiet for 48 hours, but not known to be out',
  out: 'Out within the day',
};

const count = (n: number, one: string, many = `${one}s`): string =>
  `${n.toLocaleString('en-US')} ${n === 1 ? one : many}`;

const isBurning = ({ group }: Item): boolean => group === 'large' || group === 'small';

/** Joined wildfires count by the size of the whole, if all that is here. */
function totalOf(items: readonly Item[], units: Units): string | undefined {
  const ids = new Set(items.map(({ wildfire }) => wildfire.id));
  const sizes = new Map<string, Size>();
  for (const { id, size, together } of items.map(({ wildfire }) => wildfire)) {
    if (together?.wildfire_ids.every((member) => ids.has(member)))
      sizes.set(together.wildfire_ids[0], together);
    else if (size) sizes.set(id, size);
  }
  const acres = sumOf([...sizes.values()], ({ size_acres }) => size_acres);
  const isExact = [...sizes.values()].every(({ size_source }) => size_source === 'official');
  return acres > 0 ? `${isExact ? '' : 'about '}${sizeText(acres, units, isExact)}` : undefined;
}

function headlineOf(situation: Situation, units: Units): string {
  const { items } = situation;
  const burning = items.filter(isBurning);
  const unlisted = items.filter(({ group }) => group === 'unlisted').length;
  if (burning.length > 0) {
    const total = totalOf(burning, units);
    return `${count(burning.length, 'wildfire')} burning${total ? `, ${total}` : ''}`;
  }
  if (unlisted > 0) return `Unlisted heat in ${count(unlisted, 'place')}`;
  return isSure(situation)
    ? 'No wildfire is known to be burning'
    : 'Data is missing, so a fire may be burning unseen';
}

function summaryOf({ items, area, minor }: Situation, units: Units): string[] {
  const wildfires = items.filter(({ group, wildfire }) => group === 'large' || wildfire.kind === 'wildfire');
  const counted = (what: string, test: (item: Item) => boolean): string | never[] => {
    const n = wildfires.filter(test).length;
    return n > 0 ? `${n.toLocaleString('en-US')} ${what}` : [];
  };
  const changes = [
    counted('began', ({ isNew }) => isNew),
    counted('grew', (item) => isBurning(item) && !item.isNew && ((gainOf(item) ?? 0) > 0 || hasSpread(item))),
    counted('went quiet or out', ({ hasStopped, isNew }) => hasStopped && !isNew),
  ].flat();
  const reachesOut = items.some(
    (item) =>
      isBurning(item) &&
      item.wildfire.geoids.some(
        (geoid) => ![...area.counties, ...area.states].some((code) => geoid.startsWith(code)),
      ),
  );
  return [
    ...(changes.length > 0 ? [`In the last 24 hours: ${changes.join(', ')}.`] : []),
    ...(reachesOut && area.name ? ['Sizes are of whole fires, with any part outside the area.'] : []),
    ...(minor > 0
      ? [`Not shown: ${count(minor, 'quiet or out fire')} of under ${sizeText(CALL_ACRES, units)}.`]
      : []),
  ];
}

const MARKS: Partial<Record<Group, string>> = {
  prescribed: ', a prescribed burn',
  quiet: ', quiet',
  out: ', out',
};

/** Each place once, with its nearest fire. One that burns goes before any that is quiet. */
function placesOf(situation: Situation, units: Units): string[] | null {
  const { items, area } = situation;
  if (area.zones.length === 0) return null;
  const approaches = items
    .flatMap((item, at) => item.places.map((place) => ({ item, place, number: at + 1 })))
    .sort((a, b) => Number(isOver(a.item)) - Number(isOver(b.item)) || sureKm(a.place) - sureKm(b.place));
  const byPlace = new Map<string, typeof approaches>();
  for (const one of approaches)
    byPlace.set(one.place.feature, [...(byPlace.get(one.place.feature) ?? []), one]);
  return [...byPlace.values()].map(([{ item, place, number }, ...others]) => {
    const fire = `${nameOf(item)} (no. ${number}${MARKS[item.group] ?? ''})`;
    const where = nearnessOf({ ...place, feature: 'it' }, units);
    const basis = place.source === 'point' ? ', by its listed point' : '';
    const also =
      others.length > 0 ? ` Also in range: no. ${others.map((other) => other.number).join(', ')}.` : '';
    const all = [{ item, place }, ...others];
    // A low chance is vouched for only by current data, and an outlook of every fire that may still burn.
    const isKnown =
      warningsOf(situation).length === 0 &&
      all.some((one) => one.item.reach) &&
      all.every((one) => one.item.reach ?? one.item.group === 'out');
    const chance = placeChanceOf(Math.max(...all.map((one) => one.place.chance ?? 0)), isKnown);
    return `${oneLine(place.feature)}: ${fire} is ${where}${basis}.${also}${chance ? ` ${sentence(chance)}.` : ''}`;
  });
}

const tellsChances = ({ reach, places }: Item): boolean =>
  reach !== undefined && reach.towns.length + places.length > 0;

function lagText({ source, fault, since }: Lag, timeZone: string): string {
  const when = since && localTime(since, timeZone);
  const faults = {
    failing: when ? `failing; last answered ${when}` : 'failing; has never answered',
    unanswered: when ? `last answered ${when}` : 'has not answered yet',
    silent: when ? `no detection since ${when}` : 'no detection yet',
    incomplete: `has a gap from ${when}`,
  };
  return `${source}: ${faults[fault]}`;
}

function warningsOf({ gaps, mode, asOf, now, timeZone }: Situation): string[] {
  if (mode === 'simulated') return ['SIMULATED DATA: every fire here is made up.'];
  if (mode === 'replay') return ['REPLAY of a recording: these are no current fires.'];
  const stored = asOf < now ? ` This is how things stood on ${datedTime(asOf, timeZone)}.` : '';
  return [
    !gaps.isLive && `NOT LIVE: no satellite data is coming in.${stored}`,
    gaps.isLive &&
      gaps.behind.length > 0 &&
      `${count(gaps.behind.length, 'source is', 'sources are')} behind, so a fire or its growth may be missing.`,
    gaps.isLive && gaps.lacksIncidentFeed && 'The incident feed is off, so fires without heat are missing.',
    gaps.lacksFires && 'Recent days were loaded with --only totals, so their fires are missing.',
  ].filter((line) => line !== false);
}

function sourcesOf({ gaps: { sources, behind }, timeZone }: Situation): string[] {
  if (sources === 0) return ['No source is polled.'];
  const current = sources - behind.length;
  return [
    ...behind.map((lag) => lagText(lag, timeZone)),
    `Up to date: ${current} of ${count(sources, 'source')}.`,
  ];
}

/** Paper outlasts the year. */
function datedTime(ms: number, timeZone: string): string {
  const year = new Date(ms).toLocaleDateString('en-US', { timeZone, year: 'numeric' });
  return localTime(isoOfMs(ms), timeZone).replace(',', `, ${year},`);
}

export function reportOf(situation: Situation, units: Units = 'us'): Report {
  const { area, items, now, timeZone } = situation;
  const entries = items.map((item, at) => entryOf(item, at + 1, units, timeZone));
  return {
    title: `Situation report: ${area.name || 'United States'}`,
    headline: headlineOf(situation, units),
    dateline: `Made ${datedTime(now, timeZone)}`,
    warnings: warningsOf(situation),
    summary: summaryOf(situation, units),
    places: placesOf(situation, units),
    news: [],
    sections: GROUPS.map((group) => ({
      group,
      title: TITLES[group],
      entries: entries.filter((_, at) => items[at].group === group),
    })).filter((section) => section.entries.length > 0),
    sources: sourcesOf(situation),
    disclaimer: situation.items.some(tellsChances) ? `${WHAT_IT_IS} ${DISCLAIMER}` : DISCLAIMER,
  };
}

export const NO_PLACE = 'No known fire is in range of a watched place.';
export const NEWS = 'Also since the last digest';
