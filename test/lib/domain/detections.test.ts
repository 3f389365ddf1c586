import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromRecords, toRecords } from '../../../lib/domain/detections/record.js';
import { DetectionSorter, acquisitionMinute } from '../../../lib/runtime/sorter.js';
import { arrivalSteps } from '../../../lib/runtime/embedded/replay.js';
import { avroType, readSchema } from '../../../lib/support/schemas.js';
import { loaded } from '../../support/embedded.js';
import { crowdedRows, deliveriesOf, intakeOf, line, row } from '../../support/rows.js';

test('the sorter is stable, loses nothing on disk, and never parts rows with one key', () => {
  const sizes = fc.record({
    runRows: fc.integer({ min: 1, max: 40 }),
    blockRows: fc.integer({ min: 1, max: 9 }),
    batchRows: fc.integer({ min: 1, max: 20 }),
  });
  fc.assert(
    fc.property(crowdedRows.chain(deliveriesOf), sizes, fc.boolean(), (given, sizes, isInOrder) => {
      const inOrder = given.flat().sort((a, b) => a.acquired_at - b.acquired_at);
      const batches = isInOrder ? given.map(({ length }) => inOrder.splice(0, length)) : given;
      const sorter = new DetectionSorter(acquisitionMinute, sizes);
      for (const rows of batches) sorter.add(fromRecords(rows));
      const sorted = [...sorter.sorted()].map(toRecords);
      expect(sorted.flat()).toEqual(batches.flat().sort((a, b) => a.acquired_at - b.acquired_at));
      sorted
        .slice(1)
        .forEach((rows, index) =>
          expect(rows[0].acquired_at).toBeGreaterThan(sorted[index].at(-1).acquired_at),
        );
    }),
    { numRuns: 40 },
  );
});

test('a replay steps at each arrival, or at the acquisition where that is unknown', () => {
  const seen = Date.parse('2026-07-06T12:00Z');
  const steps = [
    ...arrivalSteps([fromRecords([row(), row({ first_seen: seen }), row({ first_seen: seen })])]),
  ];
  expect(steps.map(({ now, intake }) => [now, intake?.detections.length])).toEqual([
    [Date.parse('2026-07-06T10:00Z'), 1],
    [seen, undefined],
    [seen, 2],
  ]);
});

test('what the stages emit fits the schemas', async () => {
  const { runtime } = await loaded();
  const [{ outputs }] = await runtime.run([
    { now: Date.now(), intake: intakeOf(line(2, { conditions: { CH_mean: 3 } })) },
  ]);
  const streams = {
    detection: toRecords(outputs.detections),
    'county-total': outputs.countyTotals,
    fire: outputs.fires,
  };
  for (const [name, [message]] of Object.entries(streams)) {
    const type = avroType(readSchema(name));
    expect(type.fromBuffer(type.toBuffer(message))).toMatchObject(message);
  }
});
