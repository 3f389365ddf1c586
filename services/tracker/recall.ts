// Format 1 kept no rows in its tiles, only a fingerprint of each. The aggregator kept the rows themselves, so a
// tile's are fetched from there when they are first needed. This is the tracker's only look at another's state.
import { sourceCode, type PassId } from '../../lib/domain/detections/identity.js';
import {
  compareRows,
  placePass,
  withRows,
  type Row,
  type RowPass,
} from '../../lib/domain/detections/passes.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { MINUTES_PER_DAY } from '../../lib/support/time.js';
import { storedPasses } from '../aggregator/index.js';
import { resolveHeads } from './fires.js';
import { passesOf, periodOfTile, type Tile } from './tiles.js';
import { GAP_MINUTES } from './tunables.js';

function hashRow({ satellite, tier }: PassId, row: Row, multiplier: number): number {
  const values = [row.latitudeE5, row.longitudeE5, row.frpKw, row.copy, sourceCode(satellite, tier), 0];
  return values.reduce((hash, value) => {
    const product = Math.imul(hash ^ value, multiplier);
    return product ^ (product >>> 15);
  }, multiplier);
}

/** A row's minute within its period, then 39 bits that hash the rest of its identity. */
function fingerprintOf(pass: PassId, row: Row): number {
  const high = ((pass.minute % GAP_MINUTES) << 9) | (hashRow(pass, row, 0x85ebca6b | 0) >>> 23);
  return high * 2 ** 30 + (hashRow(pass, row, 0x9e3779b1 | 0) >>> 2);
}

/** Those of the pass's rows that the tile has only a fingerprint of. It gives that up. */
export const claimRows = ({ unrecalled }: Tile, pass: RowPass): Row[] =>
  unrecalled?.size ? pass.rows.filter((row) => unrecalled.delete(fingerprintOf(pass, row))) : [];

/** A row that the aggregator lacks, as after an interrupted load, stays a fingerprint. True if any was found. */
export async function recallRows(state: StateReader, id: number, tile: Tile): Promise<boolean> {
  const heads = await resolveHeads(
    state,
    tile.fires.map(({ fire }) => fire),
  );
  const geoids = new Set([...heads.values()].flatMap(({ head }) => head.counties.map(({ geoid }) => geoid)));
  const length = GAP_MINUTES / MINUTES_PER_DAY;
  const days = [...geoids].flatMap((geoid) =>
    Array.from({ length }, (_, day) => ({ geoid, day: periodOfTile(id) * length + day })),
  );
  let hasFound = false;
  for (const stored of await storedPasses(state, days)) {
    // The stored fires count each of them, copy or not.
    const rows = claimRows(tile, stored).map((row) => ({
      ...row,
      brightnessE2: Math.round(row.brightnessE2 / 100) * 100,
      isCopy: false,
    }));
    if (rows.length === 0) continue;
    const pass = placePass(passesOf(tile), withRows(stored, []));
    pass.rows = pass.rows.concat(rows).sort(compareRows);
    hasFound = true;
  }
  return hasFound;
}
