import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, statSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { packagePath } from '../../lib/support/package.js';
import { folderWith } from '../lib/reports/support.js';
import { serve } from '../support/cli.js';
import { needs } from '../support/needs.js';
import { firmsCsv, line, row } from '../support/rows.js';

const MAIN = [process.execPath, packagePath('dist/cli/main.js')];

/** Starts `serve` behind a wrapper such as `unshare`. */
async function serveUnder([program, ...wrapper], cwd) {
  const child = spawn(program, [...wrapper, ...MAIN, 'serve', '--no-poll', '--port', '0'], { cwd });
  const closed = once(child, 'close');
  onTestFinished(() => child.kill('SIGKILL') && closed);
  let log = '';
  child.stderr.on('data', (chunk) => (log += chunk));
  const [, url] = await vi.waitUntil(() => /Listening on (\S+)/.exec(log), { timeout: 100_000 });
  return { url, log: () => log };
}

test('backfill into a folder that a service holds goes by way of the service, without its token', async () => {
  const rows = Array.from({ length: 2500 }, (_, index) =>
    row({ latitude: 33.6 + (index % 60) * 0.004, longitude: -116.9 + Math.floor(index / 60) * 0.005 }),
  );
  const { cwd, at, run } = folderWith({ 'a.csv': `${firmsCsv(rows)}north,-116.7,2026-07-06,1000,N20,2,4\n` });
  const { url, get, kill } = await serve(['--token', 'a made-up token'], { cwd });
  const { stdout, stderr } = await run('backfill', 'a.csv', '--json');
  expect(stderr).toContain(`The service at ${url} holds emberline-data`);
  expect(JSON.parse(stdout)).toMatchObject({ read: 2501, accepted: 2500, rejected: 1 });
  expect(await get('/v1/counties')).toMatchObject([{ detections: 2500 }]);

  expect((await fetch(`${url}/local/batches`, { method: 'POST', body: 'x' })).status).toBe(401);
  const address = at('emberline-data', 'service.json');
  if (process.platform !== 'win32') expect(statSync(address).mode & 0o077).toBe(0);
  await kill('SIGTERM');
  expect(existsSync(address)).toBe(false);
});

const CONTAINER = ['unshare', '--map-root-user', '--pid', '--fork', '--kill-child'];

// No script can install this: the kernel grants it or not.
describe.runIf(spawnSync(CONTAINER[0], [...CONTAINER.slice(1), 'true']).status === 0)(
  'of two containers that are both process 1',
  () => {
    const contained = (args, cwd) => {
      const child = spawn(CONTAINER[0], [...CONTAINER.slice(1), ...args], { cwd });
      onTestFinished(() => void child.kill('SIGKILL'));
      return child;
    };
    const expectRefusals = (cwd) =>
      Promise.all(
        [['backfill', 'a.csv'], ['totals']].map(async (command) => {
          const child = contained([...MAIN, ...command], cwd);
          expect(await Promise.all([once(child, 'close'), text(child.stderr)])).toEqual([
            [1, null],
            expect.stringMatching(/^Error: Another Emberline .* another container.*\n$/),
          ]);
        }),
      );

    test('the second is told so, and a service in the first goes on', async () => {
      const { cwd } = folderWith({ 'a.csv': firmsCsv([row()]) });
      const { url } = await serveUnder(CONTAINER, cwd);
      await expectRefusals(cwd);
      const reply = await fetch(`${url}/v1/detections`, { method: 'POST', body: firmsCsv([row()]) });
      expect(await reply.json()).toMatchObject({ accepted: 1 });
    });

    test('the second is told so when the first only reads', async () => {
      const { cwd, run } = folderWith({ 'a.csv': firmsCsv([row()]) });
      await run('backfill', 'a.csv');
      const reading = `const { FolderStore } = await import('${pathToFileURL(packagePath('dist/lib/runtime/store/folder.js'))}');
        globalThis.store = FolderStore.openToRead('emberline-data');
        console.log('open');
        process.stdin.resume();`;
      await once(contained([process.execPath, '--input-type=module', '-e', reading], cwd).stdout, 'data');
      await expectRefusals(cwd);
    });
  },
);

describe('a service whose disk is full', () => {
  needs(process.platform !== 'win32', 'it takes a POSIX shell to cap the size of files');

  test('says so in its log, once, and is not ready although small writes still fit', async () => {
    const { url, log } = await serveUnder(['sh', '-c', 'ulimit -f 200; exec "$@"', 'sh'], folderWith().cwd);
    const post = async (rows) =>
      (await fetch(`${url}/v1/detections`, { method: 'POST', body: firmsCsv(rows) })).status;
    const scattered = Array.from({ length: 1500 }, (_, day) =>
      row({ acquired_at: Date.parse('2020-01-01') + day * 864e5 }),
    );
    expect([await post(scattered), await post(scattered), await post(line(1))]).toEqual([503, 503, 200]);
    expect(log().match(/Warning: Cannot write .*Is the disk full/g)).toHaveLength(1);
    expect((await fetch(`${url}/readyz`)).status).toBe(503);
  });
});
