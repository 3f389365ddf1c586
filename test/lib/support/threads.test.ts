import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromRecords } from '../../../lib/domain/detections/record.js';
import { openEmbedded } from '../../../app/open-runtime.js';
import { topologySettings } from '../../../app/settings.js';
import { InputError } from '../../../lib/support/errors.js';
import { silentLog } from '../../../lib/support/log.js';
import { defaultsOf } from '../../../lib/support/settings/resolve.js';
import { Thread } from '../../../lib/support/thread.js';
import { readUpload } from '../../../services/ingest/index.js';
import { scratch } from '../../support/cli.js';
import { firesOf, loaded, totalsOf } from '../../support/embedded.js';
import { crowdedRows, intakeOf, row } from '../../support/rows.js';

test('a thread answers waiting calls in the order in which they were made', async () => {
  const thread = new Thread('services/ingest/upload-thread.js');
  const made = [0, 1, 2, 3, 4, 5];
  const answered = [];
  await Promise.allSettled(made.map((call) => thread.call('next').finally(() => answered.push(call))));
  await thread.close();
  expect(answered).toEqual(made);
});

test('other threads store what one thread would, and this one reads it at once', async () => {
  const batches = fc.sample(crowdedRows, 12);
  const large = Array.from({ length: 2500 }, (_, index) => row({ frp_mw: index }));
  const { runtime } = await openEmbedded(scratch(), defaultsOf(topologySettings), {
    log: silentLog,
    threads: true,
  });
  const receipts = [];
  for await (const receipt of runtime.loadInBulk(batches.map(fromRecords))) receipts.push(receipt);
  await totalsOf(runtime.state);
  for (const rows of [large, [row()], large]) receipts.push(await runtime.submit(intakeOf(rows)));

  const plain = await loaded([...batches, large, [row()], large]);
  expect(receipts).toEqual(plain.receipts);
  expect(await totalsOf(runtime.state)).toEqual(await plain.totals());
  expect(await firesOf(runtime.state)).toEqual(await plain.fires());
  await runtime.close();
  await expect(runtime.submit(intakeOf(large))).rejects.toThrow(/is stopping/);
});

test('a thread takes its calls in their order, however many wait', async () => {
  const thread = new Thread('../test/support/counting-thread.js');
  const order = Array.from({ length: 20 }, (_, at) => at);
  expect(await Promise.all(order.map(() => thread.call()))).toEqual(order);
  await thread.close();
});

test('a large upload that is not detections fails as a small one does', async () => {
  const upload = {
    origin: 'a.csv',
    content: Buffer.from(`name,age\n${'x,3\n'.repeat(100_000)}`),
    now: Date.now(),
  };
  const read = readUpload(upload, new AbortController().signal, async () => 'read');
  await expect(read).rejects.toBeInstanceOf(InputError);
  await expect(read).rejects.toMatchObject({ code: 'bad_input', message: expect.stringContaining('a.csv') });
});
