// Which columns of a table hold its positions, and those as degrees.
import { isMissing, nameKey, quoted, wordsOf } from './cells.js';
import { centreOfText } from './geometry.js';
import { parseNumber } from './numbers.js';
import type { Reasons } from './reasons.js';
import type { Column, Rows } from './types.js';

/** By `nameKey`, best first. */
export const POSITION_NAMES = {
  latitude: ['latitude', 'lat', 'latdd', 'latitudedeg', 'latdeg', 'latitudedd', 'decimallatitude'],
  longitude: [
    'longitude',
    'lon',
    'long',
    'lng',
    'londd',
    'longdd',
    'longitudedeg',
    'londeg',
    'longitudedd',
    'decimallongitude',
  ],
  point: [
    'wkt',
    'geometry',
    'geom',
    'wktgeom',
    'thegeom',
    'geo',
    'geojson',
    'wkbgeometry',
    'geometrywkt',
    'shape',
  ],
};

/** These are often projected, so any other name for the position comes first. */
export const AXES = { latitude: ['y', 'pointy', 'ycoord'], longitude: ['x', 'pointx', 'xcoord'] };

/** Either both of the first two, or a column of geometry. */
export type PositionColumns = Partial<Record<keyof typeof POSITION_NAMES, string>>;

type Positions = Record<'latitude' | 'longitude', Float64Array>;

/** The pairs of columns that may hold a position, best first. Last come such as `Site Lat` with `Site Long`. */
export function positionPairs(names: readonly string[]): Record<'latitude' | 'longitude', string>[] {
  const among = (keys: string[]): string | undefined =>
    keys.map((key) => names.find((name) => nameKey(name) === key)).find(Boolean);
  const around = (name: string, axis: RegExp): string | undefined => {
    const words = wordsOf(name).join(' ');
    return axis.test(words) ? words.replace(axis, '') : undefined;
  };
  const worded = names.flatMap((latitude) => {
    const rest = around(latitude, /\blat\b|latitude/);
    if (rest === undefined) return [];
    return { latitude, longitude: names.find((name) => around(name, /\b(long?|lng)\b|longitude/) === rest) };
  });
  return [POSITION_NAMES, AXES]
    .map(({ latitude, longitude }) => ({ latitude: among(latitude), longitude: among(longitude) }))
    .concat(worded)
    .flatMap(({ latitude, longitude }) => (latitude && longitude ? { latitude, longitude } : []));
}

/** The best pair, and the column of geometry, as far as there are any. */
export function positionColumns(names: readonly string[]): PositionColumns {
  const point = names.find((name) => POSITION_NAMES.point.includes(nameKey(name)));
  return { ...positionPairs(names).at(0), ...(point === undefined ? {} : { point }) };
}

/** Read the wrong way round, the eastern US and Puerto Rico fall in Antarctica, where nothing burns. */
const isSwappedEast = (latitude: number, longitude: number): boolean =>
  latitude < -64 && longitude > 17 && longitude < 50;

function faultOf(latitude: number, longitude: number): string {
  const pair = `latitude ${latitude} and longitude ${longitude}`;
  if (latitude === 0 && longitude === 0) return `${pair} stand for a missing position`;
  if (Math.max(Math.abs(latitude), Math.abs(longitude)) > 1000) {
    return `${pair} are out of range: they look projected, or have lost their decimal mark, and must be degrees`;
  }
  if (Math.abs(latitude) <= 180 && Math.abs(longitude) <= 90)
    return `${pair} are out of range, and look swapped`;
  return Math.abs(latitude) > 90
    ? `latitude ${latitude} is out of range (-90 to 90)`
    : `longitude ${longitude} is out of range (-180 to 180, or 0 to 360)`;
}

/** Also reads `34.5°` and `118.2 W`. */
function degreesOf(text: string, hemispheres: string): number {
  const [, digits = '', side] = /^([-+−]?[\d.,]{1,30}) ?°? ?([NSEW])?$/i.exec(text) ?? [];
  const value = parseNumber(digits.replace(',', '.'));
  if (side === undefined) return value;
  return value >= 0 ? value * [NaN, 1, -1][hemispheres.indexOf(side.toUpperCase()) + 1] : NaN;
}

function readDegrees(column: Column, name: 'latitude' | 'longitude', reasons: Reasons): Float64Array {
  const degrees = column.numbers();
  for (let row = 0; row < degrees.length; row++) {
    if (!Number.isNaN(degrees[row])) continue;
    const text = column.text(row);
    degrees[row] = degreesOf(text, name === 'latitude' ? 'NS' : 'EW');
    if (!Number.isNaN(degrees[row])) continue;
    reasons.add(row, isMissing(text) ? `${name} is missing` : `${name} ${quoted(text)} is not a number`);
  }
  return degrees;
}

function readPoints(rows: Rows, name: string, batch: Positions, reasons: Reasons): void {
  const column = rows.column(name)!;
  for (let row = 0; row < rows.length; row++) {
    const text = column.text(row);
    const centre = centreOfText(text, rows.origin);
    if (centre) [batch.longitude[row], batch.latitude[row]] = rows.unproject?.(centre) ?? centre;
    else
      reasons.add(
        row,
        isMissing(text) ? 'the geometry is missing' : `geometry ${quoted(text)} is not a point`,
      );
  }
}

export function readPositions(
  rows: Rows,
  columns: PositionColumns,
  batch: Positions,
  reasons: Reasons,
): void {
  if (columns.point) readPoints(rows, columns.point, batch, reasons);
  else {
    batch.latitude = readDegrees(rows.column(columns.latitude!)!, 'latitude', reasons);
    batch.longitude = readDegrees(rows.column(columns.longitude!)!, 'longitude', reasons);
  }
  const { latitude, longitude } = batch;
  for (let row = 0; row < rows.length; row++) {
    const y = latitude[row];
    // Climate tools count longitudes from 0 to 360. Rounding removes the noise that the subtraction adds.
    if (longitude[row] > 180 && longitude[row] < 360)
      longitude[row] = Math.round((longitude[row] - 360) * 1e10) / 1e10;
    const x = longitude[row];
    const isOnEarth = y >= -90 && y <= 90 && x >= -180 && x <= 180;
    if (!isOnEarth || isSwappedEast(y, x) || (x === 0 && y === 0)) reasons.add(row, faultOf(y, x));
  }
}
