// A square grid around some heat, and what can be measured at all of its nodes at once.
import type { Point } from '../geo/plane.js';

const STEP_KM = 0.5;

/** A wider fire gets a coarser grid, which bounds its cost. */
const MOST_NODES = 160_000;

/** Up to this many sites, trying each at the nodes that are asked for costs less than a sweep. Most fires are a pixel or two. */
const FEW_SITES = 16;

export interface Nearest {
  /** The index of the site nearest to a node, or -1 if there are none. */
  siteAt: (node: number) => number;
  kmAt: (node: number) => number;
}

export class Grid {
  readonly stepKm: number;
  readonly width: number;
  readonly height: number;
  private readonly corner: Point;

  /** It reaches `marginKm` past all of the points, of which there is at least one. */
  constructor(points: readonly Point[], marginKm: number) {
    let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
    for (const [x, y] of points) {
      [west, east] = [Math.min(west, x - marginKm), Math.max(east, x + marginKm)];
      [south, north] = [Math.min(south, y - marginKm), Math.max(north, y + marginKm)];
    }
    this.stepKm = Math.max(STEP_KM, Math.sqrt(((east - west) * (north - south)) / MOST_NODES));
    this.width = Math.ceil((east - west) / this.stepKm) + 1;
    this.height = Math.ceil((north - south) / this.stepKm) + 1;
    this.corner = [west, south];
  }

  get size(): number {
    return this.width * this.height;
  }

  pointAt(column: number, row: number): Point {
    return [this.corner[0] + column * this.stepKm, this.corner[1] + row * this.stepKm];
  }

  pointOf(node: number): Point {
    return this.pointAt(node % this.width, Math.floor(node / this.width));
  }

  /** The nodes of a lattice of about 1 km. */
  everyKm(): number[] {
    return this.every(Math.max(1, Math.round(1 / this.stepKm)));
  }

  /** One node in `stride`, each way. */
  every(stride: number): number[] {
    const nodes: number[] = [];
    for (let row = 0; row < this.height; row += stride)
      for (let column = 0; column < this.width; column += stride) nodes.push(row * this.width + column);
    return nodes;
  }

  /** -1 off the grid. */
  nodeOf([x, y]: Point): number {
    const column = Math.round((x - this.corner[0]) / this.stepKm);
    const row = Math.round((y - this.corner[1]) / this.stepKm);
    return column < 0 || row < 0 || column >= this.width || row >= this.height
      ? -1
      : row * this.width + column;
  }

  /** 1 at each node that is within `km` of a point, exactly. */
  within(points: readonly Point[], km: number): Uint8Array {
    const { width, height, stepKm, corner } = this;
    const marks = new Uint8Array(this.size);
    const reach = km / stepKm;
    for (const point of points) {
      const [x, y] = [(point[0] - corner[0]) / stepKm, (point[1] - corner[1]) / stepKm];
      for (let row = Math.max(0, Math.ceil(y - reach)); row <= Math.min(height - 1, y + reach); row++) {
        const half = Math.sqrt(reach ** 2 - (row - y) ** 2);
        for (let column = Math.max(0, Math.ceil(x - half)); column <= Math.min(width - 1, x + half); column++)
          marks[row * width + column] = 1;
      }
    }
    return marks;
  }

  nearest(sites: readonly Point[]): Nearest {
    const { width, stepKm, corner } = this;
    const xs = Float64Array.from(sites, ([x]) => (x - corner[0]) / stepKm);
    const ys = Float64Array.from(sites, ([, y]) => (y - corner[1]) / stepKm);
    const squared = (node: number, site: number): number =>
      site < 0 ? Infinity : ((node % width) - xs[site]) ** 2 + (Math.floor(node / width) - ys[site]) ** 2;
    const swept = sites.length > FEW_SITES ? this.sweep(xs, ys) : undefined;
    const siteAt = (node: number): number => {
      if (swept) return swept[node];
      let best = sites.length - 1;
      for (let site = 0; site < sites.length - 1; site++)
        if (squared(node, site) < squared(node, best)) best = site;
      return best;
    };
    return { siteAt, kmAt: (node) => stepKm * Math.sqrt(squared(node, siteAt(node))) };
  }

  /**
   * Nodes hand their nearest site on to their neighbours, in one sweep up and one down (Danielsson, 1980). Of sites
   * that share a node one is kept, so a distance can be too long by about a step.
   */
  private sweep(xs: Float64Array, ys: Float64Array): Int32Array {
    const { width, height } = this;
    const site = new Int32Array(this.size).fill(-1);
    const least = new Float64Array(this.size).fill(Infinity);
    const offer = (node: number, column: number, row: number, offered: number): void => {
      if (offered < 0 || offered === site[node]) return;
      const squared = (column - xs[offered]) ** 2 + (row - ys[offered]) ** 2;
      if (squared >= least[node]) return;
      least[node] = squared;
      site[node] = offered;
    };
    xs.forEach((x, index) => {
      const [column, row] = [Math.round(x), Math.round(ys[index])];
      if (column >= 0 && row >= 0 && column < width && row < height)
        offer(row * width + column, column, row, index);
    });
    for (const way of [1, -1]) {
      for (let done = 0, row = way > 0 ? 0 : height - 1; done < height; done++, row += way) {
        for (let column = 0, node = row * width; column < width; column++, node++) {
          if (done > 0) offer(node, column, row, site[node - way * width]);
          if (column > 0) offer(node, column, row, site[node - 1]);
        }
        for (let column = width - 2, node = row * width + column; column >= 0; column--, node--)
          offer(node, column, row, site[node + 1]);
      }
    }
    return site;
  }

  /** At each node, the sum of the points' weights, each lessened by a bell curve of its distance. */
  spread(points: readonly Point[], weightOf: (index: number) => number, sigmaKm: number): Float32Array {
    const { width, height } = this;
    const reach = Math.ceil((3 * sigmaKm) / this.stepKm);
    const bell = Float32Array.from({ length: reach + 1 }, (_, steps) =>
      Math.exp(-(((steps * this.stepKm) / sigmaKm) ** 2) / 2),
    );
    const lines = new Map<number, Float32Array>();
    points.forEach((point, index) => {
      const node = this.nodeOf(point);
      if (node < 0) return;
      const [column, row, weight] = [node % width, Math.floor(node / width), weightOf(index)];
      const line = lines.get(row) ?? lines.set(row, new Float32Array(width)).get(row)!;
      for (let at = Math.max(0, column - reach); at <= Math.min(width - 1, column + reach); at++)
        line[at] += weight * bell[Math.abs(at - column)];
    });
    const sums = new Float32Array(this.size);
    for (const [row, line] of lines) {
      for (let at = Math.max(0, row - reach); at <= Math.min(height - 1, row + reach); at++) {
        const share = bell[Math.abs(at - row)];
        for (let column = 0; column < width; column++) sums[at * width + column] += share * line[column];
      }
    }
    return sums;
  }
}
