import concaveman from 'concaveman';
import type { Polygon } from 'geojson';
import { CELL_KM, cellLatitude, cellLongitude } from '../../lib/domain/geo/cell.js';
import { KM_PER_DEGREE, cosDegrees, wrapLongitude } from '../../lib/domain/geo/distance.js';
import { livePasses, type FireRecord } from './record.js';
import { footprint } from './summary.js';
import { GOES_LINK_KM, POLAR_LINK_KM } from './tunables.js';

const GOES_PIXEL_KM = 2;
const CONCAVITY = 2;

/** A concave hull around a fire's pixels. It shows where heat was seen, and is no perimeter. */
export function outlineOf(record: FireRecord): Polygon {
  const { cells, isGoes } = footprint(livePasses(record));
  const [origin] = cells;
  const [latitude, longitude] = [cellLatitude(origin), cellLongitude(origin)];
  const kmPerDegreeEast = KM_PER_DEGREE * cosDegrees(latitude);
  const half = (isGoes ? GOES_PIXEL_KM : CELL_KM) / 2;

  // In kilometres from one cell, so that the hull is the same in every direction and across 180°.
  const corners: number[][] = [];
  for (const cell of cells) {
    const x = wrapLongitude(cellLongitude(cell) - longitude) * kmPerDegreeEast;
    const y = (cellLatitude(cell) - latitude) * KM_PER_DEGREE;
    corners.push([x - half, y - half], [x + half, y - half], [x + half, y + half], [x - half, y + half]);
  }
  // Gaps that the tracker would bridge are not worth bending into.
  const hull = concaveman(corners, CONCAVITY, isGoes ? GOES_LINK_KM : POLAR_LINK_KM);
  const rounded = (degrees: number): number => Math.round(degrees * 1e5) / 1e5;
  const ring = hull.map(([x, y]) => [
    rounded(longitude + x / kmPerDegreeEast),
    rounded(latitude + y / KM_PER_DEGREE),
  ]);
  // GeoJSON's outer rings run anticlockwise, and concaveman's clockwise.
  return { type: 'Polygon', coordinates: [ring.reverse()] };
}
