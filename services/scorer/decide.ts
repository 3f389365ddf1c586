// From sightings to wildfires, and from those to what people should hear. Training replays recorded sightings through
// this too.
import type { Sighting } from '../../lib/domain/messages/sighting.js';
import { byProminence } from '../../lib/domain/wildfires/describe.js';
import type { Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import { TICK_MS } from '../../lib/runtime/stage.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { MS_PER_HOUR } from '../../lib/support/time.js';
import { keep, wildfiresUnder, type Locate } from '../wildfires/index.js';
import { noteChanged, noteHeir } from './changes.js';
import { isFeedOn, type Circumstances } from './features.js';
import { momentOf, recall, remember, type Memory } from './memory.js';
import { reasonsOf, type Reason } from './reasons.js';
import type { Rule } from './rules.js';
import { scoresOf, verdicts } from './scores.js';
import type { News } from './story.js';
import { subjectOf, type Subject } from './subjects.js';
import { Teller, type Arrival } from './teller.js';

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
  locate: Locate;
}

const isLive = ({ kind, listing, lastSeenAt }: Wildfire, now: number): boolean =>
  kind !== 'complex' && now - Math.max(lastSeenAt ?? 0, listing?.seen_at ?? 0) <= MAX_AGE_MS;

/** Notes how far the feeds have got, and which fires are static heat or gone. */
async function note(
  sightings: readonly Sighting[],
  memory: Memory,
  { state, rule, now: clock }: Means,
): Promise<void> {
  for (const { fire, evidence, incident, feeds, gone } of sightings) {
    if (feeds) memory.feeds = { ...feeds, receivedAt: clock };
    const { now } = momentOf(memory, clock);
    if (incident && now - incident.seen_at <= MAX_AGE_MS)
      memory.listedAt = Math.max(memory.listedAt, Math.min(incident.seen_at, now));
    if (gone) state.delete(verdicts, gone);
    if (!fire || now - fire.last_detected_at > MAX_AGE_MS) continue;
    memory.newestAt = Math.max(memory.newestAt, Math.min(fire.last_detected_at, now));
    if (evidence) continue;
    const [{ alerted, probability }] = await scoresOf(state, [fire]);
    state.put(verdicts, fire.id, {
      model: rule.name,
      probability: alerted ? probability : 0,
      reasons: ['static'],
      alerted,
    });
  }
}

async function judge(
  wildfires: Wildfire[],
  teller: Teller,
  { state, rule, now }: Means,
  circumstances: Arrival & Omit<Circumstances, 'now'>,
  staticIds: readonly string[],
): Promise<Decision[]> {
  const subjects: Subject[] = [];
  for (const wildfire of wildfires.sort(byProminence)) subjects.push(await subjectOf(state, wildfire));
  const decisions: Decision[] = [];
  const scored = new Set(staticIds);
  for (const judged of subjects.length > 0 ? rule.judge(subjects, { now, ...circumstances }) : []) {
    const { story, news } = await teller.consider(judged, circumstances);
    const reasons = reasonsOf(judged.subject, judged.features);
    if (news) decisions.push({ ...news, reasons });
    const verdict = {
      model: rule.name,
      probability: (story ?? judged).probability,
      reasons,
      alerted: !!story,
    };
    // A fire has the score of the most prominent wildfire in it.
    const { id, parts } = judged.subject.wildfire;
    const burning = parts.filter(({ lastSeenAt }) => now - lastSeenAt <= MAX_AGE_MS);
    for (const key of [id, ...burning.map(({ fireId }) => fireId)])
      if (scored.size < scored.add(key).size) state.put(verdicts, key, verdict);
  }
  return decisions;
}

/** Without sightings, only time passes. */
export async function decide(
  sightings: readonly Sighting[],
  means: Means,
): Promise<{ now: number; decisions: Decision[] }> {
  const { state, rule, locate } = means;
  const memory = await recall(state);
  const { listedAt: listedBefore, held } = memory;
  await note(sightings, memory, means);
  const moment = momentOf(memory, means.now);
  const { now, isHeld } = moment;
  const { changed, heirs } = await keep(sightings, { state, now, locate, knownHeat: rule.knownHeat });
  const open = new Set(memory.open);
  const teller = new Teller(state, open, moment);
  await teller.passOn(heirs);

  const ids = [
    ...new Set([...(held ?? []), ...changed.filter((one) => isLive(one, now)).map(({ id }) => id)]),
  ];
  for (const [id, heir] of heirs) if (ids.includes(heir)) await noteHeir(state, id, heir);
  const decisions: Decision[] = [];
  if (!isHeld) {
    noteChanged(state, memory, ids);
    const arrival = { wasFeedSilent: !isFeedOn({ now, listedAt: listedBefore }), isAfterHold: !!held };
    const wildfires = await wildfiresUnder(state, ids);
    const staticIds = sightings.flatMap(({ fire, evidence }) => (fire && !evidence ? fire.id : []));
    decisions.push(
      ...(await judge(
        wildfires,
        teller,
        { ...means, now },
        { listedAt: memory.listedAt, seenAt: memory.newestAt, ...arrival },
        staticIds,
      )),
    );
    const isTimeToReview =
      sightings.every(({ feeds }) => feeds) || Math.abs(now - memory.reviewedAt) >= TICK_MS;
    if (isTimeToReview) {
      for (const news of await teller.catchUp(memory.reviewedAt)) decisions.push({ ...news, reasons: [] });
      memory.reviewedAt = now;
    }
  }
  // A backfill into a new store leaves nothing to remember.
  const hasMatter = memory.newestAt > 0 || memory.listedAt > 0 || memory.feeds !== undefined;
  if (hasMatter && (sightings.length > 0 || decisions.length > 0 || held || open.size !== memory.open.length))
    remember(state, {
      ...memory,
      held: isHeld ? ids : undefined,
      open: [...open],
      alertedAt: decisions.length > 0 ? now : memory.alertedAt,
    });
  return { now, decisions };
}
