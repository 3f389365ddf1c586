import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { emberline, emberlineJson, scratch, start } from '../../support/cli.js';
import { CELLS, CLEAN, HEADER, csv, saved } from './samples.js';

test('a cut file says so and loads nothing, so that the whole one then counts once', async () => {
  const data = ['--data', join(scratch(), 'data')];
  // Nearer rows would be copies of each other.
  const degrees = (from, step) => (from + step * 0.00637).toFixed(5);
  const rows = Array.from({ length: 20_000 }, (_, row) =>
    CELLS[0].with(0, degrees(39.00003, row % 200)).with(1, degrees(-121.00003, Math.floor(row / 200))),
  );
  const whole = gzipSync(csv([HEADER, ...rows]));
  const cut = await emberline(['backfill', saved('cut.gz', whole.subarray(0, -100)), ...data]);
  expect(cut).toMatchObject({ status: 1, stderr: expect.stringMatching(/cut.gz is truncated or corrupt/) });
  const receipt = await emberlineJson(['backfill', saved('whole.gz', whole), '--json', ...data]);
  expect(receipt).toEqual({
    read: 20_000,
    accepted: 20_000,
    duplicate: 0,
    outside: 0,
    rejected: 0,
    replaced: 0,
  });
});

test('standard input is read, with --date-order to settle its dates', async () => {
  const { child, ended } = start([
    'backfill',
    '-',
    '--json',
    '--date-order',
    'day-first',
    '--data',
    scratch(),
  ]);
  child.stdin.end(CLEAN.replace(/2025-\d\d-\d\d/g, '01/02/2025'));
  expect(JSON.parse((await ended).stdout)).toMatchObject({ read: 3, rejected: 0 });
});
