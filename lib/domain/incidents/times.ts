import { MS_PER_DAY } from '../../support/time.js';
import type { Incident } from '../messages/incident.js';

export const updatedAt = ({ modified_at, seen_at }: Incident): number =>
  Math.min(modified_at ?? seen_at, seen_at);

export const sizedAt = ({ sized_at, seen_at }: Incident): number => sized_at ?? seen_at;

/** NIFC drops a record 3, 8 or 14 days after its last edit, by its size. */
export function currentUntil({ acres, seen_at }: Incident): number {
  return seen_at + ((acres ?? 0) < 10 ? 3 : (acres ?? 0) <= 100 ? 8 : 14) * MS_PER_DAY;
}
