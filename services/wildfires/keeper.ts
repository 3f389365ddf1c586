// The one writer of wildfires. It takes in fires and listings, fetches what the rules in lib/domain/wildfires need,
// and stores what they make of it.
import { booleanPointInPolygon } from '@turf/boolean-point-in-polygon';
import { distanceKm } from '../../lib/domain/geo/distance.js';
import { isAdministrative } from '../../lib/domain/incidents/name.js';
import type { Fire } from '../../lib/domain/messages/fire.js';
import type { Incident } from '../../lib/domain/messages/incident.js';
import type { Evidence, Sighting } from '../../lib/domain/messages/sighting.js';
import { describe, sumOf } from '../../lib/domain/wildfires/describe.js';
import { isEstablished, kindOf, listingAfter, mayJoin } from '../../lib/domain/wildfires/listing.js';
import { ownersOf, type Claimant } from '../../lib/domain/wildfires/owners.js';
import { PLAINLY_LARGE_CELLS, REACH_KM, SLIGHT_CELLS } from '../../lib/domain/wildfires/thresholds.js';
import type { Facts, Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { extend } from '../../lib/support/extend.js';
import { MS_PER_MINUTE } from '../../lib/support/time.js';
import { RECENT_MS, sizeCells, type KnownHeat } from '../observer/index.js';
import { perimeterOf } from '../registrar/index.js';
import { Draft, hasMatter } from './draft.js';
import { isRecent, pastFireIds, pastFires, pastHeatOf } from './history.js';
import { partOf, patchesOf, shareOf, type Locate } from './parts.js';
import { extentOf, idsNear, whereaboutsOf, type Vicinity } from './places.js';
import { NEWEST, grounds, newest, ownersIn, type Ground, type Heat } from './tables.js';

export interface Means {
  state: State;
  now: number;
  locate: Locate;
  /** Absent if static heat is to count as fire. */
  knownHeat?: KnownHeat;
}

export interface Kept {
  changed: Wildfire[];
  /** Unlisted heat, calls and duplicate records whose ground has passed to another wildfire, and that one's id. */
  heirs: Map<string, string>;
}

/** Two fires can each be a spot from the other's wildfire, and must not pass their ground back and forth for ever. */
const MOST_TURNS = 3;

const vicinityOf = (heat: Evidence): Vicinity => ({
  from: heat.firstMinute * MS_PER_MINUTE,
  to: heat.lastMinute * MS_PER_MINUTE,
  ...extentOf(heat),
});

const throwsSpots = ({ listing, parts }: Facts): boolean =>
  isEstablished(listing) || sumOf(parts, ({ cells }) => cells) >= SLIGHT_CELLS;

/** The owner that now has most of what `id` had. */
function heirOf(id: string, before: Ground, after: Ground): string | null {
  const shares = new Map<string | null, number>();
  for (const patch of patchesOf(before, id)) {
    const gaps = after.heat.patches.map((other) => distanceKm(patch, other));
    const owner = after.owners[gaps.indexOf(Math.min(...gaps))];
    shares.set(owner, (shares.get(owner) ?? 0) + (owner === null ? 0 : patch.share));
  }
  return [...shares].sort(([, a], [, b]) => b - a)[0][0];
}

class Keeper {
  private readonly state: State;
  private readonly draft: Draft;
  private readonly heirs = new Map<string, string>();
  /** The fires to share out, each with the ground that it and those that it absorbed had before. */
  private readonly pending = new Map<string, { heat: Heat; before: Ground[] }>();
  private readonly turns = new Map<string, number>();
  /** The wildfires that may have a claim on fires which are not yet theirs. */
  private readonly seekers = new Set<string>();
  private readonly examined = new Set<string>();

  constructor(private readonly means: Means) {
    this.state = means.state;
    this.draft = new Draft(means.state);
  }

  async noteIncident(incident: Incident): Promise<void> {
    const { now, locate } = this.means;
    if (isAdministrative(incident) && (await this.draft.read([incident.id])).length === 0) return;
    const facts = await this.draft.edit(incident.id);
    for (const id of incident.absorbed ?? []) {
      const duplicate = await this.draft.edit(id);
      duplicate.listing = undefined;
      this.heirs.set(id, incident.id);
      await this.revisit(duplicate.parts.map(({ fireId }) => fireId));
    }
    // Of a log of past listings, each is what was known at its own time, when the heat was yet to come.
    if (facts.listing && now - facts.listing.seen_at > RECENT_MS) {
      const { history, formerNames } = describe({ ...facts, parts: [] }, [], facts.listing.seen_at);
      Object.assign(facts, { history, formerNames });
    }
    const seenAcres = sumOf(facts.parts, ({ estimateAcres }) => estimateAcres);
    facts.listing = listingAfter(facts.listing, incident, now, seenAcres);
    facts.originGeoid = locate(incident);
    await this.draft.enter(incident.id);
    if (kindOf(incident) !== 'complex' || facts.parts.length > 0) this.seekers.add(incident.id);
  }

  async noteFire(fire: Fire, evidence: Evidence | undefined): Promise<void> {
    const { now, knownHeat } = this.means;
    const ids = [fire.id, ...fire.absorbed];
    const stored = await this.state.getMany(grounds, ids);
    const before = ids.flatMap((id, at) => this.pending.get(id)?.before ?? stored[at] ?? []);
    const heats = ids.flatMap((id, at) => this.pending.get(id)?.heat ?? stored[at]?.heat ?? []);
    if (!evidence && !isRecent(fire, now) && (heats.length > 0 || (await this.mayMatter(fire))))
      evidence = await pastHeatOf(this.state, fire, knownHeat, now);
    // What burned beside a flare, or for so long that it looks like one, has still burned.
    evidence ??= heats.sort((a, b) => sizeCells(b) - sizeCells(a)).at(0);
    if (!evidence) return;
    for (const id of fire.absorbed) {
      this.pending.delete(id);
      this.state.delete(grounds, id);
    }
    const noticedAt = Math.min(now, ...heats.map((heat) => heat.noticedAt));
    this.pending.set(fire.id, {
      heat: extend(evidence, { fireId: fire.id, geoids: fire.geoids, noticedAt }),
      before,
    });
  }

  async noteGone(fireId: string): Promise<void> {
    const stored = await this.state.get(grounds, fireId);
    const before = this.pending.get(fireId)?.before ?? (stored ? [stored] : []);
    this.pending.delete(fireId);
    if (stored) this.state.delete(grounds, fireId);
    for (const ground of before) await this.takeBack(ground);
  }

  async finish(): Promise<Kept> {
    while (this.seekers.size + this.pending.size > 0) {
      for (const facts of await this.draft.read([...this.seekers])) await this.seek(facts);
      this.seekers.clear();
      // The older fire first, since a later one may be a spot from it.
      const heats = [...this.pending.values()].map(({ heat }) => heat);
      for (const { fireId } of heats.sort((a, b) => a.firstMinute - b.firstMinute))
        await this.shareOut(fireId);
    }
    for (const [id, first] of this.heirs) {
      const line = new Set([first]);
      for (const heir of line) if (this.heirs.has(heir)) line.add(this.heirs.get(heir) as string);
      const heir = (await this.draft.read([...line])).find((facts) => facts.id !== id && hasMatter(facts));
      if (heir) this.heirs.set(id, heir.id);
      else this.heirs.delete(id);
    }
    const { now } = this.means;
    const changed = await this.draft.save(this.heirs, (facts) => {
      const at = latestOf(facts);
      return now - at > RECENT_MS ? at : now;
    });
    const latest = changed.reduce((most, facts) => Math.max(most, Math.min(now, latestOf(facts))), 0);
    if (latest > 0 && latest > ((await this.state.get(newest, NEWEST)) ?? 0))
      this.state.put(newest, NEWEST, latest);
    return { changed, heirs: this.heirs };
  }

  private async mayMatter(fire: Fire): Promise<boolean> {
    if (fire.pixels >= PLAINLY_LARGE_CELLS) return true;
    const { latitude, longitude, area_km2, first_detected_at: from, last_detected_at: to } = fire;
    const radiusKm = REACH_KM + Math.sqrt(area_km2);
    return (await idsNear(this.state, { latitude, longitude, radiusKm, from, to })).length > 0;
  }

  /** Has the fires around a wildfire shared out again. */
  private async seek(facts: Facts): Promise<void> {
    if (!hasMatter(facts)) return;
    const { now } = this.means;
    const vicinity = whereaboutsOf(facts);
    const near = await this.draft.read(await idsNear(this.state, vicinity));
    await this.revisit(near.flatMap(({ parts }) => parts.map(({ fireId }) => fireId)));
    const ids = (await pastFireIds(this.state, vicinity, now)).filter((id) => !this.examined.has(id));
    const stored = await this.state.getMany(grounds, ids);
    for (const id of ids) this.examined.add(id);
    const unread = ids.filter((_, at) => !stored[at]);
    for (const fire of await pastFires(this.state, unread, now))
      if (!this.pending.has(fire.id)) await this.noteFire(fire, undefined);
  }

  private async revisit(fireIds: readonly string[]): Promise<void> {
    const due = fireIds.filter((id) => !this.pending.has(id) && (this.turns.get(id) ?? 0) < MOST_TURNS);
    for (const ground of await this.state.getMany(grounds, due))
      if (ground) this.pending.set(ground.heat.fireId, { heat: ground.heat, before: [ground] });
  }

  private async takeBack(ground: Ground): Promise<void> {
    for (const id of ownersIn(ground)) {
      const facts = await this.draft.edit(id);
      facts.parts = facts.parts.filter(({ fireId }) => fireId !== ground.heat.fireId);
    }
  }

  private async claimantsOf(heat: Heat, ownIds: readonly string[]): Promise<Claimant[]> {
    const vicinity = vicinityOf(heat);
    const near = (await this.draft.read(await idsNear(this.state, vicinity))).filter(
      (facts) =>
        kindOf(facts.listing) !== 'complex' &&
        (facts.listing ?? (throwsSpots(facts) && !ownIds.includes(facts.id))),
    );
    const claimants: Claimant[] = [];
    for (const facts of near) {
      const { id, listing, parts } = facts;
      const others = parts.filter(
        (part) =>
          throwsSpots(facts) &&
          !ownIds.includes(part.fireId) &&
          distanceKm(part, vicinity) <= extentOf(part).radiusKm + vicinity.radiusKm,
      );
      const stored = await this.state.getMany(
        grounds,
        others.map(({ fireId }) => fireId),
      );
      const geometry = isEstablished(listing) ? (await perimeterOf(this.state, id))?.geometry : undefined;
      claimants.push({
        id,
        listing,
        ground: stored.flatMap((ground) => (ground ? patchesOf(ground, id) : [])),
        holds:
          geometry && (({ longitude, latitude }) => booleanPointInPolygon([longitude, latitude], geometry)),
      });
    }
    return claimants;
  }

  private async shareOut(fireId: string): Promise<void> {
    const { now, locate } = this.means;
    const { heat, before } = this.pending.get(fireId) as { heat: Heat; before: Ground[] };
    this.pending.delete(fireId);
    this.turns.set(fireId, (this.turns.get(fireId) ?? 0) + 1);

    const ownIds = [fireId, ...before.map((ground) => ground.heat.fireId)];
    const claimants = await this.claimantsOf(heat, ownIds);
    const ground: Ground = { heat, owners: ownersOf(heat.patches, claimants) };
    const listed = ownersIn(ground).flatMap((id) => claimants.find((one) => one.id === id)?.listing ?? []);
    const restCells = shareOf(patchesOf(ground, null)) * sizeCells(heat);
    const isLive =
      now - heat.lastMinute * MS_PER_MINUTE <= RECENT_MS ||
      before.some((old) => old.owners.includes(old.heat.fireId));
    const leastCells = ownersIn(ground).length > 0 ? SLIGHT_CELLS : isLive ? 0 : PLAINLY_LARGE_CELLS;
    if (restCells >= leastCells) ground.owners = ground.owners.map((owner) => owner ?? fireId);

    const [formers, owners] = [before.flatMap(ownersIn), ownersIn(ground)];
    for (const old of before) await this.takeBack(old);
    if (owners.length > 0) this.state.put(grounds, fireId, ground);
    else if (before.length > 0) this.state.delete(grounds, fireId);
    for (const id of owners) {
      const facts = await this.draft.edit(id);
      const sharedWith = listed.filter((other) => mayJoin(facts.listing, other)).map((other) => other.id);
      facts.parts = [...facts.parts, partOf(ground, facts, sharedWith, locate)];
      await this.draft.enter(id);
      if (!formers.includes(id) && sizeCells(heat) >= SLIGHT_CELLS) this.seekers.add(id);
    }
    if (formers.join() !== owners.join()) for (const old of before) await this.passOn(old, ground);
  }

  /** Notes who has taken over the ground of the former owners, and has the spots that they held shared out again. */
  private async passOn(before: Ground, after: Ground): Promise<void> {
    for (const id of ownersIn(before)) {
      const heir = heirOf(id, before, after);
      if (heir === id) continue;
      const { listing, parts } = await this.draft.edit(id);
      const lostCells = shareOf(patchesOf(before, id)) * sizeCells(before.heat);
      const wasMain = parts.every(({ cells }) => cells <= lostCells);
      if (heir && wasMain && !isEstablished(listing) && !this.heirs.has(id)) this.heirs.set(id, heir);
      await this.revisit(parts.map(({ fireId }) => fireId).filter((fireId) => fireId !== after.heat.fireId));
    }
  }
}

/** The time of its newest heat or listing. */
const latestOf = ({ listing, parts }: Facts): number =>
  Math.max(listing?.seen_at ?? 0, ...parts.map(({ lastSeenAt }) => lastSeenAt));

/** Brings the wildfires up to date with these sightings. */
export async function keep(sightings: readonly Sighting[], means: Means): Promise<Kept> {
  const keeper = new Keeper(means);
  for (const { incident, gone, fire, evidence } of sightings) {
    if (incident) await keeper.noteIncident(incident);
    if (gone) await keeper.noteGone(gone);
    if (fire) await keeper.noteFire(fire, evidence ?? undefined);
  }
  return keeper.finish();
}
