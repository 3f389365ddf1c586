import { distanceKm, type Position } from '../../../lib/domain/geo/distance.js';
import { LARGE_ACRES } from '../../../lib/domain/incidents/acres.js';
import { PLAINLY_LARGE_CELLS } from '../../../lib/domain/wildfires/thresholds.js';
import { isLarge, matcherOf, type Incident } from '../../../lib/ml/backtest/index.js';
import { loadLandGrid } from '../../../lib/ml/land-grid-file.js';
import { MS_PER_DAY, MS_PER_HOUR, isoOfMs } from '../../../lib/support/time.js';
import { mayOpen, rowsOfSubjects, type Features, type Rule, type Subject } from '../../scorer/index.js';
import { dayOf, isHeldOut, isWithin } from './options.js';
import { play, type Arrival } from './recording.js';
import type { Study } from './study.js';

export interface Example extends Features {
  view: string;
  /** Empty for an incident without heat. */
  fire_id: string;
  incident_id: string;
  at: string;
  /** One value for all splinters and views of a large fire, so that no split parts them. */
  event: string;
  /** When its large fire was discovered, or else `at`. */
  event_at: string;
  /** `at`, but for rows that are held out: those are moved into the test days. */
  split_at: string;
  may_open: number;
  weight: number;
  large: number;
}

/** A listing is a large fire's own if it is this near in place and time. Otherwise it is a neighbour. */
const OWN_KM = 3;
const OWN_MS = 2 * MS_PER_DAY;

export function labellerOf({
  incidents,
  largeListings,
}: Pick<Study, 'incidents' | 'largeListings'>): (
  subject: Pick<Subject, 'heat' | 'listing' | 'share'>,
  now: number,
) => Incident | undefined {
  const match = matcherOf(incidents.filter(isLarge));
  return ({ heat, listing, share }, now) => {
    if (!listing) return match(heat as Position, now);
    // Its position may yet be corrected.
    const last = largeListings.get(listing.id) ?? listing;
    const found = match(last, last.discovered_at);
    if (
      found &&
      distanceKm(found, last) <= OWN_KM &&
      Math.abs(found.discoveredAt - last.discovered_at) <= OWN_MS
    )
      return found;
    // A small call can hold the heat of a large fire whose own record is yet to come.
    const burning = heat && share >= 0.5 ? match(heat, now) : undefined;
    return burning && now < burning.listedAt ? burning : undefined;
  };
}

/** A subject's last state in each hour, up to when it was plainly large or had been listed so. */
async function examplesOfView(view: string, arrivals: readonly Arrival[], study: Study): Promise<Example[]> {
  const { background, options } = study;
  const [largeFireOf, unsureFireOf] = [labellerOf(study), matcherOf(study.unsure)];
  const settled = new Set<Incident>();
  const bySubject = new Map<string, Map<number, Example>>();
  const judge: Rule['judge'] = (subjects, circumstances) => {
    const { now } = circumstances;
    if (isWithin(dayOf(now), options.unlabelled)) return [];
    const inQuestion = subjects.filter(
      ({ listing, isPrescribed }) => !isPrescribed && (listing?.acres ?? 0) < LARGE_ACRES,
    );
    const rows = rowsOfSubjects(inQuestion, circumstances, background, loadLandGrid());
    for (const [at, subject] of inQuestion.entries()) {
      const { heat, listing } = subject;
      const fire = largeFireOf(subject, now);
      if (fire ? settled.has(fire) || now > fire.listedAt + MS_PER_DAY : heat && unsureFireOf(heat, now))
        continue;
      const features = rows[at];
      if (fire && features.size_cells >= PLAINLY_LARGE_CELLS) settled.add(fire);
      const key = `${heat?.fireId ?? ''} ${listing?.id ?? ''}`.trim();
      const eventAt = fire?.discoveredAt ?? now;
      const isTest = [now, eventAt].some((ms) => isHeldOut(dayOf(ms), options));
      const hours = bySubject.get(key) ?? new Map<number, Example>();
      bySubject.set(key, hours);
      hours.set(Math.floor(now / MS_PER_HOUR), {
        view,
        fire_id: heat?.fireId ?? '',
        incident_id: listing?.id ?? '',
        at: isoOfMs(now),
        event: fire ? `${fire.name} ${isoOfMs(fire.discoveredAt)}` : (listing?.id ?? key),
        event_at: isoOfMs(eventAt),
        split_at: isoOfMs(isTest ? Math.max(now, options.judgedOn.from * MS_PER_DAY) : now),
        ...features,
        may_open: Number(mayOpen(subject, features)),
        weight: 1,
        large: Number(fire !== undefined),
      });
    }
    return [];
  };
  await play(arrivals, { name: 'examples', judge });
  // A subject's hours are far from independent, but each is a chance to alert.
  return [...bySubject.values()].flatMap((hours) =>
    Array.from(hours.values(), (example) => ({ ...example, weight: 1 / Math.sqrt(hours.size) })),
  );
}

export async function examplesOf(study: Study): Promise<Example[]> {
  const examples: Example[][] = [];
  for (const [view, arrivals] of Object.entries(study.views))
    examples.push(await examplesOfView(view, arrivals, study));
  return examples.flat();
}
