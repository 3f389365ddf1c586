import type { MultiPolygon, Polygon, Position } from 'geojson';
import type { County } from './directory.js';

export interface CountyShape extends County {
  /** As in a GeoJSON MultiPolygon. */
  polygons: Position[][][];
}

export interface Boundaries {
  /** Equal for equal geometry, whatever file it came in. */
  id: string;
  /** What to call them in a message. */
  label: string;
  /** A point this close to a county, and in none, belongs to it. */
  snapKm: number;
  shapes: CountyShape[];
  /** The file, for boundaries that do not ship with Emberline. */
  file?: Buffer;
}

export const SHIPPED_ID = 'us-atlas-3';

export const polygonsOf = (geometry: Polygon | MultiPolygon): Position[][][] =>
  geometry.type === 'Polygon' ? [geometry.coordinates] : geometry.coordinates;
