// Fetches what the rule in lib/domain/incidents/link.ts needs. An answer is the same whichever fires were asked for.
import { distanceKm } from '../../lib/domain/geo/distance.js';
import { boxAround } from '../../lib/domain/geo/near.js';
import {
  burningTime,
  byProminence,
  claimOn,
  farthestKm,
  heatOf,
  holderOf,
  isSplinter,
  maySplinter,
  originReachKm,
  type Heat,
  type Link,
} from '../../lib/domain/incidents/link.js';
import type { Incident } from '../../lib/domain/messages/incident.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { MS_PER_DAY, minuteOfMs } from '../../lib/support/time.js';
import { fireIdsNear, livePasses, resolveFires, type StoredFire } from '../tracker/index.js';
import { describe, incidentTiles, resolveIncidents } from './tables.js';
import { periodOf, tileKey } from './tiles.js';

/** How far beyond a fire to look for origins. It is the reach of an incident of 100,000 acres. */
const SEARCH_KM = 50;

/** A splinter can flare up after its incident has left the feed, and heat is often seen before discovery. */
const SEARCH_MS = { before: 14 * MS_PER_DAY, after: MS_PER_DAY };

/** Beyond this many incidents and pixels, what has been read is forgotten. */
const MOST_HELD = 200_000;

const heatOfFire = ({ id, record }: StoredFire): Heat => heatOf(id, livePasses(record));

function tileKeysOf({ start, radiusKm, first, last }: Heat): string[] {
  const [west, south, east, north] = boxAround(start, radiusKm + SEARCH_KM);
  const keys: string[] = [];
  for (let period = periodOf(first - SEARCH_MS.before); period <= periodOf(last + SEARCH_MS.after); period++)
    for (let latitude = Math.floor(south); latitude <= north; latitude++)
      for (let longitude = Math.floor(west); longitude <= east; longitude++)
        keys.push(tileKey(period, latitude, longitude));
  return keys;
}

/** Links fires and incidents for one answer. It remembers what it has read, so make a new one for the next. */
export class Links {
  private readonly tiles = new Map<string, Incident[]>();
  private readonly heats = new Map<string, Heat>();
  /** By incident. */
  private readonly holders = new Map<string, Heat | undefined>();
  private held = 0;

  constructor(private readonly state: StateReader) {}

  /** For each incident, the id of the fire that holds it. */
  async fireIdsOf(incidents: readonly Incident[]): Promise<(string | undefined)[]> {
    this.makeRoom();
    await this.findHolders(incidents);
    return incidents.map(({ id }) => this.holders.get(id)?.id);
  }

  async of(fires: readonly StoredFire[]): Promise<Link[]> {
    this.makeRoom();
    const heats = fires.map(heatOfFire);
    const keysOfEach = heats.map(tileKeysOf);
    await this.readTiles(keysOfEach.flat());
    const candidatesOfEach = heats.map((heat, index) => {
      const near = keysOfEach[index]
        .flatMap((key) => this.tiles.get(key) ?? [])
        .filter((incident) => claimOn(heat, incident) > 0 || maySplinter(heat, incident));
      return [...new Map(near.map((incident) => [incident.id, incident])).values()];
    });
    await this.findHolders(candidatesOfEach.flat());
    return heats.map((heat, index) => this.linkOf(heat, candidatesOfEach[index]));
  }

  private linkOf(heat: Heat, candidates: Incident[]): Link {
    const own = candidates.filter(({ id }) => this.holders.get(id)?.id === heat.id).sort(byProminence);
    if (own.length > 0) {
      // A wildfire can run over the site of a planned burn.
      return { incidents: own[0].type === 'RX' ? own : own.filter(({ type }) => type !== 'RX') };
    }
    const depthOf = (incident: Incident): number => distanceKm(heat.start, incident) / farthestKm(incident);
    for (const incident of candidates.sort((a, b) => depthOf(a) - depthOf(b) || byProminence(a, b))) {
      const holder = this.holders.get(incident.id);
      if (holder && maySplinter(heat, incident) && isSplinter(heat, holder))
        return { incidents: [incident], partOf: holder.id };
    }
    return { incidents: [] };
  }

  private makeRoom(): void {
    if (this.held < MOST_HELD) return;
    for (const map of [this.tiles, this.heats, this.holders]) map.clear();
    this.held = 0;
  }

  private async readTiles(wanted: readonly string[]): Promise<void> {
    const keys = [...new Set(wanted)].filter((key) => !this.tiles.has(key));
    const lists = await this.state.getMany(incidentTiles, keys);
    const stored = await resolveIncidents(
      this.state,
      lists.flatMap((ids) => ids ?? []),
    );
    const byId = new Map(stored.map((incident) => [incident.id, describe(incident)]));
    this.held += keys.length + byId.size;
    keys.forEach((key, index) =>
      this.tiles.set(
        key,
        (lists[index] ?? []).flatMap((id) => byId.get(id) ?? []),
      ),
    );
  }

  private async findHolders(wanted: readonly Incident[]): Promise<void> {
    const incidents = [...new Set(wanted)].filter(({ id }) => !this.holders.has(id));
    const idsOfEach = await fireIdsNear(
      this.state,
      incidents.map((incident) => {
        const [fromMinute, toMinute] = burningTime(incident).map(minuteOfMs);
        return { ...incident, km: originReachKm(incident), fromMinute, toMinute };
      }),
    );
    const unread = new Set(idsOfEach.flat().filter((id) => !this.heats.has(id)));
    for (const [asked, fire] of await resolveFires(this.state, unread)) {
      const heat = this.heats.get(fire.id) ?? heatOfFire(fire);
      if (!this.heats.has(fire.id)) this.held += heat.spots.length;
      this.heats.set(asked, heat).set(fire.id, heat);
    }
    incidents.forEach((incident, index) => {
      const near = new Set(idsOfEach[index].flatMap((id) => this.heats.get(id) ?? []));
      this.holders.set(incident.id, holderOf(incident, [...near]));
    });
  }
}
