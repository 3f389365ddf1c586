// Format 1 kept only a fingerprint of each row of a fire. Its upgrade finds the rows among the totals' own. One that
// is not there, as after an interrupted load, stays a fingerprint until it comes again.
import type { Identities } from '../../lib/domain/detections/identity.js';
import { GAP_MINUTES } from './tunables.js';

function hashRow(ids: Identities, row: number, multiplier: number): number {
  const values = [
    ids.latitudeE5[row],
    ids.longitudeE5[row],
    ids.frpKw[row],
    ids.copy[row],
    ids.source[row],
    0,
  ];
  return values.reduce((hash, value) => {
    const product = Math.imul(hash ^ value, multiplier);
    return product ^ (product >>> 15);
  }, multiplier);
}

/** A row's minute within its period, then 39 bits that hash the rest of its identity. */
export function fingerprintOf(ids: Identities, row: number): number {
  const high = ((ids.minute[row] % GAP_MINUTES) << 9) | (hashRow(ids, row, 0x85ebca6b | 0) >>> 23);
  return high * 2 ** 30 + (hashRow(ids, row, 0x9e3779b1 | 0) >>> 2);
}

export const minuteOfFingerprint = (period: number, fingerprint: number): number =>
  period * GAP_MINUTES + Math.floor(fingerprint / 2 ** 39);
