// From what has changed to what people should hear. Training replays recorded sightings through this too.
import type { Sighting } from '../../lib/domain/messages/sighting.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { MS_PER_HOUR } from '../../lib/support/time.js';
import { sizeCells } from '../observer/index.js';
import { isFeedOn } from './features.js';
import { forgetHeat, lastSeenAt, noteHeat } from './heat.js';
import { markTold, noteListing } from './listings.js';
import { momentOf, recall, remember, type Memory } from './memory.js';
import { reasonsOf, type Reason } from './reasons.js';
import type { Judged, Rule } from './rules.js';
import { scoresOf, verdicts } from './scores.js';
import { subjectsOf, type Changes } from './subjects.js';
import type { News } from './watch.js';
import { MINOR_ACRES, Watchlist, type Occasion } from './watchlist.js';

/** Heat or a listing that arrives later than this is history: it is not scored, and never alerts. */
const MAX_AGE_MS = 48 * MS_PER_HOUR;

export interface Decision extends News {
  reasons: Reason[];
}

export interface Means {
  state: State;
  /** On the machine's clock. */
  now: number;
  rule: Rule;
  /** The GEOID of the county that holds a place, if any. */
  locate: Occasion['locate'];
}

/** Takes the sightings into the state. Gives those of them that are live. */
async function note(
  sightings: readonly Sighting[],
  memory: Memory,
  list: Watchlist,
  means: Means,
): Promise<Changes> {
  const { state, rule } = means;
  const [fireIds, incidentIds] = [new Set(memory.held?.fireIds), new Set(memory.held?.incidentIds)];
  for (const { fire, evidence, incident, feeds, gone } of sightings) {
    if (feeds) memory.feeds = { ...feeds, receivedAt: means.now };
    const { now } = momentOf(memory, means.now);
    if (incident) {
      if (incident.absorbed?.length) list.mergeIncidents(incident.id, incident.absorbed);
      await noteListing(state, incident, now);
      if (now - incident.seen_at > MAX_AGE_MS) continue;
      memory.listedAt = Math.max(memory.listedAt, Math.min(incident.seen_at, now));
      incidentIds.add(incident.id);
    }
    if (gone) {
      list.dropFire(gone);
      forgetHeat(state, gone);
      state.delete(verdicts, gone);
    }
    if (!fire) continue;
    if (fire.absorbed.length > 0) list.mergeFires(fire.id, fire.absorbed);
    await noteHeat(state, fire, evidence ?? undefined, now);
    if (now - fire.last_detected_at > MAX_AGE_MS) continue;
    memory.newestAt = Math.max(memory.newestAt, Math.min(fire.last_detected_at, now));
    if (evidence) {
      fireIds.add(fire.id);
    } else {
      const [{ alerted }] = await scoresOf(state, [fire]);
      const probability = list.ofFire(fire.id)?.probability ?? 0;
      state.put(verdicts, fire.id, { model: rule.name, probability, reasons: ['static'], alerted });
    }
  }
  return { fireIds: [...fireIds], incidentIds: [...incidentIds] };
}

/** Of two neighbours that look large at once, the larger should be the one that alerts. */
const weightOf = ({ subject: { heat, listing } }: Judged): number =>
  (listing?.acres ?? 0) + (heat ? 35 * sizeCells(heat) : 0);

/** `listedBefore` is the newest listing of earlier batches. */
async function judge(
  changes: Changes,
  memory: Memory,
  list: Watchlist,
  means: Means,
  listedBefore: number,
): Promise<Decision[]> {
  const { state, rule, locate } = means;
  const { now } = momentOf(memory, means.now);
  const subjects = (await subjectsOf(state, changes, now)).filter(
    ({ heat, listing }) => now - Math.max(heat ? lastSeenAt(heat) : 0, listing?.seen_at ?? 0) <= MAX_AGE_MS,
  );
  if (subjects.length === 0) return [];
  const circumstances = { now, listedAt: memory.listedAt };
  const judged = rule.judge(subjects, circumstances).sort((a, b) => weightOf(b) - weightOf(a));
  const earlier = await scoresOf(
    state,
    judged.map(({ subject }) => ({ id: subject.heat?.fireId ?? '' })),
  );
  const occasion = {
    now,
    splinterKm: rule.splinterKm,
    isFeedOn: isFeedOn(circumstances),
    wasFeedSilent: !isFeedOn({ now, listedAt: listedBefore }),
    isAfterHold: !!memory.held,
    locate,
  };

  // Who may take over whose watch depends on the sizes of all, so each must be the newest before any is considered.
  for (const { listing } of subjects) {
    const watch = listing && list.ofIncident(listing.id);
    if (watch) watch.listing = listing;
  }
  const decisions: Decision[] = [];
  const scored = new Set<string>();
  judged.forEach((candidate, at) => {
    const { heat, listing, share } = candidate.subject;
    const hasAlerted = earlier[at].alerted;
    const news = list.consider(candidate, { ...occasion, hasAlerted });
    const reasons = reasonsOf(candidate.subject, candidate.features);
    if (news) decisions.push({ ...news, reasons });
    if (listing && !listing.isTold && (listing.acres ?? 0) >= MINOR_ACRES && list.ofIncident(listing.id))
      markTold(state, listing);
    if (!heat || scored.has(heat.fireId)) return;
    scored.add(heat.fireId);
    // Before it was listed, it may have been taken for a part of its neighbour.
    const watch = listing && share === 1 ? list.ofIncident(listing.id) : list.ofFire(heat.fireId);
    state.put(verdicts, heat.fireId, {
      model: rule.name,
      probability: (watch ?? candidate).probability,
      reasons,
      alerted: hasAlerted || watch !== undefined,
    });
  });
  for (const { heat } of subjects) if (heat) list.witness(heat);
  return decisions;
}

/** Without sightings, only time passes. */
export async function decide(
  sightings: readonly Sighting[],
  means: Means,
): Promise<{ now: number; decisions: Decision[] }> {
  const memory = await recall(means.state);
  const list = new Watchlist(memory.watches);
  const listedBefore = memory.listedAt;
  const changes = await note(sightings, memory, list, means);
  const { now, isHeld, isSilent } = momentOf(memory, means.now);
  const decisions = isHeld
    ? []
    : [
        ...(await judge(changes, memory, list, means, listedBefore)),
        ...list.passTime(now, isSilent).map((news) => ({ ...news, reasons: [] })),
      ];
  // A backfill into a new store leaves nothing to remember.
  const hasMatter = memory.newestAt > 0 || memory.listedAt > 0 || memory.feeds !== undefined;
  if (hasMatter && (sightings.length > 0 || decisions.length > 0 || memory.held))
    remember(means.state, { ...memory, held: isHeld ? changes : undefined, watches: list.watches });
  return { now, decisions };
}
