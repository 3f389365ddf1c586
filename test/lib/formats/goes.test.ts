import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { toRecords } from '../../../lib/domain/detections/record.js';
import { distanceKm } from '../../../lib/domain/geo/distance.js';
import { correctParallax } from '../../../lib/domain/geo/geostationary.js';
import { MOST_SHIFT_KM } from '../../../lib/formats/read/goes/records.js';
import { readScan } from '../../../lib/formats/read/goes/scan.js';
import { loadLandGrid } from '../../../lib/ml/land-grid-file.js';
import { parseDetections } from '../../../services/ingest/index.js';
import { appWith } from '../../support/app.js';
import { emberline, scratch } from '../../support/cli.js';
import { loaded } from '../../support/embedded.js';
import { goesFile } from '../../support/goes.js';
import { needsSharedData, sharedPath } from '../../support/needs.js';
import { intakeOf, row } from '../../support/rows.js';

const parse = (bytes) => parseDetections(bytes, { origin: 'scan.nc', now: Date.now() });
const over = (longitude) => ({ longitude, distanceM: 42_164_160, equatorM: 6_378_137 });

test('every fire code is kept, and missing power is unknown', async () => {
  const fires = [
    [10, 50],
    [12, -9],
    [15, -9],
    [16, 1],
    [31, 7.5],
    [35, -9],
    [200, 1],
  ];
  const { detections } = await parse(goesFile({ fires }));
  expect(toRecords(detections).map((found) => [found.confidence, found.frp_mw])).toEqual([
    ['high', 50],
    ['nominal', null],
    ['low', null],
    ['high', 7.5],
    ['low', null],
  ]);
  expect(toRecords(detections)[0]).toMatchObject({
    satellite: 'GOES-18',
    acquired_at: Date.parse('2026-07-06T11:51Z'),
  });
});

test.each([
  ['Los Angeles', 34.05, -118.24, -137, 1.0],
  ['Bend', 44.06, -121.31, -75, 2.5],
  ['Fairbanks', 64.84, -147.72, -137, 3.4],
])(
  'a kilometre of height at %s moves a pixel towards the satellite',
  (_, latitude, longitude, origin, km) => {
    const seen = { latitude, longitude };
    const moved = correctParallax(seen, over(origin), () => 1000);
    const below = { latitude: 0, longitude: origin };
    expect(distanceKm(seen, moved)).toBeCloseTo(km, 1);
    expect(distanceKm(seen, below) - distanceKm(moved, below)).toBeCloseTo(distanceKm(seen, moved), 2);
  },
);

test('a scan from NOAA, FIRMS and HMS counts once in any order, also where the correction crosses a county line', async () => {
  // High in the Rockies, and just north of the line between Colorado and New Mexico.
  const [place, at] = [{ latitude: 37.005, longitude: -106.6 }, '2026-07-06T11:51Z'];
  const direct = await parse(goesFile({ place, satellite: 'G19' }));
  expect(direct.detections.latitude[0]).toBeLessThan(36.99);
  const copy = (tier) => intakeOf([row({ ...place, at, satellite: 'GOES-19', tier, frp_mw: 50 })]);
  for (const order of [
    [direct, copy('nrt'), copy('hms')],
    [copy('hms'), copy('nrt'), direct],
  ]) {
    const { runtime, totals, fires } = await loaded();
    for (const intake of order) await runtime.submit(intake);
    expect(await totals({ satellite: 'all' })).toMatchObject([{ detections: 1, fire_intensity: 50 }]);
    expect(await fires()).toMatchObject([{ fire: { goes_detections: 1 } }]);
  }
});

test('a cut file and another product are refused by name, and the next file is read', async () => {
  await expect(parse(goesFile().subarray(0, -100))).rejects.toThrow(
    /^scan.nc is truncated or corrupt: truncated file/,
  );
  await expect(parse(goesFile({ without: 'Power' }))).rejects.toThrow(
    'not the GOES fire product (FDC): it has no Power',
  );
  expect((await parse(goesFile())).detections).toHaveLength(1);
});

test('a scan can be POSTed', async () => {
  const { post } = await appWith();
  const headers = { 'content-type': 'application/x-netcdf' };
  expect((await post(goesFile(), headers)).json()).toMatchObject({ accepted: 1 });
  expect((await post(goesFile().subarray(0, 3000), headers)).statusCode).toBe(400);
});

test('backfill loads a folder of scans, and passes over other products in it', async () => {
  const [folder, data] = [scratch(), scratch()];
  writeFileSync(join(folder, 'a.nc'), goesFile());
  writeFileSync(join(folder, 'b.nc'), goesFile({ fires: [] }));
  writeFileSync(join(folder, 'c.nc'), goesFile({ without: 'Mask' }));
  const { status, stdout, stderr } = await emberline(['backfill', folder, '--data', data]);
  expect({ status, stderr }).toMatchObject({ status: 0, stderr: expect.stringMatching(/Skipped: .*c\.nc/) });
  expect(stdout + stderr).toMatch(/\b1 accepted|accepted\W+1\b/);
});

describe('on the real data', () => {
  needsSharedData();
  const table = (text) => {
    const [names, ...lines] = text
      .toString()
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(','));
    return lines.map((cells) => Object.fromEntries(names.map((name, index) => [name, cells[index]])));
  };
  const samples = () => readdirSync(sharedPath('feeds/goes')).filter((name) => name.endsWith('.nc'));
  const sample = (name) => readFileSync(sharedPath(`feeds/goes/${name}`));

  test('all five samples match their answer keys', async () => {
    expect(samples()).toHaveLength(5);
    for (const name of samples()) {
      const { pixels, startedAt } = await readScan(sample(name), name);
      expect(pixels.map((pixel) => ({ ...pixel, startedAt }))).toEqual(
        table(sample(name.replace('.nc', '.key.csv'))).map((key) => ({
          latitude: expect.closeTo(Number(key.latitude), 4),
          longitude: expect.closeTo(Number(key.longitude), 4),
          mask: Number(key.mask),
          powerMw: key.frp === '' ? null : expect.closeTo(Number(key.frp), 2),
          startedAt: key.time,
        })),
      );
    }
  });

  test('a sample that is cut anywhere is refused', async () => {
    const bytes = sample(samples().find((name) => name.includes('G17')));
    for (const length of [8, 2000, bytes.length >> 1, bytes.length - 1])
      await expect(parse(bytes.subarray(0, length))).rejects.toThrow('is truncated or corrupt');
  });

  test('the correction brings GOES nearer to what a polar satellite saw in the same ten minutes', () => {
    const season = (name) =>
      table(gunzipSync(readFileSync(sharedPath(`season-2026/${name}.csv.gz`)))).map((found) => ({
        latitude: Number(found.latitude),
        longitude: Number(found.longitude),
        origin: found.satellite === 'G18' ? -137 : -75,
        slot: `${found.acq_date} ${Math.floor(found.acq_time / 10)}`,
      }));
    const [grid, polar] = [loadLandGrid(), new Map()];
    for (const pixel of season('polar'))
      if (!polar.get(pixel.slot)?.push(pixel)) polar.set(pixel.slot, [pixel]);
    const [before, after] = [[], []];
    for (const seen of season('goes').filter((pixel) => grid.at(pixel))) {
      const near = (polar.get(seen.slot) ?? []).filter(
        (pixel) => Math.abs(pixel.latitude - seen.latitude) < 0.1 && distanceKm(pixel, seen) < 10,
      );
      if (near.length === 0) continue;
      const moved = correctParallax(seen, over(seen.origin), (at) => grid.heightM(at), MOST_SHIFT_KM);
      before.push(Math.min(...near.map((pixel) => distanceKm(pixel, seen))));
      after.push(Math.min(...near.map((pixel) => distanceKm(pixel, moved))));
    }
    const median = (values) => values.sort((a, b) => a - b)[values.length >> 1].toFixed(1);
    expect([before.length, median(before), median(after)]).toMatchInlineSnapshot(`
      [
        10659,
        "1.3",
        "0.8",
      ]
    `);
  });
});
