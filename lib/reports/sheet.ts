// A table whose rows may have shapes, in the formats that spreadsheets and GIS take.
import type { MultiPolygon, Point, Polygon } from 'geojson';
import { csvLine, type CsvValue } from '../formats/write/csv.js';
import { KML_TAIL, kmlHead, kmlPlacemark } from '../formats/write/kml.js';
import type { TypedTable } from '../formats/write/table.js';
import { scopeCells, scopeName, type Scope } from './scope.js';

export const SHEET_FORMATS = ['json', 'csv', 'xlsx', 'geojson', 'kml'] as const;
export type SheetFormat = (typeof SHEET_FORMATS)[number];

export const hasShapes = (format: string): boolean => format === 'geojson' || format === 'kml';

export interface SheetRow {
  id?: string;
  /** What a map calls it. */
  title: string;
  /** JSON has all of these. The other formats have those that are columns. */
  properties: Record<string, unknown>;
  geometry: Point | Polygon | MultiPolygon | null;
}

export interface Sheet {
  /** The start of its file's name. */
  subject: string;
  scope: Scope;
  notice: string;
  simulated: boolean;
  columns: TypedTable['columns'];
  /** How many rows there are before any limit. */
  matched: number;
  chunks(): AsyncIterable<SheetRow[]> | Iterable<SheetRow[]>;
}

export const sheetName = ({ subject, scope, simulated }: Sheet, ending: string): string =>
  `${scopeName(subject, scope, simulated)}.${ending}`;

/** A list becomes its items with semicolons between, and a group its members' ids. */
function cellOf(value: unknown): CsvValue {
  if (Array.isArray(value)) return value.join('; ');
  if (typeof value === 'object' && value !== null) return cellOf(Object.values(value).find(Array.isArray));
  return (value ?? null) as CsvValue;
}

/** The file in pieces, so that a long one is never whole in memory. Only xlsx is one piece. */
export async function* sheetPieces(sheet: Sheet, format: SheetFormat): AsyncGenerator<string | Buffer> {
  const labels = { ...scopeCells(sheet.scope), ...(sheet.simulated && { simulated: true }) };
  const columns = [
    ...sheet.columns,
    ...Object.keys(labels).map((name) => ({ name, type: 'VARCHAR' as const })),
  ];
  const cellsOf = ({ properties }: SheetRow): CsvValue[] => [
    ...sheet.columns.map(({ name }) => cellOf(properties[name])),
    ...Object.values(labels),
  ];
  if (format === 'xlsx') {
    const { toXlsx } = await import('../formats/write/table.js');
    const rows: CsvValue[][] = [];
    for await (const chunk of sheet.chunks()) for (const row of chunk) rows.push(cellsOf(row));
    yield await toXlsx({ columns, rows }, 'Wildfires');
    return;
  }
  const collection = {
    type: 'FeatureCollection',
    numberMatched: sheet.matched,
    notice: sheet.notice,
    ...labels,
  };
  const writers: Record<
    typeof format,
    [head: string, row: (row: SheetRow) => string, between: string, tail: string]
  > = {
    csv: [csvLine(columns.map(({ name }) => name)), (row) => csvLine(cellsOf(row)), '', ''],
    json: ['[', ({ properties }) => JSON.stringify({ ...properties, ...labels }), ',\n', ']\n'],
    geojson: [
      `${JSON.stringify(collection).slice(0, -1)},"features":[`,
      ({ id, geometry, properties }) => JSON.stringify({ type: 'Feature', id, geometry, properties }),
      ',\n',
      ']}\n',
    ],
    kml: [
      kmlHead(scopeName(sheet.subject, sheet.scope, sheet.simulated), sheet.notice, columns),
      (row) => kmlPlacemark(row.title, columns, cellsOf(row), row.geometry),
      '',
      KML_TAIL,
    ],
  };
  const [head, write, between, tail] = writers[format];
  yield head;
  let before = '';
  for await (const chunk of sheet.chunks()) {
    if (chunk.length === 0) continue;
    yield before + chunk.map(write).join(between);
    before = between;
  }
  yield tail;
}
