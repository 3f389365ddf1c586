// Takes from each row the cells that matter. Dates stay text until the whole file has shown their order.
import { isNearUs } from '../../../domain/geo/landmass.js';
import { isMissing } from '../cells.js';
import { SHAPE } from '../features.js';
import { centreOf, shapeOfText } from '../geometry.js';
import { readPositions, type PositionColumns } from '../positions.js';
import { Reasons } from '../reasons.js';
import { isRecord } from '../records.js';
import { inDegrees } from '../shapes.js';
import type { Rows } from '../types.js';
import { FIELDS, type Field, type Layout } from './columns.js';
import { acresOfText, percentOfText, unitOf } from './values.js';

export interface Cell {
  column: string;
  text: string;
}

export interface Entry {
  line: number;
  layout: Layout;
  cells: Partial<Record<Field, Cell>>;
  /** NaN where the cell is empty or no number. */
  acres: number;
  containment: number;
  personnel: number;
  /** Or why it has none. */
  position: { latitude: number; longitude: number } | string;
  /** GeoJSON that has not been checked. */
  outline?: unknown;
}

type Locator = (row: number) => Entry['position'] | undefined;

const checked = (latitude: number, longitude: number): Entry['position'] =>
  isNearUs(latitude, longitude)
    ? { latitude, longitude }
    : `latitude ${latitude} and longitude ${longitude} lie far from the US` +
      (isNearUs(latitude, -longitude) ? ': the longitude may have lost its minus sign' : '');

function columnLocator(rows: Rows, columns: PositionColumns): Locator {
  const batch = { latitude: new Float64Array(rows.length), longitude: new Float64Array(rows.length) };
  const reasons = new Reasons();
  readPositions(rows, columns, batch, reasons);
  const cells = Object.values(columns).map((name) => rows.column(name)!);
  return (row) => {
    if (!reasons.has(row)) return checked(batch.latitude[row], batch.longitude[row]);
    return cells.every((cell) => isMissing(cell.text(row))) ? undefined : reasons.get(row);
  };
}

export const shapeIn = (rows: Rows, row: number): unknown => Reflect.get(rows.records?.[row] ?? {}, SHAPE);

/** Its polygons, if it has any. KML gives them as a collection. */
function outlineOf(shape: unknown): unknown {
  if (!isRecord(shape)) return undefined;
  if (!Array.isArray(shape.geometries)) return /Polygon$/.test(String(shape.type)) ? shape : undefined;
  const coordinates = shape.geometries
    .map(outlineOf)
    .filter(isRecord)
    .flatMap((part) => (part.type === 'Polygon' ? [part.coordinates] : part.coordinates));
  return coordinates.length > 0 ? { type: 'MultiPolygon', coordinates } : undefined;
}

/** A feature's own point comes before a first report's position, and that before the middle of a perimeter. */
function locatorsOf(rows: Rows, { positions }: Layout): Locator[] {
  const byShape =
    (wantsOutline: boolean): Locator =>
    (row) => {
      const shape = shapeIn(rows, row);
      const centre = Boolean(outlineOf(shape)) === wantsOutline ? centreOf(shape, rows.origin) : undefined;
      return centre && checked(centre[1], centre[0]);
    };
  const isInitial = ({ latitude = '' }: PositionColumns): boolean => /init/i.test(latitude);
  const pairs = positions.filter(({ point }) => !point);
  const of = (list: PositionColumns[]): Locator[] => list.map((columns) => columnLocator(rows, columns));
  return [
    ...of(pairs.filter((pair) => !isInitial(pair))),
    byShape(false),
    ...of(pairs.filter(isInitial)),
    byShape(true),
    ...of(positions.filter(({ point }) => point)),
  ];
}

/** A plain number in a column such as `id` may only count the rows, and so recur in every file. */
const isRowNumber = ({ column, text }: Cell): boolean => /^id$/i.test(column) && /^\d+(\.0)?$/.test(text);
const isClock = (text: string): boolean => /^\d{1,4}(\.0)?$|^\d\d?:\d\d/.test(text);

function fits(field: Field, cell: Cell): boolean {
  if (isMissing(cell.text)) return false;
  // `units` may also count engines, or name the offices that manage a fire.
  if (field === 'unit') return unitOf(cell.text) !== undefined;
  if (field === 'id') return !isRowNumber(cell);
  return field !== 'clock' || isClock(cell.text);
}

export function entriesOf(rows: Rows, layout: Layout): Entry[] {
  const sources = FIELDS.flatMap((field) =>
    layout.columns[field].map((name) => ({ field, name, column: rows.column(name)! })),
  );
  const numbers = new Map(
    [...layout.columns.acres, ...layout.columns.containment, ...layout.columns.personnel].map((name) => [
      name,
      { values: rows.column(name)!.numbers(), unit: unitOf(name) },
    ]),
  );
  const locators = locatorsOf(rows, layout);
  const shapes = layout.positions.flatMap(({ point }) => (point ? rows.column(point)! : [])).at(0);

  return Array.from({ length: rows.length }, (_, row) => {
    const cells: Entry['cells'] = {};
    for (const { field, name, column } of sources) {
      if (cells[field]) continue;
      const cell = { column: name, text: column.text(row) };
      if (fits(field, cell)) cells[field] = cell;
    }
    const amount = (cell: Cell | undefined, ofText: (text: string) => number, rowUnit = 1): number => {
      if (!cell) return NaN;
      const { values, unit } = numbers.get(cell.column)!;
      return Number.isNaN(values[row]) ? ofText(cell.text) : values[row] * (unit ?? rowUnit);
    };
    const places = locators.map((locate) => locate(row));
    const shape = shapeIn(rows, row) ?? (shapes && inDegrees(shapeOfText(shapes.text(row)), rows.unproject));
    return {
      line: rows.line(row),
      layout,
      cells,
      acres: Number(amount(cells.acres, acresOfText, cells.unit && unitOf(cells.unit.text)).toPrecision(12)),
      containment: amount(cells.containment, percentOfText),
      personnel: amount(cells.personnel, () => NaN),
      position:
        places.find((place) => typeof place === 'object') ?? places.find(Boolean) ?? 'it has no position',
      outline: outlineOf(shape),
    };
  });
}
