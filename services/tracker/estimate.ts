import { footprint } from './summary.js';
import type { FirePass } from './record.js';

const ACRES_PER_PIXEL = { polar: 70, goes: 100 };

/** The area burned, from satellites alone. `passes` are those that count, in time order; there is at least one. */
export function estimateAcres(passes: readonly FirePass[]): number {
  const { cells, isGoes } = footprint(passes);
  return cells.size * ACRES_PER_PIXEL[isGoes ? 'goes' : 'polar'];
}
