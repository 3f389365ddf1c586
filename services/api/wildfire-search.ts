import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { distanceKm } from '../../lib/domain/geo/distance.js';
import { beganAt, growthAt, statusOf } from '../../lib/domain/wildfires/status.js';
import { COLD_MS } from '../../lib/domain/wildfires/thresholds.js';
import type { Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import { UsageError } from '../../lib/support/errors.js';
import { MS_PER_DAY, parseDayRange } from '../../lib/support/time.js';
import { scoresOfWildfires } from '../scorer/index.js';
import { whereaboutsDuring, wildfiresUnder, type Whereabouts } from '../wildfires/index.js';
import { KINDS, STATUSES } from './answers/wildfires.js';
import type { StoredContext } from './context.js';
import { boxOfSearch } from './fire-search.js';
import { isInside, parseBox } from './places.js';
import { Ranking, type Page } from './ranking.js';
import { wayTo, type WildfireView } from './wildfire-features.js';
import { unrecordedWildfires } from './wildfire-heat.js';

export const WILDFIRE_ORDERS = ['concern', 'size', 'growth', 'newest', 'probability', 'distance'] as const;

export interface WildfireSearch {
  from?: string;
  to?: string;
  state?: string;
  county?: string;
  bbox?: string;
  name?: string;
  ids?: string;
  kind?: string;
  unrecorded?: boolean;
  status?: string;
  min_acres?: number;
  max_acres?: number;
  sort?: (typeof WILDFIRE_ORDERS)[number];
  limit: number;
  offset?: number;
  /** Without dates, all days count and not only the present. */
  isPast?: boolean;
}

/** Whether it asks for what is not out, rather than for some days. */
export const asksForNow = ({ isPast, from, to, name, ids }: Omit<WildfireSearch, 'limit'>): boolean =>
  !isPast && [from, to, name, ids].every((given) => given === undefined);

const CHUNK = 500;

/** Drops what people type in different ways: case, accents, spaces and punctuation. */
export const plain = (text: string): string =>
  text
    .normalize('NFD')
    .toLowerCase()
    .replace(/[^\p{L}\d]/gu, '');

function parseChoices(text: string | undefined, name: string, known: readonly string[]): readonly string[] {
  const chosen = text?.split(',').map((one) => one.trim().toLowerCase()) ?? known;
  if (chosen.every((one) => known.includes(one))) return chosen;
  throw new UsageError(`${name} must be one or more of ${known.join(', ')}, not "${text}".`);
}

/** A record is kept up for weeks after the last flame, so only heat shows that a wildfire went on burning. */
const burnedDuring = (wildfire: Wildfire, from: number, to: number): boolean =>
  beganAt(wildfire) <= to && Math.max(wildfire.listing?.discovered_at ?? 0, wildfire.lastSeenAt ?? 0) >= from;

/** What matters now: burning before quiet, and of those the one with most ground that is new or not contained. */
function concernOf(wildfire: Wildfire, asOf: number): number[] {
  const { kind, size, listing } = wildfire;
  const open = 1 - (listing?.containment ?? 0) / 100;
  const acres = (growthAt(wildfire, asOf) ?? 0) + 0.1 * open * (size?.size_acres ?? 0);
  return [-STATUSES.indexOf(statusOf(wildfire, asOf)), Number(kind !== 'prescribed'), acres];
}

/** In chunks, the wildfires that match: those that burned on the given days, or else those that are not out. */
export async function* matchingWildfires(
  { runtime: { state }, directory, boundaries }: StoredContext,
  search: Omit<WildfireSearch, 'limit'>,
  { asOf, near }: WildfireView,
): AsyncGenerator<Wildfire[]> {
  const { min_acres = 0, max_acres = Infinity } = search;
  const prefix = directory.prefixOf(search);
  const box = search.bbox === undefined ? undefined : parseBox(search.bbox);
  const name = search.name === undefined ? undefined : plain(search.name);
  const isCurrent = asksForNow(search);
  // A prescribed burn is lit all at once, which is no growth.
  const usualKinds = KINDS.filter((kind) => kind !== 'prescribed' || search.sort !== 'growth');
  const kinds = parseChoices(search.kind ?? usualKinds.join(), 'kind', [...KINDS, 'complex']);
  const statuses = parseChoices(
    search.status ?? (isCurrent ? 'burning,quiet' : undefined),
    'status',
    STATUSES,
  );
  const days = parseDayRange(search);
  const from = isCurrent ? asOf : (days.from ?? -Infinity) * MS_PER_DAY;
  const to = ((days.to ?? Infinity) + 1) * MS_PER_DAY - 1;

  const mayBeNear = (entry: Whereabouts): boolean =>
    !near || distanceKm(near, entry) <= near.withinKm + entry.radiusKm;
  const isWanted = (wildfire: Wildfire): boolean => {
    const acres = wildfire.size?.size_acres ?? 0;
    return (
      kinds.includes(wildfire.kind) &&
      statuses.includes(statusOf(wildfire, asOf)) &&
      (isCurrent || burnedDuring(wildfire, from, to)) &&
      acres >= min_acres &&
      acres <= max_acres &&
      (!box || isInside(box, wildfire)) &&
      (prefix === '' || wildfire.geoids.some((geoid) => geoid.startsWith(prefix))) &&
      (name === undefined ||
        [wildfire.name, ...wildfire.formerNames].some((one) => one && plain(one).includes(name)))
    );
  };
  if (search.ids !== undefined) {
    const ids = [...new Set(search.ids.split(','))].filter(Boolean);
    yield (await wildfiresUnder(state, ids)).filter(isWanted);
    return;
  }
  for await (const entries of whereaboutsDuring(state, from, to)) {
    const ids = entries.filter(mayBeNear).map(({ id }) => id);
    for (let start = 0; start < ids.length; start += CHUNK) {
      yield (await wildfiresUnder(state, ids.slice(start, start + CHUNK))).filter(isWanted);
      await yieldToOthers();
    }
  }
  if (!search.unrecorded) return;
  const within = {
    from: isCurrent ? asOf - COLD_MS : from,
    to,
    prefix,
    box: boxOfSearch(boundaries, prefix, box, near),
  };
  for await (const wildfires of unrecordedWildfires(state, within)) {
    yield wildfires.filter(isWanted);
    await yieldToOthers();
  }
}

/** The ids of one page of the wildfires that match. */
export async function searchWildfires(
  context: StoredContext,
  search: WildfireSearch,
  view: WildfireView,
): Promise<Page> {
  const { state } = context.runtime;
  const { asOf, near } = view;
  const isPast = search.isPast === true || search.from !== undefined || search.to !== undefined;
  const { sort = near ? 'distance' : isPast ? 'size' : 'concern' } = search;
  if (sort === 'distance' && !near) throw new UsageError('sort=distance needs near.');
  const ranking = new Ranking(search);
  for await (const wildfires of matchingWildfires(context, search, view)) {
    const scores = sort === 'probability' ? await scoresOfWildfires(state, wildfires) : [];
    for (const [at, wildfire] of wildfires.entries()) {
      const km = near ? (await wayTo(state, near, wildfire)).distance_km : 0;
      if (near && km > near.withinKm) continue;
      const merits = {
        concern: () => concernOf(wildfire, asOf),
        size: () => [],
        growth: () => [Number(wildfire.kind !== 'prescribed'), wildfire.growth?.peak ?? -1],
        newest: () => [beganAt(wildfire)],
        probability: () => [scores[at].probability ?? -1],
        distance: () => [-km],
      }[sort]();
      ranking.add(wildfire.id, [...merits, wildfire.size?.size_acres ?? 0]);
    }
  }
  return ranking.page();
}
