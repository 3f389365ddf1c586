import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { checkAccuracy, checkTotals } from '../../bench/harness/agreement.js';
import { timeRatio } from '../../bench/harness/figure.js';
import { run } from '../../bench/harness/programs.js';
import { markdownTable, measureAll, readResults, summary } from '../../bench/harness/results.js';
import { shared } from '../../bench/harness/setup.js';
import { median, percentile, quarterPeaks } from '../../bench/harness/statistics.js';
import { silentLog } from '../../lib/support/log.js';

const scratch = mkdtempSync(join(tmpdir(), 'emberline-bench-'));
afterAll(() => rmSync(scratch, { recursive: true }));
const setup = { scratch, log: silentLog };

describe('arithmetic', () => {
  test('a median is the middle value, or the mean of the middle two', () => {
    expect([median([100, 9, 20]), median([4, 1, 2, 30]), median([7])]).toEqual([20, 3, 7]);
    expect(() => median([])).toThrow('no measurements');
  });

  test('a p99 is the least value that 99% of the values do not exceed', () => {
    fc.assert(
      fc.property(fc.array(fc.nat(1000), { minLength: 1, maxLength: 400, size: 'max' }), (values) => {
        const p99 = percentile(values, 99);
        expect(values.filter((value) => value <= p99).length / values.length).toBeGreaterThanOrEqual(0.99);
        expect(values.filter((value) => value < p99).length / values.length).toBeLessThan(0.99);
      }),
    );
  });

  test('each quarter of a series has its own peak', () => {
    expect(quarterPeaks([1, 5, 3, 2, 9, 4, 6, 7, 8])).toEqual([5, 3, 9, 8]);
  });

  test("a ratio is the peer's median time over ours", () => {
    const side = (name, times) => ({ name, runs: times.map((seconds) => ({ seconds, cpuSeconds: 1 })) });
    expect(timeRatio(side('Peer', [10, 90, 12]), side('Emberline', [5, 3, 4]), 18e6)).toMatchObject({
      value: 3,
      basis: 'Peer 12 s ÷ Emberline 4 s; 18 M rows, median of 3',
    });
  });
});

describe('agreement', () => {
  const july = { geoid: '06037', year_month: '2026-07', detections: 600, fire_intensity: 90.3 };
  const june = { ...july, year_month: '2026-06', detections: 400 };

  test('totals agree in any order, and despite rounding in a sum', () => {
    const theirs = [june, { ...july, fire_intensity: 90.30000001 }];
    expect(checkTotals([july, june], theirs, 1000)).toMatch(/^2 county-months/);
  });

  test.each([
    ['a missing month', [july]],
    ['an added county', [july, june, { ...june, geoid: '06001' }]],
    ['rows in the wrong county', [july, { ...june, geoid: '06001' }]],
    ['another FRP', [july, { ...june, fire_intensity: 91 }]],
    ['no FRP', [july, { ...june, fire_intensity: NaN }]],
    ['an empty answer', []],
  ])('%s is a disagreement', (_, theirs) => {
    expect(() => checkTotals([july, june], theirs, 1000)).toThrow('disagree');
  });

  test('equal answers that leave out rows do not count', () => {
    expect(() => checkTotals([july], [july], 1000)).toThrow('counted 600 of 1000');
  });

  test('models must be about as accurate as each other, and beat the baseline', () => {
    expect(checkAccuracy(0.712, 0.715, 0.3)).toContain('0.7120');
    expect(() => checkAccuracy(0.69, 0.715, 0.3)).toThrow('disagree');
    expect(() => checkAccuracy(0.7, NaN, 0.3)).toThrow('disagree');
    expect(() => checkAccuracy(0.3, 0.3, 0.3)).toThrow('learned nothing');
  });
});

describe('results', () => {
  const figure = (key, value, needs = []) => ({
    key,
    unit: '×',
    aim: { least: 2 },
    needs,
    measure: async () => ({ value: await value(), basis: 'made up' }),
  });

  test('a missing peer costs only its own figure, and a rerun replaces only what it measures', async () => {
    const path = join(scratch, 'results.json');
    const install = () => run(setup, { file: 'no-such-peer', args: [] });
    const figures = [figure('a', () => 3.14159), figure('b', () => 9, [install]), figure('c', () => 1.5)];
    expect(await measureAll(figures, setup, path)).toEqual(['b']);
    expect(summary(figures, readResults(path))).toMatchObject({ a: 3.14, b: null, c: 1.5 });
    const table = markdownTable(figures, readResults(path));
    expect(table).toContain('| `a` | 3.14× | ≥ 2× | made up |');
    expect(table).toContain('| `b` | failed | ≥ 2× | no-such-peer cannot be run');
    expect(table).toContain('| `c` | 1.5× | ≥ 2×, **missed** |');

    await measureAll([figure('b', () => 9), figure('c', () => 0 / 0)], setup, path);
    expect(summary(figures, readResults(path))).toMatchObject({ a: 3.14, b: 9, c: null });
  });

  test('figures that need the same runs share them', async () => {
    let runs = 0;
    const work = shared(async () => ++runs);
    expect([await work(setup), await work(setup), await work({ ...setup })]).toEqual([1, 1, 2]);
  });

  test('a program that fails is never taken for a fast one', async () => {
    const args = ['-e', 'console.error("out of memory"); process.exit(3)'];
    await expect(run(setup, { file: process.execPath, args })).rejects.toThrow(/status 3.\nout of memory/);
  });
});
