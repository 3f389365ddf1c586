import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fireHeads, fireParts } from '../../../services/tracker/tables.js';
import { firesOf, loaded } from '../../support/embedded.js';
import { intakeOf, row } from '../../support/rows.js';

/** Two hot spots 6 km apart that burn for a month, and late rows that may revise or join them. */
const rowAt = (hour, north, fields = {}) =>
  row({
    acquired_at: Date.parse('2026-06-01T00:00Z') + hour * 3_600_000,
    latitude: 33.7 + north * 0.009,
    ...fields,
  });
const dayOf = (day) =>
  Array.from({ length: 12 }, (_, pass) =>
    [0, 6].map((north) =>
      rowAt(day * 24 + pass * 2, north - (day % 3) / 3, {
        tier: 'rt',
        satellite: pass % 4 ? 'NOAA-20' : 'GOES-18',
      }),
    ),
  ).flat();
const late = fc.record({
  after: fc.nat(29),
  hour: fc.nat(30 * 24),
  north: fc.nat(6),
  satellite: fc.constantFrom('NOAA-20', 'GOES-18'),
});

test("a long-lived fire's old passes are set aside, which changes nothing that is said about it", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(late, { maxLength: 6 }), async (lateRows) => {
      const batches = Array.from({ length: 30 }, (_, day) => [
        dayOf(day),
        lateRows
          .filter(({ after }) => after === day)
          .map(({ hour, north, satellite }) => rowAt(hour, north, { satellite })),
      ]).flat();
      const { runtime } = await loaded();
      const told = new Map();
      for (const rows of batches) {
        const [{ outputs }] = await runtime.run([{ now: Date.now(), intake: intakeOf(rows) }]);
        for (const fire of outputs.fires ?? []) told.set(fire.id, { ...fire, absorbed: [] });
      }
      const fires = await firesOf(runtime.state);
      const records = (found) => found.map(({ record }) => JSON.stringify(record)).sort();
      expect(records(fires)).toEqual(records(await (await loaded([batches.flat()])).fires()));
      expect(fires.map(({ id }) => told.get(id))).toEqual(fires.map(({ fire }) => fire));

      const heads = (await runtime.state.scan(fireHeads)).map(([, head]) => head);
      expect(Math.max(...heads.map(({ passes }) => passes.length))).toBeLessThan(120);
      expect(await runtime.state.scan(fireParts)).toHaveLength(
        heads.reduce((sum, { archive }) => sum + (archive?.parts ?? 0), 0),
      );
    }),
    { numRuns: 25 },
  );
});
