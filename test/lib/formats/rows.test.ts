import { describe, expect, test } from 'vitest';
import { toRecords } from '../../../lib/domain/detections/record.js';
import { normaliseRecords } from '../../../services/ingest/read.js';
import { CELLS, CLEAN, HEADER, NOW, OBJECTS, csv, parse } from './samples.js';

const clean = (await parse(CLEAN)).records;
const rowWith = (changes) => HEADER.map((name) => changes[name] ?? OBJECTS[0][name]);
const one = async (changes) => (await parse(csv([HEADER, rowWith(changes)]))).records[0];

test.each([
  [{ latitude: '-121.5', longitude: '39.1' }, /swapped/],
  [{ latitude: '-84.25', longitude: '30.5' }, /swapped/],
  [{ latitude: '2130341.3', longitude: '-2250208.4' }, /projected/],
  [{ latitude: '95' }, /latitude 95 is out of range/],
  [{ longitude: '361.5' }, /longitude 361.5 is out of range/],
  [{ latitude: '0', longitude: '0' }, /missing position/],
  [{ latitude: '' }, /latitude is missing/],
  [{ longitude: 'west' }, /longitude "west" is not a number/],
  [{ acq_date: '2025-02-30' }, /"2025-02-30" is not a real date/],
  [{ acq_date: '2026-07-03' }, /2026-07-03.* is in the future/],
  [{ acq_date: '1970-01-01' }, /before 2000/],
  [{ acq_date: '1.7814E+12' }, /not a real date/],
  [{ acq_date: '' }, /date is missing/],
  [{ acq_time: '2460' }, /time "2460"/],
  [{ acq_time: '0175' }, /time "0175"/],
  [{ acq_time: '' }, /time is missing/],
  [{ frp: '-3' }, /FRP -3 MW is negative/],
  [{ frp: '99999' }, /FRP 99999 MW is absurd/],
  [{ frp: 'Jan-22' }, /FRP "Jan-22" is not a number/],
  [{ frp: '0x10' }, /not a number/],
  [{ frp: '12,5' }, /12 cells where the header has 11/],
  [{ version: '2.0XYZ' }, /version "2.0XYZ"/],
])('a row with %j is rejected by line, and the rest loads', async (changes, reason) => {
  const bad = rowWith(changes);
  expect(
    await parse(`Title\n\n${csv([HEADER, CELLS[0], bad, ...CELLS.slice(1)], ',', '\r\n')}`),
  ).toMatchObject({
    records: clean,
    rejections: [{ origin: 'sample', line: 5, reason: expect.stringMatching(reason), raw: bad.join(',') }],
  });
});

test('a quote that is never closed costs only its own row', async () => {
  const { records, rejections } = await parse(csv([HEADER, rowWith({ latitude: '"39' }), ...CELLS]));
  expect(records).toEqual(clean);
  expect(rejections).toMatchObject([{ line: 2 }]);
});

test('a row that lost its last cells is rejected, but a habit of leaving off empty ones is not', async () => {
  expect((await parse(csv([HEADER, CELLS[0].slice(0, -2), ...CELLS]))).rejections).toMatchObject([
    { line: 2 },
  ]);
  expect(await parse(csv([[...HEADER, 'type'], ...CELLS]))).toMatchObject({ records: clean, rejections: [] });
});

test.each(['', 'NaN', 'NA', 'null', '-999', '-999.000'])(
  'an FRP of %j is a detection without intensity',
  async (frp) => {
    expect(await one({ frp })).toEqual({ ...clean[0], frp_mw: null });
  },
);

test('a point abroad is not a rejection', async () => {
  expect(await one({ latitude: '-33.9', longitude: '151.2' })).toMatchObject({
    latitude: -33.9,
    longitude: 151.2,
  });
});

test.each([
  [{ satellite: 'T', confidence: '29', version: '6.1RT' }, ['Terra', 'low', 'rt']],
  [{ satellite: 'Aqua', confidence: '80', version: '6.03' }, ['Aqua', 'high', 'standard']],
  [{ satellite: 'N21', confidence: 'h', version: '' }, ['NOAA-21', 'high', 'nrt']],
  [{ satellite: 'L9', confidence: 'M' }, ['Landsat-9', 'nominal', 'nrt']],
  [{ satellite: 'G18', confidence: '30.0000' }, ['GOES-18', 'high', 'nrt']],
  [{ satellite: 'G19', confidence: '15' }, ['GOES-19', 'low', 'nrt']],
  [{ satellite: 'G16FRP', confidence: '52' }, ['GOES-16', 'nominal', 'alternate']],
  [{ satellite: '', confidence: '' }, ['unknown', null, 'nrt']],
])('%j means %j', async (changes, [satellite, confidence, tier]) => {
  expect(await one(changes)).toMatchObject({ satellite, confidence, tier });
});

test('a county is kept if it could be a GEOID, even without its leading zero', async () => {
  const counties = ['06045', '6045.0', 'Mendocino', '45', '99999'];
  const { records } = await parse(
    csv([[...HEADER, 'County'], ...counties.map((county) => [...CELLS[0], county])]),
  );
  expect(records.map((record) => record.geoid)).toEqual(['06045', '06045', null, null, null]);
});

test('first_seen and type are kept', async () => {
  const { records } = await parse(
    csv([
      [...HEADER, 'first_seen,type'],
      [...CELLS[0], '2025-03-04T03:00:21Z,2'],
    ]),
  );
  expect(records).toMatchObject([{ first_seen: Date.UTC(2025, 2, 4, 3, 0, 21), source_type: 'static' }]);
});

test('a file without FRP or time loads with a warning for each', async () => {
  expect(await parse('lat,lon,acq_date\n39.5,-121.5,2025-03-04\n')).toMatchObject({
    records: [{ acquired_at: Date.UTC(2025, 2, 4), satellite: 'unknown', tier: 'nrt', frp_mw: null }],
    warnings: [expect.stringContaining('no frp column'), expect.stringContaining('no acq_time column')],
  });
});

describe('HMS', () => {
  const hms = (...rows) =>
    `   Lon,   Lat, YearDay, Time, Satellite, Method, Ecosystem, FRP\n${rows.join('\n')}`;
  const row = (yearDay, satellite, frp = '150.459') =>
    `-101.5, 33.25, ${yearDay}, 0010, ${satellite}, FDC, 47, ${frp}`;

  test('names the satellite that held each GOES post on the day', async () => {
    const { records } = await parse(
      hms(
        row(2022121, 'GOES-EAST'),
        row(2025121, 'GOES-EAST'),
        row(2022121, 'GOES-WEST'),
        row(2023121, 'GOES-WEST'),
        row(2022121, 'SUOMI NPP', '-999.000'),
      ),
    );
    expect(records.map((record) => record.satellite)).toEqual([
      'GOES-16',
      'GOES-19',
      'GOES-17',
      'GOES-18',
      'S-NPP',
    ]);
    expect(records[4]).toMatchObject({
      longitude: -101.5,
      tier: 'hms',
      frp_mw: null,
      acquired_at: Date.UTC(2022, 4, 1, 0, 10),
    });
  });

  test('has no day 366 in a common year', async () => {
    expect((await parse(hms(row(2022366, 'NOAA 20')))).rejections).toMatchObject([{ line: 2 }]);
  });

  test('cut inside its last FRP is refused', async () => {
    await expect(parse(hms(row(2022121, 'NOAA 20'), row(2022121, 'NOAA 20', '15')))).rejects.toThrow(
      /truncated.*line 3/,
    );
  });
});

describe('records from a topic', () => {
  const normalise = (values, options = {}) =>
    normaliseRecords(values, { now: NOW, origin: 'raw', ...options });

  test('may each have their own keys, and keep their order', () => {
    const other = { LAT: 30.5, Lon: -84.25, ACQ_DATE: new Date('2025-03-14'), ACQ_TIME: 3n };
    const { detections, rejections } = normalise([OBJECTS[0], null, other, { name: 'x' }, OBJECTS[2], 7]);
    expect(toRecords(detections)).toMatchObject([
      clean[0],
      { latitude: 30.5, acquired_at: clean[1].acquired_at },
      clean[2],
    ]);
    expect(rejections).toMatchObject([
      { line: 2, raw: 'null' },
      { line: 4, reason: expect.stringContaining('no column') },
      { line: 6 },
    ]);
  });

  test('may be our own, which come back unchanged', () => {
    const own = [
      ...clean,
      {
        ...clean[0],
        satellite: 'WildfireDB',
        tier: 'standard',
        copy: 3,
        geoid: '06045',
        conditions: { CH_mean: 1.5 },
      },
      {
        ...clean[0],
        tier: 'hms',
        acquired_at: Date.UTC(2025, 0, 1),
        first_seen: NOW - 1,
        source_type: 'volcano',
      },
    ];
    expect(toRecords(normalise(own).detections)).toEqual(own);
  });

  test("do not settle each other's dates", () => {
    const values = ['13/02/2025', '01/02/2025'].map((acq_date) => ({ ...OBJECTS[0], acq_date }));
    expect(normalise(values).rejections).toMatchObject([
      { line: 2, reason: expect.stringContaining('--date-order') },
    ]);
    expect(normalise(values, { dateOrder: 'day-first' }).detections.length).toBe(2);
  });

  test('past a limit become rejections', () => {
    const wide = Object.fromEntries(Array.from({ length: 5000 }, (_, index) => [`k${index}`, 1]));
    const { detections, rejections } = normalise([wide, OBJECTS[0]]);
    expect(detections.length).toBe(1);
    expect(rejections).toMatchObject([{ line: 1, reason: expect.stringContaining('number of columns') }]);
  });
});
