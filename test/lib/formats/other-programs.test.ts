// The sample's rows as spreadsheets, mapping programs and data frames write them.
import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { tableFromJSON, tableToIPC } from 'apache-arrow';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { pack } from 'tar-stream';
import { describe, expect, test } from 'vitest';
import { toRecords } from '../../../lib/domain/detections/record.js';
import { bufferSource, readSource } from '../../../lib/formats/read/index.js';
import { InputError } from '../../../lib/support/errors.js';
import { tableDetections } from '../../../services/ingest/read.js';
import { needsGdal } from '../reports/support.js';
import {
  CELLS,
  CLEAN,
  HEADER,
  NOW,
  OBJECTS,
  POINTS,
  csv,
  features,
  parse,
  read,
  saved,
  shapefile,
  sheetOf,
  workbook,
} from './samples.js';

const clean = (await parse(CLEAN)).records;
const near = clean.map((record) => ({
  ...record,
  latitude: expect.closeTo(record.latitude, 6),
  longitude: expect.closeTo(record.longitude, 6),
}));
const WHOLE = { records: near, rejections: [], warnings: [] };
const FIXTURES = fileURLToPath(new URL('fixtures/', import.meta.url));

function tar(files) {
  const archive = pack();
  for (const [name, content] of Object.entries(files)) archive.entry({ name }, content);
  archive.finalize();
  return buffer(archive);
}

const kml = (placemarks) =>
  `<?xml version="1.0"?>\n<kml><Document><Folder>${placemarks}</Folder></Document></kml>`;
const placemarks = (inside) =>
  OBJECTS.map((object, row) => {
    const point = `<Point><coordinates> ${POINTS[row].join(', ')},0 </coordinates></Point>`;
    return `<Placemark><name>Fire</name>${inside(Object.entries(object).slice(2), object)}${point}</Placemark>`;
  }).join('\n');
const balloon = (html) => `<description><![CDATA[${html}]]></description>`;
const EXTENDED = kml(
  placemarks(
    (pairs) =>
      `<ExtendedData>${pairs.map(([name, value]) => `<Data name="${name}"><displayName>x</displayName><value>${value}</value></Data>`).join('')}</ExtendedData>`,
  ),
);
const withGeometry = (write) =>
  csv([
    [...HEADER.slice(2), 'geometry'],
    ...CELLS.map((cells, row) => [...cells.slice(2), `"${write(...POINTS[row])}"`]),
  ]);

function ewkb(x, y) {
  const bytes = Buffer.from('0101000020e6100000'.padEnd(50, '0'), 'hex');
  bytes.writeDoubleLE(x, 9);
  bytes.writeDoubleLE(y, 17);
  return bytes.toString('hex');
}

const FORMS = {
  'a workbook': workbook({ Fires: sheetOf([HEADER, ...CELLS]), Empty: '' }),
  'KML with extended data': EXTENDED,
  "ArcGIS's KML": kml(
    placemarks((pairs) =>
      balloon(
        `<html><head><style>a:b</style></head><table><tr><td>Fire</td></tr><tr><td><table>${pairs.map(([name, value]) => `<tr>\n<td>${name}</td>\n<td>${value}</td>\n</tr>`).join('')}</table></td></tr></table>`,
      ),
    ),
  ),
  "FIRMS's KML": kml(
    placemarks((_, row) =>
      balloon(
        `<b>Detection Time: </b> ${row.acq_date} ${row.acq_time.replace(/../, '$&:')} UTC<br/><b>Sensor: </b> ${row.satellite === 'N' ? 'Suomi NPP' : 'NOAA-20'} VIIRS<br/>` +
          `<b>Confidence [0-100%]: </b>${row.confidence}<br/><b>Day/Night: </b>${row.daynight}<br/><b>FRP: </b> ${row.frp} MW<br/><b>Brightness: </b> ${row.bright_ti4} K<br/>Version: ${row.version}`,
      ),
    ),
  ),
  'a KMZ with an icon': zipSync({
    'doc.kml': Buffer.from(EXTENDED),
    'files/fire.png': Buffer.from('\x89PNG', 'latin1'),
  }),
  'a tar with long names and what macOS adds': await tar({
    [`./${'long/'.repeat(60)}a.csv`]: CLEAN,
    '._a.csv': '\0',
  }),
  'a shapefile in a gzipped tar': gzipSync(await tar(shapefile())),
  'a zip that was padded for a pipe': Buffer.concat([
    zipSync({ 'a.csv': Buffer.from(CLEAN) }),
    Buffer.alloc(9000),
  ]),
  'an Arrow file': tableToIPC(tableFromJSON(OBJECTS), 'file'),
  'Arrow streams end to end': Buffer.concat(
    [OBJECTS.slice(0, 1), OBJECTS.slice(1)].map((part) => tableToIPC(tableFromJSON(part))),
  ),
  'columns lined up with spaces': csv(
    [HEADER, ...CELLS].map((cells) => cells.map((cell) => cell.padStart(12))),
    '',
    '\r\n',
  ),
  "R's table with row names": csv(
    [HEADER, ...CELLS.map((cells, row) => [row + 1, ...cells])].map((cells) =>
      cells.map((cell) => `"${cell}"`),
    ),
    ' ',
  ),
  'single spaces around an empty cell': csv([HEADER, ...CELLS.map((cells) => cells.with(3, ''))], ' '),
  'spaces, and a timestamp with one inside': csv(
    [
      HEADER.toSpliced(4, 2, 'acq_datetime'),
      ...CELLS.map((cells) => cells.with(5, cells[5].replace(/../, '$&:'))),
    ],
    ' ',
  ),
  'footprints in WKT': withGeometry(
    (x, y) => `POLYGON ((${x - 1} ${y - 1}, ${x + 1} ${y - 1}, ${x} ${y + 1}, ${x - 1} ${y - 1}))`,
  ),
  "PostGIS's geometry": withGeometry(ewkb),
  "Python's dictionary of a point": withGeometry((x, y) => `{'type': 'Point', 'coordinates': [${x}, ${y}]}`),
};

test.each(Object.entries(FORMS))('%s reads like the CSV', async (_, content) => {
  expect(await parse(content)).toEqual(WHOLE);
});

test.each(readdirSync(FIXTURES))('%s reads like the CSV', async (name) => {
  expect(await read(FIXTURES + name)).toEqual(WHOLE);
});

test('an Arrow table in memory reads like the CSV, and is left as it was', async () => {
  const table = tableFromJSON(
    OBJECTS.map((object) => ({ ...object, longitude: Number(object.longitude) + 360 })),
  );
  const records = [];
  for await (const { detections } of tableDetections(table, { now: NOW }))
    records.push(...toRecords(detections));
  expect(records).toEqual(clean);
  expect(table.getChild('longitude').get(0)).toBe(238.5);
});

test.each([
  'a workbook',
  'KML with extended data',
  'a tar with long names and what macOS adds',
  'an Arrow file',
  'Arrow streams end to end',
])('%s that is cut says so', async (form) => {
  const bytes = Buffer.from(FORMS[form]);
  await expect(parse(bytes.subarray(0, form.includes('tar') ? 1600 : -30))).rejects.toThrow(
    /truncated or corrupt/,
  );
});

test('damage to any of these forms is told as bad input, never as a crash', async () => {
  const forms = [
    ...Object.values(FORMS),
    readFileSync(`${FIXTURES}polars-lz4.arrow`),
    readFileSync(`${FIXTURES}polars-zstd.arrows`),
  ];
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...forms.keys()), fc.nat(), fc.nat(255), async (form, at, byte) => {
      const bytes = Buffer.from(forms[form]);
      bytes[at % bytes.length] = byte;
      await parse(bytes).catch((error) => expect(error).toBeInstanceOf(InputError));
    }),
    { numRuns: 200 },
  );
});

test('Arrow whose schema counts a billion fields is refused before they are built', async () => {
  const bytes = Buffer.from(tableToIPC(tableFromJSON(OBJECTS)));
  bytes.writeUInt32LE(1e9, bytes.indexOf(Buffer.of(HEADER.length, 0, 0, 0)));
  await expect(parse(bytes)).rejects.toThrow(/metadata lists more than it holds/);
});

describe('in a workbook', () => {
  const one = async (date, time, options) =>
    (
      await parse(
        workbook(
          {
            a: sheetOf([
              ['lat', 'lon', 'acq_date', 'acq_time', 'frp'],
              [39.125, -121.5, date, time, 1],
            ]),
          },
          options,
        ),
      )
    ).records;

  test.each([
    ['a date and a time', { v: 45_720, s: 1 }, { v: 0.0624999999, s: 2 }, {}],
    ['a time that keeps its zeros', { v: 45_720, s: 1 }, { v: 130, s: 3 }, {}],
    ['a whole timestamp', 45_720, { v: 45_720.0625, s: 2 }, {}],
    ['days from 1904', { v: 44_258, s: 1 }, { v: 0.0625, s: 2 }, { properties: 'date1904="1"' }],
  ])('%s are read as shown', async (_, date, time, options) => {
    expect(await one(date, time, options)).toMatchObject([
      { latitude: 39.125, acquired_at: Date.UTC(2025, 2, 4, 1, 30) },
    ]);
  });

  test("other sheets are named and passed over, and a bad row has the sheet's own number", async () => {
    const formula = sheetOf([CELLS[0]])
      .replace('<row>', '<row r="9">')
      .replace(/<c t="inlineStr"><is><t>12.5.*?<\/c>/, '<c><f>B2*2</f></c>');
    expect(
      await parse(
        workbook({ About: sheetOf([['Made up']]), Fires: sheetOf([['Title'], HEADER, ...CELLS]) + formula }),
      ),
    ).toMatchObject({
      records: clean,
      rejections: [{ origin: 'sample/Fires', line: 9, reason: 'FRP "=B2*2" is not a number' }],
      warnings: [expect.stringContaining('Skipped: sample/About')],
    });
  });
});

test('KML that only links elsewhere, or has no data, says so', async () => {
  await expect(parse(kml('<NetworkLink><Link><href>a.kml</href></Link></NetworkLink>'))).rejects.toThrow(
    /only links/,
  );
  await expect(parse(kml(placemarks(() => '')))).rejects.toThrow(/without any data/);
});

test('a system that is declared after the features is honoured', async () => {
  const radius = 6_378_137;
  const mercator = ([x, y]) => ({
    type: 'Point',
    coordinates: [(radius * x * Math.PI) / 180, radius * Math.asinh(Math.tan((y * Math.PI) / 180))],
  });
  const crs = { type: 'name', properties: { name: 'http://www.opengis.net/def/crs/EPSG/0/3857' } };
  expect(await parse(JSON.stringify({ features: features(mercator), crs }))).toEqual(WHOLE);
});

test('a single column of phrases is not taken for a table parted by spaces', async () => {
  const names = [];
  for await (const rows of readSource(bufferSource(Buffer.from('Fire name\nCamp 2\nCreek 3\n'), 'a')))
    names.push(rows.names);
  expect(names[0]).toEqual(['Fire name']);
});

describe("GDAL's", () => {
  needsGdal();

  test.each([
    ['a.gpkg', '-t_srs EPSG:3310 -dim XYZM -nlt MULTIPOINT'],
    ['a.sqlite', '-t_srs EPSG:5070 -dsco SPATIALITE=YES -dsco INIT_WITH_EPSG=NO'],
    ['a.geojson', '-t_srs EPSG:2226'],
    ['a.kml', '-f KML -t_srs EPSG:4326'],
  ])('%s with %s reads like the CSV', async (name, flags) => {
    const source = saved('fires.csv', CLEAN);
    const path = source.replace('fires.csv', name);
    const open =
      '-oo X_POSSIBLE_NAMES=longitude -oo Y_POSSIBLE_NAMES=latitude -oo KEEP_GEOM_COLUMNS=NO -s_srs EPSG:4326';
    execFileSync('ogr2ogr', [path, source, ...`${open} ${flags}`.split(' ')]);
    expect(await read(path)).toEqual(WHOLE);
  });
});
