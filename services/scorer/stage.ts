import type { CountyDirectory } from '../../lib/domain/counties/directory.js';
import type { Log } from '../../lib/support/log.js';
import type { Alert } from '../../lib/domain/messages/alert.js';
import type { Fire } from '../../lib/domain/messages/fire.js';
import type { Stage, StageContext } from '../../lib/runtime/stage.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { MS_PER_HOUR, minuteOfMs } from '../../lib/support/time.js';
import { resolveHeads } from '../tracker/index.js';
import { alertOf } from './alert.js';
import { reasonsFor, watchRule, type Rule, type Verdict } from './rules.js';
import { scores, type StoredScore } from './scores.js';
import type { ScorerOptions } from './settings.js';
import { Watchlist, watchlists, type News } from './watchlist.js';

/** A fire last seen longer ago than this is history: it is not scored, and never alerts. */
const MAX_AGE_MS = 48 * MS_PER_HOUR;

/** GOES changes a large fire every few minutes. Once it has alerted or proved static, this often is enough. */
const RESCORE_MINUTES = 30;

const WATCHLIST_KEY = 'all';

const isDue = (fire: Fire, score: StoredScore | undefined): boolean =>
  !(score?.alerted || score?.staticHeat) ||
  fire.absorbed.length > 0 ||
  fire.detections !== score.detections ||
  minuteOfMs(fire.last_detected_at) - score.lastMinute >= RESCORE_MINUTES;

/** A cluster's batch can hold several messages of one fire. The last says it all, but for the merges. */
const latestOf = (fires: readonly Fire[]): Fire[] => [
  ...new Map(fires.map((fire) => [fire.id, fire])).values(),
];

/** In a cluster, a fire's record may already hold a watched fire whose merge has yet to be announced. */
async function catchUpOnMerges(state: StateReader, list: Watchlist): Promise<void> {
  const watched = list.stored.watches.map(({ fireId }) => fireId);
  for (const [asked, { id }] of await resolveHeads(state, watched)) if (id !== asked) list.merge(id, [asked]);
}

/** Scores the fires that are burning now, and raises their alerts. */
export async function scorer(
  directory: CountyDirectory,
  options: ScorerOptions,
  log: Log,
): Promise<Stage<'fires'>> {
  const currentRule = watchRule(options, log);

  const word = (news: News, model: string, reasons: string[], { now, mode }: StageContext): Alert =>
    alertOf(news, { directory, publicUrl: options.publicUrl, now, mode, model, reasons });

  async function score(live: Fire[], list: Watchlist, rule: Rule, context: StageContext): Promise<Alert[]> {
    const { state, now } = context;
    const earlier = await state.getMany(
      scores,
      live.map(({ id }) => id),
    );
    const alertedBefore = new Set(live.filter((_, at) => earlier[at]?.alerted).map(({ id }) => id));
    const verdicts = await rule.judge(
      state,
      live.filter((fire, at) => isDue(fire, earlier[at])),
    );
    const opens = ({ isLikely, sighting }: Verdict): boolean =>
      isLikely && !!sighting && !list.find(sighting.fireId) && !list.parentOf(sighting, rule.splinterKm);
    if (verdicts.some(opens)) await catchUpOnMerges(state, list);

    const alerts: Alert[] = [];
    // Of two neighbours that look large at once, the larger should be the one that alerts.
    for (const verdict of verdicts.sort((a, b) => (b.sighting?.areaKm2 ?? 0) - (a.sighting?.areaKm2 ?? 0))) {
      const { fire, sighting, isLikely, grounds } = verdict;
      const hasAlerted = alertedBefore.has(fire.id);
      const isBurning = sighting && now - sighting.lastSeenAt <= MAX_AGE_MS;
      const news =
        isBurning && list.consider({ sighting, isLikely, hasAlerted, splinterKm: rule.splinterKm }, now);
      if (news) alerts.push(word(news, rule.name, reasonsFor(verdict), context));
      const watch = list.find(fire.id);
      state.put(scores, fire.id, {
        model: rule.name,
        probability: sighting ? (watch ?? sighting).probability : (watch?.probability ?? 0),
        grounds,
        staticHeat: !sighting,
        alerted: hasAlerted || watch !== undefined,
        detections: fire.detections,
        lastMinute: minuteOfMs(fire.last_detected_at),
      });
    }
    return alerts;
  }

  const quietAlerts = (list: Watchlist, context: StageContext): Alert[] =>
    list.passTime(context.now).map((news) => word(news, currentRule().name, [], context));

  return {
    async process(fires, context) {
      const { state, now } = context;
      const list = new Watchlist(await state.get(watchlists, WATCHLIST_KEY));
      const hasMerged = fires.filter(({ id, absorbed }) => list.merge(id, absorbed)).length > 0;
      const live = latestOf(fires.filter((fire) => now - fire.last_detected_at <= MAX_AGE_MS));
      const alerts: Alert[] = [];
      if (live.length > 0) {
        list.forget(now);
        for (const fire of live) list.witness(Math.min(fire.last_detected_at, now));
        alerts.push(...(await score(live, list, currentRule(), context)), ...quietAlerts(list, context));
      }
      if (live.length > 0 || hasMerged) state.put(watchlists, WATCHLIST_KEY, list.stored);
      return { alerts };
    },

    async tick(context) {
      const list = new Watchlist(await context.state.get(watchlists, WATCHLIST_KEY));
      const alerts = quietAlerts(list, context);
      if (alerts.length > 0) context.state.put(watchlists, WATCHLIST_KEY, list.stored);
      return { alerts };
    },
  };
}
