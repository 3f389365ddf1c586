// The one place that gives a wildfire its name, its size and its history.
import { compareText } from '../../support/sorted.js';
import { MS_PER_DAY } from '../../support/time.js';
import { sizedAt } from '../incidents/times.js';
import { burnedAcres, isEstablished, kindOf } from './listing.js';
import { AHEAD, CALL_ACRES, DOUBTED, LATE_MS, LEAST_GROWTH_ACRES, QUIET_MS, ROUGH } from './thresholds.js';
import type { Doubt, Entry, Facts, Listing, Part, Size, Together, Wildfire } from './wildfire.js';

export const sumOf = <Item>(items: readonly Item[], valueOf: (item: Item) => number): number =>
  items.reduce((sum, item) => sum + valueOf(item), 0);

/** To two digits, which is all that satellites can tell. */
const about = (acres: number): number => Math.round(Number(acres.toPrecision(2)));

const estimateOf = (parts: readonly Part[], share = 1): number =>
  Math.max(1, about(share * sumOf(parts, ({ estimateAcres }) => estimateAcres)));

const lastSeenOf = (parts: readonly Part[]): number => Math.max(...parts.map(({ lastSeenAt }) => lastSeenAt));

const acresSince = (parts: readonly Part[], since: number): number =>
  sumOf(parts, ({ growth }) => sumOf(growth, ([at, acres]) => (at > since ? acres : 0)));

/** The largest of those that burn still. */
export function mainPartOf({ parts }: Pick<Facts, 'parts'>): Part | undefined {
  const since = lastSeenOf(parts) - QUIET_MS;
  return parts.filter(({ lastSeenAt }) => lastSeenAt > since).sort((a, b) => b.cells - a.cells)[0];
}

/** Whether the satellites see so much more than a listed size that it has been left behind. */
function isBehind(acres: number, at: number, parts: readonly Part[]): boolean {
  // A call is a first guess, made while the fire runs. A larger size is a measurement, which only new ground outdates.
  const isGuess = acres < CALL_ACRES && lastSeenOf(parts) > at - LATE_MS;
  const least = sumOf(parts, ({ pixels }) => pixels) < ROUGH.pixels ? ROUGH.acres : LEAST_GROWTH_ACRES;
  return acresSince(parts, isGuess ? -Infinity : at) >= Math.max(least, (AHEAD - 1) * acres);
}

/** The listed size, or the sum of several, until the fire has outgrown it. */
function sizeOf(listings: readonly Listing[], parts: readonly Part[]): Wildfire['size'] {
  const sized = listings.filter((listing) => (parts.length > 0 ? burnedAcres(listing) : listing.acres));
  const acres = sumOf(sized, (listing) => listing.acres ?? 0);
  const at = sized.length > 0 ? sizedAt(sized[0]) : -Infinity;
  const official = acres > 0 ? { size_acres: acres, size_source: 'official' as const, at } : null;
  return parts.length === 0 || (official && !isBehind(acres, at, parts))
    ? official
    : { size_acres: estimateOf(parts), size_source: 'estimate', at: lastSeenOf(parts) };
}

/** Wildfires, then prescribed burns and unlisted heat; of each the largest by its listing first. */
export const byProminence = (a: Facts, b: Facts): number =>
  Number(kindOf(b.listing) === 'wildfire') - Number(kindOf(a.listing) === 'wildfire') ||
  (b.listing?.acres ?? -1) - (a.listing?.acres ?? -1) ||
  sumOf(b.parts, ({ cells }) => cells) - sumOf(a.parts, ({ cells }) => cells) ||
  compareText(a.id, b.id);

function togetherOf(members: Facts[]): Together | null {
  members.sort(byProminence);
  const size = sizeOf(
    members.flatMap(({ listing }) => listing ?? []),
    members.flatMap(({ parts }) => parts),
  );
  if (members.length < 2 || !size) return null;
  return {
    wildfire_ids: members.map(({ id }) => id),
    names: members.map(({ listing }) => listing?.name ?? null),
    size_acres: Math.round(100 * size.size_acres) / 100,
    size_source: size.size_source,
  };
}

/** `parts` and `whole` are of all that burns together. */
function doubtsOf(facts: Facts, parts: readonly Part[], whole: Size | null): Doubt[] {
  const { listing } = facts;
  if (!listing || kindOf(listing) !== 'wildfire') return [];
  const acres = burnedAcres(listing);
  const seen = sumOf(parts, (part) => part.estimateAcres);
  const isYoung = sizedAt(listing) - listing.discovered_at <= DOUBTED.youngMs;
  const holds: Record<Doubt, boolean> = {
    larger:
      whole?.size_source === 'official' &&
      seen > Math.max(AHEAD * whole.size_acres, whole.size_acres + LEAST_GROWTH_ACRES) &&
      lastSeenOf(parts) > sizedAt(listing) - QUIET_MS / 2,
    smaller: isYoung && acres >= DOUBTED.acres && seen < DOUBTED.share * acres,
    echo: listing.isEcho,
    containment: acresSince(facts.parts, listing.containedAt ?? Infinity) >= LEAST_GROWTH_ACRES,
  };
  return (Object.keys(holds) as Doubt[]).filter((doubt) => holds[doubt]);
}

/** The estimate's growth, scaled to the size that is shown, so that no day adds more than the whole. */
function growthOf(parts: readonly Part[], acres: number): Wildfire['growth'] {
  if (parts.length === 0) return null;
  const steps = parts.flatMap(({ growth }) => growth).sort(([a], [b]) => a - b);
  const scale = Math.min(1, acres / (sumOf(steps, ([, gained]) => gained) || 1));
  let [peak, inDay, first] = [0, 0, 0];
  for (const [at, gained] of steps) {
    for (inDay += gained; steps[first][0] <= at - MS_PER_DAY; first++) inDay -= steps[first][1];
    peak = Math.max(peak, inDay);
  }
  const scaled = (gained: number): number => Math.min(Math.round(acres), about(scale * gained));
  return { latest: scaled(acresSince(parts, lastSeenOf(parts) - MS_PER_DAY)), peak: scaled(peak) };
}

/** Its estimate in each county, the largest first. */
export function countiesOf({ parts }: Pick<Facts, 'parts'>): [geoid: string, acres: number][] {
  const counties = new Map<string, number>();
  for (const [geoid, acres] of parts.flatMap((part) => part.counties))
    counties.set(geoid, (counties.get(geoid) ?? 0) + acres);
  return [...counties].sort(([, a], [, b]) => b - a);
}

/** Satellites cannot tell where one joined wildfire ends and the next begins, so measured sizes part their estimate. */
function ownEstimateOf(facts: Facts, partners: readonly Facts[]): number {
  const members = [facts, ...partners];
  if (!members.some(({ listing }) => isEstablished(listing))) return estimateOf(facts.parts);
  const share = burnedAcres(facts.listing) / sumOf(members, ({ listing }) => burnedAcres(listing));
  return estimateOf(
    members.flatMap(({ parts }) => parts),
    share,
  );
}

/** An entry that says what the last one does is left out, and one of the same second takes the last one's place. */
function historyWith(history: readonly Entry[], entry: Entry): Entry[] {
  const at = Math.max(Math.floor(entry.at / 1000) * 1000, history.at(-1)?.at ?? -Infinity);
  const earlier = history.at(-1)?.at === at ? history.slice(0, -1) : [...history];
  const last = earlier.at(-1);
  const isSame = (['name', 'size_acres', 'size_source', 'containment'] as const).every(
    (field) => last?.[field] === entry[field],
  );
  return isSame ? earlier : [...earlier, { ...entry, at }];
}

/** `partners` are the wildfires whose heat has joined its own. `at` is when this became known. */
export function describe(facts: Facts, partners: readonly Facts[], at: number): Wildfire {
  const { id, listing, originGeoid, parts } = facts;
  const name = listing?.name ?? null;
  // The estimate of joined wildfires is the group's, and each keeps its listed size.
  const size = sizeOf(listing ? [listing] : [], partners.length > 0 ? [] : parts);
  const together = togetherOf([facts, ...partners]);
  const allParts = [facts, ...partners].flatMap((member) => member.parts);
  const doubts = doubtsOf(facts, allParts, together ?? size);
  const { latitude, longitude } = mainPartOf(facts) ?? (listing as Listing);
  const seenAcres = doubts.includes('larger') ? estimateOf(allParts) : null;
  const leads = (together?.wildfire_ids[0] ?? id) === id;
  const hasHeat = parts.length > 0;
  const formerNames = [...facts.formerNames, facts.history.at(-1)?.name ?? name].filter(
    (former): former is string => former !== null && former !== name,
  );
  return {
    id,
    listing,
    originGeoid,
    parts,
    name,
    size,
    latitude,
    longitude,
    kind: kindOf(listing),
    formerNames: [...new Set(formerNames)],
    estimateAcres: hasHeat ? ownEstimateOf(facts, partners) : null,
    geoids: [
      ...new Set([...countiesOf(facts).map(([geoid]) => geoid), ...(originGeoid ? [originGeoid] : [])]),
    ],
    firstSeenAt: hasHeat ? Math.min(...parts.map(({ firstSeenAt }) => firstSeenAt)) : null,
    lastSeenAt: hasHeat ? lastSeenOf(parts) : null,
    activeAt: hasHeat ? lastSeenOf(listing?.containment === 100 ? parts : allParts) : null,
    growth: leads
      ? growthOf(allParts, seenAcres ?? (together ?? size)?.size_acres ?? 0)
      : growthOf(parts, size?.size_acres ?? 0),
    together,
    doubts,
    seenAcres,
    history: historyWith(facts.history, {
      at,
      name,
      size_acres: size?.size_acres ?? null,
      size_source: size?.size_source ?? null,
      containment: listing?.containment ?? null,
    }),
  };
}
