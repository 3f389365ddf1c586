import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { backtest, readAlerts, readIncidents } from '../../../lib/ml/backtest/index.js';
import { silentLog } from '../../../lib/support/log.js';
import { parseDayRange } from '../../../lib/support/time.js';
import { emberline, emberlineJson, scratch } from '../../support/cli.js';
import { moved } from '../../services/scorer/support.js';

const HEADER = 'name,type,discovered_utc,lat,lon,acres_last,state,listed_1000ac_utc';
const INCIDENTS = `${HEADER}
Alder,WF,2026-07-06T00:00:00Z,40,-120,1000,CA,2026-07-06T12:00:00Z
Birch,WF,2026-07-10T00:00:00Z,41,-120,100000,CA,2026-07-10T02:00:00Z
Cedar,WF,2026-07-15T23:59:00Z,42,-120,5000,OR,
Before,WF,2026-07-05T23:59:00Z,43,-120,5000,OR,2026-07-07T00:00:00Z
Small,WF,2026-07-08T00:00:00Z,44,-120,999,OR,
Planned,RX,2026-07-08T00:00:00Z,45,-120,9000,OR,
`;
const DAYS = { from: '2026-07-06', to: '2026-07-15' };

const alert = (latitude, at, { km = 0, ...fields } = {}) => ({
  id: `${latitude} ${km} ${at}`,
  kind: 'large-fire',
  raised_at: `2026-${at}:00Z`,
  ...moved({ latitude, longitude: -120 }, km),
  ...fields,
});

function folderWith(alerts, incidents = INCIDENTS) {
  const cwd = scratch();
  const lines = alerts.map((line) => (typeof line === 'string' ? line : JSON.stringify(line)));
  writeFileSync(join(cwd, 'alerts.jsonl'), lines.join('\r\n'));
  writeFileSync(join(cwd, 'incidents.csv'), incidents);
  return cwd;
}

async function judge(alerts, incidents = INCIDENTS, log = silentLog) {
  const cwd = folderWith(alerts, incidents);
  const raised = await readAlerts(join(cwd, 'alerts.jsonl'));
  return backtest(raised, await readIncidents(join(cwd, 'incidents.csv'), log), parseDayRange(DAYS));
}

const MIXED = [
  alert(40, '07-06T13:00'),
  alert(40, '07-06T02:00'),
  alert(40, '07-06T02:00'),
  alert(40, '07-07T02:00', { kind: 'growing' }),
  alert(41, '07-10T06:00'),
  alert(43, '07-06T05:00'),
  alert(44, '07-08T05:00'),
  alert(45, '07-08T06:00'),
  alert(46, '07-16T00:00'),
];

test('a second alert costs as much as a false one; a repeated delivery and alerts of other days cost nothing', async () => {
  const result = await judge(MIXED);
  expect(result).toMatchObject({ large_fires: 3, alerts: 5, caught: 2 / 3, precision: 0.4, early: 1 / 3 });
  expect(result).toMatchObject({
    median_lead_hours: 3,
    false_alerts_per_day: 0.3,
    missed: [{ name: 'Cedar' }],
  });
  expect(result.false_alerts.map(({ incident, repeat }) => [incident.name, repeat])).toEqual([
    ['Alder', true],
    ['Small', false],
    ['Planned', false],
  ]);
});

test('an official alert tells, but is never early and earns no precision; a second opening costs', async () => {
  const official = { basis: 'official' };
  const result = await judge([
    alert(40, '07-06T02:00'),
    alert(40, '07-06T12:00', official),
    alert(41, '07-10T01:00', official),
    alert(44, '07-08T05:00', official),
  ]);
  expect(result).toMatchObject({ told: 2 / 3, early: 1 / 3, surely_early: null, precision: 1 / 2 });
  expect(result.over_5000_acres).toMatchObject({ large_fires: 1, told: 1, early: 0 });
});

test('a forecast is surely early only before the last reading that did not list the fire as large', async () => {
  const cwd = folderWith([alert(40, '07-06T10:00'), alert(41, '07-10T00:30')]);
  const log =
    'seen_utc,prev_poll_utc\n2026-07-06T12:00:00Z,2026-07-06T09:00:00Z\n2026-07-10T02:00:00Z,2026-07-10T01:00:00Z\n';
  writeFileSync(join(cwd, 'log.csv'), log);
  const files = ['--alerts', 'alerts.jsonl', '--incidents', 'incidents.csv', '--listings', 'log.csv'];
  const result = await emberlineJson(['backtest', ...files, '--from', DAYS.from, '--to', DAYS.to, '--json'], {
    cwd,
  });
  expect(result).toMatchObject({ fires_early: 2, fires_surely_early: 1 });
  expect(result.intervals.precision.map((end) => end.toFixed(3))).toEqual(['0.342', '1.000']);
});

// 1,000 acres make a circle of radius 1.135 km, and 100,000 acres one of 11.35 km.
test.each([
  [40, 7.2, '07-06T01:00', 1],
  [40, 7.3, '07-06T01:00', 0],
  [41, 27.6, '07-10T01:00', 1],
  [41, 27.8, '07-10T01:00', 0],
  [40, 0, '07-05T00:00', 1],
  [40, 0, '07-04T23:59', 0],
  [40, 0, '08-05T00:00', 1],
  [40, 0, '08-05T00:01', 0],
])('at %d°, an alert %d km off on %s catches %d', async (latitude, km, at, count) => {
  expect((await judge([alert(latitude, at, { km })])).fires_caught).toBe(count);
});

test('an alert catches only the nearest of two fires', async () => {
  const both = `${INCIDENTS}Beside,WF,2026-07-06T00:00:00Z,40.03,-120,2000,CA,\n`;
  const { missed } = await judge([alert(40, '07-06T01:00', { km: 2 })], both);
  expect(missed.map(({ name }) => name)).toEqual(['Birch', 'Cedar', 'Alder']);
});

test('the curve counts a fire from its first alert at each threshold', async () => {
  const opening = alert(40, '07-06T01:00', { probability: 0.65 });
  const { curve } = await judge([
    opening,
    alert(40, '07-06T20:00', { kind: 'growing', opening_id: opening.id, probability: 0.92 }),
    alert(44, '07-08T05:00', { probability: 0.75 }),
  ]);
  expect(curve.map(({ threshold, precision, fires_early }) => [threshold, precision, fires_early])).toEqual([
    [0.7, 0.5, 0],
    [0.8, 1, 0],
    [0.9, 1, 0],
    [0.95, null, 0],
  ]);
});

test("CAL FIRE's columns are read too, and a bad row is left out with a warning", async () => {
  const warnings = [];
  const list =
    'name,type,started_utc,lat,lon,acres\nA,Wildfire,2026-07-06T00:00Z,40,-120,1500\nB,,soon,41,-120,1500\n';
  const result = await judge([], list, { warn: (message) => warnings.push(message) });
  expect(result).toMatchObject({ large_fires: 1, caught: 0, precision: null });
  expect(warnings).toEqual([expect.stringContaining('line 3: started_utc cannot be "soon"')]);
});

test('files of the wrong kind are refused with the cause', async () => {
  await expect(judge([MIXED[0], { ...MIXED[1], latitude: '40' }])).rejects.toThrow(
    'line 2 is no alert: its latitude',
  );
  await expect(judge([HEADER])).rejects.toThrow('line 1 is no alert: it is not JSON');
  await expect(judge([], 'lat,lon\n1,2\n')).rejects.toThrow('no column for name, discovered');
});

describe('the command', () => {
  const FILES = ['backtest', '--alerts', 'alerts.jsonl', '--incidents', 'incidents.csv'];

  test('prints the figures and both lists, and draws the chart', async () => {
    const cwd = folderWith(MIXED);
    const { stdout } = await emberline([...FILES, '--from', DAYS.from, '--to', DAYS.to, '--chart', 'c.svg'], {
      cwd,
    });
    expect(stdout).toMatch(
      /Told +67% \(2 of 3\), 21% to 94%\n.*Precision +40%.*1 smaller wildfires, 1 second openings, 1 others.*Cedar.*second alert for Alder.*Small \(WF, 999 acres\)/s,
    );
    expect(readFileSync(join(cwd, 'c.svg'), 'utf8')).toContain('as raised');
  });

  test('names the flags that it lacks', async () => {
    expect(await emberline(FILES)).toMatchObject({
      status: 2,
      stderr: 'Error: backtest needs --from, --to.\n',
    });
  });
});
