// The registrar's index of where and when incidents were listed.
import { currentUntil } from '../../lib/domain/incidents/times.js';
import type { Incident } from '../../lib/domain/messages/incident.js';
import { MS_PER_DAY } from '../../lib/support/time.js';

export const PERIOD_MS = 30 * MS_PER_DAY;

/** A mistyped year of discovery must not fill the index. */
const LONGEST_MS = 360 * MS_PER_DAY;

export const periodOf = (ms: number): number => Math.max(0, Math.floor(ms / PERIOD_MS));

export const periodPrefix = (period: number): string => `${String(period).padStart(4, '0')}/`;

export const tileKey = (period: number, latitude: number, longitude: number): string =>
  `${periodPrefix(period)}${Math.floor(latitude + 90)}/${Math.floor(longitude + 540) % 360}`;

/** When an incident counts as current. */
export function spanOf(incident: Incident): [from: number, to: number] {
  const to = currentUntil(incident);
  return [Math.max(Math.min(incident.discovered_at, incident.seen_at), to - LONGEST_MS), to];
}

export function tilesOf(incident: Incident): string[] {
  const [first, last] = spanOf(incident).map(periodOf);
  return Array.from({ length: last - first + 1 }, (_, step) =>
    tileKey(first + step, incident.latitude, incident.longitude),
  );
}
