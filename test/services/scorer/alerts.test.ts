import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { whereabouts } from '../../../services/scorer/towns.js';
import { DAY, RANGE, kinds, moved, patch, scans, service } from './support.js';

const far = (hour) => patch(hour, 1, { place: { latitude: 32, longitude: -84 }, frp_mw: 2 });
const north = (km) => ({ place: moved(RANGE, km) });

describe('the opening alert', () => {
  test('gives county, place, probability, size, reasons and a link, and the API shows the same', async () => {
    const { send, scores } = await service({ publicUrl: 'https://fires.example' });
    const [alert, ...others] = await send(patch(0, 25));
    expect(others).toEqual([]);
    expect(alert).toMatchObject({
      id: `${alert.fire_id}-large-fire`,
      opening_id: alert.id,
      kind: 'large-fire',
      raised_at: '2026-07-20T11:00:00Z',
      geoid: '32007',
      geoids: ['32007'],
      place: 'Elko, NV, 34 mi NW of Elko',
      pixels: 25,
      area_km2: 3.52,
      model: expect.stringMatching(/^large-fire@[0-9a-f]{12}$/),
      link: `https://fires.example/#/wildfires/${alert.fire_id}`,
    });
    expect(alert.probability).toBeGreaterThan(0.8);
    expect(alert.reasons.join(' ')).toMatch(
      /many separate spots.*intensely.*dusk.*Large wildfires are common/,
    );
    const { probability, reasons, model } = alert;
    expect(await scores()).toEqual([{ probability, reasons, model, alerted: true, static_heat: false }]);
  });

  test.each([
    ['polar rows alone', patch(0, 25)],
    ['GOES alone', scans(0, 2)],
    ['polar rows without FRP', patch(0, 60, { frp_mw: null })],
    ['GOES without FRP', [0, 2, 4, 6, 8].flatMap((km) => scans(0, 4, { ...north(km), frp_mw: null }))],
  ])('comes from %s', async (_, rows) => {
    const [alert] = await (await service()).send(rows);
    expect(alert.kind).toBe('large-fire');
    expect(alert.area_km2).toBeGreaterThan(3);
  });

  test.each([
    ['a small fire', patch(0, 2, { frp_mw: 3 })],
    ['a glint in one GOES scan', scans(10, 0, { frp_mw: 6000 })],
    [
      'stubble in the Delta in September',
      patch(60 * DAY + 9, 25, { place: { latitude: 35.5, longitude: -90.7 } }),
    ],
    [
      'a prescribed burn in Georgia in March',
      patch(240 * DAY + 8, 25, { place: { latitude: 31.3, longitude: -84.4 }, frp_mw: 15 }),
    ],
  ])('does not come for %s', async (_, rows) => {
    const { send, scores } = await service();
    expect(await send(rows)).toEqual([]);
    expect((await scores())[0]).toMatchObject({
      alerted: false,
      probability: expect.toSatisfy((value) => value < 0.3),
    });
  });

  test('comes for a fierce fire where and when large ones are rare', async () => {
    const place = { latitude: 39.95, longitude: -105.2 };
    expect(kinds(await (await service()).send(patch(163 * DAY, 60, { place })))).toEqual(['large-fire']);
  });

  test('waits until a likely fire covers 2 km²', async () => {
    const { send, scores } = await service();
    expect(await send(patch(0, 13, { frp_mw: 200 }))).toEqual([]);
    expect((await scores())[0].probability).toBeGreaterThan(0.8);
    expect(kinds(await send(patch(1, 14)))).toEqual(['large-fire']);
  });

  test('follows --alert-threshold', async () => {
    const { send } = await service({ alertThreshold: 1 });
    expect(await send(patch(0, 25))).toEqual([]);
  });

  test('comes from the pixel rule at 20 pixels, with no probability', async () => {
    const { send } = await service({ alertRule: 'pixels' });
    expect(await send(patch(0, 19))).toEqual([]);
    expect(await send(patch(1, 20))).toMatchObject([
      { kind: 'large-fire', probability: null, model: 'pixel-rule' },
    ]);
  });

  test('never comes for history, which is not scored', async () => {
    const { send, store, scores } = await service();
    expect(await send(patch(0, 100), 49)).toEqual([]);
    const keys = (await store.scan({ from: '', to: '~' })).map(([key]) => key);
    expect(keys.filter((key) => /^(score|verdict|story)\//.test(key))).toEqual([]);
    expect(await scores()).toMatchObject([{ probability: null, model: null, alerted: false }]);
  });
});

describe('one fire, one opening alert', () => {
  test('a spot fire is growth of the fire that threw it, and a fire further off is its own', async () => {
    const { send } = await service();
    const [{ wildfire_id }] = await send(patch(0, 25));
    expect(await send(patch(1, 25, north(6)))).toMatchObject([{ kind: 'growing', wildfire_id, pixels: 50 }]);
    expect(kinds(await send(patch(2, 25, north(-20))))).toEqual(['large-fire']);
  });

  test('a fire that merges into an older one keeps its opening, also when history joins them', async () => {
    const { send, scores } = await service();
    await send(patch(0, 1, { ...north(-3), frp_mw: 1 }));
    const [opening] = await send(patch(1, 25));
    expect(await send(patch(2, 1, north(-1.5)), 3 * DAY)).toEqual([]);
    const later = await send(patch(3 * DAY, 100));
    expect(later).toMatchObject([{ kind: 'growing', opening_id: opening.id }]);
    expect(later[0].fire_id).not.toBe(opening.fire_id);
    expect(await scores()).toMatchObject([{ alerted: true }]);
  });

  test('two alerted fires that merge go on as the first, and their sum is no growth', async () => {
    const { send } = await service();
    const [first] = await send(patch(0, 25));
    await send(patch(1, 36, north(14)));
    const bridge = [3, 4.5, 6, 7.5, 9, 10.5, 12, 13].flatMap((km) => patch(3, 1, north(km)));
    expect(await send(bridge)).toEqual([]);
    expect(await send(patch(5, 225))).toMatchObject([{ kind: 'growing', opening_id: first.id }]);
  });

  test('however the rows of parts within 5 km are ordered and batched', async () => {
    const parts = [0, 2, 4].flatMap((km, index) => [patch(index, 16, north(km)), scans(index, 1, north(km))]);
    await fc.assert(
      fc.asyncProperty(
        fc.shuffledSubarray([...parts, ...parts], { minLength: 2 * parts.length }),
        async (batches) => {
          const { send } = await service();
          const alerts = [];
          for (const [index, rows] of batches.entries()) alerts.push(...(await send(rows, 4 + index)));
          expect(kinds(alerts).filter((kind) => kind === 'large-fire')).toHaveLength(1);
          expect(new Set(alerts.map(({ id }) => id)).size).toBe(alerts.length);
        },
      ),
      { numRuns: 10 },
    );
  });
});

describe('later alerts', () => {
  test('growing comes when the size has doubled, with the probability of the moment', async () => {
    const { send } = await service();
    const [opening] = await send(patch(0, 25));
    expect(await send(patch(2, 36))).toEqual([]);
    const [growing] = await send(patch(4, 64));
    expect(growing).toMatchObject({
      kind: 'growing',
      id: `${opening.id}-2`,
      opening_id: opening.id,
      pixels: 64,
    });
    expect(growing.reasons[0]).toMatch(/^It is (twice|about 3 times) the size that the last alert gave/);
    expect(growing.probability).toBeGreaterThanOrEqual(opening.probability);
  });

  test('growing comes when it crosses into another county', async () => {
    const { send } = await service();
    const place = { latitude: 41.975, longitude: -116.2 };
    await send(patch(0, 25, { place }));
    const [growing] = await send(patch(2, 4, { place: moved(place, 3.2) }));
    expect(growing.geoids).toEqual(['32007', '16073']);
    expect(growing.reasons[0]).toBe('It now reaches into Owyhee, ID.');
  });

  test('quiet comes once, after 48 hours', async () => {
    const { send, tick } = await service();
    const [opening] = await send(patch(0, 25));
    await send(far(30));
    expect(await tick(47)).toEqual([]);
    expect(await tick(48)).toMatchObject([{ kind: 'quiet', opening_id: opening.id, area_km2: 3.52 }]);
    expect(await tick(49)).toEqual([]);
  });

  test('quiet does not come while the feeds are down', async () => {
    const { send, tick } = await service();
    await send(patch(0, 25));
    expect(await tick(5 * DAY)).toEqual([]);
    expect(kinds(await send(far(5 * DAY)))).toEqual(['quiet']);
  });

  test('without listings, a fire that stirs again is growing, and a new ignition at a quiet one opens anew', async () => {
    const { send } = await service();
    const [opening] = await send(patch(0, 25));
    await send(far(3 * DAY));
    expect(await send(patch(4 * DAY, 49))).toMatchObject([{ kind: 'growing', opening_id: opening.id }]);
    expect(kinds(await send(far(7 * DAY)))).toEqual(['quiet']);
    expect(kinds(await send(patch(12 * DAY, 25, north(3))))).toEqual(['large-fire']);
  });
});

test("a place is told from the nearest town, with that town's state if it is another", () => {
  const ukiah = { latitude: 39.15017, longitude: -123.20778 };
  expect(whereabouts(moved(ukiah, 0, -8), 'CA')).toBe('5 mi W of Ukiah');
  expect(whereabouts(ukiah, 'OR')).toBe('near Ukiah, CA');
  expect(whereabouts({ latitude: 52, longitude: 178 }, 'AK')).toBeUndefined();
});
