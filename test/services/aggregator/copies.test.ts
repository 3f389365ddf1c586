import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { receiptWarnings } from '../../../lib/runtime/stage.js';
import { readDetections } from '../../../services/ingest/index.js';
import { loaded } from '../../support/embedded.js';
import { row } from '../../support/rows.js';

const CASES = new URL('../ingest/cases/', import.meta.url);
const cases = readFileSync(new URL('expected.tsv', CASES), 'utf8')
  .split('\n')
  .filter((line) => line.startsWith('twice-'))
  .map((line) => line.split('\t'));

const figuresOf = (rows) => [
  rows.reduce((sum, { detections }) => sum + detections, 0),
  Number(rows.reduce((sum, { fire_intensity }) => sum + fire_intensity, 0).toFixed(3)),
];
const inTotalsAndFires = async (store) => [
  figuresOf(await store.totals()),
  figuresOf((await store.fires()).map(({ fire }) => fire)),
];

test.each(cases)('%s are the same detections, in either order', async (names, rows, frp) => {
  for (const order of [names.split(' '), names.split(' ').reverse()]) {
    const store = await loaded();
    for (const name of order) {
      for await (const intake of readDetections([fileURLToPath(new URL(name, CASES))], { now: Date.now() }))
        await store.runtime.submit(intake);
    }
    const [totals, fires] = await inTotalsAndFires(store);
    // A county's totals cannot see its neighbour's rows. docs/totals.md states that limit.
    for (const [count, megawatts] of names.includes('county-line') ? [fires] : [totals, fires]) {
      expect(count).toBe(Number(rows));
      expect(megawatts).toBeCloseTo(Number(frp), 1);
    }
  }
});

const pixel = row({ latitude: 33.71237, longitude: -116.71868, frp_mw: 28.75 });

describe('in either order', () => {
  test.each([
    ['cut to four decimals', { latitude: 33.7123, longitude: -116.7186 }],
    ['with three decimals and whole megawatts', { latitude: 33.712, longitude: -116.719, frp_mw: 29 }],
    [
      'that FIRMS processed again',
      { latitude: 33.71271, frp_mw: 28.91, acquired_at: pixel.acquired_at + 60_000 },
    ],
    ['with seven significant digits', { longitude: -116.7187 }],
    ['with six significant digits', { latitude: 33.7124, longitude: -116.719 }],
    ['with five significant digits', { latitude: 33.712, longitude: -116.72 }],
    ['with two decimals', { latitude: 33.71, longitude: -116.72 }],
    [
      'with neither satellite nor FRP, of another tier',
      { satellite: 'unknown', frp_mw: null, tier: 'standard' },
    ],
  ])('a copy %s gives way to its original', async (_, changes) => {
    const copy = { ...pixel, ...changes };
    const [first, second] = [await loaded([[pixel], [copy]]), await loaded([[copy], [pixel]])];
    for (const store of [first, second]) {
      expect(await inTotalsAndFires(store)).toEqual([
        [1, 28.75],
        [1, 28.75],
      ]);
    }
    expect(await second.fires()).toEqual(await first.fires());
    expect(first.receipts[1]).toMatchObject({ accepted: 0, duplicate: 1, replaced: 0 });
    expect(second.receipts[1]).toMatchObject({ accepted: 1, duplicate: 0, replaced: 1 });
  });

  test.each([
    ['another FRP at one position', { frp_mw: 3.45 }],
    ['the same FRP 30 m apart', { latitude: 33.71264 }],
    ['another satellite', { satellite: 'NOAA-21' }],
  ])('two pixels with %s stay two, and raise no doubt', async (_, changes) => {
    const store = await loaded([[pixel, { ...pixel, ...changes }]]);
    expect(await store.totals()).toMatchObject([{ detections: 2 }]);
    expect(receiptWarnings(store.receipts[0])).toEqual([]);
  });

  test("Landsat's neighbouring pixels stay two, though one has a round position and neither an FRP", async () => {
    const rows = [33.712, 33.71227].map((latitude) =>
      row({ latitude, satellite: 'Landsat-9', frp_mw: null }),
    );
    expect(await (await loaded([rows])).totals()).toMatchObject([{ detections: 2 }]);
  });

  test.each([
    ['no satellite, a pixel away', { satellite: 'unknown', latitude: 33.71411 }, /names no satellite/],
    ['another FRP', { frp_mw: 30.12 }, /more than rounding/],
    ['a time one minute off', { acquired_at: pixel.acquired_at + 60_000 }, /more than rounding/],
    ['one decimal', { latitude: 33.7, longitude: -116.7 }, /more than rounding/],
    ['no time of day', { acquired_at: Date.parse('2026-07-06') }, /00:00/],
    ["WildfireDB's cells", { satellite: 'WildfireDB' }, /WildfireDB/],
  ])('a second load with %s counts, and the overlap is named', async (_, changes, reason) => {
    const other = { ...pixel, ...changes };
    for (const store of [await loaded([[pixel], [other]]), await loaded([[other], [pixel]])]) {
      expect(await store.totals()).toMatchObject([{ detections: 2 }]);
      const warnings = receiptWarnings(store.receipts[1]);
      expect(warnings).toEqual([expect.stringMatching(/1 of the rows of 2026-07-06 .* county 06065/)]);
      expect(warnings[0]).toMatch(reason);
    }
  });

  test('a row that comes with and without its brightness and type keeps them', async () => {
    const full = { ...pixel, brightness_k: 340, source_type: 'static', daynight: 'night' };
    const [first, second] = [await loaded([[pixel], [full]]), await loaded([[full], [pixel]])];
    expect(await first.totals()).toMatchObject([{ detections: 1, static_intensity: 28.75 }]);
    expect([await first.totals(), await first.fires()]).toEqual([
      await second.totals(),
      await second.fires(),
    ]);
  });
});
