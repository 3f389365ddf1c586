// Works out, for one batch, which fresh sites and stored fires are connected: a union-find forest over the sites.
// Each tile's fresh sites are first linked among themselves, into patches. Then patches are linked by their bounds,
// to those of the tiles around and to the stored fires, and few pairs come near enough for their sites to be read.
import { wrapLongitude } from '../../lib/domain/geo/distance.js';
import { allRows, runEnd, sortRows } from '../../lib/support/radix.js';
import { reachAt, type Reach, type Sites } from './sites.js';
import type { Tile } from './tiles.js';
import { GAP_MINUTES } from './tunables.js';

/** The fresh sites of one tile: those from `start` up to `end`, which ascend. */
export interface Addition {
  tile: number;
  start: number;
  end: number;
  /** The tiles that they can link into. */
  around: number[];
}

/** Sites of one tile that are connected: those at `order[start]` up to `order[end]`, which ascend. */
interface Patch {
  start: number;
  end: number;
  south: number;
  north: number;
  west: number;
  east: number;
  first: number;
  last: number;
  hasGoes: boolean;
}

/** Connected sites that the sweep of a tile may still add to. */
interface Chain {
  /** The latest, from which `before` leads to the others. */
  site: number;
  west: number;
  east: number;
}

export class Linker {
  /** The stored fires that have come into view, by their id in the tiles. A node is any one site. */
  readonly nodeOfFire = new Map<string, number>();
  private readonly parents: Int32Array;
  private readonly order: Int32Array;
  private readonly before: Int32Array;
  /** By tile, from south to north. */
  private readonly stored = new Map<number, Patch[]>();
  private readonly fresh = new Map<number, Patch[]>();

  /** `sites` holds the fresh ones, and has room for those of the tiles. */
  constructor(
    private readonly sites: Sites,
    additions: readonly Addition[],
    tiles: ReadonlyMap<number, Tile>,
  ) {
    this.parents = allRows(sites.row.length);
    this.order = this.parents.slice();
    this.before = new Int32Array(sites.length);
    for (const addition of additions) this.sweep(addition);
    this.gatherPatches(additions);
    for (const [id, tile] of tiles) this.addStored(id, tile);
    for (const { tile, around } of additions) {
      const own = this.fresh.get(tile) as Patch[];
      for (const id of around) {
        this.linkPatches(own, this.stored.get(id));
        if (id < tile) this.linkPatches(own, this.fresh.get(id));
      }
    }
  }

  root(node: number): number {
    const { parents } = this;
    while (parents[node] !== node) node = parents[node] = parents[parents[node]];
    return node;
  }

  /** Returns the root of both, which is their first site. */
  join(a: number, b: number): number {
    const [rootA, rootB] = [this.root(a), this.root(b)];
    return (this.parents[Math.max(rootA, rootB)] = Math.min(rootA, rootB));
  }

  /** The root of each of the first `count` sites. */
  roots(count: number): Int32Array {
    const { parents } = this;
    // A parent comes before its child, and so has its root already.
    for (let site = 0; site < count; site++) parents[site] = parents[parents[site]];
    return parents.subarray(0, count);
  }

  /** Links a tile's fresh sites to each other, from south to north. */
  private sweep({ start, end }: Addition): void {
    const { sites, before, parents } = this;
    const { row, low, longitude } = sites;
    let kinds = 0;
    for (let site = start; site < end; site++) kinds |= low[site];
    const reach = reachAt(sites.cell(start), (kinds & 1) === 1);
    const chains: Chain[] = [];
    for (let site = start; site < end; site++) {
      const x = longitude[site];
      let home: Chain | undefined;
      for (let at = chains.length - 1; at >= 0; at--) {
        const chain = chains[at];
        if (row[chain.site] < row[site] - reach.rows) {
          chains[at] = chains[chains.length - 1];
          chains.pop();
        } else if (x < chain.west - reach.east || x > chain.east + reach.east) {
          continue;
        } else if (!home) {
          if (this.chainReaches(chain, site, reach)) parents[site] = this.root((home = chain).site);
        } else if (this.root(chain.site) !== this.root(site) && this.chainReaches(chain, site, reach)) {
          this.join(chain.site, site);
        }
      }
      before[site] = home ? home.site : -1;
      if (!home) chains.push((home = { site, west: x, east: x }));
      home.site = site;
      home.west = Math.min(home.west, x);
      home.east = Math.max(home.east, x);
    }
  }

  private chainReaches(chain: Chain, site: number, reach: Reach): boolean {
    const { sites, before } = this;
    const south = sites.row[site] - reach.rows;
    for (let other = chain.site; other >= 0 && sites.row[other] >= south; other = before[other])
      if (sites.areLinked(site, other, reach)) return true;
    return false;
  }

  private gatherPatches(additions: readonly Addition[]): void {
    const roots = this.roots(this.sites.length);
    const order = sortRows(this.order.subarray(0, roots.length), roots);
    for (const { tile, start, end } of additions) {
      const patches: Patch[] = [];
      for (let at = start; at < end; at = patches[patches.length - 1].end)
        patches.push(this.patchOf(at, runEnd(order, at, end, roots)));
      this.fresh.set(tile, patches);
    }
  }

  private addStored(id: number, { fires }: Tile): void {
    const { sites } = this;
    const patches = fires.map(({ fire, sites: list }) => {
      const start = sites.length;
      sites.addList(list, id);
      const known = this.nodeOfFire.get(fire);
      if (known === undefined) this.nodeOfFire.set(fire, start);
      else this.parents[start] = known;
      return this.patchOf(start, sites.length);
    });
    this.stored.set(
      id,
      patches.sort((a, b) => a.south - b.south),
    );
  }

  private patchOf(start: number, end: number): Patch {
    const { order, sites } = this;
    const site = order[start];
    let [west, first, last, kinds] = [sites.longitude[site], sites.first[site], sites.last[site], 0];
    let east = west;
    for (let at = start; at < end; at++) {
      west = Math.min(west, sites.longitude[order[at]]);
      east = Math.max(east, sites.longitude[order[at]]);
      first = Math.min(first, sites.first[order[at]]);
      last = Math.max(last, sites.last[order[at]]);
      kinds |= sites.low[order[at]];
    }
    const [south, north] = [sites.row[site], sites.row[order[end - 1]]];
    return { start, end, south, north, west, east, first, last, hasGoes: (kinds & 1) === 1 };
  }

  private linkPatches(own: readonly Patch[], others: readonly Patch[] | undefined): void {
    if (!others) return;
    const { order } = this;
    const cell = this.sites.cell(order[own[0].start]);
    const [near, far] = [reachAt(cell, false), reachAt(cell, true)];
    let from = 0;
    for (const patch of own) {
      while (from < others.length && others[from].north < patch.south - far.rows) from++;
      for (let at = from; at < others.length && others[at].south <= patch.north + far.rows; at++) {
        const other = others[at];
        const reach = patch.hasGoes || other.hasGoes ? far : near;
        if (
          mayLink(patch, other, reach) &&
          this.root(order[patch.start]) !== this.root(order[other.start]) &&
          this.patchReaches(patch, other, reach)
        )
          this.join(order[patch.start], order[other.start]);
      }
    }
  }

  private patchReaches(patch: Patch, other: Patch, reach: Reach): boolean {
    const { order, sites } = this;
    const { row } = sites;
    for (let at = patch.start, from = other.start; at < patch.end && from < other.end; at++) {
      const site = order[at];
      if (gapEast(sites.longitude[site], sites.longitude[site], other) > reach.east) continue;
      while (from < other.end && row[order[from]] < row[site] - reach.rows) from++;
      for (let next = from; next < other.end && row[order[next]] <= row[site] + reach.rows; next++)
        if (sites.areLinked(site, order[next], reach)) return true;
    }
    return false;
  }
}

/** The degrees of longitude between a span and a patch. Negative if they overlap. */
const gapEast = (west: number, east: number, patch: Patch): number =>
  Math.abs(wrapLongitude((west + east - patch.west - patch.east) / 2)) -
  (east - west + patch.east - patch.west) / 2;

const mayLink = (a: Patch, b: Patch, reach: Reach): boolean =>
  a.south - b.north <= reach.rows &&
  b.south - a.north <= reach.rows &&
  a.first - b.last <= GAP_MINUTES &&
  b.first - a.last <= GAP_MINUTES &&
  gapEast(a.west, a.east, b) <= reach.east;
