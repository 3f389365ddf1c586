import { expect, test } from 'vitest';
import { DAY, RANGE, kinds, moved, patch, scans, service } from '../scorer/support.js';

/** A flare that burns on every `every`th of the `days` before the start. */
const flare = (days, { every = 1, ...fields } = {}) =>
  Array.from({ length: Math.floor(days / every) }, (_, index) =>
    patch((index * every - days) * DAY, 3, { frp_mw: 4, ...fields }),
  );

const roar = [...patch(0, 4, { frp_mw: 500 }), ...scans(0, 2)];
const beside = { place: moved(RANGE, 2.2) };

test.each([
  ['every night', 1],
  ['so seldom that each night is a fire of its own', 7],
])(
  'a source that burns %s is learned from a backfill, and does not alert when it roars',
  async (_, every) => {
    const { send, scores } = await service();
    await send(flare(70, { every }).flat(), 0);
    expect(await send(roar)).toEqual([]);
    expect((await scores())[0]).toMatchObject({
      static_heat: true,
      probability: 0,
      reasons: [expect.stringContaining('refinery')],
    });
  },
);

test('the same roar alerts where nothing has burned before', async () => {
  expect(kinds(await (await service()).send(roar))).toEqual(['large-fire']);
});

test('a source is harmless from a cold start, and is flagged after a month', async () => {
  const { send, scores } = await service();
  const flags = [];
  for (const rows of flare(34, { frp_mw: 15 })) {
    expect(await send(rows)).toEqual([]);
    flags.push((await scores())[0].static_heat);
  }
  expect(flags.indexOf(true)).toBe(31);
});

test.each([
  ['learned', 70],
  ['not yet learned', 20],
])('a real fire alerts beside a source that is %s, though they are tracked as one', async (_, days) => {
  const { send, scores } = await service();
  await send(flare(days).flat(), 0);
  expect(kinds(await send(patch(0, 25, beside)))).toEqual(['large-fire']);
  expect(await scores()).toMatchObject([{ static_heat: false, alerted: true }]);
});

test('beside a source, a fire goes quiet, and a later one is told with its own size', async () => {
  const { send } = await service();
  await send(flare(70).flat(), 0);
  const alerts = await send(patch(0, 25, beside));
  for (let day = 1; day <= 40; day += 3) alerts.push(...(await send(patch(day * DAY, 3, { frp_mw: 4 }))));
  alerts.push(...(await send(patch(41 * DAY, 36, beside))));
  expect(kinds(alerts)).toEqual(['large-fire', 'quiet', 'growing']);
  expect(alerts[2]).toMatchObject({
    fire_id: alerts[0].fire_id,
    pixels: 36,
  });
});

test('Kīlauea is known from the first pass', async () => {
  const { send, scores } = await service();
  const place = { latitude: 19.375, longitude: -155.315 };
  expect(await send(patch(0, 100, { place, frp_mw: 200 }))).toEqual([]);
  expect(await scores()).toMatchObject([{ static_heat: true }]);
});
