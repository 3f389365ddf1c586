import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { pruneBefore, startPruning } from '../../../app/prune.js';
import { receiptWarnings } from '../../../lib/runtime/stage.js';
import { MemoryStore } from '../../../lib/runtime/store/memory.js';
import { silentLog } from '../../../lib/support/log.js';
import { parseDay } from '../../../lib/support/time.js';
import { countedRows, prunedDetections } from '../../../services/aggregator/index.js';
import { BATCHES } from '../../released/rows.js';
import { loaded, upgraded } from '../../support/embedded.js';
import { crowdedRows, intakeOf, line, row } from '../../support/rows.js';

const day = (text) => parseDay(text, 'day');
const ALL = { by: 'day', satellite: 'all' };
const recordsOf = async (store) => (await store.fires()).map(({ record }) => JSON.stringify(record)).sort();
const remove = ({ runtime }, rows) => runtime.submit({ ...intakeOf(rows), action: 'remove' });

test('pruning keeps every total and the fires that burned on, and loading the rows again changes neither', async () => {
  const cuts = fc.constantFrom('2026-07-01', '2026-07-03', '2026-07-06', '2026-07-09');
  await fc.assert(
    fc.asyncProperty(crowdedRows, cuts, async (rows, cut) => {
      const store = await loaded([rows]);
      const totals = await store.totals(ALL);
      const goingOn = (await store.fires())
        .filter(({ record }) => record.passes.at(-1).minute >= day(cut) * 1440)
        .map(({ record }) => JSON.stringify(record))
        .sort();
      await pruneBefore(store.runtime, day(cut));
      expect([await store.totals(ALL), await recordsOf(store)]).toEqual([totals, goingOn]);
      expect(await store.runtime.submit(intakeOf(rows))).toMatchObject({ accepted: 0, replaced: 0 });
      expect([await store.totals(ALL), await recordsOf(store)]).toEqual([totals, goingOn]);
      expect(await pruneBefore(store.runtime, day(cut))).toBe(0);
    }),
    { numRuns: 50 },
  );
});

describe('after pruning', () => {
  async function pruned() {
    const memory = new MemoryStore();
    const store = await loaded([[row(), row({ latitude: 33.73 })], [row({ latitude: 33.715 })]], {
      store: memory,
    });
    expect(await pruneBefore(store.runtime, day('2026-08-01'))).toBe(3);
    return { ...store, memory };
  }

  test('no row, tile, fire or merged id is left, and an export hears what it lacks', async () => {
    const { memory, runtime } = await pruned();
    const keys = (await memory.scan({ from: '', to: '~' })).map(([key]) => key);
    expect(keys.filter((key) => /^(day|month|tile|fire(?!-horizon))/.test(key))).toEqual([
      'month/2026-07/06065',
    ]);
    const heard = [await prunedDetections(runtime.state, {})];
    for await (const batch of countedRows(runtime.state)) heard.push(batch);
    expect(heard).toEqual([3]);
  });

  test('rows of a pruned day are neither added nor removed, and the receipt says so', async () => {
    const store = await pruned();
    const receipt = await store.runtime.submit(
      intakeOf([row({ latitude: 33.6 }), row({ satellite: 'unknown' })]),
    );
    expect(receiptWarnings(receipt)).toEqual([expect.stringMatching(/^2 of the rows are of pruned days/)]);
    expect(await remove(store, [row()])).toMatchObject({ removed: 0, pruned: 1 });
    expect(await store.totals()).toMatchObject([{ detections: 3 }]);
  });

  test('history that was never loaded still counts in the totals', async () => {
    const store = await pruned();
    const receipt = await store.runtime.submit(
      intakeOf([row({ at: '2020-07-06T10:00Z' }), row({ satellite: 'Aqua' })]),
    );
    expect(receiptWarnings(receipt)).toEqual([expect.stringMatching(/form no fires/)]);
    expect(await store.totals()).toMatchObject([{ detections: 5 }]);
  });
});

describe('a service that keeps two days before today', () => {
  const onDay = (date) =>
    row({ at: `2026-07-${String(date).padStart(2, '0')}T10:00Z`, latitude: 40 + date / 5 });

  test.each([
    ['a right clock', '2026-07-06T23:00Z', [3, 4, 6], [4, 6]],
    ['a clock that is a year fast', '2027-07-06T23:00Z', [3, 4, 6], [4, 6]],
    ['a row from the future', '2026-07-06T23:00Z', [3, 4, 30], [4, 30]],
  ])('prunes only what is old, with %s, and takes new rows after it', async (_, now, dates, kept) => {
    const store = await loaded([dates.map(onDay)]);
    const pruned = new Promise((resolve) => {
      const log = { ...silentLog, info: () => resolve(pruning.stop()) };
      const pruning = startPruning(store.runtime, 2, { clock: () => Date.parse(now), log });
    });
    await pruned;
    const dayOf = ({ record }) => new Date(record.passes[0].minute * 60_000).getUTCDate();
    expect((await store.fires()).map(dayOf).sort()).toEqual(kept.toSorted());
    const receipt = await store.runtime.submit(intakeOf([row({ at: '2026-07-06T22:00Z' })]));
    expect([receipt.accepted, receiptWarnings(receipt)]).toEqual([1, []]);
  });
});

describe('what format 1 stored', () => {
  const { records } = JSON.parse(
    readFileSync(new URL('../../released/format-1.json', import.meta.url), 'utf8'),
  );
  async function released() {
    const store = new MemoryStore();
    await store.commit(
      new Map(Object.entries(records).map(([key, bytes]) => [key, Buffer.from(bytes, 'base64')])),
    );
    return loaded([], { store: await upgraded(store) });
  }
  const answersOf = async (store) => [await store.totals(ALL), await recordsOf(store)];

  test('knows copies of its rows, and gives its rows up to a removal', async () => {
    const store = await released();
    const copies = line(40, { latitude: 33.701, frp_mw: null });
    expect(await store.runtime.submit(intakeOf(copies))).toMatchObject({ accepted: 0, duplicate: 40 });
    expect(await answersOf(store)).toEqual(await answersOf(await loaded(BATCHES)));
    const [long, revised, large, cells] = BATCHES;
    await remove(store, [...large, ...copies, long[50], cells[1]]);
    expect(await answersOf(store)).toEqual(
      await answersOf(await loaded([long.toSpliced(50, 1), revised, [cells[0]]])),
    );
  });

  test('is pruned without loss to a fire that burned on', async () => {
    const [old, fresh] = [await released(), await loaded(BATCHES)];
    for (const store of [old, fresh]) {
      await pruneBefore(store.runtime, day('2026-06-10'));
      await remove(store, [BATCHES[0][100]]);
    }
    expect(await answersOf(old)).toEqual(await answersOf(fresh));
    expect((await old.fires()).map(({ fire }) => fire.detections)).toContain(109);
  });
});
