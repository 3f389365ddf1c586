import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { emberline, emberlineJson, scratch, serve } from '../support/cli.js';
import { firmsCsv, line, row } from '../support/rows.js';

function workspace(files = {}) {
  const cwd = scratch();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  return { cwd, run: (...args) => emberline(args, { cwd }), json: (...args) => emberlineJson(args, { cwd }) };
}

const BAD_ROW = '33.7,-116.7,2026-13-45,1000,N20,2.0NRT,5';
const square = [
  [
    [-117, 33],
    [-116, 33],
    [-116, 34],
    [-117, 34],
    [-117, 33],
  ],
];
const COUNTIES = JSON.stringify({
  type: 'FeatureCollection',
  features: [
    {
      type: 'Feature',
      properties: { GEOID: '06999', NAME: 'Made-up' },
      geometry: { type: 'Polygon', coordinates: square },
    },
  ],
});

describe('backfill', () => {
  test('accounts for every row, and keeps a bad one with its reason', async () => {
    const { run, json } = workspace({
      'a.csv': `${firmsCsv([row(), row(), row({ latitude: 55, longitude: -100 })])}${BAD_ROW}\n`,
    });
    const { status, stdout, stderr } = await run('backfill', 'a.csv', '--json');
    expect([status, stdout]).toEqual([
      0,
      '{"read":4,"accepted":1,"duplicate":1,"outside":1,"rejected":1,"replaced":0}\n',
    ]);
    expect(stderr).toMatch(/a\.csv, line 5: .*2026-13-45/);
    expect(await json('rejected', '--format', 'jsonl')).toMatchObject({ line: 5, raw: BAD_ROW });
    expect(await json('totals', '--format', 'json')).toMatchObject([{ geoid: '06065', fire_intensity: 10 }]);
  });

  test('changes nothing when one of its files is not detections', async () => {
    const { run, json } = workspace({ 'a.csv': firmsCsv([row()]), 'b.csv': 'name,age\nx,3\n' });
    const { status, stdout, stderr } = await run('backfill', 'a.csv', 'b.csv');
    expect([status, stdout, stderr.match(/^Error: .*/gm)]).toEqual([
      1,
      '',
      [expect.stringContaining('b.csv')],
    ]);
    expect(await json('totals', '--format', 'json')).toEqual([]);
  });

  test('reads a file once, however many paths lead to it', async () => {
    const { json } = workspace({ 'a.csv': firmsCsv([row()]) });
    expect(await json('backfill', 'a.csv', './a.csv', '*.csv', '--json')).toMatchObject({ read: 1 });
  });

  test('says when a file lies wholly outside the US', async () => {
    const { run } = workspace({ 'a.csv': firmsCsv([row({ latitude: -33, longitude: 150 })]) });
    expect((await run('backfill', 'a.csv')).stderr).toMatch(/outside the US counties/);
  });

  test('keeps to the boundaries that a folder began with', async () => {
    const { run, json } = workspace({
      'a.csv': firmsCsv([row()]),
      'c.json': COUNTIES,
      'd.json': COUNTIES.replace('06999', '06998'),
    });
    await json('backfill', 'a.csv', '--counties', 'c.json', '--json');
    expect(await json('backfill', 'a.csv', '--json')).toMatchObject({ duplicate: 1 });
    expect(await run('backfill', 'a.csv', '--counties', 'd.json')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/made with c\.json/),
    });
    expect(await json('totals', '--format', 'json')).toMatchObject([{ name: 'Made-up', detections: 1 }]);
  });
});

test('a replay alerts on the clock of its rows and keeps nothing; a backfill of them never alerts', async () => {
  const rows = [0, 1, 2].flatMap((column) =>
    line(40, { at: '2020-08-20T10:00Z', latitude: 40.5, longitude: -123 + column * 0.005, frp_mw: 150 }),
  );
  const { cwd, run } = workspace({ 'a.csv': firmsCsv(rows) });
  expect(await run('replay', 'a.csv', '--alerts', 'alerts.jsonl')).toMatchObject({ status: 0, stdout: '' });
  expect(JSON.parse(readFileSync(join(cwd, 'alerts.jsonl'), 'utf8'))).toMatchObject({
    kind: 'large-fire',
    raised_at: '2020-08-20T10:00:00Z',
    geoid: '06105',
    mode: 'replay',
  });
  expect(readdirSync(cwd)).toEqual(['a.csv', 'alerts.jsonl']);

  await run('backfill', 'a.csv');
  const { get } = await serve([], { cwd });
  expect([(await get('/v1/fires')).numberMatched, await get('/v1/alerts')]).toEqual([1, []]);
});

test('a second replay into one folder keeps the alerts of the first', async () => {
  const { cwd, run } = workspace({ 'a.csv': firmsCsv(line(25)) });
  for (let times = 0; times < 2; times++)
    await run('replay', 'a.csv', '--data', 'd', '--alerts', 'x', '--alert-rule', 'pixels');
  expect(JSON.parse(readFileSync(join(cwd, 'x'), 'utf8'))).toMatchObject({ kind: 'large-fire' });
});

test('a folder of a newer format never reads as empty', async () => {
  const { run } = workspace({ 'format.json': '{"format":99}' });
  expect(await run('totals', '--data', '.')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('newer Emberline'),
  });
});

test('wrong usage ends with status 2', async () => {
  const { run } = workspace();
  expect(await run('totals', '--county', 'Orange')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('12095  Orange, FL'),
  });
  expect(await run('totals', '--tokn=a-secret')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("option '--tokn'"),
  });
  expect(await run('backfill')).toMatchObject({ status: 2, stdout: '' });
});

describe('serve', () => {
  test('lets totals read meanwhile, refuses a second writer and a taken port, and stops cleanly', async () => {
    const { cwd, run, json } = workspace();
    const { url, kill, child } = await serve([], { cwd });
    await fetch(`${url}/v1/detections`, { method: 'POST', body: firmsCsv([row()]) });
    expect(await run('serve', '--no-poll', '--port', '0')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`Another Emberline (process ${child.pid})`),
    });
    expect(await run('serve', '--no-poll', '--data', 'other', '--port', new URL(url).port)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/Cannot listen.*--port/),
    });
    expect(await json('totals', '--format', 'json')).toMatchObject([{ fire_intensity: 10 }]);
    child.stderr.destroy();
    expect(await kill('SIGTERM')).toMatchObject({ status: 0 });
  });

  test('--demo has totals, fires and alerts once it listens, all labelled, and writes no folder', async () => {
    const { cwd } = workspace();
    const { get, output, kill } = await serve(['--demo'], { cwd });
    const [totals, fires, alerts] = [
      await get('/v1/counties'),
      await get('/v1/fires'),
      await get('/v1/alerts'),
    ];
    expect(Math.min(totals.length / 100, fires.numberMatched / 50, alerts.length / 5)).toBeGreaterThan(1);
    expect([totals[0].simulated, alerts[0].mode, output.stderr]).toEqual([
      true,
      'simulated',
      expect.stringContaining('SIMULATED'),
    ]);
    expect(await kill('SIGINT')).toMatchObject({ status: 0 });
    expect(readdirSync(cwd)).toEqual([]);
  });
});
