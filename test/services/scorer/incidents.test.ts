import { describe, expect, test } from 'vitest';
import { DAY, RANGE, incident, kinds, moved, patch, scans, service, timeAt } from './support.js';

const north = (km) => ({ place: moved(RANGE, km) });
const far = (hour) => patch(hour, 1, { place: { latitude: 32, longitude: -84 }, frp_mw: 2 });
const openings = (alerts) => alerts.filter(({ kind }) => kind === 'large-fire');

describe('a wildfire that is listed at 1,000 acres', () => {
  test('gets one official alert without any heat, and growing ones as its size doubles', async () => {
    const { list, tick } = await service();
    const [alert] = await list(1, incident('Alder', { acres: 1000, containment: 5 }));
    expect(alert).toMatchObject({
      kind: 'large-fire',
      basis: 'official',
      name: 'Alder Fire',
      fire_id: '',
      geoid: '32007',
      size_acres: 1000,
      size_source: 'official',
      containment: 5,
      probability: 1,
      first_detected_at: null,
      already_burning: false,
      link: `/#/wildfires/${alert.incident_id}`,
    });
    expect(await list(3, incident('Alder', { acres: 1900 }))).toEqual([]);
    expect(await list(5, incident('Alder', { acres: 2000 }))).toMatchObject([
      { kind: 'growing', opening_id: alert.id },
    ]);
    expect(await tick(5 * DAY)).toEqual([]);
    expect(await list(60 * DAY, incident('Alder', { acres: 9000 }))).not.toContainEqual(
      expect.objectContaining({ kind: 'large-fire' }),
    );
  });

  test('gets none if a forecast came first, whose later alerts take its name and size', async () => {
    const { send, list } = await service();
    const [opening] = await send(patch(0, 25));
    expect(opening).toMatchObject({ basis: 'forecast', name: null, size_source: 'estimate' });
    expect(await list(4, incident('0445 ALDER', { acres: 9000, ...north(2) }))).toMatchObject([
      { kind: 'growing', opening_id: opening.id, basis: 'forecast', name: 'Alder Fire', size_acres: 9000 },
    ]);
  });

  test('opens even inside a fire that has alerted, at its own origin', async () => {
    const { send, list } = await service();
    await list(0, incident('Alder', { acres: 20_000 }));
    await send(patch(0, 400));
    const birch = incident('Birch', { acres: 1500, hour: 2 * DAY, ...north(7) });
    expect(await list(2 * DAY + 5, birch)).toMatchObject([
      { kind: 'large-fire', name: 'Birch Fire', size_acres: 1500 },
    ]);
  });

  test('keeps its listed size when its heat joins another, and the estimate is told as that of both', async () => {
    const { send, list } = await service();
    await list(0, incident('Alder', { acres: 1500 }));
    await list(0, incident('Birch', { acres: 1000, ...north(7) }));
    const whole = {
      names: ['Alder Fire', 'Birch Fire'],
      size_acres: expect.toSatisfy((acres) => acres > 25_000),
    };
    expect(await send(patch(2, 900))).toMatchObject([
      { name: 'Alder Fire', size_acres: 1500, together: whole },
    ]);
  });

  test('does not grow when its listing is lowered because a larger one has taken it in', async () => {
    const { send, list } = await service();
    const birch = incident('Birch', { acres: 3000, ...north(7) });
    await list(0, birch);
    await send(patch(1, 225, north(7)));
    await list(3, incident('Alder', { acres: 20_000 }));
    await send(patch(4, 400));
    const later = await list(9, { ...birch, acres: 0.1 });
    expect(later.filter(({ name }) => name === 'Birch Fire')).toEqual([]);
  });

  test('lends no certainty to a small fire that is some way off, or listed for itself', async () => {
    const { send, list, scores } = await service();
    await list(0, incident('Alder', { acres: 100_000 }));
    await send([...patch(1, 1, north(22)), ...patch(1, 1, north(-9))]);
    await list(3, incident('Birch', { acres: 0.1, ...north(-9) }));
    expect((await scores()).map(({ probability }) => probability < 0.6)).toEqual([true, true]);
  });

  test('is no new fire after a rename, as a duplicate record, or with a splinter', async () => {
    const { send, list } = await service();
    const alder = incident('Alder', { acres: 5000 });
    const alerts = [
      ...(await list(0, alder)),
      ...(await list(2, { ...alder, id: 'second-agency', ...north(1).place })),
      ...(await list(4, { ...alder, name: 'Alder Ridge' })),
      ...(await send(patch(5, 100))),
      ...(await send(patch(6, 100, north(-9)))),
    ];
    expect(openings(alerts)).toHaveLength(1);
  });

  test('takes over the forecast that went out under the name of a small call beside it', async () => {
    const { send, list } = await service();
    await list(0, incident('Smoke Check', { acres: 0.1, ...north(1) }));
    const [opening] = await send([...patch(0, 64), ...scans(0, 2)]);
    const later = await list(8, incident('Alder', { acres: 40_000 }));
    expect(later).toMatchObject([{ kind: 'growing', opening_id: opening.id, name: 'Alder Fire' }]);
  });

  test('keeps its own forecast when a larger neighbour is listed in the same reading', async () => {
    const { send, list } = await service();
    const [alder, birch] = [incident('Alder', { acres: 10 }), incident('Birch', north(1.5))];
    await list(0, alder);
    const alerts = await send([...patch(0, 64), ...scans(0, 2)]);
    alerts.push(...(await list(5, { ...birch, acres: 5000 }, { ...alder, acres: 1400 })));
    expect(openings(alerts).map(({ name }) => name)).toEqual(['Alder Fire', 'Birch Fire']);
  });

  test('is history if its listing is, and never alerts', async () => {
    const { runtime } = await service();
    const incidents = [{ ...incident('Alder', { acres: 5000 }), seen_at: timeAt(0) }];
    const [{ outputs }] = await runtime.run([{ now: timeAt(49), inputs: { incidents } }]);
    expect(outputs.alerts).toEqual([]);
  });
});

test('a prescribed burn is no wildfire, until it is relisted as one', async () => {
  const { send, list, scores } = await service();
  const burn = incident('Unit 7', { type: 'RX', acres: 3000 });
  expect(await list(0, burn)).toEqual([]);
  expect(await send(patch(0, 64))).toEqual([]);
  expect(await scores()).toMatchObject([
    { probability: 0, reasons: expect.arrayContaining(['A prescribed burn is listed here.']) },
  ]);
  expect(await list(3, { ...burn, type: 'WF' })).toMatchObject([
    { kind: 'large-fire', basis: 'official', pixels: 64 },
  ]);
});

test('two named fires that merge go on apart, and neither shrinks', async () => {
  const { send, list } = await service();
  await list(0, incident('Alder', { acres: 3000 }), incident('Birch', { acres: 1200, ...north(14) }));
  await send([...patch(0, 64), ...patch(0, 25, north(14))]);
  await send([3, 4.5, 6, 7.5, 9, 10.5, 12, 13].flatMap((km) => patch(3, 1, north(km))));
  const quiet = await send(far(3 * DAY));
  expect(quiet).toMatchObject([
    { kind: 'quiet', name: 'Alder Fire', pixels: expect.toSatisfy((pixels) => pixels >= 64) },
    { kind: 'quiet', name: 'Birch Fire', pixels: expect.toSatisfy((pixels) => pixels >= 25) },
  ]);
});

describe('while the feeds catch up', () => {
  test('alerts wait, and then give the whole size, with old fires marked as already burning', async () => {
    const { send, feeds } = await service();
    await feeds(2 * DAY, { hold_until: timeAt(2 * DAY + 0.2) });
    expect(await send(patch(1, 25), 2 * DAY)).toEqual([]);
    expect(await send([...patch(DAY + 20, 225), ...patch(DAY + 20, 49, north(60))], 2 * DAY)).toEqual([]);
    expect(await feeds(2 * DAY + 0.1, { complete_through: timeAt(2 * DAY) })).toMatchObject([
      { kind: 'large-fire', pixels: 225, already_burning: true },
      { kind: 'large-fire', pixels: 49, already_burning: false },
    ]);
  });

  test('an old fire that a late incident feed brings is already burning, though its heat was known', async () => {
    const { send, list } = await service();
    expect(await send(patch(DAY + 20, 4), 2 * DAY)).toEqual([]);
    expect(await list(2 * DAY + 6, incident('Alder', { acres: 3000 }))).toMatchObject([
      { basis: 'official', pixels: 4, already_burning: true },
    ]);
  });

  test('the wait ends by itself', async () => {
    const { send, feeds, tick } = await service();
    await feeds(1, { hold_until: timeAt(1.2) });
    await send(patch(0, 25), 1);
    expect(kinds(await tick(1.3))).toEqual(['large-fire']);
  });

  test('the first feed to land does not make a fire quiet', async () => {
    const { send, feeds } = await service();
    await send(patch(0, 25));
    await feeds(3 * DAY, { complete_through: timeAt(1) });
    expect(await send(far(3 * DAY))).toEqual([]);
    expect(kinds(await feeds(3 * DAY + 2, { complete_through: timeAt(3 * DAY) }))).toEqual(['quiet']);
  });

  test('a clock that is three days fast holds no alert back', async () => {
    const { send, feeds } = await service();
    await feeds(3 * DAY + 1, { clock_ahead_ms: 3 * DAY * 3_600_000 });
    expect(await send(patch(0, 25), 3 * DAY + 1)).toMatchObject([
      { kind: 'large-fire', raised_at: '2026-07-20T11:00:00Z' },
    ]);
  });
});
