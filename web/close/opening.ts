import type { Alert, FireFacts } from '../api.js';

/** That of the incident whose name the fire bears, or else its earliest. `alerts` are newest first. */
export function openingOf(
  { incidents }: Pick<FireFacts, 'incidents'>,
  alerts: readonly Alert[],
): Alert | undefined {
  const openings = alerts.filter(({ kind }) => kind === 'large-fire');
  // A forecast can come before the listing, and then only its later alerts name the incident.
  const named = alerts.find(({ incident_id }) => incident_id === incidents.at(0)?.id);
  return openings.find(({ id }) => id === named?.opening_id) ?? openings.at(-1);
}
