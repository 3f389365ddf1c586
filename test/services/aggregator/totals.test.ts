import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CountyLocator } from '../../../lib/domain/counties/locator.js';
import { geoidText } from '../../../lib/domain/detections/codes.js';
import { numberCopies } from '../../../lib/domain/detections/identity.js';
import { countyTotals } from '../../../services/aggregator/index.js';
import { boundaries, directory, loaded } from '../../support/embedded.js';
import { crowdedRows, deliveriesOf, intakeOf, row } from '../../support/rows.js';

const intensity = async (batches, typed) =>
  (await (await loaded(batches)).totals(typed)).map((total) => total.fire_intensity);

describe('county totals', () => {
  test('count, sum and peak the rows of a county, exactly', async () => {
    const { totals } = await loaded([
      [row({ frp_mw: 0.1 }), row({ frp_mw: 0.2 }), row({ frp_mw: null, latitude: 33.71 })],
    ]);
    expect(await totals()).toEqual([
      {
        geoid: '06065',
        name: 'Riverside',
        state: 'CA',
        detections: 3,
        fire_intensity: 0.3,
        peak_frp_mw: 0.2,
        suspect_intensity: 0,
        static_intensity: 0,
      },
    ]);
  });

  test('a receipt accounts for every row', async () => {
    const { receipts } = await loaded([[row(), row(), row({ latitude: 55, longitude: -100 })], [row()]]);
    expect(receipts).toEqual([
      { read: 3, accepted: 1, duplicate: 1, outside: 1, rejected: 0, replaced: 0 },
      { read: 1, accepted: 0, duplicate: 1, outside: 0, rejected: 0, replaced: 0 },
    ]);
  });

  test('a better tier replaces a worse one within ten minutes, over midnight too, so totals can go down', async () => {
    const early = row({ at: '2026-06-30T23:55Z', tier: 'rt', frp_mw: 50 });
    const revised = (at) => row({ at, latitude: 33.701, frp_mw: 20 });
    expect(await intensity([[early], [revised('2026-07-01T00:05Z')]], { by: 'month' })).toEqual([20]);
    expect(await intensity([[early], [revised('2026-07-01T00:06Z')]], { by: 'month' })).toEqual([50, 20]);
  });

  test("one satellite's revision leaves another's rows alone", async () => {
    expect(await intensity([[row({ tier: 'rt', satellite: 'NOAA-21' }), row()]])).toEqual([20]);
  });

  test("HMS's copy of a polar row gives way to FIRMS's", async () => {
    expect(
      await intensity([[row({ tier: 'urt' })], [row({ tier: 'hms', latitude: 33.7004, frp_mw: 11 })]]),
    ).toEqual([10]);
  });

  test('GOES counts only on request', async () => {
    const batches = [[row(), row({ satellite: 'GOES-18', frp_mw: 500 })]];
    expect(await intensity(batches)).toEqual([10]);
    expect(await intensity(batches, { satellite: 'all' })).toEqual([510]);
    expect(await intensity(batches, { satellite: 'g18' })).toEqual([500]);
    await expect(intensity(batches, { satellite: 'Sputnik' })).rejects.toThrow(/"Sputnik" is no satellite/);
  });

  test('an answer past a limit on rows is refused', async () => {
    const { runtime } = await loaded([[row(), row({ at: '2026-07-07T10:00Z' })]]);
    expect(await countyTotals(runtime.state, directory, { by: 'day', maxRows: 2 })).toHaveLength(2);
    await expect(countyTotals(runtime.state, directory, { by: 'day', maxRows: 1 })).rejects.toThrow(
      /limit of 1 rows/,
    );
  });

  test('a date range includes both ends', async () => {
    const batches = [
      ['07-04T23:59', '07-05T00:00', '07-06T23:59', '07-07T00:00'].map((at, index) =>
        row({ at: `2026-${at}Z`, frp_mw: 10 ** index }),
      ),
    ];
    expect(await intensity(batches, { from: '07/05/2026', to: '07-06-2026' })).toEqual([110]);
  });

  test('a valid county in the input is kept, and an unknown one is looked up', async () => {
    const { totals } = await loaded([[row({ geoid: '06071' }), row({ geoid: '06999', frp_mw: 1 })]]);
    expect((await totals()).map(({ geoid }) => geoid)).toEqual(['06065', '06071']);
  });

  test('identical WildfireDB rows of one load all count, the same load again does not, and means skip gaps', async () => {
    const cell = (conditions) => row({ satellite: 'WildfireDB', tier: 'standard', conditions });
    const { runtime, totals } = await loaded();
    for (let load = 0; load < 2; load++) {
      const intake = intakeOf([
        cell({ ELEV_mean: 100, TEMP_min: -4 }),
        cell({ ELEV_mean: 100, TEMP_min: -4 }),
        cell({ ELEV_mean: 400 }),
      ]);
      numberCopies(intake.detections);
      await runtime.submit(intake);
    }
    expect(await totals()).toMatchObject([
      { detections: 3, fire_intensity: 30, conditions: { ELEV_mean: 200, TEMP_min: -4, CH_mean: null } },
    ]);
  });

  test('any order, batching and repetition gives what the rules give for the rows as a set', async () => {
    const locator = new CountyLocator(boundaries);
    const rank = (record) => ['urt', 'rt', 'nrt', 'standard'].indexOf(record.tier);
    function byTheRules(rows) {
      const distinct = [...new Map(rows.map((record) => [JSON.stringify(record), record])).values()].map(
        (record) => ({
          ...record,
          geoid: geoidText(locator.locate(record.latitude, record.longitude)),
        }),
      );
      const replaces = (a, b) =>
        a.geoid === b.geoid &&
        a.satellite === b.satellite &&
        rank(a) > rank(b) &&
        Math.abs(a.acquired_at - b.acquired_at) <= 600_000;
      const sums = {};
      for (const record of distinct.filter((record) => !distinct.some((other) => replaces(other, record)))) {
        const sum = (sums[`${record.geoid} ${new Date(record.acquired_at).toISOString().slice(0, 10)}`] ??= [
          0, 0, 0,
        ]);
        const kw = Math.round(record.frp_mw * 1000);
        sum.splice(0, 3, sum[0] + 1, sum[1] + kw, Math.max(sum[2], kw));
      }
      return sums;
    }
    await fc.assert(
      fc.asyncProperty(crowdedRows.chain(deliveriesOf), async (batches) => {
        const totals = await (await loaded(batches)).totals({ by: 'day', satellite: 'all' });
        const found = totals.map((total) => [
          `${total.geoid} ${total.date}`,
          [total.detections, Math.round(total.fire_intensity * 1000), Math.round(total.peak_frp_mw * 1000)],
        ]);
        expect(Object.fromEntries(found)).toEqual(byTheRules(batches.flat()));
      }),
    );
  });
});
