// From a model of single places to nested polygons. They are contour lines of one surface, so they never cross.
import { contours } from 'd3-contour';
import type { MultiPolygon } from 'geojson';
import type { Point } from '../geo/plane.js';
import { wind } from '../geo/winding.js';
import type { Ground } from './features.js';
import { CHANCES, FURTHEST_KM } from './outlook.js';

/** The chance at each of some nodes. */
export type Scorer = (nodes: Int32Array) => Float64Array;

const logOdds = (chance: number): number => Math.log(chance / (1 - chance));

/** Beyond these, a chance would only drag the lines about. */
const [LEAST, MOST] = [0.002, 0.7];

/** Most ground is far from any zone. One node in so many each way is scored first, and the rest only near a likely one. */
const STRIDE = 4;
const WORTH_A_LOOK = CHANCES[0] / 2.5;

/** A zone of a pixel or two can lie between the first nodes. */
const ALWAYS_KM = 1.5;

/** Keeps each vertex off the grid's nodes, so that rounding cannot make two edges touch. In log odds. */
const CLEARANCE = 0.02;

/** A smaller island or hole is finer than the forecast. */
const LEAST_KM2 = 0.75;

/** Log odds. It rises nowhere above `highest`. */
function surfaceOf(
  { grid, front, kmToHeat }: Ground,
  score: Scorer,
): { surface: Float32Array; highest: number } {
  const { width, height, size } = grid;
  const surface = new Float32Array(size).fill(logOdds(LEAST));
  let highest = -Infinity;
  const fill = (picked: number[]): Int32Array => {
    const nodes = Int32Array.from(picked.filter((node) => kmToHeat(node) <= FURTHEST_KM));
    score(nodes).forEach((chance, at) => {
      surface[nodes[at]] = logOdds(Math.min(MOST, Math.max(LEAST, chance)));
      highest = Math.max(highest, surface[nodes[at]]);
    });
    return nodes;
  };
  const first = fill(grid.every(STRIDE));
  const isWanted = grid.within(front, ALWAYS_KM);
  for (const node of first.filter((one) => surface[one] >= logOdds(WORTH_A_LOOK))) {
    const [column, row] = [node % width, Math.floor(node / width)];
    const [from, to] = [Math.max(0, column - STRIDE), Math.min(width, column + STRIDE + 1)];
    for (let line = Math.max(0, row - STRIDE); line < Math.min(height, row + STRIDE + 1); line++)
      isWanted.fill(1, line * width + from, line * width + to);
  }
  for (const node of first) isWanted[node] = 0;
  const rest: number[] = [];
  for (let node = 0; node < size; node++) if (isWanted[node]) rest.push(node);
  fill(rest);
  return { surface, highest };
}

function km2Of(ring: readonly Point[]): number {
  let twice = 0;
  for (let at = 1; at < ring.length; at++)
    twice += (ring[at][0] - ring[at - 1][0]) * (ring[at][1] + ring[at - 1][1]);
  return Math.abs(twice) / 2;
}

const rounded = (degrees: number): number => Math.round(degrees * 1e5) / 1e5;

/** The widest first, and without those that hold no ground. */
export function zonesOf(ground: Ground, score: Scorer): { chance: number; geometry: MultiPolygon }[] {
  const { grid, plane } = ground;
  const { surface, highest } = surfaceOf(ground, score);
  const isLarge = (ring: Point[]): boolean => km2Of(ring) >= LEAST_KM2;
  const verticesOf = (ring: Point[]): number[][] =>
    ring.map((point) => {
      const { latitude, longitude } = plane.positionOf(point);
      return [rounded(longitude), rounded(latitude)];
    });
  return CHANCES.filter((chance) => logOdds(chance) <= highest).flatMap((chance) => {
    const level = logOdds(chance);
    const depths = surface.map((value) =>
      value >= level ? Math.max(value - level, CLEARANCE) : Math.min(value - level, -CLEARANCE),
    );
    const polygons = contours()
      .size([grid.width, grid.height])
      .contour(depths as unknown as number[], 0)
      .coordinates.map((rings) => rings.map((ring) => ring.map(([x, y]) => grid.pointAt(x - 0.5, y - 0.5))))
      .filter(([outer]) => isLarge(outer))
      .map((rings) => rings.filter(isLarge).map(verticesOf));
    const coordinates = wind(polygons, 'counterclockwise');
    return coordinates.length > 0 ? { chance, geometry: { type: 'MultiPolygon' as const, coordinates } } : [];
  });
}
