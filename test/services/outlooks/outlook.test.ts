import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Satellite } from '../../../lib/domain/detections/codes.js';
import { cellOf } from '../../../lib/domain/geo/cell.js';
import { Grid } from '../../../lib/domain/outlooks/grid.js';
import { chanceAt } from '../../../lib/domain/outlooks/outlook.js';
import { loadModel } from '../../../lib/ml/models/index.js';
import { silentLog } from '../../../lib/support/log.js';
import { Forecaster, forecast } from '../../../services/outlooks/index.js';
import { findWildfire } from '../../../services/wildfires/index.js';
import { appWith } from '../../support/app.js';
import { DAY, RANGE, incident, moved, patch, scans, service, timeAt } from '../scorer/support.js';

const model = loadModel('outlook');

const pass = (hour, places, satellite = 'NOAA-20', mw = 300) => ({
  minute: Math.round(timeAt(hour) / 60_000),
  satellite: Satellite[satellite],
  cells: places.map(({ latitude, longitude }) => cellOf(latitude, longitude)),
  frpKw: 1000 * mw * places.length,
  withFrp: mw > 0 ? places.length : 0,
});

const zonesOf = (passes) =>
  forecast(
    {
      now: timeAt(4),
      wildfireIds: ['alder'],
      kind: 'wildfire',
      containment: 0,
      beganAt: timeAt(-DAY),
      passes: passes.toSorted((a, b) => a.minute - b.minute),
    },
    model,
  ).features;

const km = fc.integer({ min: -80, max: 80 }).map((tenths) => tenths / 10);
const offsets = fc.array(fc.tuple(km, km), { minLength: 1, maxLength: 40 });

test('a grid finds the nearest site to within its diagonal, and the nodes near sites exactly', () => {
  fc.assert(
    fc.property(offsets, (sites) => {
      const grid = new Grid(sites, 3);
      const [{ kmAt }, near] = [grid.nearest(sites), grid.within(sites, 1.001)];
      const wrong = grid.everyKm().filter((node) => {
        const [x, y] = grid.pointOf(node);
        const km = Math.min(...sites.map(([a, b]) => Math.hypot(x - a, y - b)));
        return Math.abs(kmAt(node) - km) > 0.71 || near[node] !== Number(km <= 1.001);
      });
      expect(wrong).toEqual([]);
    }),
    { numRuns: 30 },
  );
});

describe('zones', () => {
  test('are nested, whatever the heat, also across 180°', () => {
    fc.assert(
      fc.property(offsets, fc.constantFrom(RANGE, { latitude: 52, longitude: 179.99 }), (heat, centre) => {
        const places = heat.map(([north, east]) => moved(centre, north, east));
        const wrapped = places.map((one) => ({ ...one, longitude: ((one.longitude + 540) % 360) - 180 }));
        const zones = zonesOf([pass(0, wrapped), pass(3, wrapped.slice(0, 3), 'GOES-18')]);
        expect(chanceAt(zones, wrapped[0])).toBeGreaterThan(0);
        for (const [at, { geometry }] of zones.slice(1).entries()) {
          const vertices = geometry.coordinates.flat(2);
          expect(
            vertices.filter(([longitude, latitude]) => !chanceAt([zones[at]], { longitude, latitude })),
          ).toEqual([]);
        }
      }),
      { numRuns: 15 },
    );
  });

  test('are the same from a denser GOES feed, and from a second polar satellite', () => {
    const thin = [pass(0, patch(0, 30)), pass(2.5, [RANGE], 'GOES-18')];
    const denser = [2.3, 2.4, 2.6].flatMap((hour) =>
      ['GOES-18', 'GOES-19'].map((name) => pass(hour, [RANGE], name)),
    );
    const powerless = pass(2.45, [moved(RANGE, 4)], 'GOES-18', 0);
    const again = pass(0, patch(0, 30), 'NOAA-21');
    expect(zonesOf([...thin, ...denser, powerless, again])).toEqual(zonesOf(thin));
  });

  test('reach out to where GOES has seen it run since the last pass', () => {
    const [before, ahead] = [[pass(0, patch(0, 30))], moved(RANGE, 9)];
    expect(chanceAt(zonesOf(before), ahead)).toBe(0);
    const run = [1, 2, 3, 3.5].map((hour) => pass(hour, [moved(RANGE, 5), moved(RANGE, 8)], 'GOES-18', 1000));
    expect(chanceAt(zonesOf([...before, ...run]), ahead)).toBeGreaterThanOrEqual(0.1);
  });
});

describe('an outlook', () => {
  async function burning() {
    const running = await service();
    const forecaster = new Forecaster({}, silentLog);
    const { state } = running.runtime;
    await running.list(0, incident('Alder', { acres: 2000 }));
    const outlookOf = async (id, hour) =>
      forecaster.outlookOf(state, await findWildfire(state, id), timeAt(hour));
    return { ...running, outlookOf };
  }

  test('is unknown without heat, renewed by new heat, and unknown again once that is old', async () => {
    const { send, outlookOf } = await burning();
    expect(await outlookOf('alder', 1)).toBeNull();
    await send([...patch(2, 60), ...scans(2, 1)]);
    const first = await outlookOf('alder', 4);
    expect(first.features.map(({ properties }) => properties)).toEqual(
      [0.02, 0.1, 0.25].map((chance) => ({ chance, wildfire_id: 'alder', issued_at: first.issued_at })),
    );
    expect(await outlookOf('alder', 4.2)).toEqual(first);

    const ahead = moved(RANGE, 7);
    expect(chanceAt(first.features, ahead)).toBeLessThan(0.25);
    await send(patch(2.5, 100, { place: moved(RANGE, 3.2), satellite: 'NOAA-21' }), 4.3);
    expect(chanceAt((await outlookOf('alder', 4.4)).features, ahead)).toBe(0.25);
    expect(await outlookOf('alder', 3 * DAY)).toBeNull();
  });

  test('is one for wildfires that have joined, under the id of each', async () => {
    const { send, list, outlookOf } = await burning();
    const north = moved(RANGE, 8);
    await list(0, incident('Birch', { acres: 2000, place: north }));
    await send([...patch(1, 60), ...patch(1, 60, { place: north })]);
    await send(patch(12, 150, { place: moved(RANGE, 3) }));
    const [alder, birch] = [await outlookOf('alder', 14), await outlookOf('birch', 14)];
    expect(birch.features.map(({ geometry }) => geometry)).toEqual(
      alder.features.map(({ geometry }) => geometry),
    );
    expect(birch.features[0].properties.wildfire_id).toBe('birch');
  });

  test('comes with a wildfire in the API, and in a list that asks for it', async () => {
    const { send, store } = await burning();
    await send([...patch(2, 60), ...scans(2, 1)]);
    const { get } = await appWith([], { store, clock: () => timeAt(4) });
    const { outlook } = (await get('/v1/wildfires/alder')).properties;
    expect(chanceAt(outlook.features, RANGE)).toBe(0.25);
    expect(outlook).toMatchObject({ type: 'FeatureCollection', model_version: model.version });
    expect((await get('/v1/wildfires?outlook=true')).features[0].properties.outlook).toEqual(outlook);
    expect((await get('/v1/wildfires')).features[0].properties).not.toHaveProperty('outlook');
  });
});
