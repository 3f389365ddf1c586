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

/** Along one line of the grid, lowers each value to the least of any other plus their squared distance. */
function spreadLine(
  grid: Float32Array,
  start: number,
  stride: number,
  length: number,
  scratch: Float64Array[],
): void {
  const [heights, apexes, starts] = scratch;
  // The lower envelope of one parabola for each node (Felzenszwalb and Huttenlocher, 2012).
  let last = -1;
  for (let at = 0; at < length; at++) {
    const value = grid[start + at * stride];
    if (value === Infinity) continue;
    const height = value + at * at;
    let from = -Infinity;
    while (last >= 0 && (from = (height - heights[last]) / (2 * (at - apexes[last]))) <= starts[last]) last--;
    heights[++last] = height;
    apexes[last] = at;
    starts[last] = from;
  }
  for (let at = 0, own = 0; at < length && last >= 0; at++) {
    while (own < last && starts[own + 1] < at) own++;
    grid[start + at * stride] = heights[own] + at * (at - 2 * apexes[own]);
  }
}

/** Turns a grid of 0 and Infinity into each node's squared distance from the nearest 0. */
function spread(grid: Float32Array, width: number): void {
  const height = grid.length / width;
  const scratch = [0, 1, 2].map(() => new Float64Array(Math.max(width, height)));
  for (let column = 0; column < width; column++) spreadLine(grid, column, width, height, scratch);
  for (let row = 0; row < height; row++) spreadLine(grid, row * width, 1, width, scratch);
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
  const steps = [-width - 1, -width, -width + 1, -1, 1, width - 1, width, width + 1];
  isOutside[0] = 1;
  // The grid's rim is all outside, so a step from the end of one row to the start of the next does no harm.
  for (const pending = [0]; pending.length > 0;) {
    const node = pending.pop()!;
    for (let side = 0; side < steps.length; side++) {
      const next = node + steps[side];
      if (next < 0 || next >= depths.length || isOutside[next] || depths[next] > 0) continue;
      isOutside[next] = 1;
      pending.push(next);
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
  const stepKm = Math.max(STEP_SHARE * Math.min(...groups.map(({ radiusKm }) => radiusKm)), Math.sqrt(((east - west) * (north - south)) / MOST_NODES));
  const corner: Point = [west - 3 * stepKm, south - 3 * stepKm];
  const [width, height] = [east - west, north - south].map((km) => Math.ceil(km / stepKm) + 7);

  // First the nodes that the rolling disc's centre can reach, then how far the others are from those.
  const depths = new Float32Array(width * height);
  for (const { centres, radiusKm } of groups) {
    const squares = new Float32Array(depths.length).fill(Infinity);
    for (const [x, y] of centres)
      squares[Math.round((y - corner[1]) / stepKm) * width + Math.round((x - corner[0]) / stepKm)] = 0;
    spread(squares, width);
    const reach = ((radiusKm + rollingKm) / stepKm) ** 2;
    for (let node = 0; node < depths.length; node++) if (squares[node] <= reach) depths[node] = Infinity;
  }
  spread(depths, width);
  for (let node = 0; node < depths.length; node++)
    depths[node] = Math.sqrt(depths[node]) - rollingKm / stepKm;
  const closing = { depths, width, corner, stepKm };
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
