// Where a fire has been seen, as watch areas measure it.
import { isGeostationary } from '../../../lib/domain/detections/codes.js';
import { cellLatitude, cellLongitude } from '../../../lib/domain/geo/cell.js';
import { distanceKm, type Position } from '../../../lib/domain/geo/distance.js';
import { Shapes } from '../../../lib/domain/geo/shapes.js';
import { livePasses, outlineOf, type FireRecord } from '../../tracker/index.js';

/** What placed a fire: polar pixels and their outline, GOES's coarser pixels, or a listing's point. */
export type Source = 'polar' | 'goes' | 'point';

interface Part {
  source: Source;
  shapes: Shapes;
}

export interface Extent {
  /** A circle that holds all of it, which settles most areas without `parts`. */
  centre: Shapes;
  radiusKm: number;
  parts(): Part[];
}

/** An outline runs along the outer edges of pixels, not through their centres. */
const OUTLINE_MARGIN_KM = 2;

const pointAt = ({ longitude, latitude }: Position): Shapes =>
  new Shapes([{ type: 'Point', coordinates: [longitude, latitude] }]);

export function extentOfPoint(position: Position): Extent {
  const shapes = pointAt(position);
  return { centre: shapes, radiusKm: 0, parts: () => [{ source: 'point', shapes }] };
}

/** A fire runs on between polar passes, so what GOES has seen counts too, under its own name. */
export function extentOfFire(record: FireRecord): Extent {
  const passes = livePasses(record);
  const cells = new Set<number>();
  for (const pass of passes) for (const cell of pass.cells) cells.add(cell);
  const positions = Array.from(cells, (cell) => ({
    latitude: cellLatitude(cell),
    longitude: cellLongitude(cell),
  }));
  const [origin] = positions;
  // An outline holds every pixel that it is drawn around.
  const outlinesOf = (): Part[] =>
    (['polar', 'goes'] as const).flatMap((source) => {
      const own = passes.filter(({ satellite }) => isGeostationary(satellite) === (source === 'goes'));
      return own.length > 0 ? [{ source, shapes: new Shapes([outlineOf({ ...record, passes: own })]) }] : [];
    });
  let parts: Part[] | undefined;
  return {
    centre: pointAt(origin),
    radiusKm: positions.reduce((km, cell) => Math.max(km, distanceKm(origin, cell)), 0) + OUTLINE_MARGIN_KM,
    parts: () => (parts ??= outlinesOf()),
  };
}
