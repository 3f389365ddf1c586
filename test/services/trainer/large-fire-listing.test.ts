import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadModel } from '../../../lib/ml/models/index.js';
import { silentLog } from '../../../lib/support/log.js';
import { loadRecipe, runRecipe } from '../../../services/trainer/index.js';
import { dampingFor, meansOf } from '../../../services/trainer/large-fire/calibration.js';
import { scratch } from '../../support/cli.js';

const recipe = loadRecipe('large-fire-listing');

/** Two made-up summers, in a log without cause, landowner or personnel. Each day one fire grows large and one does not. */
function summers() {
  const log = ['seen_utc,incident_key,name,type,lat,lon,discovery_utc,acres,containment'];
  const list = ['name,type,lat,lon,discovery_utc,acres_last,listed_1000ac_utc'];
  for (const year of [2024, 2025]) {
    for (let day = 1; day <= 20; day++) {
      const at = (hour) => new Date(Date.UTC(year, 6, day, hour)).toISOString();
      const fire = (name, longitude) => `${name} ${year}-${day},WF,${38 + day / 4},${longitude},${at(1)}`;
      log.push(
        `${at(2)},a${year}-${day},${fire('Alder', -116)},500,0`,
        `${at(2)},b${year}-${day},${fire('Birch', -115)},12.5,80`,
        `${at(9)},a${year}-${day},${fire('Alder', -116)},2000,0`,
      );
      list.push(`${fire('Alder', -116)},2000,${at(9)}`);
    }
  }
  const folder = scratch();
  const paths = [join(folder, 'log.csv'), join(folder, 'list.csv')];
  [log, list].forEach((lines, at) => writeFileSync(paths[at], `${lines.join('\n')}\n`));
  return { paths, out: join(folder, 'out'), threads: 1, log: silentLog };
}

test('the listing model learns from a change log, and is judged by the alerts of a later year', async () => {
  const run = summers();
  const { alerts } = await runRecipe(recipe, run);
  expect(alerts['Without them']['2025-06-01 to 2025-08-31']).toMatchObject({
    large_fires: 20,
    early: 1,
    precision: 1,
    median_lead_hours: 7,
  });
  expect(loadModel(run.out).extras).toEqual({ threshold: 0.45, damping: { from: 0.45, slope: 1 } });
});

test('without a list of last sizes, it says what is missing', async () => {
  const run = summers();
  await expect(runRecipe(recipe, { ...run, paths: run.paths.slice(0, 1) })).rejects.toThrow(
    'their last sizes',
  );
});

test('forecasts that state 90% and come true at 60% are damped to that', () => {
  const forecasts = Array.from({ length: 10 }, (_, at) => ({ chance: 0.9, cameTrue: at < 6 }));
  expect(meansOf(forecasts, dampingFor(forecasts, 0.3)).stated).toBeCloseTo(0.6, 1);
});
