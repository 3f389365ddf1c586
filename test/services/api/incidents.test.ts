import { describe, expect, test } from 'vitest';
import { perimeters } from '../../../services/registrar/index.js';
import { appWith } from '../../support/app.js';
import { listing } from '../../support/incidents.js';
import { intakeOf, line, row } from '../../support/rows.js';

async function served(rows, incidents) {
  const api = await appWith([rows]);
  await api.runtime.publish({ incidents });
  const list = async (url) => (await api.get(url)).features.map(({ properties }) => properties);
  return { ...api, list, fires: () => list('/v1/fires?from=2026-01-01&sort=size') };
}

describe('a fire', () => {
  test("takes its incident's name and size, whichever arrived first", async () => {
    const heatFirst = await served(line(10), [listing({ containment: 15 })]);
    const listingFirst = await served([], [listing({ containment: 15 })]);
    await listingFirst.runtime.submit(intakeOf(line(10)));
    for (const { fires } of [heatFirst, listingFirst]) {
      expect(await fires()).toMatchObject([
        {
          name: 'Owl Gulch Fire',
          incidents: [
            {
              id: 'owl',
              name: 'Owl Gulch Fire',
              type: 'WF',
              acres: 400,
              containment: 15,
              discovered_at: '2026-07-06T09:00:00Z',
            },
          ],
          size_acres: 400,
          size_source: 'official',
          size_at: '2026-07-06T11:00:00Z',
          containment: 15,
        },
      ]);
    }
  });

  test.each([
    ['is too far away', { longitude: -116.62 }],
    ['had left the feed', { discovered: '2026-06-18T09:00Z', seen: '2026-06-18T11:00Z' }],
    ['began days later', { discovered: '2026-07-09T09:00Z', seen: '2026-07-09T11:00Z' }],
  ])('has no name, and is sized by the satellites, if the incident %s', async (_, fields) => {
    const [fire] = await (await served(line(10), [listing(fields)])).fires();
    expect(fire).toMatchObject({
      name: null,
      incidents: [],
      size_source: 'estimate',
      size_acres: fire.estimate_acres,
    });
  });

  test('loses a name when the position is corrected', async () => {
    const { fires, runtime } = await served(line(10), [listing()]);
    await runtime.publish({ incidents: [listing({ latitude: 34.5, seen: '2026-07-06T12:00Z' })] });
    expect(await fires()).toMatchObject([{ name: null }]);
  });

  test('that has burned for days is not named after a small call beside it', async () => {
    const { fires } = await served([row({ at: '2026-07-03T10:00Z' }), row()], [listing({ acres: 0.1 })]);
    expect(await fires()).toMatchObject([{ name: null }]);
  });

  test('lists all that it holds, and bears the name and size of the largest wildfire', async () => {
    const { fires, list } = await served(line(30), [
      listing({ id: 'all', name: 'TIN COMPLEX', type: 'CX', acres: 1300 }),
      listing({ id: 'burn', name: 'RX Piles', type: 'RX', acres: 5000 }),
      listing(),
      listing({ id: 'heron', name: 'Heron', latitude: 33.8, acres: 900 }),
    ]);
    const [fire] = await fires();
    expect(fire).toMatchObject({ name: 'Heron Fire', size_acres: 900, size_source: 'official' });
    expect(fire.incidents.map(({ id }) => id)).toEqual(['heron', 'owl', 'all']);
    expect(await list('/v1/incidents?name=owl')).toMatchObject([{ fire_id: fire.id, size_acres: 400 }]);
  });

  test("that is a prescribed burn is called so, and does not take the whole plan's acres", async () => {
    const { fires } = await served([row()], [listing({ name: 'RX Owl Piles', type: 'RX', acres: 5000 })]);
    expect(await fires()).toMatchObject([{ name: 'Owl Piles prescribed burn', size_source: 'estimate' }]);
  });

  test('far ahead of its listing shows the estimate, and so does its incident', async () => {
    const { fires, list } = await served(line(60), [listing({ acres: 5 })]);
    const [fire] = await fires();
    const size = { size_acres: fire.estimate_acres, size_source: 'estimate' };
    expect(fire).toMatchObject(size);
    expect(await list('/v1/incidents')).toMatchObject([{ ...size, acres: 5 }]);
  });

  test('that is a splinter has the name but not the size, even when it is asked for alone', async () => {
    const { fires, get } = await served(
      [...line(20), row({ longitude: -116.673 })],
      [listing({ acres: 3000 })],
    );
    const [main, splinter] = await fires();
    const expected = {
      name: 'Owl Gulch Fire',
      part_of: main.id,
      size_source: 'estimate',
      size_acres: splinter.estimate_acres,
    };
    expect(main).toMatchObject({ part_of: null, size_acres: 3000 });
    expect(splinter).toMatchObject(expected);
    expect((await get(`/v1/fires/${splinter.id}`)).properties).toMatchObject(expected);
  });

  test('comes with its official perimeter, the growth of its estimate, and the pixels of each pass', async () => {
    const goes = ['10:30', '10:35', '10:40'].map((time) =>
      row({ satellite: 'GOES-18', at: `2026-07-06T${time}Z` }),
    );
    const { fires, get, runtime } = await served(
      [...line(2), ...goes, ...line(9, { at: '2026-07-06T20:00Z' })],
      [listing()],
    );
    const geometry = {
      type: 'Polygon',
      coordinates: [
        [
          [-116.7, 33.7],
          [-116.5, 33.7],
          [-116.5, 33.8],
          [-116.7, 33.7],
        ],
      ],
    };
    await runtime.update((state) => state.put(perimeters, 'owl', { geometry, acres: 410, mapped_at: null }));
    const [{ id, estimate_acres }] = await fires();

    const { properties } = await get(`/v1/fires/${id}?near=33.72,-116.52`);
    expect(properties.perimeters.features).toMatchObject([
      { geometry, properties: { incident_id: 'owl', acres: 410 } },
    ]);
    expect(properties.distance_km).toBe(0);
    expect((await get('/v1/incidents/owl')).properties.perimeter).toEqual(properties.perimeters.features[0]);
    expect(properties.timeline[0].estimate_acres).toBeLessThan(estimate_acres);
    expect(properties.timeline.at(-1).estimate_acres).toBe(estimate_acres);
    const { passes } = await get(`/v1/fires/${id}/pixels`);
    expect(passes.map(({ time, pixel_km, points }) => [time.slice(11, 16), pixel_km, points.length])).toEqual(
      [
        ['10:00', 0.375, 2],
        ['10:30', 2, 1],
        ['10:40', 2, 1],
        ['20:00', 0.375, 9],
      ],
    );
  });
});

describe('incidents', () => {
  const all = [
    listing(),
    listing({ id: 'twin', name: 'SAME AS OWL GULCH', acres: 0.1 }),
    listing({
      id: 'cold',
      name: 'LAC-123456',
      latitude: 34.1,
      longitude: -118.2,
      acres: null,
      discovered: '2026-07-06T10:00Z',
    }),
    listing({ id: 'burn', name: 'RX Anvil', type: 'RX', latitude: 44, longitude: -121, acres: 900 }),
    listing({
      id: 'old',
      name: 'Heron',
      latitude: 40,
      longitude: -121,
      discovered: '2026-03-01T00:00Z',
      seen: '2026-03-02T00:00Z',
    }),
  ];

  test('are listed with or without heat, and can be filtered, sorted and paged', async () => {
    const { list } = await served(line(10), all);
    const expected = {
      '': ['burn', 'owl', 'cold'],
      'heat=false': ['burn', 'cold'],
      'heat=true': ['owl'],
      'type=wf,CX': ['owl', 'cold'],
      'state=OR': ['burn'],
      'county=Los Angeles': ['cold'],
      'bbox=-117,33,-116,34': ['owl'],
      'min_acres=500': ['burn'],
      'sort=newest&limit=2&offset=1': ['burn', 'owl'],
      'name=heron fire': ['old'],
      'from=2026-03-10&to=2026-03-10': ['old'],
      'from=2026-04-01&to=2026-06-30': [],
      'near=34.1,-118&within_km=200': ['cold', 'owl'],
    };
    for (const [query, ids] of Object.entries(expected))
      expect(
        (await list(`/v1/incidents?${query}`)).map(({ id }) => id),
        query,
      ).toEqual(ids);
    expect(await list('/v1/incidents?name=lac')).toMatchObject([
      { name: 'LAC-123456', fire_id: null, size_acres: null, county: 'Los Angeles', state: 'CA' },
    ]);
  });

  test("a duplicate's id leads to the incident, and wrong requests say what is wrong", async () => {
    const { app, get } = await served([], all);
    expect(await app.inject('/v1/incidents/twin')).toMatchObject({
      statusCode: 308,
      headers: { location: '/v1/incidents/owl' },
    });
    expect(await get('/v1/incidents/n%C3%B6ne')).toMatchObject({ code: 'not_found' });
    expect((await get('/v1/incidents?type=XX')).message).toMatch(/type must be/);
    for (const route of ['/v1/fires', '/v1/incidents']) {
      expect((await get(`${route}?near=-116.7,33.7`)).message).toMatch(/near must be latitude,longitude/);
      expect((await get(`${route}?within_km=5`)).message).toMatch(/needs near/);
      expect((await get(`${route}?sort=distance`)).message).toMatch(/needs near/);
    }
  });
});

test('from a place, fires come by the distance to their edge, with their direction', async () => {
  // The long fire's centre is further off than the small one, and its end is nearer.
  const { list } = await served(
    [...line(50), row({ latitude: 33.95, longitude: -116.6 })],
    [listing({ acres: 3000 })],
  );
  const [long, small] = await list('/v1/fires?near=33.95,-116.7');
  expect([long, small]).toMatchObject([
    { pixels: 50, direction: 'S' },
    { pixels: 1, direction: 'E' },
  ]);
  expect(long.distance_km).toBeCloseTo(5.7, 0);
  expect(small.distance_km).toBeCloseTo(8.9, 0);
  expect(await list('/v1/incidents?near=33.95,-116.7')).toMatchObject([{ distance_km: long.distance_km }]);
  expect(await list('/v1/fires?near=33.95,-116.7&within_km=7')).toHaveLength(1);
  expect(await list('/v1/fires?near=33.95,-116.6&sort=acres')).toMatchObject([
    { pixels: 50 },
    { distance_km: 0 },
  ]);
});
