import { cellLatitude, cellLongitude } from '../../lib/domain/geo/cell.js';
import { Plane, type Point } from '../../lib/domain/geo/plane.js';

export const planeAt = (cell: number): Plane =>
  new Plane({ latitude: cellLatitude(cell), longitude: cellLongitude(cell) });

export const pointOfCell = (plane: Plane, cell: number): Point =>
  plane.pointOf(cellLatitude(cell), cellLongitude(cell));
