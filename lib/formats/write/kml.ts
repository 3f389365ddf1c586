// Features as KML 2.2, with typed attributes that a GIS reads as columns.
import type { MultiPolygon, Point, Polygon, Position } from 'geojson';
import type { CsvValue } from './csv.js';
import type { TypedTable } from './table.js';

type Columns = TypedTable['columns'];

/** XML can hold no control characters, even escaped. */
const xml = (value: CsvValue): string =>
  String(value)
    .replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ')
    .replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);

const coordinates = (positions: Position[]): string =>
  `<coordinates>${positions.map(([x, y]) => `${x},${y}`).join(' ')}</coordinates>`;

function polygon(rings: Position[][]): string {
  const boundaries = rings.map((ring, at) => {
    const tag = at === 0 ? 'outerBoundaryIs' : 'innerBoundaryIs';
    return `<${tag}><LinearRing>${coordinates(ring)}</LinearRing></${tag}>`;
  });
  return `<Polygon>${boundaries.join('')}</Polygon>`;
}

function shape(geometry: Point | Polygon | MultiPolygon): string {
  if (geometry.type === 'Point') return `<Point>${coordinates([geometry.coordinates])}</Point>`;
  if (geometry.type === 'Polygon') return polygon(geometry.coordinates);
  return `<MultiGeometry>${geometry.coordinates.map(polygon).join('')}</MultiGeometry>`;
}

const TYPES = { VARCHAR: 'string', BIGINT: 'int', DOUBLE: 'double' };

/** A placemark has a name of its own, which GDAL would take a second field `name` for. */
const isField = ({ name }: Columns[number]): boolean => name !== 'name';

export function kmlHead(title: string, description: string, columns: Columns): string {
  const fields = columns
    .filter(isField)
    .map(({ name, type }) => `<SimpleField name="${xml(name)}" type="${TYPES[type]}"/>`);
  return (
    '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2"><Document>\n' +
    `<name>${xml(title)}</name><description>${xml(description)}</description>\n` +
    '<Style id="area"><LineStyle><color>ff1c41c2</color></LineStyle><PolyStyle><color>661c41c2</color></PolyStyle></Style>\n' +
    `<Schema name="row" id="row">${fields.join('')}</Schema>\n`
  );
}

export function kmlPlacemark(
  title: string,
  columns: Columns,
  values: readonly CsvValue[],
  geometry: Point | Polygon | MultiPolygon | null,
): string {
  const data = columns.map((column, at) =>
    isField(column) && (values[at] ?? '') !== ''
      ? `<SimpleData name="${xml(column.name)}">${xml(values[at])}</SimpleData>`
      : '',
  );
  return (
    `<Placemark><name>${xml(title)}</name><styleUrl>#area</styleUrl><ExtendedData><SchemaData schemaUrl="#row">` +
    `${data.join('')}</SchemaData></ExtendedData>${geometry ? shape(geometry) : ''}</Placemark>\n`
  );
}

export const KML_TAIL = '</Document></kml>\n';
