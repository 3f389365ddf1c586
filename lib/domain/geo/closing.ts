// The ground that scattered pixels enclose: all that a rolling disc cannot reach from outside. It is worked out on a
// grid, whose contour lines never cross, so the shape is a valid polygon whatever the points are.
import { contours } from 'd3-contour';
import type { Point } from './plane.js';

/** The grid's step, as a share of the smallest disc's radius. */
const STEP_SHARE = 0.7;

/** A wider shape gets a coarser grid, which bounds its cost. */
const MOST_NODES = 60_000;

/** Keeps each vertex off the grid's nodes, so that rounding cannot make two edges touch. */
const CLEARANCE = 0.1;

export interface Discs {
  centres: readonly Point[];
  radiusKm: number;
}

interface Closing {
  /** How far each node lies inside the edge, in steps, row by row from the south-west. Negative outside. */
  depths: Float32Array;
  width: number;
  corner: Point;
  stepKm: number;
}

/** Marks the nodes within `reach` steps of the node nearest to any centre. */
function cover(
  { width, corner, stepKm }: Closing,
  centres: readonly Point[],
  reach: number,
  edges: Int32Array,
): void {
  const halves: number[] = [];
  for (let rows = 0, half = Math.ceil(reach); rows ** 2 <= reach ** 2; rows++) {
    while (half ** 2 + rows ** 2 > reach ** 2) half--;
    halves.push(half);
  }
  // Each line of a disc adds 1 where it starts and takes 1 away past its end.
  for (const [x, y] of centres) {
    const node = Math.round((y - corner[1]) / stepKm) * width + Math.round((x - corner[0]) / stepKm);
    for (let rows = 1 - halves.length; rows < halves.length; rows++) {
      const half = halves[Math.abs(rows)];
      edges[node + rows * width - half]++;
      edges[node + rows * width + half + 1]--;
    }
  }
}

/** Turns the edges that `cover` marked into each node's distance, along its column, from one that is not covered. */
function measureColumns(grid: Int32Array, width: number): void {
  // The grid's rim is never covered.
  for (let node = width, discs = 0; node < grid.length; node++) {
    discs += grid[node];
    grid[node] = discs > 0 ? grid[node - width] + 1 : 0;
  }
  for (let node = grid.length - width - 1; node >= 0; node--)
    if (grid[node] > grid[node + width]) grid[node] = grid[node + width] + 1;
}

/** From the distances along columns, sets each depth to its node's distance in any direction, less `less`. */
function measureRows({ depths, width }: Closing, columns: Int32Array, less: number): void {
  const [heights, apexes, starts] = [new Float64Array(width), new Int32Array(width), new Float64Array(width)];
  depths.fill(-less);
  for (let first = 0; first < columns.length - 1; first++) {
    if (columns[first + 1] === 0) continue;
    // Between two nodes at distance 0, the lower envelope of a parabola for each (Felzenszwalb and Huttenlocher, 2012).
    let last = -1;
    let length = 0;
    for (let isEnd = false; !isEnd; length++) {
      const value = columns[first + length];
      const height = value * value + length * length;
      let from = -Infinity;
      while (last >= 0 && (from = (height - heights[last]) / (2 * (length - apexes[last]))) <= starts[last])
        last--;
      heights[++last] = height;
      apexes[last] = length;
      starts[last] = from;
      isEnd = value === 0 && length > 0;
    }
    for (let at = 1, own = 0; at < length - 1; at++) {
      while (own < last && starts[own + 1] < at) own++;
      depths[first + at] = Math.sqrt(heights[own] + at * (at - 2 * apexes[own])) - less;
    }
    first += length - 2;
  }
}

/** Draws each disc where it truly is, since its nearest node can be most of a radius away. */
function stamp({ depths, width, corner, stepKm }: Closing, { centres, radiusKm }: Discs): void {
  const radius = Math.max(radiusKm / stepKm, 1);
  for (const centre of centres) {
    const [x, y] = [(centre[0] - corner[0]) / stepKm, (centre[1] - corner[1]) / stepKm];
    for (let row = Math.floor(y - radius); row < y + radius + 1; row++) {
      for (let column = Math.floor(x - radius); column < x + radius + 1; column++) {
        const node = row * width + column;
        depths[node] = Math.max(depths[node], radius - Math.sqrt((column - x) ** 2 + (row - y) ** 2));
      }
    }
  }
}

/** Ground with fire all round it has mostly burned between two passes. */
function fillHoles(depths: Float32Array, width: number): void {
  const isOutside = new Uint8Array(depths.length);
  // The grid's rim is all outside, so a run from the end of one row into the start of the next does no harm.
  for (const pending = [0]; pending.length > 0;) {
    let start = pending.pop()!;
    if (isOutside[start]) continue;
    let end = start + 1;
    while (start > 0 && depths[start - 1] <= 0) start--;
    while (end < depths.length && depths[end] <= 0) end++;
    isOutside.fill(1, start, end);
    for (let step = -width; step <= width; step += 2 * width) {
      const until = Math.min(end + step + 1, depths.length);
      for (let node = Math.max(start + step - 1, 0), isInRun = false; node < until; node++) {
        const isOpen = isOutside[node] === 0 && depths[node] <= 0;
        if (isOpen && !isInRun) pending.push(node);
        isInRun = isOpen;
      }
    }
  }
  for (let node = 0; node < depths.length; node++)
    depths[node] = isOutside[node] ? Math.min(depths[node], -CLEARANCE) : Math.max(depths[node], CLEARANCE);
}

/** The discs, and every gap among them into which one of `rollingKm` radius does not fit. There is at least one. */
function closingOf(groups: readonly Discs[], rollingKm: number): Closing {
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { centres, radiusKm } of groups) {
    const reach = radiusKm + rollingKm;
    for (const [x, y] of centres) {
      west = Math.min(west, x - reach);
      south = Math.min(south, y - reach);
      east = Math.max(east, x + reach);
      north = Math.max(north, y + reach);
    }
  }
  const stepKm = Math.max(
    STEP_SHARE * Math.min(...groups.map(({ radiusKm }) => radiusKm)),
    Math.sqrt(((east - west) * (north - south)) / MOST_NODES),
  );
  const corner: Point = [west - 3 * stepKm, south - 3 * stepKm];
  const [width, height] = [east - west, north - south].map((km) => Math.ceil(km / stepKm) + 7);

  // First the nodes that the rolling disc's centre can reach, then how far the others are from those.
  const depths = new Float32Array(width * height);
  const closing = { depths, width, corner, stepKm };
  const grid = new Int32Array(depths.length);
  for (const { centres, radiusKm } of groups) cover(closing, centres, (radiusKm + rollingKm) / stepKm, grid);
  measureColumns(grid, width);
  measureRows(closing, grid, rollingKm / stepKm);
  for (const discs of groups) stamp(closing, discs);
  fillHoles(depths, width);
  return closing;
}

export function areaWithinKm2(groups: readonly Discs[], rollingKm: number): number {
  const { depths, stepKm } = closingOf(groups, rollingKm);
  let nodes = 0;
  for (let node = 0; node < depths.length; node++) if (depths[node] > 0) nodes++;
  return nodes * stepKm ** 2;
}

/** One closed ring around each separate piece of the closing, anticlockwise. */
export function ringsAround(groups: readonly Discs[], rollingKm: number): Point[][] {
  // Most fires are one pixel.
  if (groups.length === 1 && groups[0].centres.length === 1) return [octagonAround(groups[0])];
  const { depths, width, corner, stepKm } = closingOf(groups, rollingKm);
  const { coordinates } = contours()
    .size([width, depths.length / width])
    .contour(depths as unknown as number[], 0);
  return coordinates.map(([ring]) =>
    ring.map(([x, y]): Point => [corner[0] + (x - 0.5) * stepKm, corner[1] + (y - 0.5) * stepKm]).reverse(),
  );
}

function octagonAround({ centres: [[x, y]], radiusKm }: Discs): Point[] {
  return Array.from({ length: 9 }, (_, corner) => {
    const angle = ((corner % 8) * Math.PI) / 4;
    return [x + radiusKm * Math.cos(angle), y + radiusKm * Math.sin(angle)];
  });
}
