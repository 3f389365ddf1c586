import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadHistory } from '../../app/backfill.js';
import { silentLog } from '../../lib/support/log.js';
import { daysWithoutFires } from '../../services/aggregator/index.js';
import { appWith } from '../support/app.js';
import { emberlineJson, scratch } from '../support/cli.js';
import { loaded } from '../support/embedded.js';
import { crowdedRows, firmsCsv, intakeOf, line } from '../support/rows.js';

const submit = (runtime, rows, action) => runtime.submit({ ...intakeOf(rows), action });

test('totals alone are those of a full load, and a later full load adds the same fires', async () => {
  await fc.assert(
    fc.asyncProperty(crowdedRows, crowdedRows, async (history, live) => {
      const whole = await loaded([live, history]);
      const { runtime, totals, fires } = await loaded([live]);
      const before = await fires();
      await submit(runtime, history, 'only-totals');
      await submit(runtime, history, 'only-totals');
      expect(await totals()).toEqual(await whole.totals());
      expect(await fires()).toEqual(before);
      await submit(runtime, history);
      expect(await totals()).toEqual(await whole.totals());
      expect(await fires()).toEqual(await whole.fires());
      expect(await daysWithoutFires(runtime.state)).toEqual([]);
    }),
    { numRuns: 30 },
  );
});

test('the API says that fires are missing until the last row of their day is in one, or is removed', async () => {
  const [june, july] = [line(4, { at: '2026-06-10T10:00Z' }), line(4)];
  const { runtime, get } = await appWith();
  const missing = async (url = '/v1/status') => (await get(url)).missing_fires;
  await submit(runtime, [...june, ...july], 'only-totals');
  expect(await missing()).toMatchObject({ days: 2, first_day: '2026-06-10', last_day: '2026-07-06' });
  expect(await missing('/v1/fires')).toMatchObject({ message: expect.stringContaining('--only totals') });
  expect(await missing('/v1/fires?from=2026-06-01&to=2026-06-30')).toMatchObject({ days: 1 });
  expect(await missing('/v1/fires?from=2026-06-11&to=2026-07-05')).toBeUndefined();

  await submit(runtime, [...july.slice(1), ...line(5, { latitude: 35 })]);
  expect(await missing()).toMatchObject({ days: 2 });
  await submit(runtime, july);
  expect(await missing()).toMatchObject({ days: 1, last_day: '2026-06-10' });
  expect(await missing('/v1/fires')).toBeUndefined();
  await submit(runtime, june, 'remove');
  expect(await missing()).toBeUndefined();
});

test('backfill --only totals leaves the fires to a second backfill', async () => {
  const [file, data] = [join(scratch(), 'rows.csv'), scratch()];
  writeFileSync(file, firmsCsv(line(3)));
  const receipt = await emberlineJson(['backfill', file, '--only', 'totals', '--data', data, '--json']);
  expect(receipt).toMatchObject({ accepted: 3 });
  const { open } = await import('../../app/index.js');
  const emberline = await open({ data });
  expect(await emberline.fires()).toMatchObject({ features: [], missing_fires: { days: 1 } });
  await emberline.load(file);
  const fires = await emberline.fires().finally(() => emberline.close());
  expect([fires.features.length, fires.missing_fires]).toEqual([1, undefined]);
});

test('a cluster refuses totals alone before anything is read', async () => {
  const load = loadHistory({ kind: 'cluster' }, ['none.csv'], { only: 'totals' }, silentLog);
  await expect(load).rejects.toThrow('--only totals needs a data folder');
});
