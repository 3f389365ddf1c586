import { booleanPointInPolygon } from '@turf/boolean-point-in-polygon';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cellOf, cellsWithin } from '../../../lib/domain/geo/cell.js';
import {
  GAP_MINUTES,
  GOES_LINK_KM,
  POLAR_LINK_KM,
  findFire,
  outlineOf,
  timelineOf,
} from '../../../services/tracker/index.js';
import { loaded } from '../../support/embedded.js';
import { crowdedRows, deliveriesOf, line, row } from '../../support/rows.js';

const firesAfter = async (batches) => (await loaded(batches)).fires();

describe('fires', () => {
  test('a fire that crosses a state line is one fire', async () => {
    const fires = await firesAfter([line(10, { latitude: 41.98, longitude: -120.5 })]);
    expect(fires).toHaveLength(1);
    expect(fires[0].fire.geoids.toSorted()).toEqual(['06049', '41037']);
    expect(fires[0].fire).toMatchObject({ pixels: 10, area_km2: 1.41, fire_intensity: 100 });
  });

  test('a fire closes after five quiet days', async () => {
    expect(await firesAfter([[row()], [row({ at: '2026-07-11T10:00Z' })]])).toHaveLength(1);
    expect(await firesAfter([[row()], [row({ at: '2026-07-11T10:01Z' })]])).toHaveLength(2);
  });

  test('on a merge the oldest id survives, and the other leads to it', async () => {
    const [older, newer] = [row(), row({ at: '2026-07-06T12:00Z', latitude: 33.78 })];
    const ids = (await firesAfter([[newer], [older]])).map(({ id }) => id).sort();
    const { runtime, fires } = await loaded([[newer], [older], line(20, { at: '2026-07-07T10:00Z' })]);
    expect(ids).toHaveLength(2);
    expect(ids[0]).toMatch(/^20260706T1000-/);
    expect((await fires()).map(({ id }) => id)).toEqual([ids[0]]);
    expect((await findFire(runtime.state, ids[1])).id).toBe(ids[0]);
  });

  test('an id outlasts a late row that is older than the fire', async () => {
    const [before] = await firesAfter([[row()]]);
    const [after] = await firesAfter([[row()], [row({ at: '2026-07-05T10:00Z', latitude: 33.704 })]]);
    expect(after).toMatchObject({
      id: before.id,
      fire: { first_detected_at: Date.parse('2026-07-05T10:00Z') },
    });
  });

  test('replaced rows count in neither pixels nor power, and still hold the fire together', async () => {
    const ends = [row({ at: '2026-07-06T10:03Z' }), row({ at: '2026-07-06T10:03Z', latitude: 33.776 })];
    const fires = await firesAfter([ends, line(20, { tier: 'rt' })]);
    expect(fires.map(({ fire }) => fire)).toMatchObject([{ pixels: 2, detections: 2, fire_intensity: 20 }]);
  });

  test('growth is the area first seen in the last 24 hours, and the timeline shows it pass by pass', async () => {
    const [{ fire, record }] = await firesAfter([
      line(4),
      line(10, { at: '2026-07-07T11:00Z' }),
      [row({ at: '2026-07-07T11:30Z', satellite: 'GOES-18' })],
    ]);
    expect(fire).toMatchObject({ area_km2: 1.41, growth_km2_24h: 0.84, detections: 14, goes_detections: 1 });
    expect(timelineOf(record).map(({ area_km2, frp_mw }) => [area_km2, frp_mw])).toEqual([
      [0.56, 40],
      [1.41, 100],
      [1.41, 10],
    ]);
  });

  test('an outline is a closed anticlockwise ring around every pixel', async () => {
    const rows = [...line(12), ...line(3, { longitude: -116.69 }), ...line(2, { longitude: -116.68 })];
    const [{ record }] = await firesAfter([rows]);
    const outline = outlineOf(record);
    const [ring] = outline.coordinates;
    expect(ring.at(-1)).toEqual(ring[0]);
    expect(
      ring.slice(1).reduce((sum, [x, y], index) => sum + ring[index][0] * y - x * ring[index][1], 0),
    ).toBeGreaterThan(0);
    expect(
      rows.filter(({ latitude, longitude }) => !booleanPointInPolygon([longitude, latitude], outline)),
    ).toEqual([]);
  });

  test('any order, batching and repetition gives the same fires: the connected groups of the rows', async () => {
    const cell = (record) => cellOf(record.latitude, record.longitude);
    const linked = (a, b) =>
      Math.abs(a.acquired_at - b.acquired_at) <= GAP_MINUTES * 60_000 &&
      cellsWithin(
        cell(a),
        cell(b),
        [a, b].some(({ satellite }) => satellite === 'GOES-18') ? GOES_LINK_KM : POLAR_LINK_KM,
      );
    const describeGroup = (sightings) => [...new Set(sightings)].sort().join();
    function connectedGroups(rows) {
      let groups = [];
      for (const record of rows) {
        const near = groups.filter((group) => group.some((other) => linked(record, other)));
        groups = [...groups.filter((group) => !near.includes(group)), [record, ...near.flat()]];
      }
      return groups
        .map((group) =>
          describeGroup(group.map((record) => `${record.acquired_at / 60_000}@${cell(record)}`)),
        )
        .sort();
    }
    const contents = (fires) =>
      fires.map(({ record, fire }) => JSON.stringify([record, { ...fire, id: null }])).sort();
    await fc.assert(
      fc.asyncProperty(crowdedRows.chain(deliveriesOf), async (batches) => {
        const fires = await firesAfter(batches);
        const groups = fires.map(({ record }) =>
          describeGroup(record.passes.flatMap((pass) => pass.cells.map((cell) => `${pass.minute}@${cell}`))),
        );
        expect(groups.sort()).toEqual(connectedGroups(batches.flat()));
        expect(contents(fires)).toEqual(contents(await firesAfter([batches.flat().reverse()])));
      }),
    );
  });
});
