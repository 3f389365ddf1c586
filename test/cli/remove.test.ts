import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { appWith } from '../support/app.js';
import { emberline, emberlineJson, scratch, serve } from '../support/cli.js';
import { firmsCsv, line, row } from '../support/rows.js';

const wrong = [row({ tier: 'standard', frp_mw: 1 })];

test('remove and prune work beside a running service, and a dry run changes nothing', async () => {
  const cwd = scratch();
  const { url, get } = await serve(['--data', 'data'], { cwd });
  const body = firmsCsv([...line(5), ...wrong, row({ at: '2025-07-06T10:00Z' })]);
  await fetch(`${url}/v1/detections`, { method: 'POST', body });
  writeFileSync(join(cwd, 'wrong.csv'), firmsCsv(wrong));
  const run = (...args) => emberlineJson([...args, '--data', 'data', '--json'], { cwd });

  const counts = { read: 1, removed: 1, restored: 5, absent: 0 };
  expect(await run('remove', 'wrong.csv', '--dry-run')).toMatchObject({ ...counts, dry_run: true });
  const { stderr } = await emberline(['remove', 'wrong.csv', '--dry-run', '--data', 'data'], { cwd });
  expect(stderr).toMatch(/any of the same rows, load it again/);
  expect(await get('/v1/counties')).toMatchObject([{ detections: 2 }]);
  expect(await run('remove', 'wrong.csv')).toMatchObject({ ...counts, dry_run: false });
  expect(await run('prune', '--before', '2026-01-01')).toEqual({ before: '2026-01-01', rows: 1 });
  expect(await get('/v1/counties')).toMatchObject([{ detections: 6 }]);
  expect(await run('unusual', '--county', '06065')).toMatchObject({ rank: 1, multiple: 5 });
});

test('totals warn when the days asked for take in a gap', async () => {
  const cwd = scratch();
  writeFileSync(join(cwd, 'a.csv'), firmsCsv([row(), row({ satellite: 'NOAA-21', latitude: 33.8 })]));
  await emberline(['backfill', 'a.csv'], { cwd });
  const from = async (day) => (await emberline(['totals', '--from', day], { cwd })).stderr;
  expect(await from('2026-07-01')).toMatch(/1 of the 6 days.*gaps, not zeros/);
  expect(await from('2026-07-06')).toBe('');
  expect(await from('2026-07-07')).toMatch(/No data covers.*gaps, not zeros/);
});

test('a folder without data is refused', async () => {
  expect(
    await emberline(['prune', '--before', '2026-01-01', '--data', 'typo'], { cwd: scratch() }),
  ).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('typo holds no data'),
  });
});

test('the route needs what a POST needs, and keeps no bad row', async () => {
  const { app, get } = await appWith([line(5), wrong], { token: 'secret' });
  const payload = `${firmsCsv(wrong)}north,1,2026-07-06,1000,N20,2,1\n`;
  const headers = { authorization: 'Bearer secret' };
  const send = (query, given) =>
    app.inject({ method: 'DELETE', url: `/v1/detections${query}`, payload, headers: given });

  expect((await send('?dry_run=true', {})).statusCode).toBe(401);
  expect((await send('?dry_run=true', headers)).json()).toMatchObject({ read: 2, removed: 1, rejected: 1 });
  expect(await get('/v1/counties')).toMatchObject([{ detections: 1 }]);
  expect((await send('', headers)).json()).toMatchObject({ removed: 1, restored: 5 });
  expect(await get('/v1/counties')).toMatchObject([{ detections: 5 }]);
  expect((await send('', headers)).json()).toMatchObject({
    absent: 1,
    warnings: [expect.stringMatching(/^None/)],
  });
  expect((await app.inject({ url: '/v1/rejections', headers })).json()).toEqual([]);
});
