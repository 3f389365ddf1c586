// Totals depend only on the set of rows, so their flares and volcanoes are a fixed list. Stored months were sorted
// with it: a change to the list needs a new version of that table.
import { readFileSync } from 'node:fs';
import { KM_PER_DEGREE, cosDegrees } from '../../lib/domain/geo/distance.js';
import { packagePath } from '../../lib/support/package.js';

export type Circle = [latitude: number, longitude: number, km: number];

const BIN_E5 = 10_000;
const binOf = (degreesE5: number): number => Math.floor(degreesE5 / BIN_E5) | 0;
const keyOf = (row: number, column: number): number => (row + 1024) * 4096 + column + 2048;

export class StaticHeat {
  /** The circles that reach into each tenth of a degree. */
  private readonly bins = new Map<number, Circle[]>();
  /** A bit for each of `bins`. Nearly every row lies in none, and this says so sooner. */
  private readonly used = new Int32Array((2048 * 4096) / 32);

  constructor(circles: readonly Circle[]) {
    for (const circle of circles) {
      const [latitude, longitude, km] = circle;
      const span = (centre: number, reach: number): number[] =>
        [centre - reach, centre + reach].map((degrees) => binOf(degrees * 1e5));
      const [south, north] = span(latitude, km / KM_PER_DEGREE);
      const [west, east] = span(longitude, km / KM_PER_DEGREE / cosDegrees(latitude));
      for (let row = south; row <= north; row++) {
        for (let column = west; column <= east; column++)
          this.bins.set(keyOf(row, column), [...(this.bins.get(keyOf(row, column)) ?? []), circle]);
      }
    }
    for (const key of this.bins.keys()) this.used[key >> 5] |= 1 << (key & 31);
  }

  has(latitudeE5: number, longitudeE5: number): boolean {
    const key = keyOf(binOf(latitudeE5), binOf(longitudeE5));
    return (this.used[key >> 5] & (1 << (key & 31))) !== 0 && this.binHas(key, latitudeE5, longitudeE5);
  }

  private binHas(key: number, latitudeE5: number, longitudeE5: number): boolean {
    return (this.bins.get(key) as Circle[]).some(([latitude, longitude, km]) => {
      const east = (longitudeE5 / 1e5 - longitude) * cosDegrees(latitude);
      return (latitudeE5 / 1e5 - latitude) ** 2 + east ** 2 <= (km / KM_PER_DEGREE) ** 2;
    });
  }
}

let shipped: StaticHeat | undefined;

export function shippedStaticHeat(): StaticHeat {
  if (shipped) return shipped;
  const { sources, volcanoes } = JSON.parse(
    readFileSync(packagePath('models', 'static-heat', 'sites.json'), 'utf8'),
  ) as { sources: Circle[]; volcanoes: Record<string, Circle> };
  return (shipped = new StaticHeat([...sources, ...Object.values(volcanoes)]));
}
