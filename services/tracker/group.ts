import { cellLatitude, cellLongitude } from '../../lib/domain/geo/cell.js';
import type { Box } from '../../lib/domain/geo/distance.js';
import type { Fire } from '../../lib/domain/messages/fire.js';
import { runEnd, sortRows } from '../../lib/support/radix.js';
import { compareText } from '../../lib/support/sorted.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import type { View } from './dissolve.js';
import { PART_PASSES, needsOpening, openArchive, resolveHeads, saveFire, type StoredHead } from './fires.js';
import { Packer, unpackHeads } from './heads.js';
import { findHeirs, type Former, type Inheritance } from './heirs.js';
import { fireId } from './ids.js';
import { Linker } from './linker.js';
import { place, siteAt, type Placed } from './placed.js';
import { recordOfRows } from './record.js';
import { summarise } from './summary.js';
import {
  SITE_WIDTH,
  cellOfSite,
  mergeSites,
  periodOfTile,
  tilesAround,
  type FireSites,
  type Tile,
} from './tiles.js';
import { GAP_MINUTES } from './tunables.js';

/** What one batch adds to one tile. */
interface Addition {
  tile: number;
  sites: number[];
  /** The tiles that its sites can link into. */
  around: number[];
  /** The linker's node for each site. */
  nodes: number[];
}

/** What becomes of the small, new fires that ended before a minute: they are packed, and told only if heeded. */
export interface History {
  before: number;
  isHeeded: boolean;
}

/** A fire of this many rows may be large, and is always told. */
const SMALL_ROWS = 100;

/** Links rows that are in no fire to each other and to the stored fires, and saves the fires that they change. */
export async function groupIntoFires(
  { state, slots, set }: View,
  grouped: Int32Array,
  formers: readonly Former[],
  history: History,
): Promise<{ fires: Fire[]; gone: string[] }> {
  const placed = place(slots.table, grouped);
  const rows = sortRows(grouped.slice(), placed.tile, placed.siteHigh, placed.siteLow);
  const additions = additionsOf(placed, rows);
  const near = new Set<number>();
  for (const { around } of additions) for (const tile of around) near.add(tile);
  await set.load(near);

  const linker = new Linker(set.loaded);
  for (const addition of additions)
    addition.nodes = linker.add(addition.tile, addition.sites, addition.around);
  const stored = await storedByRoot(state, linker, additions);
  const roots = rootsOfRows(placed, rows, additions, linker);
  const heirs = await findHeirs(state, formers, placed, grouped, roots);

  const { fires, ids } = await saveFires(
    state,
    placed,
    grouped,
    { roots, stored, inherited: heirs.byRoot },
    history,
  );
  for (const addition of additions) {
    const tile = set.change(addition.tile);
    tile.fires = sitesByFire(tile, addition, linker, ids);
  }
  return { fires, gone: heirs.gone };
}

/** `rows` are sorted by tile and site. */
function additionsOf(placed: Placed, rows: Int32Array): Addition[] {
  const additions: Addition[] = [];
  for (let start = 0, end; start < rows.length; start = end) {
    end = runEnd(rows, start, rows.length, placed.tile);
    const tile = placed.tile[rows[start]];
    const sites: number[] = [];
    const box: Box = [
      180,
      cellLatitude(cellOfSite(siteAt(placed, rows[start]))),
      -180,
      cellLatitude(cellOfSite(siteAt(placed, rows[end - 1]))),
    ];
    for (let at = start; at < end; at++) {
      const site = siteAt(placed, rows[at]);
      const minute = placed.table.minute[rows[at]] % GAP_MINUTES;
      const last = sites.length - SITE_WIDTH;
      if (last >= 0 && sites[last] === site) {
        sites[last + 1] = Math.min(sites[last + 1], minute);
        sites[last + 2] = Math.max(sites[last + 2], minute);
      } else {
        sites.push(site, minute, minute);
        box[0] = Math.min(box[0], cellLongitude(cellOfSite(site)));
        box[2] = Math.max(box[2], cellLongitude(cellOfSite(site)));
      }
    }
    additions.push({ tile, sites, around: tilesAround(box, periodOfTile(tile)), nodes: [] });
  }
  return additions;
}

/** The stored fires that each connected group touches, oldest id first. */
async function storedByRoot(
  state: State,
  linker: Linker,
  additions: readonly Addition[],
): Promise<Map<number, StoredHead[]>> {
  const roots = new Set<number>();
  for (const { nodes } of additions) for (const node of nodes) roots.add(linker.root(node));
  const touched = new Map<string, number>();
  linker.nodeOfFire.forEach((node, fire) => roots.has(linker.root(node)) && touched.set(fire, node));

  // Tiles keep the id that a fire had when they were written, so two ids may be one fire by now.
  const current = new Map<string, { node: number; stored: StoredHead }>();
  for (const [asked, stored] of await resolveHeads(state, touched.keys())) {
    const node = touched.get(asked) as number;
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

/** A column with the connected group of each of `rows`, which are in the order of the additions' sites. */
function rootsOfRows(
  placed: Placed,
  rows: Int32Array,
  additions: readonly Addition[],
  linker: Linker,
): Int32Array {
  const roots = new Int32Array(placed.table.length);
  let at = 0;
  for (const { tile, sites, nodes } of additions) {
    for (let index = 0; index < nodes.length; index++) {
      const root = linker.root(nodes[index]);
      while (
        at < rows.length &&
        placed.tile[rows[at]] === tile &&
        siteAt(placed, rows[at]) === sites[index * SITE_WIDTH]
      )
        roots[rows[at++]] = root;
    }
  }
  return roots;
}

const blankHead = (id: string): StoredHead => ({
  id,
  head: { mergedInto: null, passes: [], counties: [], archive: null },
});

/** The ids that a group takes over from dissolved fires stand among its stored fires, as ones without rows. */
function withInherited(stored: StoredHead[], { own, orphaned }: Inheritance, newId: string): StoredHead[] {
  const named = stored.concat(own.map(blankHead)).sort((a, b) => compareText(a.id, b.id));
  return (named.length > 0 ? named : [blankHead(newId)]).concat(orphaned.map(blankHead));
}

/** The connected groups of a batch, each known by its root. */
interface Groups {
  /** The group of each row. */
  roots: Int32Array;
  stored: ReadonlyMap<number, StoredHead[]>;
  inherited: ReadonlyMap<number, Inheritance>;
}

/** In each group the oldest stored id survives. With none, the earliest row founds a fire. */
async function saveFires(
  state: State,
  placed: Placed,
  grouped: Int32Array,
  { roots, stored: storedOf, inherited }: Groups,
  history: History,
): Promise<{ fires: Fire[]; ids: Map<number, string> }> {
  const { table, siteHigh, siteLow } = placed;
  const rows = sortRows(grouped, roots, table.minute, table.source, siteHigh, siteLow);
  await unpackHeads(
    state,
    [...storedOf.values()].flat().map(({ id }) => id),
  );
  const fires: Fire[] = [];
  const ids = new Map<number, string>();
  const packer = new Packer();
  for (let start = 0, end; start < rows.length; start = end) {
    end = runEnd(rows, start, rows.length, roots);
    const root = roots[rows[start]];
    const added = recordOfRows(placed, rows, start, end);
    const { passes, counties } = added;
    const newId = (): string => fireId(passes[0].minute, passes[0].cells[0]);
    const inheritance = inherited.get(root);
    let stored = storedOf.get(root) ?? [];
    if (inheritance) stored = withInherited(stored, inheritance, newId());
    for (let index = stored.length - 1; index >= 0; index--) {
      if (needsOpening(index, stored, added)) stored[index] = await openArchive(state, stored[index]);
    }
    const id = stored.length > 0 ? stored[0].id : newId();
    ids.set(root, id);
    const isSmall = stored.length === 0 && end - start < SMALL_ROWS && passes.length <= PART_PASSES;
    if (isSmall && passes[passes.length - 1].minute < history.before) {
      packer.add(id, { mergedInto: null, passes, counties, archive: null });
      if (history.isHeeded) fires.push(summarise({ id, record: added }));
    } else {
      fires.push(saveFire(state, id, stored, added));
    }
  }
  await packer.save(state);
  return { fires, ids };
}

/** A tile's stored and fresh sites under the ids that their fires have now. */
function sitesByFire(
  tile: Tile,
  { sites, nodes }: Addition,
  linker: Linker,
  ids: ReadonlyMap<number, string>,
): FireSites[] {
  const byRoot = new Map<number, FireSites>();
  nodes.forEach((node, index) => {
    const root = linker.root(node);
    let entry = byRoot.get(root);
    if (!entry) byRoot.set(root, (entry = { fire: ids.get(root) as string, sites: [] }));
    entry.sites.push(sites[index * SITE_WIDTH], sites[index * SITE_WIDTH + 1], sites[index * SITE_WIDTH + 2]);
  });
  for (const stored of tile.fires) {
    const root = linker.root(linker.nodeOfFire.get(stored.fire) as number);
    const entry = byRoot.get(root);
    if (entry) entry.sites = mergeSites(stored.sites, entry.sites);
    else byRoot.set(root, { fire: ids.get(root) ?? stored.fire, sites: stored.sites });
  }
  return [...byRoot.values()];
}
