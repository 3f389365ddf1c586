import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadLandGrid } from '../../../lib/ml/land-grid-file.js';
import { loadModel, shippedModelPath } from '../../../lib/ml/models/index.js';
import { modelText } from '../../../lib/ml/models/model-file.js';
import { binOf, extrasOf, featuresOf, probabilitiesOf, rateAt } from '../../../services/scorer/index.js';
import { scratch } from '../../support/cli.js';
import { examine } from '../../../services/observer/index.js';
import { loaded } from '../../support/embedded.js';
import { RANGE, incident, moved, patch, scans, service, timeAt } from './support.js';

const model = loadModel(shippedModelPath('large-fire'));
const background = extrasOf(model);

async function evidenceFor(rows) {
  const { runtime, fires } = await loaded([rows], { clock: () => Date.parse('2030-01-01') });
  return examine(runtime.state, (await fires())[0].record, background);
}

test.each([1, 5, 10, 20, 60])(
  'GOES scans %i minutes apart give the same energy and power',
  async (everyMinutes) => {
    const { energyMwh, peakMw, nightMw } = await evidenceFor(scans(0, 3, { everyMinutes, frp_mw: 500 }));
    expect([energyMwh, peakMw, nightMw].map(Math.round)).toEqual([1500, 500, 500]);
  },
);

test("NOAA's own scans are thinned as the training rows were: no cloudy pixel, and one pixel in 0.03°", async () => {
  const place = { latitude: 41.19, longitude: -116.19 };
  const own = { tier: 'standard', place };
  const thin = await evidenceFor(scans(0, 2, { place, frp_mw: 500 }));
  const whole = await evidenceFor([
    ...scans(0, 2, { ...own, frp_mw: 500 }),
    ...scans(0, 2, { ...own, frp_mw: 200, place: moved(place, 1) }),
    ...scans(0, 2, { ...own, frp_mw: null, place: moved(place, -1) }),
    ...scans(5 / 60, 1, { ...own, frp_mw: null }),
  ]);
  expect([whole.energyMwh, whole.peakMw].map(Math.round)).toEqual([1000, 500]);
  expect(whole.energyMwh).toBeCloseTo(thin.energyMwh);
});

test('a second satellite that sees the same adds nothing', async () => {
  const once = [...patch(0, 9), ...scans(0, 1)];
  const again = [...patch(0, 9, { satellite: 'NOAA-21' }), ...scans(0, 1, { satellite: 'GOES-19' })];
  const { patches, ...figures } = await evidenceFor(once);
  expect(await evidenceFor([...once, ...again])).toMatchObject({
    ...figures,
    patches: { length: patches.length },
  });
});

test('an overpass is summed over its granules, without the rows that a revision replaced', async () => {
  const rows = [
    ...patch(12, 4),
    ...patch(12.1, 4, { place: moved(RANGE, 1) }),
    ...patch(12, 16, { tier: 'rt' }),
  ];
  expect(await evidenceFor(rows)).toMatchObject({ pixels: 8, peakMw: 480, nightMw: 0 });
});

test('more size, power or night-time burning never lowers the probability, and staleness never raises it', async () => {
  const subject = { heat: await evidenceFor(patch(0, 4)), share: 1, neighbourAcres: 0 };
  const base = featuresOf(subject, { now: timeAt(1), listedAt: 0 }, background, loadLandGrid());
  const signs = { size_cells: 1, peak_mw: 1, night_mw: 1, stale_days: -1 };
  fc.assert(
    fc.property(fc.constantFrom(...Object.keys(signs)), fc.nat(5000), fc.nat(5000), (name, low, step) => {
      const [before, after] = probabilitiesOf(
        model,
        [low, low + step].map((value) => ({ ...base, [name]: value })),
      );
      expect((after - before) * signs[name]).toBeGreaterThanOrEqual(0);
    }),
  );
});

test("a place's rate falls with distance, and reaches across the new year and 180°", () => {
  const smoothing = { binsPerDegree: 4, binsPerYear: 24, spreadKm: 60, spreadDays: 20 };
  const minuteOf = (date) => Date.parse(date) / 60_000;
  const place = { latitude: 52, longitude: 179.9 };
  const density = { ...smoothing, bins: [binOf(smoothing, place, minuteOf('2020-12-28'))], perYear: [1] };
  const peak = rateAt(density, place, minuteOf('2026-12-28'));
  // One event a year, spread as a normal curve in three dimensions, counted per 10,000 km² and month.
  expect(peak).toBeCloseTo((10_000 * 30.4375) / (2 * Math.PI) ** 1.5 / 60 ** 2 / 20, 6);
  expect(rateAt(density, { latitude: 52, longitude: -179.9 }, minuteOf('2027-01-04')) / peak).toBeCloseTo(
    0.72,
    2,
  );
  expect(rateAt(density, moved(place, 250), minuteOf('2026-12-28'))).toBe(0);
});

function folderWith(changed) {
  const models = scratch();
  mkdirSync(join(models, 'large-fire'));
  writeFileSync(join(models, 'large-fire', 'model.json'), modelText({ ...model, ...changed }));
  return models;
}

test('heat that has plainly passed 1,000 acres alerts in any season, but must be vast where burning is in season', async () => {
  const opens = async (day, place, pixels, frp_mw) => {
    const hour = (Date.parse(`${day}T20:00Z`) - timeAt(0)) / 3_600_000;
    return (await (await service()).send(patch(hour, pixels, { place, frp_mw }))).length;
  };
  const flintHills = { latitude: 38.3, longitude: -96.5 };
  expect([
    await opens('2026-12-24', RANGE, 36, 5),
    await opens('2026-12-24', RANGE, 64, 30),
    await opens('2026-12-24', RANGE, 100, 5),
    await opens('2026-04-05', flintHills, 100, 5),
    await opens('2026-04-05', flintHills, 400, 5),
  ]).toEqual([0, 1, 1, 0, 1]);
});

test('without the incident feed, a model has a threshold of its own, unless the user names one', async () => {
  const models = folderWith({ extras: { ...background, threshold: 1e-6, thresholdWithoutFeed: 0.999 } });
  const faint = patch(9, 25, { frp_mw: 0.1 });
  const [without, named, listed] = await Promise.all(
    [{}, { alertThreshold: 1e-6 }, {}].map((more) => service({ models, ...more })),
  );
  await listed.list(8, incident('Far', { acres: 1, place: moved(RANGE, 200) }));
  const counts = await Promise.all(
    [without, named, listed].map(async ({ send }) => (await send(faint)).length),
  );
  expect(counts).toEqual([0, 1, 1]);
});

test('a model in --models is used with its own threshold', async () => {
  const extras = { ...background, threshold: 1e-6, thresholdWithoutFeed: undefined };
  const { send } = await service({ models: folderWith({ extras }) });
  const [alert] = await send(patch(9, 16, { frp_mw: 0.1 }));
  expect(alert.model).not.toContain(model.version);
});

test('a model without its history of places is refused, and the shipped one serves', async () => {
  const warnings = [];
  const log = { info: () => undefined, warn: (message) => warnings.push(message) };
  const { send } = await service({ models: folderWith({ extras: undefined }) }, { log });
  expect((await send(patch(0, 25)))[0].model).toBe(`large-fire@${model.version}`);
  expect(warnings).toEqual([expect.stringContaining('lacks the threshold and the history of places')]);
});
