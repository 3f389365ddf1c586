import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { shippedBoundaries } from '../../../lib/formats/read/shipped-boundaries.js';
import { CountyLocator, NO_COUNTY } from '../../../lib/domain/counties/locator.js';
import { needsSharedData, sharedPath } from '../../support/needs.js';
import { read } from './samples.js';

const readNow = (path) => read(sharedPath(path), { now: Date.now() });
const frpOf = (records) => records.reduce((sum, record) => sum + record.frp_mw, 0);
const dayOf = (ms) => new Date(ms).toISOString().slice(0, 10);

describe('real files', () => {
  needsSharedData();

  test('each form that users bring gives its rows, days and FRP, and its share in US counties', async () => {
    const locator = new CountyLocator(shippedBoundaries());
    const expected = readFileSync(sharedPath('formats/expected.tsv'), 'utf8').trim().split('\n').slice(1);
    expect(expected.length).toBeGreaterThan(20);
    for (const [file, rows, firstDay, lastDay, frp, rowsInside, frpInside] of expected.map((line) =>
      line.split('\t'),
    )) {
      const { records, rejections, warnings } = await readNow(`formats/${file}`);
      const days = records.map((record) => dayOf(record.acquired_at)).sort();
      expect([records.length, days[0], days.at(-1), rejections, warnings], file).toEqual([
        Number(rows),
        firstDay,
        lastDay,
        [],
        [],
      ]);
      expect(Math.abs(frpOf(records) - frp), file).toBeLessThan(0.06);
      const inside = records.filter(
        ({ latitude, longitude }) => locator.locate(latitude, longitude) !== NO_COUNTY,
      );
      // The shipped coast and borders are coarser than those that the expected figures were counted with.
      expect(Math.abs(inside.length - rowsInside), file).toBeLessThanOrEqual(0.01 * rowsInside);
      expect(Math.abs(frpOf(inside) - frpInside), file).toBeLessThanOrEqual(0.005 * frpInside);
    }
  });

  test("WildfireDB as published gives the same detections as Spark's output", async () => {
    const keys = async (path) =>
      (await readNow(path)).records
        .map((record) =>
          [record.latitude, record.longitude, record.acquired_at, record.frp_mw, record.satellite].join(),
        )
        .sort();
    const published = await keys('wildfiredb/wildfiredb_1k.csv.bz2');
    expect(published).toHaveLength(999);
    expect(published).toEqual(await keys('wildfiredb/wildfiredb1k_ZIP'));
  });
});
