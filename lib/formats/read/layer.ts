// Reads a GIS layer whole: each feature's attributes, with its geometry in degrees.
import { InputError } from '../../support/errors.js';
import { isMissing } from './cells.js';
import { declaredSystem, unprojector } from './crs.js';
import { SHAPE } from './features.js';
import { shapeOfText } from './geometry.js';
import { positionColumns, readPositions } from './positions.js';
import { Reasons } from './reasons.js';
import { isRecord, type PlainRecord } from './records.js';
import { inDegrees, shapeOfJson } from './shapes.js';
import { readTable } from './sources.js';
import type { Rows } from './types.js';

export interface LayerFeature {
  id?: unknown;
  properties: PlainRecord;
  /** GeoJSON that has not been checked, or null if the feature has none. */
  geometry: unknown;
}

/** The features of a GeoJSON or Esri collection, of one feature, or of a bare geometry. */
export async function featuresOfJson(root: unknown): Promise<LayerFeature[]> {
  if (!isRecord(root)) return [{ properties: {}, geometry: root ?? undefined }];
  const unproject = await unprojector(declaredSystem(root));
  const features: unknown[] = Array.isArray(root.features) ? root.features : [root];
  return features.map((feature) => {
    const isFeature = isRecord(feature) && ('geometry' in feature || feature.type === 'Feature');
    const {
      id,
      properties,
      attributes,
      geometry = null,
    } = isFeature ? feature : ({ geometry: feature } as PlainRecord);
    return {
      id,
      properties: [properties, attributes].find(isRecord) ?? {},
      geometry: inDegrees(shapeOfJson(geometry), unproject),
    };
  });
}

/** A table gives its geometry in a column of shapes, or else as a latitude and a longitude. */
function geometriesOf(rows: Rows): (row: number) => unknown {
  const { point, ...pair } = positionColumns(rows.names);
  const shapes = point === undefined ? undefined : rows.column(point);
  const positions = { latitude: new Float64Array(rows.length), longitude: new Float64Array(rows.length) };
  const reasons = new Reasons();
  if (pair.latitude) readPositions(rows, pair, positions, reasons);
  return (row) => {
    const record = rows.records?.[row];
    if (record && SHAPE in record) return record[SHAPE];
    const shape = shapes && shapeOfText(shapes.text(row));
    if (shape) return inDegrees(shape, rows.unproject);
    const cells = [pair.latitude, pair.longitude, point].flatMap((name) =>
      name ? rows.column(name)!.text(row) : [],
    );
    if (cells.length === 0 && !record)
      throw new InputError(`${rows.origin} has no geometry, and no columns latitude and longitude.`);
    if (cells.every(isMissing)) return null;
    const reason = pair.latitude ? reasons.get(row) : `its ${point} is no geometry`;
    if (reason) throw new InputError(`${rows.origin}, line ${rows.line(row)}: ${reason}.`);
    return { type: 'Point', coordinates: [positions.longitude[row], positions.latitude[row]] };
  };
}

/** The features of any file that `readTable` takes. A row that cannot be read is an error. */
export async function* readLayer(
  path: string,
  warn: (message: string) => void,
): AsyncGenerator<LayerFeature> {
  const isHeader = (names: readonly string[]): boolean => Object.keys(positionColumns(names)).length > 0;
  for await (const rows of readTable([path], { shapes: true, isHeader, warn })) {
    for (const { line, reason } of rows.faults)
      throw new InputError(`${rows.origin}, line ${line}: ${reason}.`);
    const geometryOf = geometriesOf(rows);
    const columns = rows.names.map((name) => [name, rows.column(name)] as const);
    for (let row = 0; row < rows.length; row++) {
      const properties = Object.fromEntries(columns.map(([name, column]) => [name, column?.text(row)]));
      yield { properties, geometry: geometryOf(row) };
    }
  }
}
