// Where a fire has been seen, as watch areas measure it.
import { isGeostationary } from '../../../lib/domain/detections/codes.js';
import { cellLatitude, cellLongitude } from '../../../lib/domain/geo/cell.js';
import { distanceKm, type Position } from '../../../lib/domain/geo/distance.js';
import { Shapes } from '../../../lib/domain/geo/shapes.js';
import type { Circle } from '../../../lib/domain/wildfires/wildfire.js';
import { outlineOf, type FirePass } from '../../tracker/index.js';

/** What placed a fire: polar pixels and their outline, GOES's coarser pixels, or a listing's point. */
export type Source = 'polar' | 'goes' | 'point';

interface Part {
  source: Source;
  shapes: Shapes;
}

/** Its circle holds all of it, which settles most places without `parts`. */
export interface Extent extends Circle {
  parts(): Part[];
}

/** An outline runs along the outer edges of pixels, not through their centres, and GOES's are wide. */
const OUTLINE_MARGIN_KM = 5;

export function extentOfPoint({ latitude, longitude }: Position): Extent {
  const shapes = new Shapes([{ type: 'Point', coordinates: [longitude, latitude] }]);
  return { latitude, longitude, radiusKm: 0, parts: () => [{ source: 'point', shapes }] };
}

/** By source: an outline, and a digest of the cells that it was drawn around. */
export type Outlines = Map<Source, { digest: string; shapes: Shapes }>;

/**
 * A fire runs on between polar passes, so what GOES has seen counts too, under its own name. Most scans add no
 * cell, so an outline in `drawn` is kept for as long as its cells are the same.
 */
export function extentOfPasses(all: readonly FirePass[], drawn: Outlines = new Map()): Extent {
  const views = (['polar', 'goes'] as const)
    .map((source) => {
      const passes = all.filter(({ satellite }) => isGeostationary(satellite) === (source === 'goes'));
      const cells = new Set<number>();
      for (const pass of passes) for (const cell of pass.cells) cells.add(cell);
      return { source, passes, cells: [...cells] };
    })
    .filter(({ cells }) => cells.length > 0);
  const positions = views.flatMap(({ cells }) =>
    cells.map((cell) => ({ latitude: cellLatitude(cell), longitude: cellLongitude(cell) })),
  );
  const [origin] = positions;
  // An outline holds every pixel that it is drawn around.
  const partOf = ({ source, passes, cells }: (typeof views)[number]): Part => {
    const digest = `${cells.length}/${cells.reduce((sum, cell) => sum + cell)}`;
    if (drawn.get(source)?.digest !== digest)
      drawn.set(source, { digest, shapes: new Shapes([outlineOf({ passes, counties: [] })]) });
    return { source, shapes: drawn.get(source)!.shapes };
  };
  let parts: Part[] | undefined;
  return {
    ...origin,
    radiusKm: positions.reduce((km, cell) => Math.max(km, distanceKm(origin, cell)), 0) + OUTLINE_MARGIN_KM,
    parts: () => (parts ??= views.map(partOf)),
  };
}
