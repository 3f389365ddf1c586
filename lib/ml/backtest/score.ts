import type { Position } from '../../domain/geo/distance.js';
import { MS_PER_DAY, MS_PER_HOUR, type DayRange } from '../../support/time.js';
import { isLarge, type Incident } from './incidents.js';
import { matcherOf } from './match.js';

/** What a backtest needs of an alert. */
export interface RaisedAlert extends Position {
  id: string;
  kind: string;
  /** Milliseconds since 1970. */
  raisedAt: number;
  openingId: string;
  place: string;
  probability: number | null;
}

/** A share is null where there is nothing to take it of. */
export interface Figures {
  large_fires: number;
  alerts: number;
  fires_caught: number;
  fires_early: number;
  caught: number | null;
  precision: number | null;
  early: number | null;
  /** From the alert to the listing at 1,000 acres, over the fires caught. Negative is late. */
  median_lead_hours: number | null;
  /** Second alerts for a fire are among them. */
  false_alerts_per_day: number;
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

/** Judges the opening alerts against the large fires discovered in `range`. docs/alerts.md defines the figures. */
export function scoreAlerts(
  alerts: readonly RaisedAlert[],
  incidents: readonly Incident[],
  { from, to }: Required<DayRange>,
): Outcome {
  const isInRange = (ms: number): boolean => ms >= from * MS_PER_DAY && ms < (to + 1) * MS_PER_DAY;
  const large = incidents.filter(isLarge);
  const match = matcherOf(large);
  const caughtAt = new Map<Incident, number>();
  const wasted: Outcome['wasted'] = [];
  const openings = alerts.filter(({ kind }) => kind === 'large-fire').sort((a, b) => a.raisedAt - b.raisedAt);
  for (const alert of openings) {
    const fire = match(alert, alert.raisedAt);
    if (!isInRange(fire?.discoveredAt ?? alert.raisedAt)) continue;
    if (!fire || caughtAt.has(fire)) wasted.push({ alert, repeats: fire });
    else caughtAt.set(fire, alert.raisedAt);
  }

  const judged = large.filter(({ discoveredAt }) => isInRange(discoveredAt));
  const leads = Array.from(caughtAt, ([{ listedAt }, at]) => (listedAt - at) / MS_PER_HOUR).filter(
    Number.isFinite,
  );
  const early = leads.filter((hours) => hours > 0).length;
  const count = caughtAt.size + wasted.length;
  return {
    figures: {
      large_fires: judged.length,
      alerts: count,
      fires_caught: caughtAt.size,
      fires_early: early,
      caught: share(caughtAt.size, judged.length),
      precision: share(caughtAt.size, count),
      early: share(early, judged.length),
      median_lead_hours: median(leads),
      false_alerts_per_day: wasted.length / (to - from + 1),
    },
    missed: judged.filter((fire) => !caughtAt.has(fire)).sort((a, b) => b.acres - a.acres),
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
): CurvePoint[] {
  const lowest = alerts.reduce(
    (least, { kind, probability }) => Math.min(least, (kind === 'large-fire' && probability) || Infinity),
    Infinity,
  );
  return THRESHOLDS.filter((threshold) => threshold > lowest).map((threshold) => ({
    threshold,
    ...scoreAlerts(firstHeard(alerts, threshold), incidents, range).figures,
  }));
}
