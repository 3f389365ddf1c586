import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openToRead } from '../../../app/upgrades.js';
import { FolderStore } from '../../../lib/runtime/store/folder.js';
import { MemoryStore } from '../../../lib/runtime/store/memory.js';
import { jsonTable, stateReader } from '../../../lib/runtime/store/table.js';
import { silentLog } from '../../../lib/support/log.js';
import { scratch } from '../../support/cli.js';
import { upgraded } from '../../support/embedded.js';

test('an upgrade that fails goes on where it was, and does no slice twice', async () => {
  const done = jsonTable('done', 1);
  let failAt = 'b2';
  const step = (name) => ({
    name,
    label: name,
    async slice(cursor, { state }) {
      const slice = name + Number(cursor);
      state.put(done, '', [...((await state.get(done, '')) ?? []), slice]);
      if (slice === failAt) throw new Error('killed');
      return Number(cursor) < 2 ? { cursor: String(Number(cursor) + 1), done: 0.5 } : undefined;
    },
  });
  const [store, steps] = [new MemoryStore(), [step('a'), step('b')]];
  await expect(upgraded(store, 0, steps)).rejects.toThrow('killed');
  failAt = '';
  await upgraded(await upgraded(store, 0, steps), 0, steps);
  expect(await stateReader(store).get(done, '')).toEqual(['a0', 'a1', 'a2', 'b0', 'b1', 'b2']);
});

test('an earlier folder is closed to earlier versions before it changes, and is read only once it is upgraded', async () => {
  const folder = scratch();
  const mark = () => JSON.parse(readFileSync(join(folder, 'format.json'), 'utf8'));
  await (await FolderStore.openToWrite(folder)).close();
  expect(mark()).toEqual({ format: 3 });
  writeFileSync(join(folder, 'format.json'), '{"format":1}');
  const holder = await FolderStore.openToWrite(folder);
  expect(mark()).toEqual({ format: 3, upgrading: true });
  await expect(openToRead(folder, silentLog)).rejects.toThrow('earlier format, and another process holds it');
  await holder.close();
  await (await openToRead(folder, silentLog)).close();
  expect(mark()).toEqual({ format: 3 });
});
