// The registrar's index of where and when incidents were listed.
import type { Incident } from '../../lib/domain/messages/incident.js';
import { MS_PER_DAY } from '../../lib/support/time.js';

export const PERIOD_MS = 30 * MS_PER_DAY;

/** A mistyped year of discovery must not fill the index. */
const LONGEST_MS = 360 * MS_PER_DAY;

export const periodOf = (ms: number): number => Math.max(0, Math.floor(ms / PERIOD_MS));

export const periodPrefix = (period: number): string => `${String(period).padStart(4, '0')}/`;

export const tileKey = (period: number, latitude: number, longitude: number): string =>
  `${periodPrefix(period)}${Math.floor(latitude + 90)}/${Math.floor(longitude + 540) % 360}`;

export const updatedAt = ({ modified_at, seen_at }: Incident): number =>
  Math.min(modified_at ?? seen_at, seen_at);

/** When an incident counts as current: until 3, 8 or 14 days after it was last listed, as NIFC does after an edit. */
export function spanOf(incident: Incident): [from: number, to: number] {
  const acres = incident.acres ?? 0;
  const to = incident.seen_at + (acres < 10 ? 3 : acres <= 100 ? 8 : 14) * MS_PER_DAY;
  return [Math.max(Math.min(incident.discovered_at, incident.seen_at), to - LONGEST_MS), to];
}

export function tilesOf(incident: Incident): string[] {
  const [first, last] = spanOf(incident).map(periodOf);
  return Array.from({ length: last - first + 1 }, (_, step) =>
    tileKey(first + step, incident.latitude, incident.longitude),
  );
}
