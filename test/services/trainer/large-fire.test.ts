import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { silentLog } from '../../../lib/support/log.js';
import { loadModel } from '../../../lib/ml/models/index.js';
import { loadRecipe, runRecipe } from '../../../services/trainer/index.js';
import { examplesOf } from '../../../services/trainer/large-fire/examples.js';
import { studyOf } from '../../../services/trainer/large-fire/study.js';
import { emberline, emberlineJson, scratch } from '../../support/cli.js';
import { needsSharedData, sharedPath } from '../../support/needs.js';
import { firmsCsv } from '../../support/rows.js';
import { DAY, RANGE, moved, patch, scans, service, timeAt } from '../scorer/support.js';

const recipe = loadRecipe('large-fire');
const context = { options: recipe.input.options, purpose: 'train', log: silentLog };

/** A made-up summer: from 10 June to 19 July, each day has a fire that grows large and one that stays small. */
function season() {
  const rows = [];
  const incidents = ['name,type,discovered_utc,lat,lon,acres_last,listed_1000ac_utc'];
  for (let day = 0; day < 40; day++) {
    const hour = (day - 40) * DAY;
    const place = moved(RANGE, 30 * (day % 8) - 150, 60 * Math.floor(day / 8) - 150);
    rows.push(
      ...patch(hour, 1, { place, frp_mw: 5 }),
      ...patch(hour + 2, 16, { place }),
      ...scans(hour + 2, 0.5, { place }),
    );
    rows.push(...patch(hour, 1 + (day % 3), { place: moved(place, 0, 30), frp_mw: 5 }));
    const [discovered, listed] = [hour, hour + 10].map((at) => new Date(timeAt(at)).toISOString());
    incidents.push([`Fire ${day}`, 'WF', discovered, place.latitude, place.longitude, 2000, listed].join());
  }
  const folder = scratch();
  const paths = [join(folder, 'rows.csv'), join(folder, 'incidents.csv')];
  writeFileSync(paths[0], firmsCsv(rows));
  writeFileSync(paths[1], `${incidents.join('\n')}\n`);
  return { folder, paths };
}

test('an example holds only what had arrived, and held-out days are moved into the test days', async () => {
  const leftOut = { from: '2026-06-11', to: '2026-06-11' };
  const examples = await examplesOf(
    await studyOf(season().paths, { ...context, options: { ...context.options, leftOut } }),
  );
  const of = (name) => examples.filter(({ view, event }) => view === 'polar' && event.startsWith(`${name} `));
  expect(of('Fire 0')).toMatchObject([
    { at: '2026-06-10T10:00:00Z', split_at: '2026-06-10T10:00:00Z', size_cells: 1, peak_mw: 5, large: 1 },
    { at: '2026-06-10T12:00:00Z', size_cells: 16, peak_mw: 960, large: 1 },
  ]);
  expect(of('Fire 1').map(({ split_at }) => split_at)).toEqual(Array(2).fill('2026-07-13T00:00:00Z'));
  expect(examples.filter(({ view, large }) => view === 'all' && !large)).toHaveLength(40);
});

test('the recipe trains a model that the scorer serves, and its card gives the alerts of the later days', async () => {
  const { folder, paths } = season();
  const out = join(folder, 'large-fire');
  const { alerts } = await runRecipe(recipe, { paths, out, threads: 1, log: silentLog });
  expect(alerts.judged['Model, polar and GOES']).toMatchObject({
    large_fires: 7,
    caught: 1,
    precision: 1,
    early: 1,
  });
  expect(alerts.judged['Pixel rule, polar and GOES'].caught).toBe(0);
  expect(readFileSync(join(out, 'card.md'), 'utf8')).toMatch(
    /no life-safety system.*Model, GOES alone \| 7 /s,
  );
  const [alert] = await (await service({ models: folder })).send(patch(0, 16));
  expect(alert.model).toBe(`large-fire@${loadModel(join(out, 'model.json')).version}`);
});

test('training without incidents says what is missing', async () => {
  await expect(studyOf(season().paths.slice(0, 1), context)).rejects.toThrow(
    'needs a list of incidents from 2022-01-01 on',
  );
});

// The shipped model has seen these days, so this guards the path from files to alerts, and measures no skill.
describe('on the real polar rows of 2026', () => {
  needsSharedData();

  test('a replay from a cold start catches most large fires, with few false alerts and none for Kīlauea', async () => {
    const cwd = scratch();
    await emberline(['replay', sharedPath('season-2026/polar.csv.gz'), '--alerts', 'alerts.jsonl'], { cwd });
    const files = ['--alerts', 'alerts.jsonl', '--incidents', sharedPath('incidents/wfigs.csv.gz')];
    const result = await emberlineJson(
      ['backtest', ...files, '--from', '2026-06-10', '--to', '2026-07-20', '--json'],
      { cwd },
    );
    expect(result.large_fires).toBe(148);
    expect(result.false_alerts.filter(({ place }) => place.includes('Volcano'))).toEqual([]);
    expect(result.caught).toBeGreaterThan(0.6);
    expect(result.precision).toBeGreaterThan(0.65);
  });
});
