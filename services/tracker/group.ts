import { cellLatitude } from '../../lib/domain/geo/cell.js';
import type { Box } from '../../lib/domain/geo/distance.js';
import type { Fire } from '../../lib/domain/messages/fire.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { allRows, runEnd, sortRows } from '../../lib/support/radix.js';
import { compareText } from '../../lib/support/sorted.js';
import type { View } from './dissolve.js';
import { resolveHeads, type StoredHead } from './fires.js';
import { findHeirs, type Former } from './heirs.js';
import { Linker, type Addition } from './linker.js';
import { place, type Placed } from './placed.js';
import { saveGroups, type History } from './save.js';
import { Sites } from './sites.js';
import type { TileSet } from './tile-set.js';
import { SITE_WIDTH, mergeSites, periodOfTile, tilesAround, type FireSites } from './tiles.js';

/** Links rows that are in no fire to each other and to the stored fires, and saves the fires that they change. */
export async function groupIntoFires(
  { state, slots, set }: View,
  grouped: Int32Array,
  formers: readonly Former[],
  history: History,
): Promise<{ fires: Fire[]; gone: string[] }> {
  const placed = place(slots.table, grouped);
  const { sites, siteOfRow, additions } = sitesOf(placed, grouped);
  const count = sites.length;
  await set.load(additions.flatMap(({ around }) => around));

  const linker = new Linker(sites.withRoom(countSites(set)), additions, set.loaded);
  const stored = await storedByRoot(state, linker, count);
  const rootOfSite = linker.roots(count);
  const roots = rootsOfRows(grouped, siteOfRow, rootOfSite);
  const heirs = await findHeirs(state, formers, placed, grouped, roots);

  const groups = { roots, stored, inherited: heirs.byRoot };
  const { fires, ids } = await saveGroups(state, placed, grouped, groups, history);
  saveSites(set, sites, additions, linker, ids);
  return { fires, gone: heirs.gone };
}

/** The sites of some rows, by tile and then ascending. */
function sitesOf(
  placed: Placed,
  grouped: Int32Array,
): { sites: Sites; siteOfRow: Int32Array; additions: Addition[] } {
  const rows = sortRows(grouped.slice(), placed.tile, placed.siteHigh, placed.siteLow);
  const [sites, siteOfRow] = [new Sites(rows.length), new Int32Array(placed.table.length)];
  const additions: Addition[] = [];
  for (let from = 0, to; from < rows.length; from = to) {
    to = runEnd(rows, from, rows.length, placed.tile);
    const start = sites.length;
    for (let at = from; at < to; at++) {
      const row = rows[at];
      const [high, low, minute] = [placed.siteHigh[row], placed.siteLow[row], placed.table.minute[row]];
      const last = sites.length - 1;
      if (last < start || sites.row[last] !== high || sites.low[last] !== low) {
        sites.add(high, low, minute, minute);
      } else {
        sites.first[last] = Math.min(sites.first[last], minute);
        sites.last[last] = Math.max(sites.last[last], minute);
      }
      siteOfRow[row] = sites.length - 1;
    }
    additions.push(additionOf(sites, placed.tile[rows[from]], start, sites.length));
  }
  return { sites, siteOfRow, additions };
}

function additionOf(sites: Sites, tile: number, start: number, end: number): Addition {
  const box: Box = [180, cellLatitude(sites.cell(start)), -180, cellLatitude(sites.cell(end - 1))];
  for (let site = start; site < end; site++) {
    box[0] = Math.min(box[0], sites.longitude[site]);
    box[2] = Math.max(box[2], sites.longitude[site]);
  }
  return { tile, start, end, around: tilesAround(box, periodOfTile(tile)) };
}

function countSites({ loaded }: TileSet): number {
  let count = 0;
  for (const { fires } of loaded.values()) for (const { sites } of fires) count += sites.length / SITE_WIDTH;
  return count;
}

/** The stored fires that each connected group touches, oldest id first. Its root is one of the `fresh` first sites. */
async function storedByRoot(state: State, linker: Linker, fresh: number): Promise<Map<number, StoredHead[]>> {
  const touched = [...linker.nodeOfFire].filter(([, node]) => linker.root(node) < fresh);

  // Tiles keep the id that a fire had when they were written, so two ids may be one fire by now.
  const current = new Map<string, { node: number; stored: StoredHead }>();
  for (const [asked, stored] of await resolveHeads(
    state,
    touched.map(([fire]) => fire),
  )) {
    const node = linker.nodeOfFire.get(asked) as number;
    current.set(stored.id, { node: linker.join(current.get(stored.id)?.node ?? node, node), stored });
  }
  const byRoot = new Map<number, StoredHead[]>();
  for (const { node, stored } of [...current.values()].sort((a, b) =>
    compareText(a.stored.id, b.stored.id),
  )) {
    const group = byRoot.get(linker.root(node));
    if (group) group.push(stored);
    else byRoot.set(linker.root(node), [stored]);
  }
  return byRoot;
}

/** Turns the column of each row's site into that of its connected group. */
function rootsOfRows(rows: Int32Array, column: Int32Array, rootOfSite: Int32Array): Int32Array {
  for (let at = 0; at < rows.length; at++) column[rows[at]] = rootOfSite[column[rows[at]]];
  return column;
}

/** Puts each changed tile's stored and fresh sites under the ids that their fires have now. */
function saveSites(
  set: TileSet,
  sites: Sites,
  additions: readonly Addition[],
  linker: Linker,
  ids: ReadonlyMap<number, string>,
): void {
  const roots = linker.roots(additions.at(-1)?.end ?? 0);
  const tileOfSite = new Int32Array(roots.length);
  additions.forEach(({ start, end }, index) => tileOfSite.fill(index, start, end));
  const order = sortRows(allRows(roots.length), tileOfSite, roots);
  for (const { tile: id, start, end } of additions) {
    const fires: FireSites[] = [];
    for (let from = start, to; from < end; from = to) {
      to = runEnd(order, from, end, roots);
      fires.push({ fire: ids.get(roots[order[from]]) as string, sites: sites.toList(order, from, to) });
    }
    const tile = set.change(id);
    tile.fires = tile.fires.length > 0 ? withStored(fires, tile.fires, linker, ids) : fires;
  }
}

function withStored(
  fresh: readonly FireSites[],
  stored: readonly FireSites[],
  linker: Linker,
  ids: ReadonlyMap<number, string>,
): FireSites[] {
  const byId = new Map(fresh.map((entry) => [entry.fire, entry]));
  for (const { fire: former, sites } of stored) {
    const fire = ids.get(linker.root(linker.nodeOfFire.get(former) as number)) ?? former;
    const entry = byId.get(fire);
    if (entry) entry.sites = mergeSites(sites, entry.sites);
    else byId.set(fire, { fire, sites });
  }
  return [...byId.values()];
}
