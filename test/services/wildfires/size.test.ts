import { describe, expect, test } from 'vitest';
import { findWildfire } from '../../../services/wildfires/index.js';
import { firesOf } from '../../support/embedded.js';
import { DAY, RANGE, incident, moved, patch, scans, service } from '../scorer/support.js';

/** The wildfire after a listing and a patch of heat, each at its hour. */
async function sized({ acres, listedAt, pixels, seenAt }) {
  const { list, send, runtime } = await service();
  const steps = [
    [listedAt, () => list(listedAt, incident('Alder', { acres }))],
    [seenAt, () => send(patch(seenAt, pixels))],
  ];
  for (const [, step] of steps.sort(([a], [b]) => a - b)) await step();
  return findWildfire(runtime.state, 'alder');
}

describe('the one size', () => {
  test('is the listed size while the fire has not outgrown it', async () => {
    const { size } = await sized({ acres: 2000, listedAt: 0, pixels: 100, seenAt: 5 });
    expect(size).toMatchObject({ size_acres: 2000, size_source: 'official' });
  });

  test('is the estimate once new ground has left the listed size far behind', async () => {
    const { size, estimateAcres } = await sized({ acres: 200, listedAt: 0, pixels: 100, seenAt: 5 });
    expect(size).toMatchObject({ size_acres: estimateAcres, size_source: 'estimate' });
    expect(estimateAcres).toBeGreaterThan(2000);
  });

  test('is a size that was listed after the last heat, however far below the estimate', async () => {
    const { size, doubts } = await sized({ acres: 200, listedAt: 2 * DAY, pixels: 100, seenAt: 5 });
    expect(size).toMatchObject({ size_acres: 200, size_source: 'official' });
    expect(doubts).toEqual([]);
  });

  test('is only the ground under its pixels for scattered burns that no one lists', async () => {
    const { send, runtime } = await service();
    for (let day = 0; day < 8; day++) {
      const place = moved(RANGE, 1.5 * (day % 3), 1.5 * Math.floor(day / 3));
      await send([...patch(day * DAY, 4, { place }), ...scans(day * DAY, 1, { place, frp_mw: 300 })]);
    }
    const [fire] = await firesOf(runtime.state);
    expect((await findWildfire(runtime.state, fire.id)).size.size_acres).toBe(1100);
  });

  test('is not taken from a few coarse pixels', async () => {
    const { size } = await sized({ acres: 5, listedAt: 0, pixels: 16, seenAt: 5 });
    expect(size).toMatchObject({ size_acres: 5, size_source: 'official' });
  });
});
