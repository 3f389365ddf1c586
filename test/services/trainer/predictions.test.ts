import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { CONDITIONS } from '../../../lib/domain/detections/codes.js';
import { silentLog } from '../../../lib/support/log.js';
import { cellAt, frameOf, loadModel, predict } from '../../../lib/ml/models/index.js';
import { modelText } from '../../../lib/ml/models/model-file.js';
import { nextDayExample, sizeExample } from '../../../services/scorer/index.js';
import { loadBuilder } from '../../../services/trainer/builder.js';
import { constantModel } from '../../lib/ml/models/constant-model.js';
import { NOW, appWith } from '../../support/app.js';
import { scratch } from '../../support/cli.js';
import { loaded } from '../../support/embedded.js';
import { firmsCsv, line, row } from '../../support/rows.js';

const riverside = [...line(30, { frp_mw: 100 }), row({ longitude: -116.2 })];
const oregon = line(2, { latitude: 44, longitude: -121 });
const closed = row({ at: '2026-06-01T10:00Z', latitude: 40, longitude: -100 });

async function build(rows, purpose) {
  const path = join(scratch(), 'rows.csv');
  const [header, ...lines] = firmsCsv(rows).trim().split('\n');
  const arrival = ({ first_seen, acquired_at }) => new Date(first_seen ?? acquired_at).toISOString();
  writeFileSync(
    path,
    [`${header},first_seen`, ...lines.map((text, index) => `${text},${arrival(rows[index])}`), ''].join('\n'),
  );
  const frame = await (
    await loadBuilder('fire-days')
  ).build([path], { purpose, options: {}, log: silentLog });
  return Array.from({ length: frame.rows }, (_, index) =>
    Object.fromEntries(frame.names.map((name) => [name, cellAt(frame.column(name), index)])),
  );
}

describe('the API', () => {
  test('gives every fire its size classes, and an open one its next day, with the versions of the models', async () => {
    const { get } = await appWith([[...riverside, closed]]);
    const fires = (await get('/v1/fires?from=2026-01-01&sort=size')).features.map(
      ({ properties }) => properties,
    );
    for (const { size_class } of fires) {
      expect(Object.keys(size_class.probabilities).join('')).toBe('ABCDEFG');
      expect(Object.values(size_class.probabilities).reduce((a, b) => a + b)).toBeCloseTo(1, 3);
      expect(size_class.model_version).toBe(loadModel('fire-size-live').version);
    }
    const [large, small] = fires.filter(({ active }) => active).map(({ next_day }) => next_day);
    expect(large).toMatchObject({
      last_24h_frp_mw: 3000,
      model_version: loadModel('next-day-intensity').version,
    });
    expect(large.low_mw < large.frp_mw && large.frp_mw < large.high_mw).toBe(true);
    expect(large.frp_mw).toBeGreaterThan(10 * small.frp_mw);
    expect(fires.find(({ active }) => !active).next_day).toBeNull();
  });

  test('gives a fire of over 5,000 acres no chance of a smaller class', async () => {
    const rows = Array.from({ length: 15 }, (_, n) => line(20, { longitude: -116.7 + n * 0.004 })).flat();
    const { get } = await appWith([rows]);
    const [{ properties }] = (await get('/v1/fires')).features;
    expect(properties.size_class).toMatchObject({ likeliest: 'G', probabilities: { A: 0, F: 0, G: 1 } });
  });

  test("sums the open fires' next day by county", async () => {
    const { get } = await appWith([[...riverside, ...oregon, closed]]);
    const fires = (await get('/v1/fires?county=06065')).features;
    const counties = await get('/v1/predictions/counties');
    expect(counties).toMatchObject([
      { geoid: '06065', state: 'CA', fires: 2, last_24h_frp_mw: 3010 },
      { state: 'OR', fires: 1 },
    ]);
    expect(counties[0].next_day_frp_mw).toBeCloseTo(
      fires[0].properties.next_day.frp_mw + fires[1].properties.next_day.frp_mw,
    );
    expect(await get('/v1/predictions/counties?state=OR')).toEqual([counties[1]]);
  });

  test('predicts the intensity of a county-month that has all 8 columns, from their means', async () => {
    const all = (value) => Object.fromEntries(CONDITIONS.map((name) => [name, value]));
    const { get } = await appWith([
      [
        row({ conditions: all(20) }),
        row({ conditions: all(40), latitude: 33.71 }),
        row({ at: '2026-05-01T10:00Z' }),
        row({ at: '2026-06-01T10:00Z', conditions: { ELEV_mean: 5 } }),
      ],
    ]);
    const model = loadModel('county-intensity');
    const [expected] = predict(model, frameOf([all(30)])).values;
    expect(expected).toBeGreaterThan(0);
    expect((await get('/v1/counties/06065/months')).map((month) => month.predicted_intensity)).toEqual([
      undefined,
      undefined,
      { fire_intensity: expect.closeTo(expected, 0), model_version: model.version },
    ]);
  });

  test('takes up a new model while running, and keeps it when a broken one follows', async () => {
    const models = scratch();
    const { get } = await appWith([oregon], { models });
    const nextDay = async () => (await get('/v1/fires')).features[0].properties.next_day;
    const status = async () => (await get('/v1/models')).find(({ name }) => name === 'next-day-intensity');
    const path = join(models, 'next-day-intensity', 'model.json');
    expect((await nextDay()).frp_mw).not.toBe(1234);

    mkdirSync(join(models, 'next-day-intensity'));
    writeFileSync(path, modelText(constantModel(1234, 'pixels')));
    const { version } = loadModel(path);
    await vi.waitFor(
      async () =>
        expect(await nextDay()).toMatchObject({
          frp_mw: 1234,
          low_mw: null,
          high_mw: null,
          model_version: version,
        }),
      20_000,
    );
    writeFileSync(path, '{"format":');
    await vi.waitFor(async () => expect(await status()).toMatchObject({ version, refused: true }), 20_000);
    expect((await nextDay()).frp_mw).toBe(1234);
  });
});

describe('examples', () => {
  test('for training are what the API computes for the same fire at the same time', async () => {
    const rows = [
      ...line(5),
      ...line(3, { at: '2026-07-05T09:00Z' }),
      row({ satellite: 'GOES-18', at: '2026-07-07T00:00Z' }),
    ];
    const [found] = await (await loaded([rows])).fires();
    expect(await build(rows, 'predict')).toEqual([
      { fire_id: found.id, geoid: '06065', time: '2026-07-07T00:00:00Z', ...nextDayExample(found, NOW) },
    ]);
  });

  // Rows of a far fire, which only keep the replay's clock going.
  const clock = ['01', '02', '03', '04'].map((day) =>
    row({ at: `2026-07-${day}T12:00Z`, latitude: 44, longitude: -121 }),
  );
  const firstLook = async (rows) =>
    (await build([...clock, ...rows], 'train')).filter(
      ({ geoid, time }) => geoid === '06065' && time.startsWith('2026-07-02T12'),
    );

  test('hold only what had arrived, and their label the next 24 hours as revised', async () => {
    const examples = await firstLook([
      row({ at: '2026-07-02T08:00Z', frp_mw: 7 }),
      row({ at: '2026-07-02T11:00Z', frp_mw: 500, first_seen: Date.parse('2026-07-02T14:00Z') }),
      row({ at: '2026-07-03T09:00Z', frp_mw: 900, tier: 'rt' }),
      row({ at: '2026-07-03T09:01Z', frp_mw: 30, first_seen: Date.parse('2026-07-03T13:00Z') }),
      row({ at: '2026-07-03T10:00Z', frp_mw: 900, satellite: 'GOES-18' }),
      row({ at: '2026-07-03T12:01Z', frp_mw: 900 }),
    ]);
    expect(examples).toMatchObject([{ frp_24h_mw: 7, next_frp_mw: 30 }]);
  });

  test('of two fires that then merge share the next day, so that it counts once', async () => {
    const examples = await firstLook([
      row({ at: '2026-07-02T08:00Z', frp_mw: 29 }),
      row({ at: '2026-07-02T08:00Z', frp_mw: 9, latitude: 33.728 }),
      row({ at: '2026-07-03T08:00Z', frp_mw: 100, latitude: 33.714 }),
    ]);
    expect(examples.map(({ next_frp_mw }) => next_frp_mw).sort()).toEqual([25, 75]);
  });

  test("do not depend on GOES's scan rate", async () => {
    const energyOf = async (minutes) => {
      const [found] = await (
        await loaded([
          minutes.map((minute) => row({ satellite: 'GOES-18', at: `2026-07-06T10:${minute}Z`, frp_mw: 60 })),
        ])
      ).fires();
      return nextDayExample(found, NOW).goes_24h_mwh;
    };
    expect([await energyOf([10, 40]), await energyOf([10, 15, 20, 25, 30, 35, 40])]).toEqual([60, 60]);
  });

  test('date a fire of a Californian evening on its local day', () => {
    expect(
      sizeExample({ latitude: 34, longitude: -118, first_detected_at: Date.parse('2026-01-02T03:00Z') })
        .DISCOVERY_DOY,
    ).toBe(1);
  });
});
