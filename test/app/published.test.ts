import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CountyLocator } from '../../lib/domain/counties/locator.js';
import { loadBoundaries } from '../../lib/runtime/pinned-boundaries.js';
import { readDetections } from '../../services/ingest/index.js';
import { emberline, emberlineJson, scratch } from '../support/cli.js';
import { needsSharedData, sharedPath } from '../support/needs.js';

const CENSUS = sharedPath('counties/cb_2018_us_county_500k.geojson.gz');

describe('real data', () => {
  needsSharedData();

  test("WildfireDB's 1k sample, loaded twice, gives the published figures", async () => {
    const data = ['--data', scratch()];
    const load = () =>
      emberlineJson([
        'backfill',
        sharedPath('wildfiredb/wildfiredb_1k.csv.bz2'),
        '--counties',
        CENSUS,
        '--json',
        ...data,
      ]);
    const [first, second] = [await load(), await load()];
    expect([first.duplicate, first.rejected, second.accepted]).toEqual([0, 0, 0]);

    const intensities = async (key, ...args) =>
      Object.fromEntries(
        (await emberlineJson(['totals', '--format', 'json', ...data, ...args])).map((row) => [
          row[key],
          row.fire_intensity,
        ]),
      );
    expect(await intensities('geoid', '--from', '01/01/2016', '--to', '12/31/2017')).toMatchObject({
      32001: 112,
      32003: 9.9,
      41035: 246,
      41029: 14,
      '06067': 2,
      '06083': 491,
    });
    expect(
      await intensities('year_month', '--county', 'Riverside', '--state', 'CA', '--by', 'month'),
    ).toEqual({
      '2012-01': 8.7,
      '2013-07': 31.8,
      '2013-11': 3,
      '2015-06': 1,
      '2016-02': 0.6,
      '2016-09': 0.8,
      '2017-09': 1.3,
    });
  });

  test.each([
    ['the shipped boundaries', undefined, 0.994],
    ["the Census's 1:500k file", CENSUS, 0.999],
  ])("with %s, counties agree with Spark's on TIGER 2018", async (_, path, share) => {
    const locator = new CountyLocator(await loadBoundaries(path));
    let [rows, agreed] = [0, 0];
    for await (const { detections } of readDetections([sharedPath('wildfiredb/wildfiredb100k_ZIP')], {
      now: Date.now(),
    })) {
      rows += detections.length;
      agreed += detections.geoid.filter(
        (geoid, row) => geoid === locator.locate(detections.latitude[row], detections.longitude[row]),
      ).length;
    }
    expect(rows).toBeGreaterThan(99_000);
    expect(agreed / rows).toBeGreaterThanOrEqual(share);
  });

  test('the 2026 season counts no withdrawn row, by backfill and by replay alike, and the replay alerts', async () => {
    const [folder, season] = [scratch(), sharedPath('season-2026/polar.csv.gz')];
    const [backfilled, replayed, alerts] = ['a', 'b', 'alerts.jsonl'].map((name) => join(folder, name));
    expect(await emberline(['backfill', season, '--data', backfilled])).toMatchObject({ status: 0 });
    expect(await emberline(['replay', season, '--data', replayed, '--alerts', alerts])).toMatchObject({
      status: 0,
    });

    const totals = (data) =>
      emberlineJson([
        'totals',
        '--data',
        data,
        '--from',
        '2026-06-10',
        '--to',
        '2026-07-23',
        '--format',
        'json',
      ]);
    const rows = await totals(backfilled);
    expect(Math.abs(rows.reduce((sum, row) => sum + row.fire_intensity, 0) / 2_628_476 - 1)).toBeLessThan(
      0.002,
    );
    expect(await totals(replayed)).toEqual(rows);

    const openings = readFileSync(alerts, 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line))
      .filter(({ kind }) => kind === 'large-fire');
    expect(openings.length).toBeGreaterThan(50);
    expect(new Set(openings.map(({ fire_id }) => fire_id)).size).toBe(openings.length);
  }, 300_000);
});
