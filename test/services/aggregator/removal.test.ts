import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { toRecords } from '../../../lib/domain/detections/record.js';
import { MemoryStore } from '../../../lib/runtime/store/memory.js';
import { countedRows, parseSatellites } from '../../../services/aggregator/index.js';
import { findFire } from '../../../services/tracker/index.js';
import { loaded } from '../../support/embedded.js';
import { crowdedRows, intakeOf, line, row } from '../../support/rows.js';

const remove = ({ runtime }, rows) => runtime.submit({ ...intakeOf(rows), action: 'remove' });
const sum = (rows, field) => rows.reduce((total, one) => total + one[field], 0);
const idsOf = async (store) => (await store.fires()).map(({ id }) => id).sort();

/** All that can be asked of a store, but for the ids of its fires, which depend on the order of arrival. */
async function answersOf(store) {
  const fires = (await store.fires()).map(({ fire, record }) =>
    JSON.stringify([{ ...fire, id: '' }, record]),
  );
  const exported = [];
  for await (const batch of countedRows(store.runtime.state, { satellites: parseSatellites('all') }))
    exported.push(...toRecords(batch));
  return {
    byDay: await store.totals({ by: 'day', satellite: 'all' }),
    bySatellite: await store.totals({ by: 'satellite', satellite: 'all' }),
    fires: fires.sort(),
    exported,
  };
}

const rounded = (value, decimals) => (value === null ? null : Number(value.toFixed(decimals)));
const DEGRADATIONS = [
  (one) => one,
  (one) => ({ ...one, latitude: rounded(one.latitude, 4), longitude: rounded(one.longitude, 4) }),
  (one) => ({ ...one, latitude: rounded(one.latitude, 3), longitude: rounded(one.longitude, 3) }),
  (one) => ({ ...one, latitude: rounded(one.latitude, 2), longitude: rounded(one.longitude, 2) }),
  (one) => ({ ...one, frp_mw: rounded(one.frp_mw, 1) }),
  (one) => ({ ...one, frp_mw: null }),
  (one) => ({ ...one, latitude: rounded(one.latitude + 4e-4, 5), acquired_at: one.acquired_at + 120_000 }),
  (one) => ({ ...one, latitude: rounded(one.latitude + 8e-4, 5), acquired_at: one.acquired_at + 240_000 }),
  (one) => ({ ...one, satellite: 'unknown' }),
];

/** Crowded rows, which lie around a corner of four tiles, each in one to three forms. */
const rowsWithCopies = crowdedRows.chain((rows) =>
  fc
    .tuple(
      ...rows.slice(0, 25).map((one) =>
        fc
          .tuple(
            fc.constantFrom(-163, -37, -2, 43),
            fc.subarray(DEGRADATIONS, { minLength: 1, maxLength: 3 }),
          )
          .map(([shift, forms]) => {
            const [latitude, longitude] = [one.latitude, one.longitude].map((at) =>
              rounded(at + shift / 1e5, 5),
            );
            return forms.map((form) => form({ ...one, latitude, longitude }));
          }),
      ),
    )
    .map((lists) => lists.flat()),
);

test('any sequence of loads and removals equals a fresh load of the rows that remain', async () => {
  const steps = rowsWithCopies.chain((rows) =>
    fc.array(fc.record({ isRemoval: fc.constantFrom(false, false, true), rows: fc.shuffledSubarray(rows) }), {
      minLength: 2,
      maxLength: 7,
    }),
  );
  await fc.assert(
    fc.asyncProperty(steps, async (sequence) => {
      const store = await loaded();
      const remaining = new Map();
      for (const { isRemoval, rows } of sequence) {
        const before = sum(await store.totals({ satellite: 'all' }), 'detections');
        const receipt = await (isRemoval ? remove(store, rows) : store.runtime.submit(intakeOf(rows)));
        const size = remaining.size;
        for (const one of rows) {
          if (isRemoval) remaining.delete(JSON.stringify(one));
          else remaining.set(JSON.stringify(one), one);
        }
        const after = sum(await store.totals({ satellite: 'all' }), 'detections');
        if (isRemoval) expect(receipt.removed ?? 0).toBe(size - remaining.size);
        else expect(after - before).toBe(receipt.accepted - receipt.replaced);
      }
      const answers = await answersOf(store);
      expect(answers).toEqual(await answersOf(await loaded([[...remaining.values()]])));
      expect((await answersOf(await loaded([answers.exported]))).byDay).toEqual(answers.byDay);
    }),
    { numRuns: Number(process.env.EMBERLINE_PROPERTY_RUNS ?? 100) },
  );
}, 600_000);

describe('a removal', () => {
  test('of one row with a wrong version brings back the pass that it replaced', async () => {
    const wrong = row({ tier: 'standard', frp_mw: 1, latitude: 33.701 });
    const store = await loaded([line(67), [wrong]]);
    expect(store.receipts[1]).toMatchObject({ accepted: 1, replaced: 67 });
    expect(await remove(store, [wrong, row({ latitude: 33.5 })])).toMatchObject({
      removed: 1,
      restored: 67,
      absent: 1,
    });
    expect(await answersOf(store)).toEqual(await answersOf(await loaded([line(67)])));
  });

  test('of a bridge gives both fires their ids back', async () => {
    const bridge = [row({ latitude: 33.715, at: '2026-07-06T12:00Z' })];
    const late = row({ latitude: 33.731, at: '2026-07-05T10:00Z' });
    const store = await loaded([[row(), row({ latitude: 33.73 })], [late]]);
    const ids = await idsOf(store);
    await store.runtime.submit(intakeOf(bridge));
    expect([ids.length, await idsOf(store)]).toEqual([2, [ids[0]]]);
    await remove(store, bridge);
    expect(await idsOf(store)).toEqual(ids);
  });

  test('of the row that a fire is named after leaves its id leading to the rest', async () => {
    const [first, second] = [row(), row({ at: '2026-07-06T21:00Z' })];
    const store = await loaded([[first, second]]);
    const [old] = await idsOf(store);
    await remove(store, [first]);
    expect([(await findFire(store.runtime.state, old)).id]).toEqual(await idsOf(await loaded([[second]])));
  });

  test('of everything, from a fire old enough to have an archive, leaves no row, total or fire stored', async () => {
    const rows = Array.from({ length: 200 }, (_, at) => row({ acquired_at: Date.UTC(2026, 5, 1, 3 * at) }));
    const memory = new MemoryStore();
    const store = await loaded([rows.slice(0, 120), rows.slice(120)], { store: memory });
    const keys = async () =>
      (await memory.scan({ from: '', to: '~' }))
        .map(([key]) => key)
        .filter((key) => /^(day|month|tile|fire)/.test(key));
    expect(await keys()).toContainEqual(expect.stringMatching(/^fire-part/));
    await remove(store, [rows[5]]);
    expect(await answersOf(store)).toEqual(await answersOf(await loaded([rows.toSpliced(5, 1)])));
    const [id] = await idsOf(store);
    const [{ outputs }] = await store.runtime.run([
      { now: 0, intake: { ...intakeOf(rows), action: 'remove' } },
    ]);
    expect(await keys()).toEqual([]);
    expect(outputs.sightings).toEqual([{ gone: id }]);
    expect(outputs.countyTotals.map(({ detections }) => detections)).toEqual(new Array(25).fill(0));
  });
});
