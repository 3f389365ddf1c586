// A situation's passes as points on a plane, in a form that does not depend on how often satellites looked.
import { isGeostationary } from '../detections/codes.js';
import { cellLatitude, cellLongitude } from '../geo/cell.js';
import { Plane, type Point } from '../geo/plane.js';
import { MS_PER_HOUR, MS_PER_MINUTE } from '../../support/time.js';
import type { Seen, Situation } from './situation.js';

/** A cell in which polar satellites saw fire, however many did. `hours` is since they last did. */
export interface Pixel {
  point: Point;
  hours: number;
}

/** One hour of GOES in one square. */
export interface Glow extends Pixel {
  /** Of a mean pixel, in a mean scan. */
  mw: number;
}

/** The recording that the model learned from kept one GOES pixel in a square of this size. */
const GLOW_DEGREES = 0.03;

const hoursOf = ({ minute }: Seen, now: number): number => (now - minute * MS_PER_MINUTE) / MS_PER_HOUR;

/** Around its latest heat. Undefined without any. */
export function planeOf({ passes }: Situation): Plane | undefined {
  const cell = passes.at(-1)?.cells[0];
  return cell === undefined
    ? cell
    : new Plane({ latitude: cellLatitude(cell), longitude: cellLongitude(cell) });
}

export const pointsWithin = (heat: readonly Pixel[], most: number): Point[] =>
  heat.filter(({ hours }) => hours <= most).map(({ point }) => point);

export function pixelsOf({ passes, now }: Situation, plane: Plane): Pixel[] {
  const pixels = new Map<number, Pixel>();
  for (const pass of passes.filter(({ satellite }) => !isGeostationary(satellite))) {
    const hours = hoursOf(pass, now);
    for (const cell of pass.cells) {
      const point = pixels.get(cell)?.point ?? plane.pointOf(cellLatitude(cell), cellLongitude(cell));
      pixels.set(cell, { point, hours });
    }
  }
  return [...pixels.values()];
}

/** More scans, a second satellite or more pixels in a square add nothing, and nor does a scan without power. */
export function glowsOf({ passes, now }: Situation, plane: Plane): Glow[] {
  const sums = new Map<string, { x: number; y: number; mw: number; count: number; hours: number }>();
  for (const pass of passes.filter(({ satellite, withFrp }) => isGeostationary(satellite) && withFrp > 0)) {
    const hours = Math.floor(hoursOf(pass, now)) + 0.5;
    for (const cell of pass.cells) {
      const [latitude, longitude] = [cellLatitude(cell), cellLongitude(cell)];
      const key = `${hours} ${Math.round(latitude / GLOW_DEGREES)} ${Math.round(longitude / GLOW_DEGREES)}`;
      const sum = sums.get(key) ?? sums.set(key, { x: 0, y: 0, mw: 0, count: 0, hours }).get(key)!;
      const [x, y] = plane.pointOf(latitude, longitude);
      sum.x += x;
      sum.y += y;
      sum.mw += pass.frpKw / pass.withFrp / 1000;
      sum.count++;
    }
  }
  return [...sums.values()].map(({ x, y, mw, count, hours }) => ({
    point: [x / count, y / count],
    hours,
    mw: mw / count,
  }));
}
