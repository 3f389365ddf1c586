import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { normaliseRecords } from '../../../services/ingest/read.js';
import { CELLS, CLEAN, HEADER, NOW, csv, parse, saved } from '../../lib/formats/samples.js';
import { emberline, emberlineJson, scratch, serve } from '../../support/cli.js';

const table = (columns) => csv([Object.keys(columns), Object.values(columns)]);
const one = (columns, options) =>
  parse(table({ latitude: 39.5, longitude: -121.5, frp: 5, ...columns }), options);

// An evening in California, when the local date is not that of UTC.
const UTC = Date.UTC(2024, 7, 1, 3, 5);
const LOCAL = { date: '2024-07-31', time: '20:05' };
const TIMES = [
  { ...LOCAL, datetime_utc: '2024-08-01 03:05' },
  { ...LOCAL, UTC: '2024-08-01 03:05' },
  { ...LOCAL, 'Date (UTC)': '2024-08-01', 'Time (UTC)': '305' },
  { ...LOCAL, acq_datetime: '2024-08-01 03:05' },
  { ...LOCAL, timestamp: '2024-07-31T20:05-07:00' },
  { ...LOCAL, noticed_on: '2024-08-01T03:05Z' },
  { ...LOCAL, epoch: UTC / 1000 },
  { ...LOCAL, timezone: 'America/Los_Angeles' },
  { ...LOCAL, utc_offset: -7 },
  { ...LOCAL, zone: 'PDT' },
  { ...LOCAL, tz_name: 'US/Pacific' },
  { date: '2024-08-01', time: '03:05', zone: 10 },
  { date: '2024-08-01', time: '03:05', zone: 'Central' },
  { ...LOCAL, time_utc: '2024-08-01 03:05' },
  { ...LOCAL, date_utc: '2024-08-01', hour_utc: 3, minute_utc: 5 },
  { ...LOCAL, year_utc: 2024, month_utc: 8, day_utc: 1, hour_utc: 3, minute: 5, timezone: 'PDT' },
  { acq_date: '2024-08-01', acq_time: '0305', hour_utc: 3 },
  { datetime: '2024-08-01 03:05', hour_utc: 3 },
  { date_gmt: '2024-08-01', hour: 20, hour_gmt: 3, minute: 5 },
  { date_pdt: LOCAL.date, time_pdt: LOCAL.time },
  { date: LOCAL.date, time: '8:05 PM PDT' },
  { local_time: '2024-07-31 20:05', timestamp: '2024-08-01 03:05' },
  { DATE: '2024-08-01 00:00:00', JULIAN: 214, GMT: 305 },
  { acq_date: '2024-08-01T07:00:00Z', time: '0305' },
  { acq_date: '2024-08-01', acq_time: '0305', timestamp_utc: '2024-08-01T09:30:00Z' },
  { acq_date: '2024-08-01', acq_time: 'PT3H5M' },
  { acq_date: '2024-08-01', acq_time: '030500' },
  { year: 2024, doy: 214, hour: 3, minute: 5 },
  { time: '202408010305' },
  { time: 'Wed Jul 31 20:05:00 PDT 2024' },
  { time: 'Wed Jul 31 2024 20:05:00 GMT-0700 (Pacific Daylight Time)' },
];

describe('the time', () => {
  test.each(TIMES)('of %j is found in UTC, without a warning', async (columns) => {
    expect(await one(columns)).toMatchObject({ records: [{ acquired_at: UTC }], warnings: [] });
  });

  test('does not depend on the order of the columns', async () => {
    const shuffled = (columns) =>
      fc.shuffledSubarray(Object.entries(columns), { minLength: Object.keys(columns).length });
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...TIMES).chain(shuffled), async (entries) => {
        expect((await one(Object.fromEntries(entries))).records).toMatchObject([{ acquired_at: UTC }]);
      }),
    );
  });

  test.each([
    [{ ...LOCAL, datetime: '2024-08-01 03:05' }, /time is taken for UTC, although datetime is hours apart/],
    [{ ...LOCAL, time_utc: '03:05' }, /date is taken for the date in UTC/],
    [{ ...LOCAL, hour_utc: 3, minute_utc: 5 }, /date is taken for the date in UTC/],
    [
      { acq_date: LOCAL.date, acq_time: LOCAL.time, timestamp_utc: '2024-08-01 03:05' },
      /acq_time is taken for UTC, although timestamp_utc is hours apart/,
    ],
    [{ overpass: '2024-08-01 03:05', created: '2024-08-02 10:00' }, /only column of timestamps, overpass/],
    [{ acq_date: '2024-08-01', local_time: '20:05' }, /placed at 00:00 UTC.*--column time=NAME/],
    [{ acq_date: '2024-08-01', timestamp: '2024-09-09 10:00' }, /placed at 00:00 UTC/],
  ])('of %j comes with a warning of what was assumed', async (columns, warning) => {
    expect((await one(columns)).warnings).toEqual([expect.stringMatching(warning)]);
  });

  test('is not read from a local column of unknown zone', async () => {
    await expect(one({ local_datetime: '2024-07-31 20:05' })).rejects.toThrow(
      /no column for acq_date in UTC/,
    );
    expect((await one({ ...LOCAL, timezone: 'Mars' })).rejections).toMatchObject([
      { reason: 'the time zone "Mars" is not known' },
    ]);
  });
});

const DATED = { acq_date: '2024-08-01', acq_time: '0305' };

test.each([
  [{ satellite: 'Suomi-NPP (VIIRS)' }, 'S-NPP'],
  [{ satellite: 'AQUA_M-T' }, 'Aqua'],
  [{ satellite: 'NOAA-18D' }, 'NOAA-18'],
  [{ satellite: 'VJ214IMGTDL' }, 'NOAA-21'],
  [{ satellite: 'GOES-West ABI' }, 'GOES-18'],
  [{ satellite: 'VIIRS', source: 'VIIRS_NOAA21_NRT' }, 'NOAA-21'],
  [{ source: 'a survey' }, 'unknown'],
])('%j is of the satellite %s', async (columns, satellite) => {
  expect(await one({ ...DATED, ...columns })).toMatchObject({ records: [{ satellite }], warnings: [] });
});

test.each(['Himawari-9', 'Terra and Aqua'])(
  'the satellite %s costs no row, and is named in a warning',
  async (satellite) => {
    expect(await one({ ...DATED, satellite })).toMatchObject({
      records: [{ satellite: 'unknown', frp_mw: 5 }],
      warnings: [expect.stringContaining(`"${satellite}"`)],
    });
  },
);

test.each([
  ['X,Y,acq_date,acq_time,frp,County', 'unknown'],
  ['x,y,acq_date,frp,acq_time,name', 'unknown'],
  ['x,y,acq_date,frp,acq_time,County', 'WildfireDB'],
  ['x,y,acq_date,frp,acq_time,Polygon_ID', 'WildfireDB'],
])('the columns %s are of the satellite %s', async (header, satellite) => {
  expect((await parse(`${header}\n-121.5,39.5,2024-08-01,12,12,6063\n`)).records).toMatchObject([
    { satellite },
  ]);
});

test.each([
  ['39.52,-121.53', [expect.stringMatching(/about 1 km, and 1 of its rows/)]],
  ['39.521,-121.53', []],
])('two rows at %s warn if rounding may have made one pixel of two', async (position, warnings) => {
  const line = `${position},2024-08-01,0305,5\n`;
  expect(await parse(`lat,lon,acq_date,acq_time,frp\n${line}${line}`)).toMatchObject({ warnings });
});

test('a GEOID that is far from its row is kept, with a warning', async () => {
  const load = (geoid) => {
    const file = saved('a.csv', table({ latitude: 39.5, longitude: -121.5, frp: 5, ...DATED, GEOID: geoid }));
    return emberline(['backfill', file, '--data', scratch()]);
  };
  expect((await load('48201')).stderr).toMatch(/1 of the rows lie far from the county/);
  // The county next door, and a ZIP code that is no county's GEOID.
  for (const geoid of ['06115', '75001']) expect((await load(geoid)).stderr).toBe('');
});

test("after a join, the position beside the detection's own columns is read, with a warning", async () => {
  const joined = table({
    latitude_x: 40,
    longitude_x: -120,
    latitude_y: 39.5,
    longitude_y: -121.5,
    ...DATED,
    'FRP (MW)': 5,
  });
  expect(await parse(joined)).toMatchObject({
    records: [{ latitude: 39.5, longitude: -121.5, frp_mw: 5 }],
    warnings: [expect.stringContaining('latitude_y is read'), expect.stringContaining('longitude_y is read')],
  });
});

describe('--column', () => {
  const ODD = table({ n: 39.5, e: -121.5, 'Seen, first': '2024-08-01 03:05', power: 5, frp: 7 });
  const PAIRS = ['latitude=n', 'lon=e', 'datetime=Seen, first', 'frp=power'];

  test('is suggested by a refusal, and wins over a known name', async () => {
    await expect(parse(ODD)).rejects.toThrow(/--column latitude=NAME --column longitude=NAME/);
    expect(
      (await parse(`A title\n${ODD.replace('Seen, first', '"$&"')}`, { column: PAIRS })).records,
    ).toMatchObject([{ latitude: 39.5, longitude: -121.5, acquired_at: UTC, frp_mw: 5 }]);
  });

  test.each([
    [{ acq_date: '2024-08-01', acq_time: '2005', z: '0305' }, ['time=z']],
    [{ acq_date: '2024-07-31', acq_time: '0305', z: '2024-08-01' }, ['date=z']],
    [{ ...LOCAL, z: '2024-08-01 03:05' }, ['date=z']],
    [{ ...LOCAL, z: 'PDT' }, ['timezone=z']],
    [LOCAL, ['timezone=America/Los_Angeles']],
    [{ 'Local time': '2024-07-31 20:05' }, ['timezone=PDT']],
    [{ 'Local time': '2024-07-31T20:05-07:00' }, ['datetime=Local time']],
    [{ 'Seen (PDT)': '2024-07-31 20:05' }, ['datetime=Seen (PDT)']],
    [{ 'Seen (UTC-7)': '2024-07-31 20:05' }, ['datetime=Seen (UTC-7)']],
    [{ d: LOCAL.date, time_pdt: LOCAL.time }, ['date=d', 'time=time_pdt']],
    [{ z: '2024-07-31 20:05', timezone: 'PDT' }, ['datetime=z']],
    [{ z: UTC / 1000, timezone: 'PDT' }, ['datetime=z']],
    [{ 'Seen (UTC)': '2024-08-01 03:05', timezone: 'PDT' }, ['datetime=Seen (UTC)']],
    [{ ...LOCAL, datetime_utc: '2024-08-01 03:05', z: 'PDT' }, ['timezone=z']],
  ])('settles the time of %j with %j', async (columns, column) => {
    expect((await one(columns, { column })).records).toMatchObject([{ acquired_at: UTC }]);
  });

  test('never takes a local time for UTC, and says how to give its zone', async () => {
    for (const column of [[], ['datetime=Local time'], ['date=Local time']])
      await expect(one({ 'Local time': '2024-07-31 20:05' }, { column })).rejects.toThrow(/timezone=America/);
    await expect(one(LOCAL, { column: ['timezone=America/Nowhere'] })).rejects.toThrow(/America\/Nowhere/);
  });

  test.each([
    ['FRP (kW)', 12_500],
    ['power_w', 12_500_000],
    ['Power [gigawatts]', 0.0125],
    ['Power (MW)', 12.5],
    ['raw', 12.5],
  ])('reads %s in its unit', async (name, value) => {
    const { records } = await one({ ...DATED, [name]: value }, { column: [`frp=${name}`] });
    expect(records).toMatchObject([{ frp_mw: 12.5 }]);
  });

  test('must name a column that the file has, though one record may lack it', async () => {
    await expect(parse(CLEAN, { column: ['frp=powr'] })).rejects.toThrow(/no column "powr"/);
    const records = [
      { lat: 39.5, lon: -121.5, ...DATED, power: 5 },
      { lat: 39.6, lon: -121.5, ...DATED },
    ];
    const { detections } = normaliseRecords(records, { now: NOW, origin: 'raw', column: ['frp=power'] });
    expect([...detections.frpKw]).toEqual([5000, -1]);
  });

  test('may be given again, on the command line and in a POST', async () => {
    const body = ODD.replace('Seen, first', '"$&"');
    const flags = PAIRS.flatMap((pair) => ['--column', pair]);
    expect(
      await emberlineJson(['backfill', saved('a.csv', body), ...flags, '--json', '--data', scratch()]),
    ).toMatchObject({ accepted: 1 });
    const { url } = await serve(['--data', scratch()]);
    const post = (pairs, text = body) =>
      fetch(`${url}/v1/detections?${new URLSearchParams(pairs.map((pair) => ['column', pair]))}`, {
        method: 'POST',
        body: text,
      });
    expect(await (await post(PAIRS)).json()).toMatchObject({ accepted: 1 });
    expect(await (await post(['frp=scan'], CLEAN)).json()).toMatchObject({ read: 3, rejected: 0 });
    const refused = await post(['colour=red']);
    expect([refused.status, await refused.text()]).toEqual([
      400,
      expect.stringContaining('FIELD is one of latitude'),
    ]);
  });
});

describe('a load of bad rows', () => {
  const bad = (count, padding) =>
    csv([
      HEADER,
      ...Array.from({ length: count }, (_, row) => CELLS[0].with(0, 'north').with(3, `${row}${padding}`)),
    ]);

  test('says first that nothing was loaded, and counts those that it does not keep', async () => {
    const { stdout, stderr } = await emberline([
      'backfill',
      saved('a.csv', bad(12_000, '')),
      '--json',
      '--data',
      scratch(),
    ]);
    expect(stderr.split('\n').slice(0, 2)).toEqual([
      expect.stringContaining(
        'Nothing was loaded: all 12,000 rows were rejected. On line 2, latitude "north"',
      ),
      expect.stringContaining('Only the first 10,000 of the 12,000'),
    ]);
    expect(JSON.parse(stdout)).toMatchObject({ read: 12_000, rejected: 12_000 });
  });

  test('in a POST leaves at most 2 MB of text in the store', async () => {
    const { url, get } = await serve(['--data', scratch()]);
    const receipt = await (
      await fetch(`${url}/v1/detections`, { method: 'POST', body: bad(5000, 'x'.repeat(900)) })
    ).json();
    expect(receipt).toMatchObject({
      read: 5000,
      rejected: 5000,
      warnings: [expect.stringMatching(/^Nothing was loaded/), expect.stringMatching(/^Only/)],
    });
    const kept = (await get('/v1/rejections?limit=10000')).reduce((sum, { raw }) => sum + raw.length, 0);
    expect(kept).toBeGreaterThan(2 ** 20);
    expect(kept).toBeLessThanOrEqual(2 * 2 ** 20);
  });
});
