import type { Position } from 'geojson';

/** Twice the area in square degrees, positive if the ring runs clockwise. */
function clockwiseArea(ring: readonly Position[]): number {
  let sum = 0;
  for (let index = 1; index < ring.length; index++) {
    sum += (ring[index][0] - ring[index - 1][0]) * (ring[index][1] + ring[index - 1][1]);
  }
  return sum;
}

/** What rounding leaves of a ring that has collapsed to a line. */
const NO_AREA = 1e-12;

/**
 * Turns outer rings one way and holes the other: shapefiles and D3 want `clockwise`, GeoJSON the opposite.
 * Rings without area, which simplified boundaries have, run neither way and are dropped.
 */
export function wind(
  polygons: readonly Position[][][],
  outer: 'clockwise' | 'counterclockwise',
): Position[][][] {
  const hasArea = (ring: Position[] = []): boolean => Math.abs(clockwiseArea(ring)) > NO_AREA;
  return polygons
    .filter(([ring]) => hasArea(ring))
    .map((rings) =>
      rings.filter(hasArea).map((ring, index) => {
        const wantsClockwise = (index === 0) === (outer === 'clockwise');
        return clockwiseArea(ring) > 0 === wantsClockwise ? ring : [...ring].reverse();
      }),
    );
}
