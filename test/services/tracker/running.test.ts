import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cellOf } from '../../../lib/domain/geo/cell.js';
import { hotTable } from '../../../lib/runtime/store/hot-table.js';
import { jsonTable, stateReader } from '../../../lib/runtime/store/table.js';
import { evidenceOf } from '../../../services/observer/evidence.js';
import { examine, examineStored } from '../../../services/observer/examine.js';
import { withoutGlint } from '../../../services/observer/glint.js';
import { resolveFires, resolveHeads, summarise } from '../../../services/tracker/index.js';
import { fireParts } from '../../../services/tracker/tables.js';
import { loaded } from '../../support/embedded.js';
import { row } from '../../support/rows.js';

const anyPass = fc
  .record({
    minute: fc.integer({ min: 29_000_000, max: 29_003_000 }),
    satellite: fc.constantFrom(1, 4, 10, 10, 11),
    frpKw: fc.integer({ min: 1, max: 900_000 }),
    steps: fc.array(fc.tuple(fc.nat(9), fc.nat(9)), { minLength: 1, maxLength: 12 }),
  })
  .map(({ steps, ...fields }) => {
    const all = steps.map(([north, east]) => cellOf(40 + north * 0.01, -120 + east * 0.01));
    const cells = [...new Set(all)].sort((a, b) => a - b);
    const counts = { detections: cells.length, withFrp: cells.length, lowConfidence: 0 };
    return { ...fields, ...counts, tier: 4, replaced: false, peakKw: fields.frpKw, cells };
  });

test('running values are exactly those worked out afresh, as passes come late, on time, or go', () => {
  const describe = (passes) => [evidenceOf(passes), summarise({ id: 'a', record: { passes, counties: [] } })];
  const changes = fc.array(fc.tuple(anyPass, fc.option(fc.nat())), { minLength: 10, maxLength: 25 });
  fc.assert(
    fc.property(anyPass, changes, (first, list) => {
      let passes = [{ ...first, minute: 28_999_990 }];
      for (const [pass, drop] of list) {
        if (drop !== null && drop % 3 === 0) passes = passes.toSpliced(1 + (drop % passes.length), 1);
        passes = [...passes, pass].sort((a, b) => a.minute - b.minute);
        expect(describe(passes)).toEqual(describe(structuredClone(passes)));
      }
    }),
    { numRuns: 15 },
  );
});

test('glint is judged as it would be afresh, as scans come late, on time, or go', () => {
  const cells = Array.from({ length: 30 }, (_, step) => cellOf(40 + step * 0.02, -120));
  const anyScan = fc
    .tuple(fc.nat(3), fc.nat(12), fc.subarray(cells.slice(0, 3), { minLength: 1 }))
    .map(([day, step, lit]) => ({ minute: day * 1440 + step * 10, satellite: 10, cells: lit }));
  const unlit = (passes) => withoutGlint(passes, { polarDetections: 0, goesDetections: 1 });
  let glints = 0;
  fc.assert(
    fc.property(fc.array(fc.tuple(anyScan, fc.nat()), { minLength: 10, maxLength: 25 }), (list) => {
      let passes = [{ minute: -100, satellite: 4, cells }];
      for (const [scan, drop] of list) {
        if (drop % 3 === 0) passes = passes.toSpliced(1 + (drop % passes.length), 1);
        passes = [...passes, scan].sort((a, b) => a.minute - b.minute);
        expect(unlit(passes)).toEqual(unlit(structuredClone(passes)));
        glints += passes.length - unlit(passes).length;
      }
    }),
    { numRuns: 30 },
  );
  expect(glints).toBeGreaterThan(0);
});

test.each([
  ['a flare is static heat', { sources: [cellOf(33.7, -116.7)], volcanoes: [] }, 0, false],
  ['a fire beside it is seen', { sources: [cellOf(33.7, -116.7)], volcanoes: [] }, 9, false],
  ['a fire that has burned all along is read whole', undefined, 0, true],
])('of a year of heat, only what matters is read: %s', async (_, known, spread, isReadWhole) => {
  const at = (hours) => Date.parse('2025-07-01') + hours * 3_600_000;
  const month = (index) =>
    Array.from({ length: 120 }, (_, pass) => row({ acquired_at: at(index * 720 + pass * 6) }));
  const beside = Array.from({ length: spread }, (_, step) =>
    row({ acquired_at: at(12 * 720), latitude: 33.712 + step * 0.004 }),
  );
  const { runtime, fires } = await loaded([
    ...Array.from({ length: 12 }, (_, index) => month(index)),
    beside,
  ]);
  const [{ id }] = await fires();
  let parts = 0;
  const { state } = runtime;
  const counting = {
    ...state,
    get: (table, key) => ((parts += Number(table === fireParts)), state.get(table, key)),
    getMany: (table, keys) => ((parts += table === fireParts ? keys.length : 0), state.getMany(table, keys)),
  };
  const evidence = await examineStored(counting, (await resolveHeads(state, [id])).get(id), known);
  expect(evidence).toEqual(await examine(state, (await resolveFires(state, [id])).get(id).record, known));
  expect(evidence?.pixels).toBe(isReadWhole ? 1 : spread || undefined);
  expect(parts > 3).toBe(isReadWhole);
});

test('a hot table gives the same object for the same bytes only, and forgets what it has no room for', () => {
  const table = hotTable(jsonTable('test', 1), 2000);
  const valueOf = (end) => ({ text: `${'x'.repeat(500)}${end}` });
  const first = valueOf('a');
  const bytes = table.encode(first);
  expect(table.decode(Buffer.from(bytes))).toBe(first);
  expect(table.decode(jsonTable('test', 1).encode(valueOf('b')))).toEqual(valueOf('b'));
  const again = table.decode(bytes);
  for (const end of ['cc', 'ddd', 'eeee']) table.encode(valueOf(end));
  expect(table.decode(bytes)).toEqual(again);
  expect(table.decode(bytes)).not.toBe(again);
});

test('a query takes what a hot table holds, and adds nothing to it', async () => {
  const table = hotTable(jsonTable('test', 1), 2000);
  const value = { text: 'x'.repeat(500) };
  const bytes = jsonTable('test', 1).encode(value);
  const reader = stateReader({ getMany: async () => [bytes], scan: async () => [['test/a', bytes]] });
  const [[, scanned]] = await reader.scan(table);
  const got = await reader.get(table, 'a');
  const kept = table.decode(bytes);
  expect([scanned, got]).toEqual([value, value]);
  expect(new Set([scanned, got, kept]).size).toBe(3);
  expect(await reader.get(table, 'a')).toBe(kept);
});
