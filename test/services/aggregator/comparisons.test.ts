import { describe, expect, test } from 'vitest';
import { appWith } from '../../support/app.js';
import { row } from '../../support/rows.js';

describe('suspect and static heat', () => {
  const rows = [
    row({ frp_mw: 5 }),
    row({ latitude: 33.71, frp_mw: 9000, brightness_k: 303 }),
    row({ latitude: 33.72, frp_mw: 6000, brightness_k: 470, satellite: 'Aqua' }),
    row({ latitude: 33.73, frp_mw: 2, source_type: 'static' }),
    row({ latitude: 19.405, longitude: -155.285, frp_mw: 800 }),
  ];

  test('stay in the raw sum, and are given beside it', async () => {
    expect(await (await appWith([rows])).get('/v1/counties')).toMatchObject([
      { detections: 4, fire_intensity: 15_007, suspect_intensity: 9000, static_intensity: 2 },
      { name: 'Hawaii', fire_intensity: 800, suspect_intensity: 0, static_intensity: 800 },
    ]);
  });

  test('leave an export on request, which then holds the rows behind those totals', async () => {
    const { app } = await appWith([rows]);
    const frps = async (exclude) =>
      (await app.inject(`/v1/detections?format=geojson&exclude=${exclude}`))
        .json()
        .features.map(({ properties }) => properties.frp)
        .sort((a, b) => a - b);
    expect(await frps('suspect,static')).toEqual([5, 6000]);
    expect(await frps('suspect')).toEqual([2, 5, 800, 6000]);
  });

  test('are columns of a CSV only on request', async () => {
    const { app } = await appWith([rows]);
    const csv = async (more) => (await app.inject(`/v1/counties?format=csv${more}`)).body;
    expect(await csv('')).toMatch(/^geoid,.*,peak_frp_mw\n/);
    expect(await csv('&exclude=none')).toMatch(/,suspect_intensity,static_intensity\n06065,.*,9000,2\n/);
  });

  test('leave the count, the sum and the peak on request, and an unknown part is refused', async () => {
    const { get } = await appWith([rows]);
    expect(await get('/v1/counties?exclude=suspect,static')).toMatchObject([
      { detections: 2, fire_intensity: 6005, peak_frp_mw: 6000, suspect_intensity: 0, static_intensity: 0 },
    ]);
    expect(await get('/v1/counties/06065?exclude=static')).toMatchObject({ fire_intensity: 15_005 });
    expect(await get('/v1/counties?exclude=flares')).toMatchObject({
      message: expect.stringContaining('"flares"'),
    });
  });
});

/** A row in each of five states, as a download of the whole country has. Riverside has none. */
const WIDE = [
  [40, -121],
  [44, -121],
  [44, -115],
  [40, -116],
  [34, -111],
];
const wideDays = (month, dates, fields = {}) =>
  dates.flatMap((date) =>
    WIDE.map(([latitude, longitude]) =>
      row({ latitude, longitude, at: `${month}-0${date}T10:00Z`, ...fields }),
    ),
  );
const riverside = (date, frp_mw, fields = {}) => row({ at: `${date}T10:00Z`, frp_mw, ...fields });

test('a month that was never loaded is a gap, and so is one with the data of another county only', async () => {
  const { get } = await appWith([[...wideDays('2026-04', [1, 2, 4]), riverside('2026-06-09', 1)]]);
  const covered = async (place) =>
    (await get(`/v1/coverage?${place}`)).months.map((month) => month.days_covered);
  expect(await covered('county=06065')).toEqual([3, 0, 1]);
  expect(await covered('county=06007')).toEqual([3, 0, 0]);
  expect(await covered('state=AK')).toEqual([0, 0, 0]);
  expect((await get('/v1/coverage?to=2026-05-31')).satellites).toEqual([
    {
      satellite: 'NOAA-20',
      days: 3,
      spans: [
        { from: '2026-04-01', to: '2026-04-02' },
        { from: '2026-04-04', to: '2026-04-04' },
      ],
    },
  ]);
});

describe('whether a month is unusual', () => {
  const rows = [
    ...wideDays('2021-07', [1]),
    ...wideDays('2022-07', [1, 2, 3, 4]),
    ...wideDays('2023-07', [1, 2, 3]),
    ...wideDays('2025-07', [1, 2, 3, 4]),
    ...wideDays('2026-07', [1, 2, 3, 4]),
    ...wideDays('2026-07', [1, 2], { satellite: 'NOAA-21' }),
    riverside('2022-07-02', 100),
    riverside('2025-07-01', 10),
    riverside('2026-07-03', 40),
    // A day, a satellite and a pixel that must not tip the comparison.
    riverside('2026-07-04', 500),
    riverside('2026-07-01', 500, { satellite: 'NOAA-21' }),
    riverside('2026-07-02', 9000, { brightness_k: 303 }),
  ];

  test('is judged on the satellites and days that all compared years have, a quiet year among them', async () => {
    expect(await (await appWith([rows])).get('/v1/unusual?county=06065')).toMatchObject({
      year_month: '2026-07',
      fire_intensity: 40,
      rank: 2,
      usual: 10,
      multiple: 4,
      years_compared: 4,
      satellites: ['NOAA-20'],
      days: [1, 2, 3],
      years: [100, 0, 10, 40].map((fire_intensity) => ({ fire_intensity })),
      left_out: [
        { year: 2021, reason: 'too few days of the same satellites' },
        { year: 2024, reason: 'no data for this place and month' },
      ],
      summary:
        'July 2026 in Riverside, CA is the 2nd highest of 4 years: 40 MW, 4 times the usual 10 MW. Compared on 3 days of NOAA-20.',
    });
  });

  test("does not call one county's data no data for its state", async () => {
    const { get } = await appWith([[riverside('2026-07-03', 40)]]);
    expect((await get('/v1/unusual?state=CA')).summary).toMatch(/too little of California/);
    expect((await get('/v1/unusual?state=TX')).summary).toMatch(/No data covers Texas/);
  });

  test('has no answer for a gap, or without another year', async () => {
    const { get } = await appWith([rows]);
    expect(await get('/v1/unusual?county=06065&month=2024-07')).toMatchObject({
      fire_intensity: null,
      rank: null,
    });
    expect(await get('/v1/unusual?county=06065&satellite=N21')).toMatchObject({
      fire_intensity: 500,
      rank: null,
    });
    expect(await get('/v1/unusual?month=July')).toMatchObject({
      message: expect.stringContaining('yyyy-MM'),
    });
    expect(await (await appWith()).get('/v1/unusual')).toMatchObject({ year_month: null, rank: null });
  });
});
