// Where a fire has been seen, as watch areas measure it.
import type { Geometry } from 'geojson';
import { isGeostationary } from '../../../lib/domain/detections/codes.js';
import { cellLatitude, cellLongitude } from '../../../lib/domain/geo/cell.js';
import { distanceKm, wrapLongitude, type Position } from '../../../lib/domain/geo/distance.js';
import { Shapes } from '../../../lib/domain/geo/shapes.js';
import { livePasses, outlineOf, type FireRecord } from '../../tracker/index.js';

/** What placed a fire: polar pixels and their outline, GOES's coarser pixels, or a listing's point. */
export type Source = 'polar' | 'goes' | 'point';

export interface Extent {
  /** A circle that holds all of it, which settles most areas without `parts`. */
  centre: Shapes;
  radiusKm: number;
  parts(): { source: Source; shapes: Shapes }[];
}

/** An outline runs along the outer edges of pixels, not through their centres. */
const OUTLINE_MARGIN_KM = 2;

const pointAt = ({ longitude, latitude }: Position): Shapes =>
  new Shapes([{ type: 'Point', coordinates: [longitude, latitude] }]);

export function extentOfPoint(position: Position): Extent {
  const shapes = pointAt(position);
  return { centre: shapes, radiusKm: 0, parts: () => [{ source: 'point', shapes }] };
}

const positionsOf = (cells: Set<number>): Position[] =>
  Array.from(cells, (cell) => ({ latitude: cellLatitude(cell), longitude: cellLongitude(cell) }));

/** A fire runs on between polar passes, so GOES's pixels count beside the outline. */
export function extentOfFire(record: FireRecord): Extent {
  const cells = { polar: new Set<number>(), goes: new Set<number>() };
  for (const pass of livePasses(record))
    for (const cell of pass.cells) cells[isGeostationary(pass.satellite) ? 'goes' : 'polar'].add(cell);
  const [polar, goes] = [positionsOf(cells.polar), positionsOf(cells.goes)];
  const origin = polar[0] ?? goes[0];
  const pointsOf = (positions: Position[]): Geometry => ({
    type: 'MultiPoint',
    // Longitudes run on past 180°, as the outline's do.
    coordinates: positions.map(({ latitude, longitude }) => [
      origin.longitude + wrapLongitude(longitude - origin.longitude),
      latitude,
    ]),
  });
  const partsOf = (): ReturnType<Extent['parts']> => {
    const outline = outlineOf(record);
    if (polar.length === 0) return [{ source: 'goes', shapes: new Shapes([outline, pointsOf(goes)]) }];
    const sharp = { source: 'polar' as const, shapes: new Shapes([outline, pointsOf(polar)]) };
    return goes.length === 0 ? [sharp] : [sharp, { source: 'goes', shapes: new Shapes([pointsOf(goes)]) }];
  };
  let parts: ReturnType<Extent['parts']> | undefined;
  const furthestKm = [...polar, ...goes].reduce((km, cell) => Math.max(km, distanceKm(origin, cell)), 0);
  return {
    centre: pointAt(origin),
    radiusKm: furthestKm + OUTLINE_MARGIN_KM,
    parts: () => (parts ??= partsOf()),
  };
}
