import { expect, test } from 'vitest';
import { parseDetections } from '../../../services/ingest/index.js';
import { estimateAcres, livePasses } from '../../../services/tracker/index.js';
import { loaded } from '../../support/embedded.js';
import { row } from '../../support/rows.js';
import { NOW, polling, send } from './support.js';

const hmsRow = (method, { latitude = 33.7, yearDay = 2026186 } = {}) =>
  `-116.700, ${latitude.toFixed(3)}, ${yearDay}, 2100, GOES-WEST, ${method}, 22, 6.500`;
const hmsFile = (...rows) =>
  ['Lon, Lat, YearDay, Time, Satellite, Method, Ecosystem, FRP', ...rows, ''].join('\n');
const load = async ({ runtime }, file) =>
  runtime.submit(await parseDetections(Buffer.from(file), { origin: 'hms', now: NOW }));

test.each([
  ['FDC', 2026186, 'GOES-18'],
  ['NGFS', 2026186, 'GOES-18-NGFS'],
  ['ANALYSIS', 2026186, 'GOES-18-NGFS'],
  ['ANALYSIS', 2022186, 'GOES-17'],
])("HMS's GOES row by %s of %i is kept as %s", async (method, yearDay, satellite) => {
  const store = await loaded();
  await load(store, hmsFile(hmsRow(method, { yearDay })));
  expect(await store.totals({ satellite: 'all', by: 'satellite' })).toMatchObject([{ satellite }]);
});

test("rows of NGFS change neither the totals nor the size that NOAA's fire product gives", async () => {
  const store = await loaded([[row({ satellite: 'GOES-18', at: '2026-07-05T20:00Z', frp_mw: 90 })]]);
  const answers = async () => [
    await store.totals({ satellite: 'goes' }),
    (await store.fires()).map(({ record }) => estimateAcres(livePasses(record))),
  ];
  const before = await answers();
  await load(store, hmsFile(...[33.7, 33.72, 33.74].map((latitude) => hmsRow('NGFS', { latitude }))));
  expect(await answers()).toEqual(before);
  expect(await store.totals({ satellite: 'ngfs' })).toMatchObject([{ detections: 3 }]);
});

test.each([
  [true, []],
  [false, [{ detections: 1 }]],
])("NGFS is polled only in place of NOAA's buckets (polled: %s)", async (goes, expected) => {
  const file = send(200, hmsFile(hmsRow('NGFS')));
  const { source, totals } = await polling(
    (path) => (path.endsWith('hms_fire20260705.txt') ? file : send(404, 'Not found')),
    { hms: true, goes },
  );
  await source('hms', 'ok');
  expect(await totals({ satellite: 'all' })).toMatchObject(expected);
});
