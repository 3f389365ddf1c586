// A fire keeps sums, maxima and links, none of which can be taken back. So one that loses a row is dissolved, and
// the rows that remain are grouped again.
import { isGeostationary } from '../../lib/domain/detections/codes.js';
import type { PassId } from '../../lib/domain/detections/identity.js';
import { withRows, type Row, type RowPass } from '../../lib/domain/detections/passes.js';
import { cellLatitude, cellLongitude, cellOf } from '../../lib/domain/geo/cell.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { openArchive, resolveHeads, type StoredHead } from './fires.js';
import { fireHeads } from './tables.js';
import type { TileSet } from './tile-set.js';
import { SITE_WIDTH, cellOfSite, passesOf, tileOf, type Tile } from './tiles.js';

export const siteOf = ({ satellite }: PassId, { latitudeE5, longitudeE5 }: Row): number =>
  2 * cellOf(latitudeE5 / 1e5, longitudeE5 / 1e5) + Number(isGeostationary(satellite));

const tileOfCell = (cell: number, minute: number): number =>
  tileOf(cellLatitude(cell), cellLongitude(cell), minute);

function firesBySite({ fires }: Tile): Map<number, string> {
  const bySite = new Map<number, string>();
  for (const { fire, sites } of fires)
    for (let at = 0; at < sites.length; at += SITE_WIDTH) bySite.set(sites[at], fire);
  return bySite;
}

/** The fires that hold these rows, whose tiles must be loaded. */
export async function firesOfRows(
  state: State,
  set: TileSet,
  passes: readonly RowPass[],
): Promise<StoredHead[]> {
  const indexes = new Map<number, Map<number, string>>();
  const ids = new Set<string>();
  for (const pass of passes) {
    for (const row of pass.rows) {
      const site = siteOf(pass, row);
      const tile = tileOfCell(cellOfSite(site), pass.minute);
      if (!indexes.has(tile)) indexes.set(tile, firesBySite(set.get(tile)));
      const id = indexes.get(tile)?.get(site);
      if (id !== undefined) ids.add(id);
    }
  }
  const resolved = await resolveHeads(state, ids);
  return [...new Map(Array.from(resolved.values(), (stored) => [stored.id, stored])).values()];
}

export interface Dissolved {
  /** The rows at the fires' sites that count, by fire. */
  rows: Map<string, RowPass[]>;
  /** The tiles that they lay in. */
  tiles: number[];
}

/** Deletes the fires, and takes their sites out of the tiles. The rows stay there. */
export async function dissolve(state: State, set: TileSet, fires: readonly StoredHead[]): Promise<Dissolved> {
  const tiles = new Set<number>();
  for (const stored of fires) {
    for (const { minute, cells } of (await openArchive(state, stored)).head.passes)
      for (const cell of cells) tiles.add(tileOfCell(cell, minute));
  }
  await set.open(tiles);
  const current = await resolveHeads(
    state,
    new Set([...tiles].flatMap((id) => set.get(id).fires.map(({ fire }) => fire))),
  );
  const rows = new Map(fires.map(({ id }): [string, RowPass[]] => [id, []]));
  const rowsOf = (fire = ''): RowPass[] | undefined => rows.get(current.get(fire)?.id ?? '');
  for (const id of tiles) {
    const tile = set.change(id);
    const bySite = firesBySite(tile);
    tile.fires = tile.fires.filter(({ fire }) => !rowsOf(fire));
    for (const pass of passesOf(tile)) {
      for (const row of pass.rows) {
        const ofFire = row.isCopy ? undefined : rowsOf(bySite.get(siteOf(pass, row)));
        ofFire?.push(withRows(pass, [row]));
      }
    }
  }
  for (const { id } of fires) state.delete(fireHeads, id);
  return { rows, tiles: [...tiles] };
}
