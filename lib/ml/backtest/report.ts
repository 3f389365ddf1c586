import { isoOfDay, isoOfMs, type DayRange } from '../../support/time.js';
import type { Incident } from './incidents.js';
import { intervalOf, type Interval } from './interval.js';
import type { Polls } from './polls.js';
import { matcherOf } from './match.js';
import {
  curveOf,
  scoreAlerts,
  type CurvePoint,
  type Figures,
  type RaisedAlert,
  type Recall,
} from './score.js';

export interface ListedIncident {
  name: string;
  type: string;
  state: string;
  acres: number | null;
  discovered_at: string;
  latitude: number;
  longitude: number;
}

export interface FalseAlert {
  id: string;
  raised_at: string;
  latitude: number;
  longitude: number;
  place: string;
  probability: number | null;
  /** True if `incident` is a large fire that had been caught already. */
  repeat: boolean;
  /** Otherwise the nearest incident of any kind and size that the alert fits. */
  incident: ListedIncident | null;
}

type RecallIntervals = Record<'told' | 'early' | 'surely_early', Interval | null>;

const intervalsOf = ({ large_fires: fires, ...counts }: Recall): RecallIntervals => ({
  told: intervalOf(counts.fires_caught, fires),
  early: intervalOf(counts.fires_early, fires),
  surely_early: intervalOf(counts.fires_surely_early, fires),
});

/** What `backtest --json` prints. */
export interface Backtest extends Figures {
  from: string;
  to: string;
  intervals: RecallIntervals & { precision: Interval | null; over_5000_acres: RecallIntervals };
  /** What the false alerts were. */
  false_alerts_by_kind: Record<'smaller_wildfires' | 'second_openings' | 'others', number>;
  missed: ListedIncident[];
  false_alerts: FalseAlert[];
  curve: CurvePoint[];
}

function listed({ name, type, state, acres, discoveredAt, latitude, longitude }: Incident): ListedIncident {
  const size = Number.isNaN(acres) ? null : acres;
  return { name, type, state, acres: size, discovered_at: isoOfMs(discoveredAt), latitude, longitude };
}

export function backtest(
  alerts: readonly RaisedAlert[],
  incidents: readonly Incident[],
  range: Required<DayRange>,
  polls?: Polls,
): Backtest {
  const { figures, missed, wasted } = scoreAlerts(alerts, incidents, range, polls);
  const match = matcherOf(incidents);
  const falseAlerts = wasted.map(({ alert, repeats }): FalseAlert => {
    const { id, raisedAt, latitude, longitude, place, probability } = alert;
    const incident = repeats ?? match(alert, raisedAt);
    return {
      id,
      raised_at: isoOfMs(raisedAt),
      latitude,
      longitude,
      place,
      probability,
      repeat: repeats !== undefined,
      incident: incident ? listed(incident) : null,
    };
  });
  const repeats = falseAlerts.filter(({ repeat }) => repeat).length;
  const smaller = falseAlerts.filter(({ repeat, incident }) => !repeat && incident?.type === 'WF').length;
  return {
    from: isoOfDay(range.from),
    to: isoOfDay(range.to),
    ...figures,
    intervals: {
      ...intervalsOf(figures),
      precision: intervalOf(figures.fires_forecast, figures.alerts),
      over_5000_acres: intervalsOf(figures.over_5000_acres),
    },
    false_alerts_by_kind: {
      smaller_wildfires: smaller,
      second_openings: repeats,
      others: wasted.length - smaller - repeats,
    },
    missed: missed.map(listed),
    false_alerts: falseAlerts,
    curve: curveOf(alerts, incidents, range, polls),
  };
}

export const percent = (share: number | null): string =>
  share === null ? '-' : `${Math.round(100 * share)}%`;
