// The shapefile package reads dates in the machine's zone, keeps deleted records and takes a cut file for
// a shorter one, so shapes and their attributes are read here.

import type { Geometry } from 'geojson';
import { InputError } from '../../support/errors.js';
import { ByteReader, headOf } from './bytes.js';
import { decodeText } from './cells.js';
import { unprojector } from './crs.js';
import { flattenFeature } from './features.js';
import { LIMITS, damaged, pastLimit } from './limits.js';
import { RECORDS_PER_BATCH, RecordBatcher, type PlainRecord } from './records.js';
import { readShape } from './shapefile-shapes.js';
import type { Rows, Source, TableOptions } from './types.js';

const SIDECAR = /^(?<stem>.*)\.(?<extension>dbf|prj|cpg|shx|sbn|sbx|qix|qmd|qpj|shp\.xml)$/is;
const DELETED = 0x2a;

export const isShp = (head: Buffer): boolean => head.length >= 4 && head.readUInt32BE(0) === 9994;

/** dBase has no magic number, but its first field has a known type and its header a possible length. */
export const isDbf = (head: Buffer): boolean =>
  head.length > 64 &&
  (head[0] & 7) === 3 &&
  head[2] <= 12 &&
  head.readUInt16LE(8) > 64 &&
  /[CNFDL]/.test(String.fromCharCode(head[43]));

/** Moves the other files of each shapefile into its `.shp`. */
export function withSidecars(sources: readonly Source[]): Source[] {
  const shapes = new Map<string, Source>();
  const copies = sources.map((source) => ({ ...source }));
  for (const source of copies)
    if (/\.shp$/i.test(source.origin)) shapes.set(source.origin.slice(0, -4), source);
  return copies.filter((source) => {
    const { stem = '', extension } = SIDECAR.exec(source.origin)?.groups ?? {};
    const shape = extension && shapes.get(stem);
    if (shape) shape.sidecars = { ...shape.sidecars, [extension.toLowerCase()]: source };
    return !shape;
  });
}

interface Field {
  name: string;
  type: string;
  start: number;
  end: number;
}

async function readDbfHeader(dbf: ByteReader): Promise<{ count: number; width: number; fields: Field[] }> {
  const header = await dbf.take(32);
  const descriptors = await dbf.take(Math.max(0, header.readUInt16LE(8) - 32));
  const fields: Field[] = [];
  let end = 1;
  for (let at = 0; at + 32 <= descriptors.length && descriptors[at] !== 13; at += 32) {
    const name = decodeText(descriptors.subarray(at, at + 11)).split('\0')[0];
    fields.push({
      name,
      type: String.fromCharCode(descriptors[at + 11]),
      start: end,
      end: (end += descriptors[at + 16]),
    });
  }
  const width = header.readUInt16LE(10);
  if (end > width || fields.some((field) => field.end === field.start))
    throw damaged(dbf.origin, 'its fields do not fit its records');
  return { count: header.readUInt32LE(4), width, fields };
}

function attributeOf(record: Buffer, { type, start, end }: Field): string {
  const text = decodeText(record.subarray(start, end)).split('\0', 1)[0].trim();
  if (type === 'D') return /^0*$/.test(text) ? '' : text.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3');
  // GDAL fills a number that is null with asterisks.
  return type !== 'C' && /^\*+$/.test(text) ? '' : text;
}

/** A point, or the middle of any other shape's box. */
async function readCentre(shp: ByteReader): Promise<Geometry | undefined> {
  const size = (await shp.take(8)).readUInt32BE(4) * 2;
  const content = await shp.take(Math.min(size, 44));
  // Types 11 to 28 add a height or a measure to types 1 to 8.
  const type = content.length >= 4 ? content.readUInt32LE(0) % 10 : NaN;
  if (!(content.length >= ({ 0: 4, 1: 20, 8: 40 }[type] ?? 44)))
    throw damaged(shp.origin, 'a shape is malformed');
  if (type > 1 && content.readUInt32LE(type === 8 ? 36 : 40) > LIMITS.featureVertices) {
    throw pastLimit(shp.origin, 'the number of vertices in one feature', LIMITS.featureVertices);
  }
  await shp.skip(size - content.length);
  const middle = (at: number): number =>
    type === 1 ? content.readDoubleLE(at) : (content.readDoubleLE(at) + content.readDoubleLE(at + 16)) / 2;
  return type === 0 ? undefined : { type: 'Point', coordinates: [middle(4), middle(12)] };
}

/** Each record's attributes, and what `read` makes of its shape. `batchSize` of them fit in a batch. */
export async function* shapeRecords<Shape>(
  dbf: ByteReader,
  shp: ByteReader | undefined,
  read: (shp: ByteReader) => Promise<Shape>,
): AsyncGenerator<{ properties: PlainRecord; shape?: Shape; isDeleted: boolean; batchSize: number }> {
  try {
    const { count, width, fields } = await readDbfHeader(dbf);
    await shp?.skip(100);
    const batchSize = Math.min(RECORDS_PER_BATCH, 2 ** 22 / width, 2 ** 18 / fields.length);
    for (let left = count; left > 0; left--) {
      const record = await dbf.take(width);
      const properties: PlainRecord = {};
      for (const field of fields) properties[field.name] = attributeOf(record, field);
      yield { properties, shape: shp && (await read(shp)), isDeleted: record[0] === DELETED, batchSize };
    }
    // Reading to the very end is also what has an archive's checksums verified.
    if ((await dbf.skipRest()) > width || ((await shp?.skipRest()) ?? 0) >= 12) {
      throw damaged((shp ?? dbf).origin, `it has more than the ${count} records that its .dbf header counts`);
    }
  } finally {
    await Promise.all([dbf.close(), shp?.close()]);
  }
}

/** Reads a `.shp` with its sidecars, or a `.dbf` alone. */
export async function* readShapefile(
  source: Source,
  hasShapes: boolean,
  options: TableOptions,
): AsyncGenerator<Rows> {
  const { origin, sidecars } = source;
  const table = hasShapes ? sidecars?.dbf : source;
  if (!table)
    throw new InputError(`${origin} is a shapefile without its .dbf file. Zip all of its files together.`);
  const unproject = await unprojector(
    sidecars?.prj ? (await headOf(sidecars.prj)).toString('latin1', 0, 8192) : '',
  );
  const dbf = new ByteReader(table.chunks(options.onProgress?.bind(options)), table.origin);
  const shp = hasShapes ? new ByteReader(source.chunks(), origin) : undefined;
  const batcher = new RecordBatcher(origin);
  let position = 0;
  for await (const { properties, shape, isDeleted, batchSize } of shapeRecords(
    dbf,
    shp,
    options.shapes ? readShape : readCentre,
  )) {
    position++;
    if (isDeleted) continue;
    batcher.add(flattenFeature({ properties, geometry: shape }, origin, unproject, options.shapes), position);
    if (batcher.size >= batchSize) yield batcher.take();
  }
  yield batcher.take();
}
