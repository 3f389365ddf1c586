// The sites that one batch links, as columns. See `tiles.ts` for what a site is.
import { CELL_KM, ROW_STRIDE, cellLatitude, cellLongitude, cellsWithin } from '../../lib/domain/geo/cell.js';
import { wrapLongitude } from '../../lib/domain/geo/distance.js';
import { SITE_WIDTH, periodOfTile, reachEastAt } from './tiles.js';
import { GAP_MINUTES, GOES_LINK_KM, POLAR_LINK_KM } from './tunables.js';

const SITES_PER_ROW = 2 * ROW_STRIDE;

export class Sites {
  length = 0;
  /** Its row of cells. */
  readonly row: Int32Array;
  /** Its column of cells doubled, plus 1 for GOES. */
  readonly low: Int32Array;
  readonly longitude: Float64Array;
  /** Minutes since 1970. */
  readonly first: Int32Array;
  readonly last: Int32Array;

  constructor(most: number) {
    this.longitude = new Float64Array(most);
    [this.row, this.low, this.first, this.last] = [0, 0, 0, 0].map(() => new Int32Array(most));
  }

  add(row: number, low: number, first: number, last: number): void {
    const at = this.length++;
    this.row[at] = row;
    this.low[at] = low;
    this.first[at] = first;
    this.last[at] = last;
    this.longitude[at] = cellLongitude(this.cell(at));
  }

  /** Itself or a copy, with room for so many more. */
  withRoom(more: number): Sites {
    if (this.length + more <= this.row.length) return this;
    const sites = new Sites(this.length + more);
    for (const name of ['row', 'low', 'longitude', 'first', 'last'] as const)
      sites[name].set(this[name].subarray(0, (sites.length = this.length)));
    return sites;
  }

  cell(at: number): number {
    return this.row[at] * ROW_STRIDE + (this.low[at] >> 1);
  }

  /** Adds the sites that a tile holds of one fire. */
  addList(list: readonly number[], tile: number): void {
    const start = periodOfTile(tile) * GAP_MINUTES;
    for (let at = 0; at < list.length; at += SITE_WIDTH) {
      const row = Math.floor(list[at] / SITES_PER_ROW);
      this.add(row, list[at] - row * SITES_PER_ROW, start + list[at + 1], start + list[at + 2]);
    }
  }

  /** Whether two sites are near in both space and time. */
  areLinked(a: number, b: number, { east }: Reach): boolean {
    const { longitude, first, last, low } = this;
    return (
      Math.abs(wrapLongitude(longitude[a] - longitude[b])) <= east &&
      first[a] - last[b] <= GAP_MINUTES &&
      first[b] - last[a] <= GAP_MINUTES &&
      cellsWithin(this.cell(a), this.cell(b), (low[a] | low[b]) & 1 ? GOES_LINK_KM : POLAR_LINK_KM)
    );
  }

  /** Those at `order[start]` up to `order[end]`, as a tile holds them. */
  toList(order: Int32Array, start: number, end: number): number[] {
    const list = new Array<number>(SITE_WIDTH * (end - start));
    for (let at = start, to = 0; at < end; at++) {
      const site = order[at];
      list[to++] = this.row[site] * SITES_PER_ROW + this.low[site];
      list[to++] = this.first[site] % GAP_MINUTES;
      list[to++] = this.last[site] % GAP_MINUTES;
    }
    return list;
  }
}

/** How far a link can span, which rules most pairs out at a glance. */
export interface Reach {
  rows: number;
  /** Degrees of longitude. */
  east: number;
}

/** Within the tile of a cell, and from there into the next. */
export function reachAt(cell: number, hasGoes: boolean): Reach {
  const km = hasGoes ? GOES_LINK_KM : POLAR_LINK_KM;
  return { rows: Math.floor(km / CELL_KM), east: (reachEastAt(cellLatitude(cell)) * km) / GOES_LINK_KM };
}
