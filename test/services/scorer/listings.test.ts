import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadModel } from '../../../lib/ml/models/index.js';
import { modelText } from '../../../lib/ml/models/model-file.js';
import { damped, extrasOf } from '../../../services/scorer/index.js';
import { scratch } from '../../support/cli.js';
import { incident, patch, service } from './support.js';

const model = loadModel('large-fire');
const far = (hour) => patch(hour, 1, { place: { latitude: 32, longitude: -84 }, frp_mw: 2 });
const running = (fields) => incident('Alder', { acres: 600, containment: 0, ...fields });
const chanceOf = async (fields) =>
  (await (await service({ alertThreshold: 0.01 })).list(2, running(fields)))[0].probability;

test('the shipped model holds the shipped listing model', () => {
  expect(extrasOf(model).listingModel.version).toBe(loadModel('large-fire-listing').version);
});

test('while no satellite reports, a listing that is running is forecast, and opens once', async () => {
  const { list } = await service();
  const [alert] = await list(2, running());
  expect(alert).toMatchObject({ basis: 'forecast', name: 'Alder Fire', fire_id: '', size_acres: 600 });
  expect(await list(6, running({ acres: 3000 }))).toMatchObject([
    { kind: 'growing', opening_id: alert.id, probability: 1 },
  ]);
});

test.each([
  { acres: 12.4 },
  { containment: 90 },
  { type: 'RX' },
  { place: { latitude: 40.7, longitude: -74.2 }, acres: 200 },
])('one with %o is not', async (fields) => {
  expect(await (await service()).list(2, running(fields))).toEqual([]);
});

test('while satellites report and see no heat there, a listing is forecast only from 800 acres', async () => {
  const { send, list } = await service();
  await send(far(0));
  expect(await list(2, running())).toEqual([]);
  expect(await list(3, running({ acres: 900 }))).toMatchObject([{ basis: 'forecast', fire_id: '' }]);
});

test('cause and landowner move the chance, and a listing without them lies between', async () => {
  const low = await chanceOf({ cause: 'Human', landowner: 'Private' });
  const high = await chanceOf({ cause: 'Natural', landowner: 'USFS', personnel: 50 });
  const bare = await chanceOf({});
  expect(bare).toBeGreaterThan(low);
  expect(bare).toBeLessThan(high);
  expect(await chanceOf({ cause: null, landowner: null, personnel: null })).toBe(bare);
});

test('damping keeps the order of chances, raises none, and moves none across its start', () => {
  const share = fc.integer({ min: 1, max: 99 }).map((percent) => percent / 100);
  fc.assert(
    fc.property(share, share, share, share, (a, b, from, slope) => {
      const [low, high] = [Math.min(a, b), Math.max(a, b)].map((chance) => damped(chance, { from, slope }));
      expect(low).toBeLessThanOrEqual(high);
      expect(high).toBeLessThanOrEqual(Math.max(a, b));
      expect(high > from).toBe(Math.max(a, b) > from);
    }),
    { seed: 1 },
  );
});

async function serving(changed) {
  const [models, warnings] = [scratch(), []];
  mkdirSync(join(models, 'large-fire'));
  writeFileSync(join(models, 'large-fire', 'model.json'), modelText({ ...model, ...changed }));
  const log = { info: () => undefined, warn: (message) => warnings.push(message) };
  return { ...(await service({ models }, { log })), warnings };
}

const { listingModel: _, damping: __, dampingWithoutFeed: ___, ...releasedExtras } = extrasOf(model);

test('a model as earlier releases wrote it, with no listing model, still serves', async () => {
  const derived = { ...model.derived, listing: 'log1p(listed_acres / 20)' };
  const { send, list, warnings } = await serving({ derived, extras: releasedExtras });
  expect(await list(2, running())).toEqual([]);
  const [alert] = await send(patch(3, 25));
  expect(alert.model).not.toContain(model.version);
  expect(warnings).toEqual([]);
});

test('a model that needs a listing model and holds none is refused', async () => {
  const { send, warnings } = await serving({ extras: releasedExtras });
  expect((await send(patch(0, 25)))[0].model).toContain(model.version);
  expect(warnings).toEqual([expect.stringContaining('listing model')]);
});
