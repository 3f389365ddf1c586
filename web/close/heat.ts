// Where a fire's heat was at a given time, and how old.
import type { Position } from 'geojson';
import { CELL_KM } from '../../lib/domain/geo/cell.js';
import { MS_PER_HOUR } from '../../lib/support/time.js';
import type { Pixels } from '../api.js';
import { AGES } from '../colours.js';
import type { Heat } from '../map/overlay.js';

export interface Pixel {
  position: Position;
  km: number;
  /** When it was seen hot, in order. */
  times: number[];
}

export function pixelsOf({ passes }: Pixels): Pixel[] {
  const pixels = new Map<string, Pixel>();
  for (const { time, pixel_km: km, points } of passes) {
    for (const position of points) {
      const key = `${position.join()} ${km}`;
      const pixel = pixels.get(key) ?? { position, km, times: [] };
      pixel.times.push(Date.parse(time));
      pixels.set(key, pixel);
    }
  }
  return [...pixels.values()];
}

/** Its place in `AGES`: zero for the freshest. */
const ageClass = (ageMs: number): number => AGES.findIndex(({ hours }) => ageMs < hours * MS_PER_HOUR);

/** Discs this much wider than their cells leave no holes between them. */
const RADIUS_PER_KM = 0.62;
/** MODIS pixels are 1 km wide, and those of GOES 2 km. */
export const isCoarse = ({ km }: Pick<Pixel, 'km'>): boolean => km > 3 * CELL_KM;

/**
 * Each pixel seen by `time`, in the colour of its latest sighting. Coarse pixels reach far beyond the flames, so they
 * are faint, and once there are fine ones they show only while fresh.
 */
export function heatAt(pixels: readonly Pixel[], time: number): Heat[] {
  const seen = pixels.flatMap((pixel) => {
    const last = pixel.times.findLast((each) => each <= time);
    return last === undefined ? [] : { ...pixel, age: ageClass(time - last) };
  });
  const [coarse, fine] = [seen.filter(isCoarse), seen.filter((pixel) => !isCoarse(pixel))];
  return [coarse.filter(({ age }) => age === 0 || fine.length === 0), fine].flatMap((layer) =>
    layer
      .sort((a, b) => b.age - a.age)
      .map((pixel) => ({
        position: pixel.position,
        radiusKm: pixel.km * RADIUS_PER_KM,
        colour: AGES[pixel.age].colour,
        opacity: isCoarse(pixel) ? 0.3 : 1,
      })),
  );
}
