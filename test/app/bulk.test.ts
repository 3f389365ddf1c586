import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openEmbedded } from '../../app/open-runtime.js';
import { topologySettings } from '../../app/settings.js';
import { fromRecords } from '../../lib/domain/detections/record.js';
import { DetectionSorter, acquisitionMinute } from '../../lib/runtime/sorter.js';
import { silentLog } from '../../lib/support/log.js';
import { defaultsOf } from '../../lib/support/settings/resolve.js';
import { MS_PER_DAY } from '../../lib/support/time.js';
import { daysWithoutFires } from '../../services/aggregator/index.js';
import { scratch } from '../support/cli.js';
import { firesOf, loaded, totalsOf } from '../support/embedded.js';
import { crowdedRows, row } from '../support/rows.js';

function sorted(rows, batchRows) {
  const sorter = new DetectionSorter(acquisitionMinute, { runRows: 1e6, blockRows: 1e3, batchRows });
  sorter.add(fromRecords(rows));
  return sorter.sorted();
}

async function drain(receipts) {
  let read = 0;
  for await (const receipt of receipts) read += receipt.read;
  return read;
}

/** An id tells which rows came first, and nothing else of a fire does. */
const unnamed = (fires) =>
  fires.map(({ fire, record }) => JSON.stringify([{ ...fire, id: '' }, record])).sort();

test('bulk loads on threads, interrupted and repeated, give the totals and fires of rows sent live one by one', async () => {
  const { runtime } = await openEmbedded(scratch(), defaultsOf(topologySettings), {
    log: silentLog,
    threads: true,
  });
  // Threads are slow to start, so the cases share a folder. Each has its own year, and crowds around a month's end.
  const cases = fc.sample(
    fc.tuple(crowdedRows, fc.integer({ min: 1, max: 30 }), fc.nat(40), fc.boolean()),
    15,
  );
  const all = [];
  for (const [index, [crowd, batchRows, stopAfter, isTotalsFirst]] of cases.entries()) {
    const shift = Date.UTC(2026 - index, 6) - Date.UTC(2026, 6);
    const rows = [...crowd, row({ at: '2026-07-01T00:00Z' })]
      .flatMap((each) => [each, { ...each, acquired_at: each.acquired_at - 3 * MS_PER_DAY }])
      .map((each) => ({ ...each, acquired_at: each.acquired_at + shift }));
    all.push(...rows);
    const load = (some, isOnlyTotals) =>
      drain(runtime.loadInBulk(sorted(some, batchRows), isOnlyTotals ? 'only-totals' : undefined));
    await load(rows.slice(0, 1 + stopAfter), isTotalsFirst);
    expect(await load(rows, isTotalsFirst)).toBe(rows.length);
    if (isTotalsFirst) {
      const live = await loaded(rows.map((each) => [each]));
      const year = { by: 'day', from: `${2026 - index}-01-01`, to: `${2026 - index}-12-31` };
      expect(await totalsOf(runtime.state, year)).toEqual(await live.totals(year));
      expect(await daysWithoutFires(runtime.state)).not.toEqual([]);
      await load(rows, false);
    }
  }
  const live = await loaded(all.map((each) => [each]));
  for (const satellite of ['polar', 'goes'])
    expect(await totalsOf(runtime.state, { by: 'day', satellite })).toEqual(
      await live.totals({ by: 'day', satellite }),
    );
  expect(unnamed(await firesOf(runtime.state))).toEqual(unnamed(await live.fires()));
  expect(await daysWithoutFires(runtime.state)).toEqual([]);
  await runtime.close();
});
