import { describe, expect, test } from 'vitest';
import { findWildfire } from '../../../services/wildfires/index.js';
import { appWith } from '../../support/app.js';
import { DAY, RANGE, incident, kinds, moved, patch, service, timeAt } from '../scorer/support.js';

const HARNEY = { latitude: 43.1, longitude: -119.2 };
const BOISE = { latitude: 43.6, longitude: -116.2 };
const north = (km) => ({ place: moved(RANGE, km) });

describe('a listing is a claim:', () => {
  test.each([
    ['Boise', BOISE, 'it is not in Ada, ID'],
    ['0,0', { latitude: 0, longitude: 0 }, 'Its listed origin has been moved.'],
  ])('an origin that is moved from %s is told in its new county', async (_, place, words) => {
    const { list } = await service();
    const [opening] = await list(1, incident('Alder', { acres: 5000, place, state: 'OR' }));
    expect(await list(1.2, incident('Alder', { acres: 5000, place: HARNEY, state: 'OR' }))).toMatchObject([
      {
        kind: 'corrected',
        correction: 'place',
        opening_id: opening.id,
        county: 'Harney',
        state: 'OR',
        reasons: expect.arrayContaining([expect.stringContaining(words)]),
      },
    ]);
  });

  test('an alert without a county is in the log', async () => {
    const { runtime, get } = await appWith([], { clock: () => timeAt(1) });
    const atSea = incident('Alder', { acres: 5000, place: { latitude: 0, longitude: 0 } });
    await runtime.publish({ incidents: [{ ...atSea, seen_at: timeAt(1) }] });
    expect(await get('/v1/alerts')).toMatchObject([{ name: 'Alder Fire', geoid: '' }]);
  });

  test('a million acres is in doubt, is taken back, and does not silence the fire', async () => {
    const { list } = await service();
    expect(await list(1, incident('Alder', { acres: 1_000_000 }))).toMatchObject([
      { reasons: expect.arrayContaining([expect.stringContaining('Its listed size is in doubt')]) },
    ]);
    expect(await list(1.2, incident('Alder', { acres: 100 }))).toMatchObject([
      { kind: 'corrected', correction: 'size', size_acres: 100 },
    ]);
    expect(await list(DAY, incident('Alder', { acres: 60_000 }))).toMatchObject([
      { kind: 'growing', size_acres: 60_000 },
    ]);
  });

  test('growth within an hour of an alert is delayed, and not dropped', async () => {
    const { list, tick } = await service();
    await list(1, incident('Alder', { acres: 1000 }));
    expect(await list(1.3, incident('Alder', { acres: 20_000 }))).toEqual([]);
    expect(await tick(2.1)).toMatchObject([{ kind: 'growing', size_acres: 20_000 }]);
  });

  test('those who were told hear once that it is a prescribed burn', async () => {
    const { list } = await service();
    await list(1, incident('Alder', { acres: 3000 }));
    expect(await list(2, incident('Alder', { acres: 3000, type: 'RX' }))).toMatchObject([
      { kind: 'corrected', correction: 'kind' },
    ]);
    expect(await list(5, incident('Alder', { acres: 9000, type: 'RX' }))).toEqual([]);
  });

  test('a fire that spreads after it was listed as contained has that put in doubt', async () => {
    const { list, send, runtime } = await service();
    await send(patch(0, 64));
    await list(2, incident('Alder', { acres: 2000, containment: 100 }));
    await send(patch(12, 100, north(3)));
    expect((await findWildfire(runtime.state, 'alder')).doubts).toContain('containment');
  });

  test('a new name is told with the former one', async () => {
    const { list, runtime } = await service();
    const alder = incident('Alder', { acres: 1000 });
    await list(1, alder);
    const [{ reasons }] = await list(5, { ...alder, name: 'Birch', acres: 5000 });
    expect(reasons).toContain('It was formerly called the Alder Fire.');
    expect((await findWildfire(runtime.state, 'alder')).formerNames).toEqual(['Alder Fire']);
  });
});

test('a fire is not said to have grown when only a call beside it has gone', async () => {
  const { list, send } = await service();
  const call = incident('Birch', { acres: 0.1, ...north(3) });
  await list(0, incident('Alder', { acres: 0.2 }), call);
  const [opening] = await send(patch(1, 64));
  expect(opening).toMatchObject({ size_acres: 0.2, together: { size_source: 'estimate' } });
  expect(await list(5, { ...call, ...north(90).place })).toEqual([]);
});

test('an administrative record gives heat no name', async () => {
  const { list, send } = await service();
  await list(0, incident('2026 Nevada Mid July EMAC'));
  expect(await send(patch(1, 100))).toMatchObject([{ name: null, incident_id: null }]);
});

test('a contained fire of spring does not open in summer, though a field burns near it', async () => {
  const { list, send } = await service();
  await send(patch(0, 2, north(20)));
  expect(await list(1, incident('Alder', { acres: 600_000, containment: 100, hour: -90 * DAY }))).toEqual([]);
});

test('a contained wildfire does not grow on the heat of a new neighbour', async () => {
  const { list, send, runtime } = await service();
  await list(0, incident('Alder', { acres: 1500 }));
  await send(patch(1, 36));
  await list(DAY, incident('Alder', { acres: 1500, containment: 100 }));
  await list(4 * DAY, incident('Birch', { acres: 200, hour: 4 * DAY, ...north(5) }));
  const later = await send(patch(4 * DAY + 2, 400, north(3)));
  expect(later.filter(({ kind }) => kind !== 'quiet')).toMatchObject([{ name: 'Birch Fire' }]);
  expect((await findWildfire(runtime.state, 'alder')).lastSeenAt).toBe(timeAt(1));
});

test('unlisted heat that has spread slowly to thousands of acres is told, in December too', async () => {
  const { send } = await service();
  const december = 140 * DAY;
  const alerts = [];
  for (let day = 0; day < 7; day++)
    alerts.push(
      ...(await send(patch(december + day * DAY, 27, { place: moved(HARNEY, 2 * day), frp_mw: 8 }))),
    );
  expect(kinds(alerts)[0]).toBe('large-fire');
  expect(alerts[0].probability).toBeGreaterThan(0.5);
});

test('the link of a fire that has merged into its neighbour leads to its own wildfire', async () => {
  const { list, send, runtime } = await service();
  await list(0, incident('Alder', { acres: 9000 }), incident('Birch', { acres: 1200, ...north(14) }));
  await send(patch(0, 64));
  await send(patch(1, 25, north(14)));
  const [{ fireId }] = (await findWildfire(runtime.state, 'birch')).parts;
  await send([3, 4.5, 6, 7.5, 9, 10.5, 12, 13].flatMap((km) => patch(3, 1, north(km))));
  expect(await findWildfire(runtime.state, fireId)).toMatchObject({
    id: 'birch',
    together: { size_acres: 10_200 },
  });
});
