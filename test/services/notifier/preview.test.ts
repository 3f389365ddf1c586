import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { emberline, scratch } from '../../support/cli.js';
import { firmsCsv, row } from '../../support/rows.js';

test('a replay tells of a listing at its time, though hours pass before the next step', async () => {
  const cwd = scratch();
  const files = {
    'heat.csv': firmsCsv([1, 12].map((hour) => row({ acquired_at: Date.UTC(2026, 6, 16, hour) }))),
    'listings.csv': [
      'seen_utc,name,type,lat,lon,state,discovery_utc,acres,incident_key',
      '2026-07-16T06:17:09Z,OWL,WF,44.8,-120.2,US-OR,2026-07-16T05:00:00Z,20,owl',
    ].join('\n'),
    'emberline.yaml': 'watch-areas: { Oregon: { states: [OR], new-fires: true } }',
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  await emberline(['replay', 'heat.csv', '--listings', 'listings.csv', '--messages', 'm.txt'], { cwd });
  expect(readFileSync(join(cwd, 'm.txt'), 'utf8')).toMatch(/at 2026-07-16T06:17:09Z\s+.*Owl Fire/);
});
