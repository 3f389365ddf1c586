import type { Position } from '../../domain/geo/distance.js';
import { MS_PER_DAY, MS_PER_HOUR, type DayRange } from '../../support/time.js';
import { isLarge, type Incident } from './incidents.js';
import { matcherOf } from './match.js';
import { pollBefore, type Polls } from './polls.js';

/** What a backtest needs of an alert. */
export interface RaisedAlert extends Position {
  id: string;
  kind: string;
  /** `forecast` or `official`. */
  basis: string;
  /** Milliseconds since 1970. */
  raisedAt: number;
  openingId: string;
  place: string;
  probability: number | null;
}

/** A share is null where there is nothing to take it of. */
export interface Recall {
  large_fires: number;
  fires_caught: number;
  fires_early: number;
  /** Null without the times at which the feed was read. */
  fires_surely_early: number | null;
  told: number | null;
  /** The same as `told`. */
  caught: number | null;
  early: number | null;
  surely_early: number | null;
}

export interface Figures extends Recall {
  /** Forecasts, and second openings of either basis. */
  alerts: number;
  fires_forecast: number;
  precision: number | null;
  /** From the forecast to the listing at 1,000 acres, over the fires that had one. Negative is late. */
  median_lead_hours: number | null;
  /** Second alerts for a fire are among them. */
  false_alerts_per_day: number;
  over_5000_acres: Recall;
}

export interface Outcome {
  figures: Figures;
  missed: Incident[];
  /** Alerts that caught nothing. `repeats` is the large fire that an earlier alert had caught already. */
  wasted: { alert: RaisedAlert; repeats?: Incident }[];
}

export interface CurvePoint extends Figures {
  threshold: number;
}

const THRESHOLDS = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95];

const share = (part: number, whole: number): number | null => (whole === 0 ? null : part / whole);

function median(values: number[]): number | null {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted.length === 0 ? null : (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

const VERY_LARGE_ACRES = 5000;

function recallOf(
  fires: readonly Incident[],
  openings: ReadonlyMap<Incident, RaisedAlert>,
  polls: Polls,
): Recall {
  const forecastBefore = (deadline: (fire: Incident) => number): number =>
    fires.filter((fire) => {
      const opening = openings.get(fire);
      return opening?.basis === 'forecast' && opening.raisedAt < deadline(fire);
    }).length;
  const told = fires.filter((fire) => openings.has(fire)).length;
  const early = forecastBefore(({ listedAt }) => listedAt);
  const surely = polls.length > 0 ? forecastBefore(({ listedAt }) => pollBefore(polls, listedAt)) : null;
  return {
    large_fires: fires.length,
    fires_caught: told,
    fires_early: early,
    fires_surely_early: surely,
    told: share(told, fires.length),
    caught: share(told, fires.length),
    early: share(early, fires.length),
    surely_early: surely === null ? null : share(surely, fires.length),
  };
}

/** Judges the opening alerts against the large fires discovered in `range`. docs/alerts.md defines the figures. */
export function scoreAlerts(
  alerts: readonly RaisedAlert[],
  incidents: readonly Incident[],
  { from, to }: Required<DayRange>,
  allPolls: Polls = [],
): Outcome {
  // A record that begins after these days says nothing of them.
  const polls = allPolls[0] < (to + 1) * MS_PER_DAY ? allPolls : [];
  const isInRange = (ms: number): boolean => ms >= from * MS_PER_DAY && ms < (to + 1) * MS_PER_DAY;
  const large = incidents.filter(isLarge);
  const match = matcherOf(large);
  const first = new Map<Incident, RaisedAlert>();
  const wasted: Outcome['wasted'] = [];
  const openings = alerts.filter(({ kind }) => kind === 'large-fire').sort((a, b) => a.raisedAt - b.raisedAt);
  for (const alert of openings) {
    const fire = match(alert, alert.raisedAt);
    if (!isInRange(fire?.discoveredAt ?? alert.raisedAt)) continue;
    if (fire && !first.has(fire)) first.set(fire, alert);
    // An official alert for a fire whose size was later corrected down passed on what the agency said.
    else if (fire || alert.basis === 'forecast') wasted.push({ alert, repeats: fire });
  }

  const judged = large.filter(({ discoveredAt }) => isInRange(discoveredAt));
  const forecasts = [...first].filter(([, { basis }]) => basis === 'forecast');
  const leads = forecasts.map(([{ listedAt }, { raisedAt }]) => (listedAt - raisedAt) / MS_PER_HOUR);
  const count = forecasts.length + wasted.length;
  return {
    figures: {
      ...recallOf(judged, first, polls),
      alerts: count,
      fires_forecast: forecasts.length,
      precision: share(forecasts.length, count),
      median_lead_hours: median(leads.filter(Number.isFinite)),
      false_alerts_per_day: wasted.length / (to - from + 1),
      over_5000_acres: recallOf(
        judged.filter(({ acres }) => acres > VERY_LARGE_ACRES),
        first,
        polls,
      ),
    },
    missed: judged.filter((fire) => !first.has(fire)).sort((a, b) => b.acres - a.acres),
    wasted,
  };
}

/** What someone hears first of each fire, who only wants probabilities from `threshold` up. */
function firstHeard(alerts: readonly RaisedAlert[], threshold: number): RaisedAlert[] {
  const heard = new Map<string, RaisedAlert>();
  for (const alert of alerts.toSorted((a, b) => a.raisedAt - b.raisedAt)) {
    const opens = alert.kind === 'large-fire' || (alert.kind === 'growing' && alert.openingId !== alert.id);
    if (opens && (alert.probability ?? 1) >= threshold && !heard.has(alert.openingId))
      heard.set(alert.openingId, { ...alert, kind: 'large-fire' });
  }
  return [...heard.values()];
}

/** The figures at each threshold above the one that raised the alerts. Empty for alerts without a probability. */
export function curveOf(
  alerts: readonly RaisedAlert[],
  incidents: readonly Incident[],
  range: Required<DayRange>,
  polls?: Polls,
): CurvePoint[] {
  const lowest = alerts.reduce(
    (least, { kind, probability }) => Math.min(least, (kind === 'large-fire' && probability) || Infinity),
    Infinity,
  );
  return THRESHOLDS.filter((threshold) => threshold > lowest).map((threshold) => ({
    threshold,
    ...scoreAlerts(firstHeard(alerts, threshold), incidents, range, polls).figures,
  }));
}
