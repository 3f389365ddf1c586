import type { CountyDirectory } from '../../lib/domain/counties/directory.js';
import type { Alert } from '../../lib/domain/messages/alert.js';
import type { Fire } from '../../lib/domain/messages/fire.js';
import type { Stage, StageContext } from '../../lib/runtime/stage.js';
import { minuteOfMs } from '../../lib/support/time.js';
import { isLive } from '../observer/index.js';
import { alertOf } from './alert.js';
import { reasonsFor, type Rule, type SeenFire } from './rules.js';
import { scores, type StoredScore } from './scores.js';
import type { ScorerOptions } from './settings.js';
import { Watchlist, watchlists, type News } from './watchlist.js';

/** GOES changes a large fire every few minutes. Once it has alerted or proved static, this often is enough. */
const RESCORE_MINUTES = 30;

const WATCHLIST_KEY = 'all';

const isDue = (fire: Fire, score: StoredScore | undefined): boolean =>
  !(score?.alerted || score?.staticHeat) ||
  fire.absorbed.length > 0 ||
  fire.detections !== score.detections ||
  minuteOfMs(fire.last_detected_at) - score.lastMinute >= RESCORE_MINUTES;

/** A cluster's batch can hold several messages of one fire. The last says it all, but for the merges. */
const latestOf = (seen: readonly SeenFire[]): SeenFire[] => [
  ...new Map(seen.map((one) => [one.fire.id, one])).values(),
];

/** Scores the fires that are burning now, and raises their alerts. */
export function scorer(
  directory: CountyDirectory,
  currentRule: () => Rule,
  options: ScorerOptions,
): Stage<'sightings'> {
  const word = (news: News, model: string, reasons: string[], { now, mode }: StageContext): Alert =>
    alertOf(news, { directory, publicUrl: options.publicUrl, now, mode, model, reasons });

  async function score(
    live: SeenFire[],
    list: Watchlist,
    rule: Rule,
    context: StageContext,
  ): Promise<Alert[]> {
    const { state, now } = context;
    const earlier = await state.getMany(
      scores,
      live.map(({ fire }) => fire.id),
    );
    const alertedBefore = new Set(live.filter((_, at) => earlier[at]?.alerted).map(({ fire }) => fire.id));
    const verdicts = rule.judge(live.filter(({ fire }, at) => isDue(fire, earlier[at])));

    const alerts: Alert[] = [];
    // Of two neighbours that look large at once, the larger should be the one that alerts.
    for (const verdict of verdicts.sort((a, b) => (b.sighting?.areaKm2 ?? 0) - (a.sighting?.areaKm2 ?? 0))) {
      const { fire, sighting, isLikely, grounds } = verdict;
      const hasAlerted = alertedBefore.has(fire.id);
      const isBurning = sighting && isLive(sighting.lastSeenAt, now);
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
    async process(sightings, context) {
      const fires = sightings.filter((one): one is SeenFire => !!one.fire);
      const { state, now } = context;
      const list = new Watchlist(await state.get(watchlists, WATCHLIST_KEY));
      const hasMerged = fires.filter(({ fire }) => list.merge(fire.id, fire.absorbed)).length > 0;
      const live = latestOf(fires.filter(({ fire }) => isLive(fire.last_detected_at, now)));
      const alerts: Alert[] = [];
      if (live.length > 0) {
        list.forget(now);
        for (const { fire } of live) list.witness(Math.min(fire.last_detected_at, now));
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
