// Adds a batch to the rows in the tiles, or takes it out, and says what that means for the fires.
import type { Detections } from '../../lib/domain/detections/batch.js';
import { MAX_SLACK_E5, markCopies, passesNear, unmarkCopies } from '../../lib/domain/detections/copies.js';
import { passEnd, sortByIdentity } from '../../lib/domain/detections/identity.js';
import {
  addRows,
  findPass,
  originalsOf,
  passIdOf,
  placePass,
  rowAt,
  takeRows,
  withRows,
  type Row,
  type RowPass,
  type Run,
} from '../../lib/domain/detections/passes.js';
import { allRows, runEnd } from '../../lib/support/radix.js';
import { dayOfMinute } from '../../lib/support/time.js';
import type { RowChanges } from '../aggregator/index.js';
import { place } from './placed.js';
import { claimRows } from './recall.js';
import type { TileSet } from './tile-set.js';
import { passesOf, tileOf } from './tiles.js';

export interface Changes {
  /** Rows that count now, and are in no fire. */
  fresh: RowPass[];
  /** Rows that their fires hold as they no longer are: removed, found to be copies, or amended. */
  stale: RowPass[];
}

/** A row belongs to the tile of its cell's centre, which is under 0.01° away even in Alaska. */
const EDGE_E5 = MAX_SLACK_E5 + 1000;

const isNearEdge = (degreesE5: number): boolean =>
  (degreesE5 + 18_000_000 + EDGE_E5) % 100_000 <= 2 * EDGE_E5;

/** Where twins of some rows of one minute can be. */
interface Neighbourhood {
  minute: number;
  tiles: number[];
}

function neighbourhoodOf(home: number, minute: number, rows: readonly Row[]): Neighbourhood {
  const tiles = [home];
  for (const { latitudeE5, longitudeE5 } of rows) {
    if (!isNearEdge(latitudeE5) && !isNearEdge(longitudeE5)) continue;
    for (const north of [-EDGE_E5, EDGE_E5]) {
      for (const east of [-EDGE_E5, EDGE_E5]) {
        const tile = tileOf((latitudeE5 + north) / 1e5, (longitudeE5 + east) / 1e5, minute);
        if (!tiles.includes(tile)) tiles.push(tile);
      }
    }
  }
  return { minute, tiles };
}

function tilesOf(neighbourhoods: readonly Neighbourhood[]): Set<number> {
  const all = new Set<number>();
  for (const { tiles } of neighbourhoods) for (const tile of tiles) all.add(tile);
  return all;
}

/** Returns the rows that were not marked before. */
async function markCopiesIn(
  set: TileSet,
  neighbourhoods: readonly Neighbourhood[],
): Promise<Map<Row, RowPass>> {
  await set.open(tilesOf(neighbourhoods));
  const marked = new Map<Row, RowPass>();
  const note = (pass: RowPass, row: Row): unknown => marked.set(row, pass);
  for (const { minute, tiles } of neighbourhoods) {
    const before = marked.size;
    let passes = passesNear(passesOf(set.get(tiles[0])), minute);
    for (let at = 1; at < tiles.length; at++)
      passes = passes.concat(passesNear(passesOf(set.get(tiles[at])), minute));
    markCopies(passes, minute, note);
    if (marked.size > before) for (const tile of tiles) set.change(tile);
  }
  return marked;
}

/** The batch by tile and pass, with those tiles open. */
async function runsOf(set: TileSet, given: Detections): Promise<(Run & { tile: number })[]> {
  // Fires keep whole kelvins.
  const batch = { ...given, brightnessK: given.brightnessK.slice() };
  for (let row = 0; row < batch.length; row++) batch.brightnessK[row] = Math.round(batch.brightnessK[row]);
  const { ids, tile } = place(batch);
  const order = sortByIdentity(allRows(batch.length), ids, tile);
  const runs: (Run & { tile: number })[] = [];
  const tiles: number[] = [];
  for (let first = 0, last; first < order.length; first = last) {
    last = runEnd(order, first, order.length, tile);
    tiles.push(tile[order[first]]);
    for (let start = first, end; start < last; start = end) {
      end = passEnd(ids, order, start, last);
      runs.push({ batch, ids, order, start, end, tile: tile[order[first]] });
    }
  }
  await set.open(tiles);
  return runs;
}

export async function addToTiles(set: TileSet, batch: Detections, counts: RowChanges): Promise<Changes> {
  const fresh: RowPass[] = [];
  const stale: RowPass[] = [];
  const neighbourhoods: Neighbourhood[] = [];
  for (const run of await runsOf(set, batch)) {
    const tile = set.get(run.tile);
    const pass = placePass(passesOf(tile), withRows(passIdOf(run), []));
    const { added, amended } = addRows(pass, run);
    if (added.length + amended.length === 0) continue;
    set.change(run.tile);
    if (amended.length > 0) stale.push(originalsOf(withRows(pass, amended)));
    if (added.length === 0) continue;
    counts.add(dayOfMinute(pass.minute), added.length);
    fresh.push(withRows(pass, added));
    if (tile.unrecalled?.size) stale.push(withRows(pass, claimRows(tile, withRows(pass, added))));
    neighbourhoods.push(neighbourhoodOf(run.tile, pass.minute, added));
  }
  const marked = await markCopiesIn(set, neighbourhoods);
  if (marked.size === 0) return { fresh, stale };
  for (const { rows } of fresh) for (const row of rows) marked.delete(row);
  for (const [row, pass] of marked) stale.push(withRows(pass, [row]));
  return { fresh: fresh.map(originalsOf), stale };
}

export async function takeFromTiles(set: TileSet, batch: Detections, counts: RowChanges): Promise<Changes> {
  const stale: RowPass[] = [];
  const emptied: Neighbourhood[] = [];
  for (const run of await runsOf(set, batch)) {
    const [tile, id] = [set.get(run.tile), passIdOf(run)];
    const passes = passesOf(tile);
    const pass = findPass(passes, id);
    let taken = pass ? takeRows(pass, run) : [];
    if (pass?.rows.length === 0) passes.splice(passes.indexOf(pass), 1);
    if (tile.unrecalled?.size) {
      const asked = Array.from(run.order.subarray(run.start, run.end), (index) => rowAt(run, index));
      taken = taken.concat(claimRows(tile, withRows(id, asked)));
    }
    if (taken.length === 0) continue;
    counts.add(dayOfMinute(id.minute), -taken.length);
    set.change(run.tile);
    stale.push(originalsOf(withRows(id, taken)));
    emptied.push(neighbourhoodOf(run.tile, id.minute, taken));
  }

  // Copies near what was taken count again, unless they have another twin, which may lie a tile further.
  await set.open(tilesOf(emptied));
  const freed: RowPass[] = [];
  const neighbourhoods: Neighbourhood[] = [];
  for (const { minute, tiles } of emptied) {
    for (const tile of tiles) {
      for (const pass of passesNear(passesOf(set.get(tile)), minute)) {
        const copies = unmarkCopies(pass);
        if (copies.length === 0) continue;
        set.change(tile);
        freed.push(withRows(pass, copies));
        neighbourhoods.push(neighbourhoodOf(tile, pass.minute, copies));
      }
    }
  }
  const marked = await markCopiesIn(set, neighbourhoods);
  for (const { rows } of freed) for (const row of rows) marked.delete(row);
  for (const [row, pass] of marked) stale.push(withRows(pass, [row]));
  return { fresh: freed.map(originalsOf), stale };
}
