// Decides when people hear of a fire: once when it looks large, as it grows, and when it has gone quiet.
import { distanceKm, type Position } from '../../lib/domain/geo/distance.js';
import { jsonTable } from '../../lib/runtime/store/table.js';
import { MS_PER_DAY, MS_PER_HOUR, isoOfMs } from '../../lib/support/time.js';

/** A fire as it stands now. */
export interface Sighting extends Position {
  fireId: string;
  radiusKm: number;
  lastSeenAt: number;
  geoids: string[];
  pixels: number;
  areaKm2: number;
  probability: number | null;
}

type Scar = Pick<Sighting, 'fireId' | 'latitude' | 'longitude' | 'radiusKm'>;

/** A fire that has had its opening alert. */
export interface Watch extends Sighting {
  openingId: string;
  /** Where it burned before a splinter carried it on. It may flare up there again. */
  scars: Scar[];
  /** What its last alert said, and how many it has had. */
  told: Pick<Sighting, 'areaKm2' | 'probability' | 'geoids'> & {
    at: number;
    count: number;
    isQuiet: boolean;
  };
}

export interface StoredWatchlist {
  /** The newest detection of any fire. */
  newestAt: number;
  watches: Watch[];
}

/** One record: even a bad summer has only hundreds of watches, and most batches need them all. */
export const watchlists = jsonTable<StoredWatchlist>('watchlist', 1);

export interface Candidate {
  sighting: Sighting;
  isLikely: boolean;
  /** This close to the edge of a watched fire, it is taken for a splinter. Absent if the rule holds none back. */
  splinterKm?: number;
  /** Whether its id has opened before. One that static heat keeps alive can outlast its watch. */
  hasAlerted?: boolean;
}

export type Cause = 'likely' | 'doubled' | 'surer' | 'crossed' | 'flared' | 'quiet';

/** An alert to raise. `before` is what the fire's previous alert said. */
export interface News {
  cause: Cause;
  watch: Watch;
  before?: Watch['told'];
}

/** A splinter that grows this large without touching its parent is a fire of its own. */
const OWN_FIRE_KM2 = 14;
const TOUCHING_KM = 1;

const MIN_PAUSE_MS = MS_PER_HOUR;
const MIN_GROWTH_KM2 = 2;
/** Watch areas may ask for a higher probability than opens a fire, and so need to hear when it is reached. */
export const NEAR_CERTAIN = 0.9;

export const QUIET_MS = 48 * MS_PER_HOUR;
/** Silence means something only if other fires have been seen well into it. Otherwise the feeds may be down. */
const WITNESSED_MS = 24 * MS_PER_HOUR;
const FORGET_MS = 30 * MS_PER_DAY;

function causeOf({ told, areaKm2, probability, geoids }: Watch): Cause | undefined {
  if (areaKm2 >= Math.max(2 * told.areaKm2, told.areaKm2 + MIN_GROWTH_KM2)) return 'doubled';
  if (areaKm2 <= told.areaKm2) return undefined;
  if (told.isQuiet) return areaKm2 >= told.areaKm2 + MIN_GROWTH_KM2 ? 'flared' : undefined;
  if (geoids.some((geoid) => !told.geoids.includes(geoid))) return 'crossed';
  return (told.probability ?? 1) < NEAR_CERTAIN && (probability ?? 0) >= NEAR_CERTAIN ? 'surer' : undefined;
}

function tell(watch: Watch, cause: Cause, now: number): News {
  const { told: before, areaKm2, probability, geoids } = watch;
  watch.told = { areaKm2, probability, geoids, at: now, count: before.count + 1, isQuiet: cause === 'quiet' };
  return { cause, watch: { ...watch }, before };
}

export class Watchlist {
  /** In order of opening. */
  private watches: Watch[];
  private newestAt: number;

  constructor({ watches, newestAt }: StoredWatchlist = { watches: [], newestAt: 0 }) {
    this.watches = watches;
    this.newestAt = newestAt;
  }

  get stored(): StoredWatchlist {
    return { newestAt: this.newestAt, watches: this.watches };
  }

  find(fireId: string): Watch | undefined {
    return this.watches.find((watch) => watch.fireId === fireId);
  }

  /** Follows a merge. Of several watches, the first to open goes on. True if any was touched. */
  merge(fireId: string, absorbed: readonly string[]): boolean {
    if (absorbed.length === 0) return false;
    const [first, ...others] = this.watches.filter(
      (watch) => watch.fireId === fireId || absorbed.includes(watch.fireId),
    );
    if (!first) return false;
    first.fireId = fireId;
    for (const { told, scars } of others) {
      first.scars.push(...scars);
      // People know of both parts, so their sum is no growth.
      first.told.areaKm2 += told.areaKm2;
      first.told.geoids = [...new Set([...first.told.geoids, ...told.geoids])];
      first.told.isQuiet &&= told.isQuiet;
    }
    this.watches = this.watches.filter((watch) => !others.includes(watch));
    return true;
  }

  /** What people should hear of a fire that has changed, if anything. */
  consider({ sighting, isLikely, splinterKm, hasAlerted }: Candidate, now: number): News | undefined {
    const watch = this.find(sighting.fireId);
    if (watch) return this.update(watch, sighting, now);
    if (!isLikely) return undefined;
    const parent = this.parentOf(sighting, splinterKm);
    return parent ? this.absorbSplinter(parent, sighting, now) : this.open(sighting, now, hasAlerted);
  }

  /** The watched fire that this one is a splinter of, if any. */
  parentOf(fire: Sighting, splinterKm: number | undefined): Watch | undefined {
    if (splinterKm === undefined) return undefined;
    const former = this.watches.find(({ scars }) => scars.some(({ fireId }) => fireId === fire.fireId));
    if (former) return former;
    const reachKm = fire.areaKm2 < OWN_FIRE_KM2 ? splinterKm : TOUCHING_KM;
    const gapKm = (watch: Watch): number =>
      Math.min(...[watch, ...watch.scars].map((burn) => distanceKm(burn, fire) - burn.radiusKm));
    return this.watches.filter((watch) => gapKm(watch) < reachKm).sort((a, b) => gapKm(a) - gapKm(b))[0];
  }

  private open(fire: Sighting, now: number, isRepeat = false): News {
    const { fireId, areaKm2, probability, geoids } = fire;
    const openingId = `${fireId}-large-fire${isRepeat ? `-${isoOfMs(now).slice(0, 10)}` : ''}`;
    const watch = {
      ...fire,
      openingId,
      scars: [],
      told: { areaKm2, probability, geoids, at: now, count: 1, isQuiet: false },
    };
    this.watches.push(watch);
    return { cause: 'likely', watch: { ...watch } };
  }

  private update(watch: Watch, fire: Sighting, now: number): News | undefined {
    // A fire that dies down has not become any less likely to have reached its size.
    const probability = fire.probability === null ? null : Math.max(fire.probability, watch.probability ?? 0);
    Object.assign(watch, fire, { probability });
    const cause = now - watch.told.at >= MIN_PAUSE_MS ? causeOf(watch) : undefined;
    return cause && tell(watch, cause, now);
  }

  /** A splinter is no news while its parent burns. Once that is quiet, the splinter carries its alerts on. */
  private absorbSplinter(parent: Watch, splinter: Sighting, now: number): News | undefined {
    if (!parent.told.isQuiet) return undefined;
    const { fireId, latitude, longitude, radiusKm } = parent;
    parent.scars.push({ fireId, latitude, longitude, radiusKm });
    return tell(Object.assign(parent, splinter), 'flared', now);
  }

  /** Notes that the feeds have delivered up to this time. */
  witness(detectedAt: number): void {
    this.newestAt = Math.max(this.newestAt, detectedAt);
  }

  /** Drops the fires that are long out. */
  forget(now: number): void {
    this.watches = this.watches.filter(({ lastSeenAt }) => now - lastSeenAt <= FORGET_MS);
  }

  /** Announces the fires that have gone quiet. */
  passTime(now: number): News[] {
    this.forget(now);
    return this.watches
      .filter(
        ({ told, lastSeenAt }) =>
          !told.isQuiet && now - lastSeenAt >= QUIET_MS && this.newestAt - lastSeenAt >= WITNESSED_MS,
      )
      .map((watch) => tell(watch, 'quiet', now));
  }
}
