import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { backUp } from '../../lib/runtime/store/backup.js';
import { FolderStore } from '../../lib/runtime/store/folder.js';
import { emberline, emberlineJson, scratch, serve } from '../support/cli.js';
import { firmsCsv, line } from '../support/rows.js';

const BATCH_ROWS = 50;

test('a backup taken while the service writes holds whole batches, and can be served from', async () => {
  const cwd = scratch();
  const live = await serve([], { cwd });
  const batch = (index) =>
    firmsCsv(line(BATCH_ROWS, { at: new Date(Date.UTC(2020, 0, 1, index)).toISOString() }));
  const post = async ({ url }, index) =>
    (await fetch(`${url}/v1/detections`, { method: 'POST', body: batch(index) })).json();

  let [sent, backup] = [0, undefined];
  await post(live, sent++);
  emberline(['backup', 'copy'], { cwd }).then((result) => (backup = result));
  while (!backup) await post(live, sent++);
  await post(live, sent++);
  expect(backup).toMatchObject({ status: 0, stderr: '' });
  expect(readdirSync(join(cwd, 'copy'))).toEqual(['format.json', 'state.mdb']);
  await live.kill();

  const restored = await serve(['--data', 'copy'], { cwd });
  const count = (rows) => rows.reduce((sum, { detections }) => sum + detections, 0);
  const kept = count(await restored.get('/v1/counties')) / BATCH_ROWS;
  expect([Number.isInteger(kept), kept >= 1, kept < sent]).toEqual([true, true, true]);
  expect(await post(restored, kept - 1)).toMatchObject({ accepted: 0 });
  for (let index = kept; index < sent; index++)
    expect(await post(restored, index)).toMatchObject({ accepted: BATCH_ROWS });
  expect(await restored.get('/v1/counties')).toEqual(
    await emberlineJson(['totals', '--format', 'json'], { cwd }),
  );

  expect(await emberline(['backup', 'copy'], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('never replaces'),
  });
});

test('a backup with records larger than a page can be written to again', async () => {
  const [folder, copy] = [scratch(), scratch()];
  async function overwrite(path, fills) {
    const store = await FolderStore.openToWrite(path);
    for (const fill of fills) {
      const records = Array.from({ length: 1000 }, (_, key) => [
        `k${key}`,
        Buffer.alloc(key % 10 ? 200 : 20_000, fill),
      ]);
      await store.commit(new Map(records));
    }
    const [first] = await store.getMany(['k0']);
    return store.close().then(() => first);
  }
  await overwrite(folder, [1, 2]);
  await backUp(folder, copy);
  expect((await overwrite(copy, [3, 4])).equals(Buffer.alloc(20_000, 4))).toBe(true);
});

test('a folder without data is no backup', async () => {
  const cwd = scratch();
  expect(await emberline(['backup', 'copy'], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('holds no data'),
  });
  expect(readdirSync(cwd)).toEqual([]);
});
