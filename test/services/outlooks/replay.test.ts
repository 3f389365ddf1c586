import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { chanceAt } from '../../../lib/domain/outlooks/outlook.js';
import { scoreOutlooks } from '../../../lib/ml/backtest/index.js';
import { emberline, emberlineJson, scratch } from '../../support/cli.js';
import { firmsCsv } from '../../support/rows.js';
import { DAY, RANGE, moved, patch, timeAt } from '../scorer/support.js';

const iso = (hour) => new Date(timeAt(hour)).toISOString();
const FAR = moved(RANGE, -9);

/** A fire that spreads north at night. A spot far to the south is seen before 14:00, but arrives after it. */
function recording() {
  const [rows, listings, zones] = ['rows.csv', 'listings.csv', 'zones.geojsonl'].map((name) =>
    join(scratch(), name),
  );
  const arrivals = [
    [1, patch(0, 64)],
    [4.5, patch(1, 4, { place: FAR, satellite: 'NOAA-21' })],
    [DAY + 1, patch(DAY, 64, { place: moved(RANGE, 2) })],
  ];
  const lines = arrivals.flatMap(([hour, sent]) =>
    firmsCsv(sent)
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => `${line},${iso(hour)}`),
  );
  writeFileSync(rows, [`${firmsCsv([]).trim()},first_seen`, ...lines, ''].join('\n'));
  writeFileSync(
    listings,
    `seen_utc,incident_key,name,type,lat,lon,state,discovery_utc,acres\n${iso(0)},alder,Alder,WF,41.2,-116.2,US-NV,${iso(-2)},2000\n`,
  );
  return { rows, listings, zones };
}

test('replay writes the zones of 14:00 from what had arrived, and backtest judges them', async () => {
  const { rows, listings, zones } = recording();
  const replayed = await emberline(['replay', rows, '--listings', listings, '--outlooks', zones]);
  expect(replayed.status, replayed.stderr).toBe(0);
  const written = readFileSync(zones, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const times = [...new Set(written.map(({ properties }) => Date.parse(properties.issued_at)))];
  expect(times).toEqual([timeAt(4), timeAt(DAY + 4)]);
  const first = written.filter(({ properties }) => Date.parse(properties.issued_at) === times[0]);
  expect([chanceAt(first, RANGE), chanceAt(first, FAR)]).toEqual([0.25, 0]);

  const judge = ['backtest', rows, '--listings', listings, '--outlooks', zones, '--json'];
  const scores = await emberlineJson(judge);
  expect(scores.fire_days).toBe(1);
  expect(scores.bands[1].holds).toBeGreaterThan(0.25);

  writeFileSync(zones, '');
  const without = await emberlineJson(judge);
  expect([without.burned, without.bands[1].holds]).toEqual([scores.burned, 0]);

  writeFileSync(zones, '{"properties":{"chance":0.5}}\n');
  expect((await emberline(judge)).stderr).toContain('line 1 is no zone: its chance is none of');
}, 120_000);

test('a ring has as many cells as the zone, nearest first, and the best of them counts', () => {
  const cell = (chance, burns, km12, km24) => ({ chance, burns, km: [km12, km24, km24, km12, km24, km24] });
  const { bands } = scoreOutlooks([
    [cell(0.1, true, 5, 2), cell(0.02, true, 6, 6), cell(0, false, 1, 1), cell(0, false, 2, 7)],
    [cell(0, true, 9, 9), cell(0, true, 9, 9)],
  ]);
  expect(bands.map(({ rate }) => rate)).toEqual([0.5, 1, 1, null]);
  expect(bands[1]).toMatchObject({ holds: 0.5, ring_holds: 0.25, ring_sized_by_zone_holds: 0.25 });
});
