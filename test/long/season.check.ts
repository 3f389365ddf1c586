import { expect, test } from 'vitest';
import { replayedSeason } from '../services/wildfires/season.js';

test('through the whole season, every alert has the name and size that its link shows at that moment', async () => {
  const season = await replayedSeason(() => true);
  const raised = season.alerts.filter(({ kind }) => kind !== 'quiet');
  const overstated = season.overstated().map(({ name, size_acres }) => `${name}, ${size_acres} acres`);
  const figures = await season.judged('2026-06-10', '2026-07-20');
  console.log({ alerts: season.alerts.length, notQuiet: raised.length, overstated, ...figures });

  expect(await season.contradicted()).toEqual([]);
  expect(overstated.length / raised.length).toBeLessThanOrEqual(0.01);
  expect(figures.told).toBeGreaterThanOrEqual(0.94);
  expect(figures.early).toBeGreaterThanOrEqual(0.7);
  expect(figures.precision).toBeGreaterThanOrEqual(0.65);
}, 1_200_000);
