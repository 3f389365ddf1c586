import { cellLatitude, cellLongitude, rowOf } from '../../lib/domain/geo/cell.js';
import { Cluster, type Probe } from './cluster.js';
import { SITE_WIDTH, cellOfSite, periodOfTile, reachEastAt, type Tile } from './tiles.js';
import { GAP_MINUTES } from './tunables.js';

/** Sites come from south to north, and the clusters that are level with them are picked for this many rows at once. */
const BAND_ROWS = 16;

/** Works out, for one batch, which fresh sites and stored fires are connected: a union-find forest. */
export class Linker {
  /** The stored fires that have come into view, by their id in the tiles. */
  readonly nodeOfFire = new Map<string, number>();
  private readonly parents: number[] = [];
  private readonly clusters = new Map<number, Cluster[]>();

  constructor(tiles: ReadonlyMap<number, Tile>) {
    for (const [id, { fires }] of tiles) {
      const periodStart = periodOfTile(id) * GAP_MINUTES;
      if (fires.length > 0)
        this.clusters.set(
          id,
          fires.map(({ fire, sites }) => new Cluster(this.nodeOf(fire), sites, periodStart)),
        );
    }
  }

  root(node: number): number {
    const { parents } = this;
    while (parents[node] !== node) node = parents[node] = parents[parents[node]];
    return node;
  }

  /** Returns the root of both. */
  join(a: number, b: number): number {
    return (this.parents[this.root(b)] = this.root(a));
  }

  /** Links a tile's fresh sites to each other and to those in the tiles `around`. Returns a node for each. */
  add(tile: number, sites: readonly number[], around: readonly number[]): number[] {
    const periodStart = periodOfTile(tile) * GAP_MINUTES;
    const known: Cluster[] = [];
    for (const id of around) for (const cluster of this.clusters.get(id) ?? []) known.push(cluster);
    const fresh: Cluster[] = [];
    const nodes: number[] = [];
    let band = { north: -Infinity, known, fresh };
    const reachEast = reachEastAt(cellLatitude(cellOfSite(sites[0])));

    for (let at = 0; at < sites.length; at += SITE_WIDTH) {
      const cell = cellOfSite(sites[at]);
      const probe: Probe = {
        site: sites[at],
        row: rowOf(cell),
        longitude: cellLongitude(cell),
        reachEast,
        first: periodStart + sites[at + 1],
        last: periodStart + sites[at + 2],
      };
      if (probe.row > band.north) {
        const north = probe.row + BAND_ROWS;
        const isLevel = (cluster: Cluster): boolean => cluster.isLevelWith(probe.row, north);
        band = { north, known: known.filter(isLevel), fresh: band.fresh.filter(isLevel) };
      }
      let home = band.fresh.findLast((cluster) => cluster.isLevelWith(probe.row) && cluster.reaches(probe));
      if (home) {
        home.append(probe);
      } else {
        home = new Cluster(this.newNode(), sites.slice(at, at + SITE_WIDTH), periodStart);
        fresh.push(home);
        band.fresh.push(home);
      }
      this.link(probe, home.node, band.fresh);
      this.link(probe, home.node, band.known);
      nodes.push(home.node);
    }
    this.clusters.set(tile, this.clusters.get(tile)?.concat(fresh) ?? fresh);
    return nodes;
  }

  private link(probe: Probe, node: number, clusters: readonly Cluster[]): void {
    for (const cluster of clusters) {
      if (
        cluster.isLevelWith(probe.row) &&
        this.root(cluster.node) !== this.root(node) &&
        cluster.reaches(probe)
      )
        this.join(cluster.node, node);
    }
  }

  private nodeOf(fire: string): number {
    let node = this.nodeOfFire.get(fire);
    if (node === undefined) this.nodeOfFire.set(fire, (node = this.newNode()));
    return node;
  }

  private newNode(): number {
    return this.parents.push(this.parents.length) - 1;
  }
}
