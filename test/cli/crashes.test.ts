import { spawnSync } from 'node:child_process';
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { packagePath } from '../../lib/support/package.js';
import { FolderStore } from '../../lib/runtime/store/folder.js';
import { stateReader } from '../../lib/runtime/store/table.js';
import { emberlineJson, scratch, serve, start } from '../support/cli.js';
import { firesOf, totalsOf } from '../support/embedded.js';
import { needs } from '../support/needs.js';
import { firmsCsv, row } from '../support/rows.js';

/** Distinct rows of 1 MW each, in 40 fires, from `first` on. */
const rowsFrom = (first, count) =>
  Array.from({ length: count }, (_, offset) => {
    const index = first + offset;
    return row({
      latitude: 38 + (index % 8) + (index % 13) * 0.004,
      longitude: -118 + (Math.floor(index / 8) % 5) * 3,
      acquired_at: Date.parse('2024-01-01T00:00Z') + Math.floor(index / 500) * 3_600_000,
      frp_mw: 1,
    });
  });

/** What the aggregator and the tracker each hold. */
async function stored(folder) {
  const store = FolderStore.openToRead(folder);
  const [totals, fires] = [await totalsOf(stateReader(store)), await firesOf(stateReader(store))];
  await store.close();
  const sum = (items) => items.reduce((total, { fire_intensity }) => total + fire_intensity, 0);
  return { inCounties: sum(totals), inFires: sum(fires.map(({ fire }) => fire)), fires: fires.length };
}

const sizeOf = (folder) => statSync(join(folder, 'state.mdb'), { throwIfNoEntry: false })?.size ?? 0;
const pauses = (count, max) => fc.sample(fc.nat(max), { numRuns: count, unbiased: true });

test('a backfill that is killed again and again, on one thread or several, ends with every row once', async () => {
  const [rows, cwd] = [260_000, scratch()];
  const [file, data] = [join(cwd, 'a.csv'), join(cwd, 'data')];
  writeFileSync(file, firmsCsv(rowsFrom(0, rows)));
  const partial = [];
  for (const [run, pause] of pauses(3, 30).entries()) {
    const grown = Math.max(sizeOf(data), 200_000);
    const { kill, child } = start(['backfill', file, '--data', data, '--threads', String(2 - (run % 2))]);
    await vi.waitUntil(() => sizeOf(data) > grown || child.exitCode !== null, {
      timeout: 100_000,
      interval: 2,
    });
    await sleep(pause);
    await kill();
    partial.push((await stored(data)).inCounties);
  }
  const receipt = await emberlineJson(['backfill', file, '--data', data, '--json']);
  expect(partial.filter((count) => count > 0 && count < rows)).not.toEqual([]);
  expect(receipt).toMatchObject({ accepted: rows - partial.at(-1), duplicate: partial.at(-1) });
  expect(await stored(data)).toEqual({ inCounties: rows, inFires: rows, fires: 40 });
}, 300_000);

test('a removal that is killed, and run again, ends with the rows that remain', async () => {
  const cwd = scratch();
  const data = join(cwd, 'data');
  // Two batches, of which the second has the whole of every fire to group again.
  writeFileSync(join(cwd, 'wrong.csv'), firmsCsv(rowsFrom(0, 70_000)));
  writeFileSync(join(cwd, 'right.csv'), firmsCsv(rowsFrom(70_000, 2000)));
  await emberlineJson(['backfill', 'wrong.csv', 'right.csv', '--data', data, '--json'], { cwd });
  const store = FolderStore.openToRead(data);
  const { kill } = start(['remove', 'wrong.csv', '--data', data], { cwd });
  await vi.waitUntil(async () => (await totalsOf(stateReader(store), { to: '2024-01-01' })).length === 0, {
    timeout: 100_000,
    interval: 2,
  });
  await kill();
  await store.close();
  const { inCounties, inFires } = await stored(data);
  expect(inFires).toBe(inCounties);
  expect(await emberlineJson(['remove', 'wrong.csv', '--data', data, '--json'], { cwd })).toMatchObject({
    removed: inCounties - 2000,
    absent: 72_000 - inCounties,
  });
  expect(await stored(data)).toEqual({ inCounties: 2000, inFires: 2000, fires: 40 });
}, 300_000);

test('a service that is killed under POSTs has kept all that it acknowledged, and counts a resent body once', async () => {
  const data = scratch();
  let acknowledged = 0;
  const post = async (url) => {
    // Every third body is large enough to be read and stored on other threads.
    const count = acknowledged % 3 === 2 ? 6001 : 100;
    const reply = await fetch(`${url}/v1/detections`, {
      method: 'POST',
      body: firmsCsv(rowsFrom(acknowledged, count)),
    });
    const { accepted, duplicate } = await reply.json();
    expect(accepted + duplicate).toBe(count);
    acknowledged += count;
  };
  for (const pause of pauses(4, 900)) {
    const { url, kill } = await serve(['--data', data]);
    await post(url);
    const killed = sleep(pause).then(() => kill());
    await expect(async () => {
      for (;;) await post(url);
    }).rejects.toThrow(/fetch failed|terminated/);
    await killed;
    const { inCounties, inFires } = await stored(data);
    expect([acknowledged, acknowledged + 100, acknowledged + 6001]).toContain(inCounties);
    expect(inFires).toBe(inCounties);
  }
  const { url, get } = await serve(['--data', data]);
  for (let bodies = 0; bodies < 3; bodies++) await post(url);
  expect((await get('/v1/counties')).reduce((sum, { detections }) => sum + detections, 0)).toBe(acknowledged);
  expect(await stored(data)).toEqual({ inCounties: acknowledged, inFires: acknowledged, fires: 40 });
}, 300_000);

describe('a full disk', () => {
  needs(process.platform !== 'win32', 'it takes a POSIX shell to cap the size of files');

  test('gets a clear error, and loses nothing', async () => {
    const cwd = scratch();
    writeFileSync(join(cwd, 'a.csv'), firmsCsv(rowsFrom(0, 1000)));
    writeFileSync(join(cwd, 'b.csv'), firmsCsv(rowsFrom(1000, 30_000)));
    await emberlineJson(['backfill', 'a.csv', '--data', 'data', '--json'], { cwd });
    const command = [
      process.execPath,
      packagePath('dist/cli/main.js'),
      'backfill',
      'b.csv',
      '--data',
      'data',
    ];
    const { status, stderr } = spawnSync('sh', ['-c', 'ulimit -f 400; exec "$@"', 'sh', ...command], {
      cwd,
      encoding: 'utf8',
    });
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/Error: Cannot write to data .*Is the disk full\?/),
    ]);
    expect(await stored(join(cwd, 'data'))).toMatchObject({ inCounties: 1000, inFires: 1000 });
    expect(await emberlineJson(['backfill', 'b.csv', '--data', 'data', '--json'], { cwd })).toMatchObject({
      accepted: 30_000,
    });
  });
});
