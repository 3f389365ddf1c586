// A fire keeps sums, maxima and links, none of which can be taken back. So one that loses a row is dissolved, and
// the rows that remain are grouped again.
import { findPass, firstRowFrom } from '../../lib/domain/detections/passes.js';
import { cellLatitude, cellLongitude } from '../../lib/domain/geo/cell.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { firstAtLeast } from '../../lib/support/sorted.js';
import { distinctHeads, openArchive, resolveHeads, type StoredHead } from './fires.js';
import { deleteHeads } from './heads.js';
import { cellOfRow, place, siteAt } from './placed.js';
import type { FirePass } from './record.js';
import { landmassAt, slotOf, type Slots } from './slots.js';
import type { TileSet } from './tile-set.js';
import { SITE_WIDTH, tileOf, type Tile } from './tiles.js';

/** What one batch has read of the tracker's state. */
export interface View {
  state: State;
  slots: Slots;
  set: TileSet;
}

/** A row lies this near its cell's centre, even in Alaska. */
const CELL_DEGREES = 0.01;

function firesBySite({ fires }: Tile): Map<number, string> {
  const bySite = new Map<number, string>();
  for (const { fire, sites } of fires)
    for (let at = 0; at < sites.length; at += SITE_WIDTH) bySite.set(sites[at], fire);
  return bySite;
}

/** The fires that hold these rows. */
export async function firesOfRows(
  { state, slots, set }: View,
  rows: readonly number[],
): Promise<StoredHead[]> {
  const placed = place(slots.table, rows);
  const tiles = new Set(rows.map((row) => placed.tile[row]));
  await set.load(tiles);
  const indexes = new Map(Array.from(tiles, (tile) => [tile, firesBySite(set.get(tile))]));
  const ids = rows.flatMap((row) => indexes.get(placed.tile[row])?.get(siteAt(placed, row)) ?? []);
  return distinctHeads(state, new Set(ids));
}

/** One, unless rows came with a county that is far from them. */
function landmassesOf({ cells }: FirePass): number[] {
  const landmasses: number[] = [];
  for (const cell of cells) {
    for (const shift of [-CELL_DEGREES, CELL_DEGREES]) {
      const landmass = landmassAt(cellLatitude(cell) + shift, cellLongitude(cell) + shift);
      if (!landmasses.includes(landmass)) landmasses.push(landmass);
    }
  }
  return landmasses;
}

/** The rows that count in the cells of one of a fire's passes. */
function rowsOfPass({ table, passes }: Slots, ofFire: FirePass): number[] {
  const { cells } = ofFire;
  const southE5 = (cellLatitude(cells[0]) - CELL_DEGREES) * 1e5;
  const northE5 = (cellLatitude(cells[cells.length - 1]) + CELL_DEGREES) * 1e5;
  const rows: number[] = [];
  for (const landmass of landmassesOf(ofFire)) {
    const pass = findPass(passes[landmass], ofFire);
    if (!pass) continue;
    for (
      let row = firstRowFrom(table, pass, southE5);
      row < pass.end && table.latitudeE5[row] <= northE5;
      row++
    ) {
      const cell = cellOfRow(table, row);
      if (!table.isCopy(row) && cells[firstAtLeast(cells, cell)] === cell) rows.push(row);
    }
  }
  return rows;
}

/** Deletes the fires, and takes their sites out of the tiles. Returns the rows that each still has, by its id. */
export async function dissolve(view: View, fires: readonly StoredHead[]): Promise<Map<string, number[]>> {
  const { state, slots, set } = view;
  const passesOf = new Map<string, FirePass[]>();
  const [tiles, slotsOfRows] = [new Set<number>(), new Set<number>()];
  for (const stored of fires) {
    const { passes } = (await openArchive(state, stored)).head;
    passesOf.set(stored.id, passes);
    for (const pass of passes) {
      for (const landmass of landmassesOf(pass)) slotsOfRows.add(slotOf(landmass, pass.minute));
      for (const cell of pass.cells) tiles.add(tileOf(cellLatitude(cell), cellLongitude(cell), pass.minute));
    }
  }
  await Promise.all([set.load(tiles), slots.load(slotsOfRows)]);
  const current = await resolveHeads(
    state,
    new Set([...tiles].flatMap((id) => set.get(id).fires.map(({ fire }) => fire))),
  );
  for (const id of tiles) {
    const tile = set.change(id);
    tile.fires = tile.fires.filter(({ fire }) => !passesOf.has(current.get(fire)?.id ?? ''));
  }
  await deleteHeads(state, [...passesOf.keys()]);
  return new Map(
    Array.from(passesOf, ([id, passes]) => [id, passes.flatMap((pass) => rowsOfPass(slots, pass))]),
  );
}
