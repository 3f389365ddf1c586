import { KM_PER_DEGREE, distanceKm, type Position } from '../lib/domain/geo/distance.js';

/** As `scripts/gazetteer.js` writes them. */
export type Town = [name: string, state: string, longitude: number, latitude: number, population: number];
export type Zip = [town: string, state: string, longitude: number, latitude: number, code: string];

/** A town further off says less than the county does. */
const NEAR_KM = 40;

/** `near Ukiah`, or nothing. It tells the fires of one county apart. */
export function nearTown(
  towns: readonly Town[],
  fire: Position & { state: string | null },
): string | undefined {
  const [nearest] = towns
    .filter((town) => Math.abs(town[3] - fire.latitude) * KM_PER_DEGREE < NEAR_KM)
    .map(([name, state, longitude, latitude]) => ({
      name,
      state,
      km: distanceKm({ longitude, latitude }, fire),
    }))
    .filter(({ km }) => km < NEAR_KM)
    .sort((a, b) => a.km - b.km);
  return nearest && `near ${nearest.name}${nearest.state === fire.state ? '' : `, ${nearest.state}`}`;
}
