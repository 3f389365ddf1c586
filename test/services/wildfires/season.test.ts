import { expect, test } from 'vitest';
import { needsSharedData } from '../../support/needs.js';
import { replayedSeason } from './season.js';

needsSharedData();

const inNorthwest = (latitude, longitude) =>
  latitude > 42 && latitude < 47 && longitude > -122 && longitude < -116;

test("in Oregon's summer, every alert has the name and size that its link shows at that moment", async () => {
  const season = await replayedSeason(inNorthwest);
  expect(season.alerts.length).toBeGreaterThan(200);
  expect(await season.contradicted()).toEqual([]);
  expect(season.overstated().length).toBeLessThanOrEqual(1);

  const { fires, told, early, precision } = await season.judged('2026-06-10', '2026-07-20');
  expect(fires).toBe(45);
  expect(told).toBeGreaterThanOrEqual(0.97);
  expect(early).toBeGreaterThanOrEqual(0.64);
  expect(precision).toBeGreaterThanOrEqual(0.7);

  // One blaze under three names: each keeps its listed size, and the estimate is that of the whole.
  const blaze = season.alerts.filter(({ name }) => /^(Crosswhite|Cove Creek|Twickenham) /.test(name));
  const late = blaze.filter(({ raised_at }) => raised_at > '2026-07-19');
  expect(late.map(({ together }) => together?.names)).toEqual(
    late.map(() => expect.arrayContaining(['Crosswhite Fire', 'Cove Creek Fire'])),
  );
  const [coveCreek] = await season.named('Cove Creek');
  expect(
    Math.max(...(await season.open(coveCreek.id)).history.map((entry) => entry.size_acres)),
  ).toBeLessThan(25_000);

  // Its first heat was Redrock's, but the released page knew this fire as Crosswhite.
  expect((await season.open('20260716T0041-2emlfsc?as=fire')).name).toBe('Crosswhite Fire');

  const [complex] = await season.named('Hay Creek Complex');
  expect((await season.open(complex.id)).member_ids.length).toBeGreaterThan(1);
}, 300_000);
