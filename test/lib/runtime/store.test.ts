import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FolderStore } from '../../../lib/runtime/store/folder.js';
import { MemoryStore } from '../../../lib/runtime/store/memory.js';
import { jsonTable, stateReader } from '../../../lib/runtime/store/table.js';
import { Transaction } from '../../../lib/runtime/store/transaction.js';
import { scratch } from '../../support/cli.js';

const key = fc.string({ unit: fc.constantFrom('a', 'b', '/'), minLength: 1, maxLength: 3 });
const writes = fc.array(fc.tuple(key, fc.option(fc.nat(9), { freq: 3 })), { maxLength: 20 });
const range = fc.record(
  { prefix: fc.constantFrom('a', 'b/'), from: key, to: key, limit: fc.nat(5), reverse: fc.boolean() },
  { requiredKeys: [] },
);

describe.each([
  ['in memory', async () => new MemoryStore()],
  ['in a folder', () => FolderStore.openToWrite(scratch())],
])('a store %s', (_, open) => {
  test('reads like a sorted map, before and after a commit', async () => {
    const store = await open();
    let tables = 0;
    await fc.assert(
      fc.asyncProperty(fc.array(writes, { maxLength: 3 }), range, async (commits, range) => {
        const table = { ...jsonTable(`t${tables++}`, 1), encodesAtOnce: tables % 2 === 0 };
        const model = new Map();
        for (const changes of commits) {
          const transaction = new Transaction(store);
          for (const [key, value] of changes) {
            model.set(key, value);
            if (value === null) transaction.delete(table, key);
            else transaction.put(table, key, value);
          }
          const { prefix = '', from = '', to = '~' } = range;
          const sorted = [...model]
            .filter(([key, value]) => value !== null && key >= prefix + from && key < prefix + to)
            .sort(([a], [b]) => (a < b ? -1 : 1));
          const expected = (range.reverse ? sorted.reverse() : sorted).slice(0, range.limit);
          expect(await transaction.scan(table, range)).toEqual(expected);
          await store.commit(transaction.changes());
          expect(await stateReader(store).scan(table, range)).toEqual(expected);
        }
      }),
      { numRuns: 60 },
    );
    await store.close();
  });
});

test('a record of a newer version is refused', () => {
  expect(() => jsonTable('t', 1).decode(jsonTable('t', 2).encode(5))).toThrow(/version 2.*Upgrade/);
});

test('a folder of a newer format is refused, and left as it was', async () => {
  const folder = scratch();
  await (await FolderStore.openToWrite(folder)).close();
  writeFileSync(join(folder, 'format.json'), '{"format":99}');
  await expect(FolderStore.openToWrite(folder)).rejects.toThrow(/newer Emberline.*format 99/);
  expect(() => FolderStore.openToRead(folder)).toThrow(/newer Emberline/);
  expect(readFileSync(join(folder, 'format.json'), 'utf8')).toBe('{"format":99}');
});

test('a folder that was copied only in part is refused', async () => {
  const folder = scratch();
  const store = await FolderStore.openToWrite(folder);
  await store.commit(new Map(Array.from({ length: 900 }, (_, key) => [`${key}`, Buffer.alloc(900)])));
  await store.close();
  truncateSync(join(folder, 'state.mdb'), 20_000);
  expect(() => FolderStore.openToRead(folder)).toThrow(/state.mdb is cut short/);
  await expect(FolderStore.openToWrite(folder)).rejects.toThrow(/state.mdb is cut short/);
});
