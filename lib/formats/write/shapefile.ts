// Writes polygons as ESRI's Shapefile Technical Description (1998) lays them out, with a dBASE III table.
import type { Position } from 'geojson';
import { wind } from '../../domain/geo/winding.js';

export interface Field {
  /** At most 10 ASCII characters. */
  name: string;
  /** Absent for text. */
  decimals?: number;
}

export interface Shape {
  polygons: Position[][][];
  /** One for each field. */
  values: (string | number)[];
}

const WGS_84 =
  'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],' +
  'PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]';

const HEADER_BYTES = 100;
const [NULL_SHAPE, POLYGON] = [0, 5];
const MAX_TEXT_BYTES = 254;

const ints = (...values: number[]): Buffer => pack(values, 4, 'writeInt32LE');
const bigEndianInts = (...values: number[]): Buffer => pack(values, 4, 'writeInt32BE');
const doubles = (values: number[]): Buffer => pack(values, 8, 'writeDoubleLE');

function pack(
  values: number[],
  width: number,
  write: 'writeInt32LE' | 'writeInt32BE' | 'writeDoubleLE',
): Buffer {
  const bytes = Buffer.alloc(values.length * width);
  values.forEach((value, index) => bytes[write](value, index * width));
  return bytes;
}

function boxOf(points: Position[]): number[] {
  let [west, south] = points[0] ?? [0, 0];
  let [east, north] = [west, south];
  for (const [x, y] of points) {
    [west, south, east, north] = [
      Math.min(west, x),
      Math.min(south, y),
      Math.max(east, x),
      Math.max(north, y),
    ];
  }
  return [west, south, east, north];
}

function recordOf(rings: Position[][]): Buffer {
  if (rings.length === 0) return ints(NULL_SHAPE);
  const points = rings.flat();
  let next = 0;
  const starts = rings.map(({ length }) => (next += length) - length);
  return Buffer.concat([
    ints(POLYGON),
    doubles(boxOf(points)),
    ints(rings.length, points.length, ...starts),
    doubles(points.flatMap(([x, y]) => [x, y])),
  ]);
}

/** The format counts lengths and offsets in 16-bit words. */
function geometryFiles(shapes: readonly Shape[]): { shp: Buffer; shx: Buffer } {
  const rings = shapes.map(({ polygons }) => wind(polygons, 'clockwise').flat());
  const box = boxOf(rings.flat(2));
  const withHeader = (parts: Buffer[]): Buffer => {
    const body = Buffer.concat(parts);
    const head = bigEndianInts(9994, 0, 0, 0, 0, 0, (HEADER_BYTES + body.length) / 2);
    return Buffer.concat([head, ints(1000, POLYGON), doubles([...box, 0, 0, 0, 0]), body]);
  };
  const [records, index]: Buffer[][] = [[], []];
  let offset = HEADER_BYTES;
  rings.map(recordOf).forEach((record, position) => {
    records.push(bigEndianInts(position + 1, record.length / 2), record);
    index.push(bigEndianInts(offset / 2, record.length / 2));
    offset += 8 + record.length;
  });
  return { shp: withHeader(records), shx: withHeader(index) };
}

function attributeFile(fields: readonly Field[], shapes: readonly Shape[]): Buffer {
  const cells = shapes.map(({ values }) =>
    fields.map(({ decimals }, column) =>
      decimals === undefined ? String(values[column]) : Number(values[column]).toFixed(decimals),
    ),
  );
  const widths = fields.map(({ decimals }, column) =>
    cells.reduce(
      (width, row) => Math.min(MAX_TEXT_BYTES, Math.max(width, Buffer.byteLength(row[column]))),
      decimals === undefined ? 1 : 9 + 3 * decimals,
    ),
  );
  const header = Buffer.alloc(32 * (fields.length + 1) + 1);
  // The date of the last change is fixed, so that equal totals give equal bytes.
  header.set([3, 100, 1, 1]);
  header.writeUInt32LE(shapes.length, 4);
  header.writeUInt16LE(header.length, 8);
  header.writeUInt16LE(
    widths.reduce((sum, width) => sum + width, 1),
    10,
  );
  fields.forEach(({ name, decimals }, column) => {
    const at = 32 * (column + 1);
    header.write(name, at, 10);
    header.write(decimals === undefined ? 'C' : 'N', at + 11);
    header.set([widths[column], decimals ?? 0], at + 16);
  });
  header[header.length - 1] = 0x0d;

  const records = cells.flatMap((row) => [
    Buffer.from(' '),
    ...row.map((cell, column) => {
      const padded = Buffer.alloc(widths[column], ' ');
      padded.write(fields[column].decimals === undefined ? cell : cell.padStart(widths[column]));
      return padded;
    }),
  ]);
  return Buffer.concat([header, ...records, Buffer.of(0x1a)]);
}

/** The files of a shapefile in degrees of WGS 84, by extension. */
export function shapefile(fields: readonly Field[], shapes: readonly Shape[]): Record<string, Buffer> {
  return {
    ...geometryFiles(shapes),
    dbf: attributeFile(fields, shapes),
    prj: Buffer.from(WGS_84),
    cpg: Buffer.from('UTF-8'),
  };
}
