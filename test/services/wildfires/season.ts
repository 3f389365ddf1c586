// A replay of the recorded season with its listings, and what must hold of its alerts.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { openUpgraded } from '../../../app/upgrades.js';
import { silentLog } from '../../../lib/support/log.js';
import { appWith } from '../../support/app.js';
import { emberline, emberlineJson, scratch } from '../../support/cli.js';
import { sharedPath } from '../../support/needs.js';

/** Copies the rows of a shared file whose place passes a test, and gives them by column. */
export function cut(name, to, isKept) {
  const [header, ...lines] = gunzipSync(readFileSync(sharedPath(`${name}.csv.gz`)))
    .toString()
    .trimEnd()
    .split('\n');
  const columns = header.split(',');
  const rowOf = (line) =>
    Object.fromEntries(line.split(/,(?=(?:[^"]*"[^"]*")*[^"]*$)/).map((cell, at) => [columns[at], cell]));
  const kept = lines
    .map((line) => ({ line, row: rowOf(line) }))
    .filter(({ row }) => isKept(Number(row.lat ?? row.latitude), Number(row.lon ?? row.longitude)));
  writeFileSync(to, [header, ...kept.map(({ line }) => line), ''].join('\n'));
  return kept.map(({ row }) => row);
}

export async function replayedSeason(isKept) {
  const cwd = scratch();
  const copy = (name, to) => cut(name, join(cwd, `${to}.csv`), isKept);
  for (const name of ['polar', 'goes']) copy(`season-2026/${name}`, name);
  const [listings, incidents] = [copy('season-2026/listings', 'listings'), copy('incidents/wfigs', 'wfigs')];
  const files = ['--listings', 'listings.csv', '--alerts', 'alerts.jsonl'];
  const ended = await emberline(['replay', 'polar.csv', 'goes.csv', ...files, '--data', 'data'], { cwd });
  expect(ended.status, ended.stderr).toBe(0);
  const lines = readFileSync(join(cwd, 'alerts.jsonl'), 'utf8').trimEnd().split('\n');
  const alerts = lines.map((line) => JSON.parse(line));
  const clock = () => Date.parse('2026-07-25T00:00Z');
  const { app } = await appWith([], {
    store: await openUpgraded(join(cwd, 'data'), silentLog, clock()),
    clock,
    rateLimit: 0,
  });

  /** What the page gets for a link or an id. */
  async function open(link) {
    const reply = await app.inject(`/v1/wildfires/${link.split('/').at(-1)}`);
    return (reply.statusCode === 308 ? await app.inject(reply.headers.location) : reply).json().properties;
  }

  /** The largest size of each incident, in the feed or after the recording, under the id that it goes by. */
  const largest = new Map();
  const last = new Map(incidents.map((one) => [one.name + one.discovered_utc, Number(one.acres_last)]));
  for (const { incident_key, name, discovery_utc, acres } of listings) {
    const most = Math.max(Number(acres), last.get(name + discovery_utc) ?? 0);
    largest.set(incident_key, Math.max(most, largest.get(incident_key) ?? 0));
  }
  for (const [id, acres] of [...largest].filter(([, acres]) => acres >= 100)) {
    const goesBy = (await app.inject(`/v1/incidents/${id}`)).headers.location?.split('/').at(-1);
    if (goesBy) largest.set(goesBy, Math.max(acres, largest.get(goesBy)));
  }

  return {
    alerts,
    open,
    named: async (name) =>
      (await app.inject(`/v1/wildfires?kind=wildfire,complex&name=${name}`)).json().features,

    /** The alerts whose link shows another name or size for the moment at which they were raised. */
    async contradicted() {
      const found = [];
      for (const { id, link, raised_at, name, size_acres, size_source } of alerts) {
        const history = (await open(link))?.history ?? [];
        const shown = history.findLast(({ at }) => Date.parse(at) <= Date.parse(raised_at));
        if (shown?.name !== name || shown.size_acres !== size_acres || shown.size_source !== size_source)
          found.push({ id, raised_at, name, size_acres, shown });
      }
      return found;
    },

    /** The alerts that give over twice the largest size that their incident was ever listed at, plus 500 acres. */
    overstated: () =>
      alerts.filter(
        ({ kind, incident_id, size_acres }) =>
          kind !== 'quiet' && incident_id && size_acres > 2 * largest.get(incident_id) + 500,
      ),

    async judged(from, to) {
      const period = ['--from', from, '--to', to];
      const result = await emberlineJson(
        ['backtest', ...files, '--incidents', 'wfigs.csv', ...period, '--json'],
        { cwd },
      );
      const { large_fires: fires, fires_caught, fires_early, fires_forecast, alerts: forecasts } = result;
      return {
        fires,
        told: fires_caught / fires,
        early: fires_early / fires,
        precision: fires_forecast / forecasts,
      };
    },
  };
}
