// Decides which fire people know already and which is new to them, so that each has one opening alert.
import { distanceKm, type Position } from '../../lib/domain/geo/distance.js';
import { LARGE_ACRES } from '../../lib/domain/incidents/acres.js';
import { MS_PER_DAY, MS_PER_HOUR, isoOfMs } from '../../lib/support/time.js';
import { areaKm2 } from '../observer/index.js';
import { firstSeenAt, lastSeenAt, type Heat } from './heat.js';
import { SPOT_ACRES, STUB_ACRES, isLarge, reachOf, type Listing } from './listings.js';
import type { Subject } from './subjects.js';
import {
  QUIET_MS,
  addHeat,
  followMerge,
  gapKm,
  hasFire,
  lastSeenOf,
  newsOf,
  tell,
  type News,
  type Watch,
} from './watch.js';

export interface Candidate {
  subject: Subject;
  /** Null from a rule that gives none. */
  probability: number | null;
  isLikely: boolean;
}

export interface Occasion {
  now: number;
  /** This close to the edge of a watched fire, unlisted heat is taken for a splinter. Absent if the rule holds none back. */
  splinterKm?: number;
  /** Whether a new ignition would be listed. */
  isFeedOn: boolean;
  /** Until this batch, the incident feed was off or down. */
  wasFeedSilent: boolean;
  /** The feeds have just caught up. */
  isAfterHold: boolean;
  /** Whether its fire has opened before. One that static heat keeps alive can outlast its watch. */
  hasAlerted: boolean;
  /** The county that holds a place, if any. */
  locate: (place: Position) => string[];
}

/** A splinter that grows this large without touching its parent is a fire of its own. */
const OWN_FIRE_KM2 = 14;
const TOUCHING_KM = 1;

/** A smaller incident may be a second call about another, and gives up its watch to the real one. */
export const MINOR_ACRES = 300;
const SAME_CALL_KM = 2;

/** An incident that is discovered longer after a watch opened is another fire. */
const DISCOVERY_MS = MS_PER_DAY;

/** A fire is already burning if it began this long ago, and opens as soon as it is heard of. */
const OLD_MS = MS_PER_DAY;
const JUST_NOW_MS = MS_PER_HOUR / 2;

/** Further from its origin, the centre of a fire's heat may be nearer to another incident. */
const NEAR_ORIGIN_KM = 2;

const FORGET_MS = 30 * MS_PER_DAY;

function placeOf({ heat, listing }: Subject): Position {
  const { latitude, longitude } =
    heat && !(listing && distanceKm(listing, heat) > NEAR_ORIGIN_KM) ? heat : (listing as Listing);
  return { latitude, longitude };
}

function isAlreadyBurning(
  { heat, listing }: Subject,
  { now, isAfterHold, wasFeedSilent }: Occasion,
): boolean {
  const began = Math.min(heat ? firstSeenAt(heat) : now, listing?.discovered_at ?? now);
  const noticed = Math.min(
    heat && !(wasFeedSilent && listing) ? heat.noticedAt : now,
    listing?.noticedAt ?? now,
  );
  return now - began > OLD_MS && (isAfterHold || now - noticed < JUST_NOW_MS);
}

/** A larger fire's heat runs past the origins of lesser ones, so their part of it is no measure of their size. */
function isOverrun({ listing, neighbourAcres }: Subject, { burns }: Watch): boolean {
  const acres = listing?.acres ?? 0;
  const hasOtherSize = burns.length > 0 || acres >= SPOT_ACRES;
  return hasOtherSize && neighbourAcres >= LARGE_ACRES && neighbourAcres > acres;
}

function update(watch: Watch, { subject, probability }: Candidate): void {
  const { heat, listing } = subject;
  if (listing) watch.listing = listing;
  if (heat) {
    watch.isOverrun = isOverrun(subject, watch);
    addHeat(watch, watch.isOverrun ? { ...heat, estimateAcres: 0 } : heat);
  }
  // A fire that dies down has not become any less likely to have reached its size.
  if (probability !== null) watch.probability = Math.max(probability, watch.probability ?? 0);
}

export class Watchlist {
  /** `watches` are in order of opening. */
  constructor(public watches: Watch[]) {}

  /** The first that people still hear of. */
  ofFire(fireId: string): Watch | undefined {
    return this.watches.find((watch) => !watch.isFolded && hasFire(watch, fireId));
  }

  ofIncident(id: string): Watch | undefined {
    return this.watches.find(({ listing }) => listing?.id === id);
  }

  /** Follows a merge of fires. Each incident keeps its watch; of the others, only the first goes on. */
  mergeFires(fireId: string, absorbed: readonly string[]): void {
    const touched = this.watches.filter((watch) => [fireId, ...absorbed].some((id) => hasFire(watch, id)));
    for (const watch of touched) followMerge(watch, fireId, absorbed);
    const open = touched.filter(({ isFolded }) => !isFolded);
    const first = open.find(({ listing }) => listing) ?? open[0];
    for (const other of open.filter((watch) => watch !== first && !watch.listing)) {
      const { told } = first;
      // People know of both parts, so their sum is no growth.
      told.areaKm2 += other.told.areaKm2;
      told.acres &&= told.acres + (other.told.acres ?? 0);
      told.geoids = [...new Set([...told.geoids, ...other.told.geoids])];
      told.isQuiet &&= other.told.isQuiet;
      other.isFolded = true;
    }
  }

  /** Follows records that have proved to be one incident. The first watch goes on. */
  mergeIncidents(id: string, absorbed: readonly string[]): void {
    const [first, ...others] = this.watches.filter(
      ({ listing }) => listing && [id, ...absorbed].includes(listing.id),
    );
    if (first?.listing) first.listing = { ...first.listing, id };
    this.watches = this.watches.filter((watch) => !others.includes(watch));
  }

  /** Forgets a fire whose rows were taken out. */
  dropFire(fireId: string): void {
    for (const watch of this.watches) watch.burns = watch.burns.filter((burn) => burn.fireId !== fireId);
    this.watches = this.watches.filter(({ burns, listing }) => burns.length > 0 || listing);
  }

  /** What people should hear of a subject that has changed, if anything. */
  consider(candidate: Candidate, occasion: Occasion): News | undefined {
    const { listing, heat } = candidate.subject;
    const isDue = candidate.isLikely || (listing !== undefined && isLarge(listing));
    const watch = listing
      ? (this.ofIncident(listing.id) ?? this.claim(listing, candidate.subject, isDue))
      : (this.ofFire((heat as Heat).fireId) ?? (isDue ? this.parentOf(heat as Heat, occasion) : undefined));
    if (!watch)
      return isDue && !listing?.isTold && !this.isOvershadowed(candidate.subject)
        ? this.open(candidate, occasion)
        : undefined;
    // A splinter is no news while its parent burns. Once that is quiet, the splinter carries its alerts on.
    if (!listing && !watch.told.isQuiet && watch.burns.length > 0 && !hasFire(watch, (heat as Heat).fireId))
      return undefined;
    update(watch, candidate);
    return newsOf(watch, occasion.now);
  }

  /** The watch that opened for this incident before it was listed, or under the name of a lesser one. */
  private claim(listing: Listing, { heat, share }: Subject, isDue: boolean): Watch | undefined {
    if (listing.isTold) return undefined;
    const fits = (watch: Watch): boolean => {
      const { opened, listing: holder } = watch;
      if (listing.discovered_at > opened.at + DISCOVERY_MS) return false;
      const km = distanceKm(opened, listing);
      const isSameFire = heat !== undefined && hasFire(watch, heat.fireId);
      if (!isDue) return !holder && isSameFire && share >= 0.5;
      if (!holder) return isSameFire || km <= reachOf(listing).radiusKm;
      if ((holder.acres ?? 0) >= Math.min(MINOR_ACRES, listing.acres ?? 0)) return false;
      const wasStale = opened.at - holder.discovered_at > DISCOVERY_MS && (holder.acres ?? 0) < STUB_ACRES;
      const isAsNear = km <= Math.min(distanceKm(opened, holder) + SAME_CALL_KM, reachOf(listing).radiusKm);
      return isAsNear || (wasStale && isSameFire);
    };
    const [watch] = this.watches
      .filter(fits)
      .sort((a, b) => distanceKm(a.opened, listing) - distanceKm(b.opened, listing));
    if (watch) watch.isFolded = false;
    return watch;
  }

  /** A small incident in the heat of a watched fire is most often a call about that fire, or a spot from it. */
  private isOvershadowed({ heat, listing }: Subject): boolean {
    if (!heat || !listing || (listing.acres ?? 0) >= SPOT_ACRES) return false;
    return this.watches.some(
      (watch) => !watch.told.isQuiet && (hasFire(watch, heat.fireId) || gapKm(watch, heat) < SAME_CALL_KM),
    );
  }

  /** The watched fire that unlisted heat is a splinter of, if any. */
  private parentOf(heat: Heat, { splinterKm, isFeedOn }: Occasion): Watch | undefined {
    if (splinterKm === undefined) return undefined;
    const reachKm = areaKm2(heat) < OWN_FIRE_KM2 ? splinterKm : TOUCHING_KM;
    // Without listings, nothing else would tell of a new ignition at a fire that has been quiet.
    const isOver = (watch: Watch): boolean =>
      !isFeedOn && watch.burns.length > 0 && firstSeenAt(heat) - lastSeenOf(watch) >= QUIET_MS;
    return this.watches
      .filter((watch) => !watch.isFolded && !isOver(watch) && gapKm(watch, heat) < reachKm)
      .sort((a, b) => gapKm(a, heat) - gapKm(b, heat))[0];
  }

  private open(candidate: Candidate, occasion: Occasion): News {
    const { subject } = candidate;
    const { listing, heat } = subject;
    const { now, hasAlerted } = occasion;
    const usualId = `${listing?.id ?? heat?.fireId}-large-fire`;
    const isTaken = (hasAlerted && !listing) || this.watches.some(({ openingId }) => openingId === usualId);
    const watch: Watch = {
      openingId: isTaken ? `${usualId}-${listing ? now : isoOfMs(now).slice(0, 10)}` : usualId,
      basis: listing && isLarge(listing) ? 'official' : 'forecast',
      opened: { ...placeOf(subject), at: now },
      isAlreadyBurning: isAlreadyBurning(subject, occasion),
      burns: [],
      geoids: heat ? [] : occasion.locate(placeOf(subject)),
      probability: null,
      told: { at: now, count: 0, isQuiet: false, areaKm2: 0, acres: 0, probability: null, geoids: [] },
    };
    update(watch, candidate);
    this.watches.push(watch);
    return tell(watch, 'opened', now);
  }

  /** A fire that burns is not quiet, even if none of its heat counts for the incident that it was told as. */
  witness(heat: Heat): void {
    for (const { burns } of this.watches)
      for (const burn of burns)
        if (burn.fireId === heat.fireId) burn.lastSeenAt = Math.max(burn.lastSeenAt, lastSeenAt(heat));
  }

  /** Drops the fires that are long out, and announces those that have gone quiet. */
  passTime(now: number, isSilent: (lastSeenAt: number) => boolean): News[] {
    this.watches = this.watches.filter(
      (watch) => now - Math.max(lastSeenOf(watch), watch.listing?.seen_at ?? 0) <= FORGET_MS,
    );
    return this.watches
      .filter(
        (watch) =>
          !watch.told.isQuiet && !watch.isFolded && watch.burns.length > 0 && isSilent(lastSeenOf(watch)),
      )
      .map((watch) => tell(watch, 'quiet', now));
  }
}
