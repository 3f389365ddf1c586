import type { MultiPolygon, Polygon } from 'geojson';
import { cellLatitude, cellLongitude, cellOf } from '../../lib/domain/geo/cell.js';
import { distanceKm } from '../../lib/domain/geo/distance.js';
import { nameKeyOf } from '../../lib/domain/incidents/name.js';
import { byProminence, describe } from '../../lib/domain/wildfires/describe.js';
import { isEstablished, kindOf, reachOf } from '../../lib/domain/wildfires/listing.js';
import { lifeOf } from '../../lib/domain/wildfires/status.js';
import type { Entry, Part, Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { evidenceOf, patchOf } from '../observer/index.js';
import {
  findFire,
  foundingOf,
  livePasses,
  outlineAround,
  resolveFires,
  type FirePass,
  type FoundFire,
} from '../tracker/index.js';
import { partOf, patchesOf } from './parts.js';
import { idsNear, type Vicinity } from './places.js';
import {
  NEWEST,
  grounds,
  isWildfire,
  newest,
  ownersIn,
  wildfires,
  wildfiresUnder,
  type Ground,
} from './tables.js';

/** The time up to which the feeds have been heard, by which a wildfire's status goes. */
export const asOf = async (state: StateReader, now: number): Promise<number> =>
  Math.min(now, (await state.get(newest, NEWEST)) ?? now);

/** A small fire that was history when it was loaded has no record, and is described when it is asked for. */
export function unrecorded({ id, fire, record }: FoundFire): Wildfire {
  const evidence = evidenceOf(livePasses(record));
  const heat = { ...evidence, fireId: id, geoids: fire.geoids, noticedAt: fire.last_detected_at };
  const part = partOf({ heat, owners: heat.patches.map(() => id) }, { id }, [], () => undefined);
  return describe({ id, parts: [part], formerNames: [], history: [] }, [], fire.last_detected_at);
}

/** For each fire, the wildfires that own some of it, the most prominent first. */
export async function wildfiresOfFires(
  state: StateReader,
  fireIds: readonly string[],
): Promise<Wildfire[][]> {
  const owners = (await state.getMany(grounds, fireIds)).map(ownersIn);
  const found = new Map(
    (await wildfiresUnder(state, [...new Set(owners.flat())])).map((one) => [one.id, one]),
  );
  return owners.map((ids) => ids.flatMap((id) => found.get(id) ?? []).sort(byProminence));
}

/** The stored wildfire that an id leads to, and the history of those that gave way to it on the way. */
export async function follow(
  state: StateReader,
  id: string,
): Promise<{ wildfire: Wildfire; history: Entry[] } | undefined> {
  const history: Entry[] = [];
  let since = -Infinity;
  const add = (entries: readonly Entry[]): void => {
    const inForce = Math.max(
      0,
      entries.findLastIndex(({ at }) => at <= since),
    );
    for (const entry of entries.slice(inForce)) history.push({ ...entry, at: Math.max(entry.at, since) });
  };
  const way = new Set([id]);
  for (const step of way) {
    const stored = await state.get(wildfires, step);
    if (!stored) break;
    add(stored.history);
    if (isWildfire(stored)) return { wildfire: stored, history };
    since = Math.max(since, stored.at);
    way.add(stored.gaveWayTo);
  }
  return undefined;
}

/** The wildfire that a fire is named for. A fire that has merged into another leads to the owner of its first ground. */
export async function wildfireOfFire(state: StateReader, id: string): Promise<Wildfire | undefined> {
  const found = await findFire(state, id);
  if (!found) return undefined;
  const ground = await state.get(grounds, found.id);
  if (!ground) return unrecorded(found);
  const owners = (await wildfiresUnder(state, ownersIn(ground))).sort(byProminence);
  if (found.id === id) return owners[0];
  const { cell } = foundingOf(id);
  const start = { latitude: cellLatitude(cell), longitude: cellLongitude(cell) };
  const kmTo = (owner: Wildfire): number =>
    Math.min(...patchesOf(ground, owner.id).map((patch) => distanceKm(start, patch)));
  return owners.sort((a, b) => kmTo(a) - kmTo(b))[0];
}

/** The wildfire of any id that has ever stood in a link: a wildfire's, an incident's or a fire's. */
export const findWildfire = async (state: StateReader, id: string): Promise<Wildfire | undefined> =>
  (await follow(state, id))?.wildfire ?? wildfireOfFire(state, id);

/** In the order of the ids, without those that lead nowhere. */
export async function findWildfires(state: StateReader, ids: readonly string[]): Promise<Wildfire[]> {
  const found: Wildfire[] = [];
  for (const [at, stored] of (await state.getMany(wildfires, ids)).entries()) {
    const wildfire = isWildfire(stored) ? stored : await findWildfire(state, ids[at]);
    if (wildfire) found.push(wildfire);
  }
  return found;
}

export async function wildfiresNear(state: StateReader, vicinity: Vicinity): Promise<Wildfire[]> {
  return wildfiresUnder(state, await idsNear(state, vicinity));
}

/** Its largest part, burning or not. */
export const bodyOf = ({ parts }: Wildfire): Part | undefined =>
  parts.toSorted((a, b) => b.cells - a.cells)[0];

/** A complex's wildfires can lie this far from the point that it is listed at. */
const COMPLEX_KM = 100;

/** By its listing's word. Where that names none, a complex holds the wildfires that began within its reach. */
function isMember({ listing }: Wildfire, { listing: complex }: Wildfire): boolean {
  if (!listing || kindOf(listing) !== 'wildfire' || !complex || kindOf(complex) !== 'complex') return false;
  if (listing.complex) return nameKeyOf({ ...complex, name: listing.complex }) === nameKeyOf(complex);
  return isEstablished(listing) && distanceKm(listing, complex) <= reachOf(complex).radiusKm;
}

function around(state: StateReader, wildfire: Wildfire, radiusKm: number): Promise<Wildfire[]> {
  const [from, to] = lifeOf(wildfire);
  const { latitude, longitude } = wildfire.listing ?? wildfire;
  return wildfiresNear(state, { latitude, longitude, radiusKm, from, to });
}

/** The wildfires of a complex, the largest first. Anything else has none. */
export async function membersOf(state: StateReader, complex: Wildfire): Promise<Wildfire[]> {
  const near = complex.kind === 'complex' ? await around(state, complex, COMPLEX_KM) : [];
  return near.filter((one) => isMember(one, complex)).sort(byProminence);
}

/** The complexes that hold any of these wildfires. */
export async function complexesOf(state: StateReader, members: readonly Wildfire[]): Promise<Wildfire[]> {
  const complexes = new Map<string, Wildfire>();
  for (const member of members.filter(({ listing }) => listing?.complex ?? isEstablished(listing)))
    for (const one of await around(state, member, member.listing?.complex ? COMPLEX_KM : 0))
      if (isMember(member, one)) complexes.set(one.id, one);
  return [...complexes.values()];
}

/** The passes of one fire with only the pixels that `id` owns. A pass keeps its share of the sums. */
function ownPasses(passes: readonly FirePass[], ground: Ground, id: string): FirePass[] {
  const patches = patchesOf(ground, id);
  const own = new Set(patches.map(({ latitude, longitude }) => patchOf(cellOf(latitude, longitude))));
  const known = new Map<number, boolean>();
  const isOwn = (cell: number): boolean =>
    known.get(cell) ?? (known.set(cell, own.has(patchOf(cell))).get(cell) as boolean);
  // A large fire is shared out only every half hour, and what is newer than that is no less its sole owner's.
  const sharedUntil = ownersIn(ground).length > 1 ? Infinity : ground.heat.lastMinute;
  return passes.flatMap((pass) => {
    if (pass.minute < ground.heat.firstMinute) return [];
    if (pass.minute > sharedUntil || pass.cells.every(isOwn)) return pass;
    const cells = pass.cells.filter(isOwn);
    const scaled = (sum: number): number => Math.ceil((sum * cells.length) / pass.cells.length);
    const { frpKw, detections, withFrp } = pass;
    const sums = { frpKw: scaled(frpKw), detections: scaled(detections), withFrp: scaled(withFrp) };
    return cells.length === 0 ? [] : { ...pass, ...sums, cells };
  });
}

/** For each of its fires, what each pass saw of a wildfire's own ground. */
async function passesByFire(state: StateReader, { id, parts }: Wildfire): Promise<FirePass[][]> {
  const fireIds = parts.map(({ fireId }) => fireId);
  const [fires, stored] = [await resolveFires(state, fireIds), await state.getMany(grounds, fireIds)];
  const passes = fireIds.map((fireId, at) => {
    const [fire, ground] = [fires.get(fireId), stored[at]];
    const all = fire ? livePasses(fire.record) : [];
    return ground ? ownPasses(all, ground, id) : all;
  });
  return passes.filter(({ length }) => length > 0);
}

/** In time order. A pass comes once for each fire that it saw. */
export const passesOf = async (state: StateReader, wildfire: Wildfire): Promise<FirePass[]> =>
  (await passesByFire(state, wildfire)).flat().sort((a, b) => a.minute - b.minute);

/** The ground that its own pixels enclose. Undefined without any. */
export async function outlineOfWildfire(
  state: StateReader,
  wildfire: Wildfire,
): Promise<Polygon | MultiPolygon | undefined> {
  const fires = await passesByFire(state, wildfire);
  return fires.length > 0 ? outlineAround(fires) : undefined;
}
