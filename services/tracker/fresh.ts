// Tells the rows that the tracker has seen from those that it has not, by a fingerprint: a row's minute
// within its period, then 39 bits that hash the rest of its identity. Only rows of one tile and minute can
// collide: among a thousand of them, about once in a million. County totals do not depend on it.
import type { Identities } from '../../lib/domain/detections/identity.js';
import { allRows, runEnd, sortRows } from '../../lib/support/radix.js';
import { firstAtLeast } from '../../lib/support/sorted.js';
import type { Placed } from './placed.js';
import type { Tile } from './tiles.js';
import { GAP_MINUTES } from './tunables.js';

function mix(hash: number, value: number, multiplier: number): number {
  const product = Math.imul(hash ^ value, multiplier);
  return product ^ (product >>> 15);
}

function hashRow(ids: Identities, row: number, multiplier: number): number {
  let hash = mix(multiplier, ids.latitudeE5[row], multiplier);
  hash = mix(hash, ids.longitudeE5[row], multiplier);
  hash = mix(hash, ids.frpKw[row], multiplier);
  hash = mix(hash, ids.copy[row], multiplier);
  hash = mix(hash, ids.source[row], multiplier);
  return mix(hash, 0, multiplier);
}

/** Notes each row as seen in its tile, and returns those that were not. `tiles` holds every row's tile. */
export function freshRows({ ids, tile }: Placed, tiles: ReadonlyMap<number, Tile>): Int32Array {
  const { length } = tile;
  const [high, low] = [new Int32Array(length), new Int32Array(length)];
  for (let row = 0; row < length; row++) {
    high[row] = ((ids.minute[row] % GAP_MINUTES) << 9) | (hashRow(ids, row, 0x85ebca6b | 0) >>> 23);
    low[row] = hashRow(ids, row, 0x9e3779b1 | 0) >>> 2;
  }
  const fingerprint = (row: number): number => high[row] * 2 ** 30 + low[row];
  const rows = sortRows(allRows(length), tile, high, low);

  let count = 0;
  for (let start = 0, end; start < length; start = end) {
    end = runEnd(rows, start, length, tile);
    const { seen } = tiles.get(tile[rows[start]]) as Tile;
    // New rows mostly belong at the end, so only what follows the first of them is merged.
    const tail = seen.splice(firstAtLeast(seen, fingerprint(rows[start])));
    let at = 0;
    for (let index = start; index < end; index++) {
      const print = fingerprint(rows[index]);
      while (at < tail.length && tail[at] <= print) seen.push(tail[at++]);
      if (seen.length > 0 && seen[seen.length - 1] === print) continue;
      seen.push(print);
      rows[count++] = rows[index];
    }
    while (at < tail.length) seen.push(tail[at++]);
  }
  return rows.subarray(0, count);
}
