import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { MemoryStore } from '../../lib/runtime/store/memory.js';
import { alertsAfter } from '../../services/notifier/index.js';
import { scoresOf } from '../../services/scorer/index.js';
import { loaded, upgraded } from '../support/embedded.js';
import { intakeOf, line } from '../support/rows.js';
import { BATCHES, STORED_AT } from './rows.js';

// The file holds the bytes that format 1 stores, and what they meant. A new format adds a file; this one stays.
const released = JSON.parse(readFileSync(new URL('format-1.json', import.meta.url), 'utf8'));

test('state in format 1 opens whole, knows its rows again, and its fires go on', async () => {
  const store = new MemoryStore();
  await store.commit(
    new Map(Object.entries(released.records).map(([key, bytes]) => [key, Buffer.from(bytes, 'base64')])),
  );
  const { runtime, receipts, totals, fires } = await loaded(BATCHES, {
    store: await upgraded(store, STORED_AT),
    clock: () => STORED_AT,
  });

  expect(receipts.map(({ accepted }) => accepted)).toEqual([0, 0, 0, 0]);
  expect(await totals({ by: 'month', satellite: 'all' })).toMatchObject(released.totals);
  expect((await fires()).map(({ fire }) => fire)).toMatchObject(released.fires);
  expect(await scoresOf(runtime.state, await fires())).toMatchObject(released.scores);

  await runtime.submit(intakeOf(line(41, { at: '2026-07-06T21:00Z', latitude: 33.701 })));
  expect((await fires()).map(({ id }) => id)).toEqual(released.fires.map(({ id }) => id));
  const openings = (await alertsAfter(runtime.state, 0, 9)).filter(({ kind }) => kind === 'large-fire');
  expect(openings).toMatchObject(released.alerts);
});
