// Makes the chances that alerts state agree with how many of them come true.
import {
  isLarge,
  matcherOf,
  scoreAlerts,
  type Figures,
  type Incident,
  type Polls,
  type RaisedAlert,
} from '../../../lib/ml/backtest/index.js';
import { damped, type Damping } from '../../scorer/index.js';
import { dayOf, isWithin, type Days } from './options.js';

/** A forecast as a backtest counts it: a second one for the same fire has not come true. */
export interface Stated {
  chance: number;
  cameTrue: boolean;
}

export interface Scored extends Figures {
  /** The chances that its openings stated. */
  forecasts: Stated[];
}

export function scored(
  alerts: readonly RaisedAlert[],
  incidents: readonly Incident[],
  days: Days,
  polls: Polls,
): Scored {
  const { figures, wasted } = scoreAlerts(alerts, incidents, days, polls);
  const match = matcherOf(incidents.filter(isLarge));
  const failed = new Set(wasted.map(({ alert }) => alert));
  const forecasts = alerts.flatMap((alert) => {
    const { basis, probability: chance, raisedAt } = alert;
    const counts = isWithin(dayOf(match(alert, raisedAt)?.discoveredAt ?? raisedAt), [days]);
    return counts && basis === 'forecast' && chance !== null ? { chance, cameTrue: !failed.has(alert) } : [];
  });
  return { ...figures, forecasts };
}

export function meansOf(
  forecasts: readonly Stated[],
  damping?: Damping,
): { stated: number | null; came_true: number | null } {
  const mean = (of: (forecast: Stated) => number): number | null =>
    forecasts.length === 0
      ? null
      : forecasts.reduce((sum, forecast) => sum + of(forecast), 0) / forecasts.length;
  return {
    stated: mean(({ chance }) => damped(chance, damping)),
    came_true: mean(({ cameTrue }) => Number(cameTrue)),
  };
}

/** Any less, and a fierce fire would state what a doubtful one does. */
const LEAST_SLOPE = 0.2;

/** The least damping, in hundredths, at which these forecasts would have stated no more than came true. */
export function dampingFor(forecasts: readonly Stated[], from: number): Damping {
  for (let hundredths = 100; ; hundredths--) {
    const damping = { from, slope: hundredths / 100 };
    const { stated, came_true } = meansOf(forecasts, damping);
    if ((stated ?? 0) <= (came_true ?? 0) || damping.slope <= LEAST_SLOPE) return damping;
  }
}
