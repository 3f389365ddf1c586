// What the outlook's model is told of each place around a wildfire. Training and the service both come here.
import type { Plane, Point } from '../geo/plane.js';
import { MS_PER_DAY, MS_PER_HOUR } from '../../support/time.js';
import { Grid } from './grid.js';
import { glowsOf, pixelsOf, planeOf, pointsWithin } from './heat.js';
import { FURTHEST_KM } from './outlook.js';
import { WARM_HOURS, type Situation } from './situation.js';

/** models/outlook.yaml says what each is. */
export const FEATURES = [
  'km_to_day',
  'km_to_latest',
  'km_to_burned',
  'km_to_goes_4h',
  'km_to_goes_12h',
  'heat_close',
  'heat_around',
  'goes_around',
  'eastward',
  'age_days',
  'containment',
  'is_listed_wildfire',
  'solar_hour',
] as const;

type AtNode = (node: number) => number;

export interface Ground {
  plane: Plane;
  grid: Grid;
  /** The recent heat, around which the grid lies. */
  front: Point[];
  kmToHeat: AtNode;
  features: Record<(typeof FEATURES)[number], AtNode>;
}

/** Heat that is further off, or absent, counts as this far. */
const FAR_KM = 20;

/** The polar satellites pass within this time of each other. */
const ROUND_HOURS = 3;

/** Heat counts for less with age: by a factor of e in so many hours. */
const FADE_HOURS = { polar: 8, goes: 6 };

/** Undefined without heat in the last `WARM_HOURS`. */
export function groundOf(situation: Situation): Ground | undefined {
  const plane = planeOf(situation);
  if (!plane) return undefined;
  const [pixels, glows] = [pixelsOf(situation, plane), glowsOf(situation, plane)];
  const warm = pixels.filter(({ hours }) => hours <= WARM_HOURS);
  const [warmPoints, glowPoints] = [pointsWithin(warm, Infinity), pointsWithin(glows, Infinity)];
  const lately = [...warmPoints, ...pointsWithin(glows, 12)];
  const front = lately.length > 0 ? lately : glowPoints;
  if (front.length === 0) return undefined;

  // The rim lies outside every zone.
  const grid = new Grid(front, FURTHEST_KM + 1);
  const kmTo = (points: Point[], { kmAt } = grid.nearest(points)): AtNode => {
    return (node) => Math.min(FAR_KM, kmAt(node));
  };
  const read = (sums: Float32Array): AtNode => {
    return (node) => sums[node];
  };
  const nearest = grid.nearest(front);
  const kmToHeat = kmTo(front, nearest);
  const latest = warm.reduce((least, { hours }) => Math.min(least, hours), Infinity);
  const freshness = (at: number): number => Math.exp((latest - warm[at].hours) / FADE_HOURS.polar);
  const power = (at: number): number =>
    Math.sqrt(glows[at].mw) * Math.exp(-glows[at].hours / FADE_HOURS.goes);
  const { now, beganAt, containment, kind } = situation;
  const solarHour = (now / MS_PER_HOUR + plane.positionOf([0, 0]).longitude / 15) % 24;
  const features = {
    km_to_day: kmTo(pointsWithin(warm, 24)),
    km_to_latest: kmTo(pointsWithin(warm, latest + ROUND_HOURS)),
    km_to_burned: kmTo(pointsWithin(pixels, Infinity)),
    km_to_goes_4h: kmTo(pointsWithin(glows, 4)),
    km_to_goes_12h: kmTo(pointsWithin(glows, 12)),
    heat_close: read(grid.spread(warmPoints, freshness, 1)),
    heat_around: read(grid.spread(warmPoints, freshness, 2.5)),
    goes_around: read(grid.spread(glowPoints, power, 4.5)),
    // From -1 due west of the nearest heat to 1 due east of it, and 0 on top of it.
    eastward: (node: number) =>
      (grid.pointOf(node)[0] - front[nearest.siteAt(node)][0]) / (kmToHeat(node) + 0.3),
    age_days: () => Math.max(0, now - beganAt) / MS_PER_DAY,
    containment: () => containment,
    is_listed_wildfire: () => Number(kind === 'wildfire'),
    solar_hour: () => solarHour,
  };
  return { plane, grid, front, kmToHeat, features };
}
