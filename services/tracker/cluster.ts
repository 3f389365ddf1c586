import { CELL_KM, cellLongitude, cellsWithin, rowOf } from '../../lib/domain/geo/cell.js';
import { wrapLongitude } from '../../lib/domain/geo/distance.js';
import { SITE_WIDTH, cellOfSite, isGoesSite } from './tiles.js';
import { GAP_MINUTES, GOES_LINK_KM, POLAR_LINK_KM } from './tunables.js';

const REACH_ROWS = Math.floor(GOES_LINK_KM / CELL_KM);

/** A site that is looking for others to link to. */
export interface Probe {
  site: number;
  /** Its row of cells. */
  row: number;
  longitude: number;
  /** How many degrees of longitude a link can span here. */
  reachEast: number;
  /** Minutes since 1970. */
  first: number;
  last: number;
}

/** Sites of one tile that are known to be connected. */
export class Cluster {
  private readonly southRow: number;
  private northRow: number;
  private west = Infinity;
  private east = -Infinity;
  /** How much of `sites` the two above cover. Most clusters are never near enough for them to matter. */
  private bounded = 0;

  constructor(
    /** Its place in the union-find forest. */
    readonly node: number,
    readonly sites: number[],
    private readonly periodStart: number,
  ) {
    this.southRow = rowOf(cellOfSite(sites[0]));
    this.northRow = rowOf(cellOfSite(sites[sites.length - SITE_WIDTH]));
  }

  /** Sites must come in ascending order. */
  append({ site, row, first, last }: Probe): void {
    this.sites.push(site, first - this.periodStart, last - this.periodStart);
    this.northRow = row;
  }

  /** A quick test that rules most clusters out, for the probes of some rows. */
  isLevelWith(south: number, north = south): boolean {
    return north >= this.southRow - REACH_ROWS && south <= this.northRow + REACH_ROWS;
  }

  /** Whether any of its sites is near the probe in both space and time. */
  reaches(probe: Probe): boolean {
    const { sites } = this;
    for (; this.bounded < sites.length; this.bounded += SITE_WIDTH) {
      const longitude = cellLongitude(cellOfSite(sites[this.bounded]));
      this.west = Math.min(this.west, longitude);
      this.east = Math.max(this.east, longitude);
    }
    const fromMiddle = Math.abs(wrapLongitude(probe.longitude - (this.west + this.east) / 2));
    if (fromMiddle > (this.east - this.west) / 2 + probe.reachEast) return false;
    const place = this.placeOf(probe.site);
    return this.scan(probe, place - SITE_WIDTH, -SITE_WIDTH) || this.scan(probe, place, SITE_WIDTH);
  }

  /** Where a site would be inserted. */
  private placeOf(site: number): number {
    let low = 0;
    let high = this.sites.length / SITE_WIDTH;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.sites[middle * SITE_WIDTH] < site) low = middle + 1;
      else high = middle;
    }
    return low * SITE_WIDTH;
  }

  /** Goes south or north from `at` until the rows are out of reach. */
  private scan({ site, row, first, last }: Probe, at: number, step: number): boolean {
    const { sites, periodStart } = this;
    const cell = cellOfSite(site);
    for (; at >= 0 && at < sites.length; at += step) {
      const other = cellOfSite(sites[at]);
      if (Math.abs(rowOf(other) - row) > REACH_ROWS) return false;
      if (
        periodStart + sites[at + 1] - last > GAP_MINUTES ||
        first - periodStart - sites[at + 2] > GAP_MINUTES
      )
        continue;
      if (cellsWithin(cell, other, isGoesSite(site) || isGoesSite(sites[at]) ? GOES_LINK_KM : POLAR_LINK_KM))
        return true;
    }
    return false;
  }
}
