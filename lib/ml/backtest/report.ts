import { isoOfDay, isoOfMs, type DayRange } from '../../support/time.js';
import type { Incident } from './incidents.js';
import { matcherOf } from './match.js';
import { curveOf, scoreAlerts, type CurvePoint, type Figures, type RaisedAlert } from './score.js';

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

/** What `backtest --json` prints. */
export interface Backtest extends Figures {
  from: string;
  to: string;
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
): Backtest {
  const { figures, missed, wasted } = scoreAlerts(alerts, incidents, range);
  const match = matcherOf(incidents);
  return {
    from: isoOfDay(range.from),
    to: isoOfDay(range.to),
    ...figures,
    missed: missed.map(listed),
    false_alerts: wasted.map(({ alert, repeats }) => {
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
    }),
    curve: curveOf(alerts, incidents, range),
  };
}

export const percent = (share: number | null): string =>
  share === null ? '-' : `${Math.round(100 * share)}%`;
