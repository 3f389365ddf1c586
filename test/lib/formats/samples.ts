// Made-up detections, and ways to write them as each kind of file.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { concatIntakes } from '../../../lib/domain/detections/batch.js';
import { toRecords } from '../../../lib/domain/detections/record.js';
import { connectDuckDb } from '../../../lib/formats/read/duckdb.js';
import { parseDetections, readDetections } from '../../../services/ingest/read.js';
import { scratch } from '../../support/cli.js';

export const NOW = Date.UTC(2026, 6, 1);

export const HEADER =
  'latitude,longitude,bright_ti4,scan,acq_date,acq_time,satellite,confidence,version,frp,daynight'.split(',');
export const CELLS = [
  ['39.12345', '-121.5', '330.5', '0.4', '2025-03-04', '0130', 'N20', 'n', '2.0NRT', '12.5', 'N'],
  ['30.5', '-84.25', '341.25', '0.5', '2025-03-14', '0003', '1', 'high', '2.0URT', '1234.567', 'D'],
  ['61.001', '-150.002', '301', '0.6', '2025-11-02', '2359', 'N', 'l', '2', '0.3', 'D'],
];
export const OBJECTS = CELLS.map((cells) => Object.fromEntries(HEADER.map((name, at) => [name, cells[at]])));

export const csv = (rows, delimiter = ',', end = '\n') =>
  rows.map((cells) => cells.join(delimiter) + end).join('');
export const CLEAN = csv([HEADER, ...CELLS]);

/** The sample's rows with one column rewritten. */
export const rewritten = (name, change) => [
  HEADER,
  ...CELLS.map((cells, row) => cells.map((cell, at) => (HEADER[at] === name ? change(cell, row) : cell))),
];

const outcome = ({ detections, rejections }, warnings) => ({
  records: toRecords(detections),
  rejections,
  warnings,
});

export async function parse(content, options = {}) {
  const warnings = [];
  const all = { now: NOW, origin: 'sample', warn: (message) => warnings.push(message), ...options };
  return outcome(await parseDetections(Buffer.from(content), all), warnings);
}

export async function read(paths, options = {}) {
  const warnings = [];
  const intakes = [];
  const all = { now: NOW, warn: (message) => warnings.push(message), ...options };
  for await (const intake of readDetections([paths].flat(), all)) intakes.push(intake);
  return outcome(concatIntakes(intakes), warnings);
}

export function saved(name, content, folder = scratch()) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

export async function writeParquet(path, query, options = '') {
  const connection = await connectDuckDb();
  await connection.run(`COPY (${query}) TO '${path.replaceAll("'", "''")}' (FORMAT parquet ${options})`);
  connection.closeSync();
  return path;
}

/** A dBase table of text fields, but for ACQ_DATE. */
export function dbf(names, rows, deleted = []) {
  const width = 16;
  const header = Buffer.alloc(32 * (names.length + 1) + 1);
  header.set([3, 125, 1, 1]);
  header.writeUInt32LE(rows.length, 4);
  header.writeUInt16LE(header.length, 8);
  header.writeUInt16LE(1 + width * names.length, 10);
  names.forEach((name, index) => {
    header.write(name.toUpperCase(), 32 * (index + 1));
    header.write(name === 'acq_date' ? 'D' : 'C', 32 * (index + 1) + 11);
    header[32 * (index + 1) + 16] = width;
  });
  header[header.length - 1] = 13;
  const field = (cell, at) => (names[at] === 'acq_date' ? cell.replaceAll('-', '') : cell).padEnd(width);
  const records = rows.map((cells, row) => (deleted.includes(row) ? '*' : ' ') + cells.map(field).join(''));
  return Buffer.concat([header, Buffer.from(`${records.join('')}\x1a`)]);
}

export function shp(points) {
  const bytes = Buffer.alloc(100 + 28 * points.length);
  bytes.writeUInt32BE(9994);
  bytes.writeUInt32BE(bytes.length / 2, 24);
  points.forEach(([x, y], index) => {
    const at = 100 + 28 * index;
    bytes.writeUInt32BE(index + 1, at);
    bytes.writeUInt32BE(10, at + 4);
    bytes.writeUInt32LE(1, at + 8);
    bytes.writeDoubleLE(x, at + 12);
    bytes.writeDoubleLE(y, at + 20);
  });
  return bytes;
}

export const POINTS = CELLS.map(([y, x]) => [Number(x), Number(y)]);

/** The sample as a shapefile whose positions are in the geometry alone. */
export const shapefile = (points = POINTS) => ({
  'fires.shp': shp(points),
  'fires.dbf': dbf(
    HEADER.slice(2),
    CELLS.map((cells) => cells.slice(2)),
  ),
});

export const features = (geometryOf = (coordinates) => ({ type: 'Point', coordinates })) =>
  OBJECTS.map((object, row) => ({
    type: 'Feature',
    geometry: geometryOf(POINTS[row]),
    properties: Object.fromEntries(Object.entries(object).slice(2)),
  }));

/** A sheet's rows. A text is written inline, a number as one, and `{ v, s }` as a number in a style. */
export function sheetOf(rows) {
  const cellOf = (cell) =>
    typeof cell === 'string'
      ? `<c t="inlineStr"><is><t>${cell}</t></is></c>`
      : `<c s="${cell.s ?? 0}"><v>${cell.v ?? cell}</v></c>`;
  return rows.map((cells) => `<row>${cells.map(cellOf).join('')}</row>`).join('');
}

/** An xlsx file of sheets by name. Style 1 is a date, 2 a time, and 3 a number that keeps its zeros. */
export function workbook(sheets, { texts = '', properties = '' } = {}) {
  const names = Object.keys(sheets);
  const link = (id, kind, path) =>
    `<Relationship Id="${id}" Type="http://example.org/${kind}" Target="${path}"/>`;
  const parts = {
    'xl/workbook.xml': `<workbook><workbookPr ${properties}/><sheets>${names.map((name, at) => `<sheet name="${name}" r:id="s${at}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, at) => link(`s${at}`, 'worksheet', `/xl/${at}.xml`)).join('')}${link('t', 'sharedStrings', 'texts.xml')}${link('y', 'styles', 'styles.xml')}</Relationships>`,
    'xl/texts.xml': `<sst>${texts}</sst>`,
    'xl/styles.xml':
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-409]h:mm\\ AM/PM"/><numFmt numFmtId="165" formatCode="[Red]0000&quot; h&quot;"/></numFmts>' +
      '<cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs></styleSheet>',
    ...Object.fromEntries(
      names.map((name, at) => [
        `xl/${at}.xml`,
        `<worksheet><sheetData>${sheets[name]}</sheetData></worksheet>`,
      ]),
    ),
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, Buffer.from(xml)])), {
    level: 1,
  });
}

/** `CLEAN`, packed by bzip2 1.0.8. */
export const CLEAN_BZ2 = Buffer.from(
  'QlpoOTFBWSZTWTiu15IAAHXfgAAQAAd/4AQBFgC/5/8gMADADU9BBMkwk9Q9IeSaPU9IYyaZAyaGQZGmBGGMmmQMmhkGRpgRmHGItQ3EJYWzG3fZ5ZUCDOienWnzDwnTJnNi0xQ9UIWNhVZtAIyrFZSCgw0DhV0WMCkHCBp4UlJyZSUKgIlZIJAuGAJC6XOJkhWePf2nCrCZBJhJGM7770e0Ba/XUL+djEbb8fCMvum43T+GtZk/tVXm6coJwpEePD8thjJZ9m+1qc+WI8vlKyDzjO4PiK0OgKDoIr/i7kinChIHFdryQA==',
  'base64',
);

/** 40 million line breaks, packed by bzip2 1.0.8. Streams can be joined end to end. */
export const BLANKS_BZ2 = Buffer.from(
  'QlpoOTFBWSZTWdhLRu8BMl9ACIAQABAACCAAMMwJqmmgSlFbUBKUV4u5IpwoSGwlo3eA',
  'base64',
);
