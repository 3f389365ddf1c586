// What an alert lets people say of its fire's size. Messages and the page both go by it.
import { ACRES_PER_KM2 } from '../geo/distance.js';
import { LARGE_ACRES } from '../incidents/acres.js';
import type { Alert } from './alert.js';

type Judged = Pick<Alert, 'area_km2' | 'probability' | 'size_acres'> &
  Record<'basis' | 'size_source', string | null>;

/** Format 1 stored no `size_acres`. */
export const acresOfAlert = ({ size_acres: acres, area_km2: km2 }: Judged): number =>
  acres ?? km2 * ACRES_PER_KM2;

export function verdictOf(alert: Judged): 'large' | 'likely' | 'possible' {
  const acres = acresOfAlert(alert);
  // An estimate is shown to two digits, and 996 acres must not be called short of the 1,000 that it shows as.
  const shown = alert.size_source === 'official' ? acres : Number(acres.toPrecision(2));
  if (alert.basis === 'official' || shown >= LARGE_ACRES) return 'large';
  // An alert can be raised at less than even odds.
  return (alert.probability ?? 1) < 0.5 ? 'possible' : 'likely';
}
