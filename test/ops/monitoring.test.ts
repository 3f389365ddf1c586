import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { globSync } from 'tinyglobby';
import { describe, expect, test, vi } from 'vitest';
import { parse } from 'yaml';
import { packagePath } from '../../lib/support/package.js';
import { fires } from '../../ops/grafana/fires.js';
import { built } from '../../ops/grafana/panels.js';
import { pipeline } from '../../ops/grafana/pipeline.js';
import { appWith } from '../support/app.js';
import { scratch, serve } from '../support/cli.js';
import { firmsCsv, line, row } from '../support/rows.js';
import {
  QUERIES,
  RULES,
  isClusterOnly,
  localServer,
  needsPrometheus,
  opsText,
  startPrometheus,
  until,
} from './support.js';

const manual = readFileSync(packagePath('docs/operations.md'), 'utf8');
const documented = new Map(
  [...manual.matchAll(/^\| `(emberline_\w+)` +\| (\w+) +\|([^|]*)\|/gm)].map(([, name, type, labels]) => [
    name,
    { type, labels: labels.match(/\w+/g) ?? [] },
  ]),
);
const familyOf = (series) => (documented.has(series) ? series : series.replace(/_(bucket|count|sum)$/, ''));

test('the committed dashboards are what "npm run dashboards" writes', () => {
  for (const [name, builder] of Object.entries({ fires, pipeline })) {
    expect(JSON.parse(opsText(`grafana/dashboards/${name}.json`))).toEqual(
      JSON.parse(JSON.stringify(built(builder))),
    );
  }
});

test('the manual lists exactly the metrics of the code, none of them by county or fire', () => {
  const sources = globSync(['{app,cli,lib,services}/**/*.ts'], { cwd: packagePath(), absolute: true });
  const quoted = sources.flatMap(
    (path) => readFileSync(path, 'utf8').match(/(?<=')emberline_[a-z_]+(?=')/g) ?? [],
  );
  expect([...documented.keys()].sort()).toEqual([...new Set(quoted)].sort());
  expect([...documented.values()].flatMap(({ labels }) => labels).join()).not.toMatch(
    /county|geoid|fire|\bid\b/,
  );
});

test('rules and dashboards name only metrics that exist', () => {
  const named = [...QUERIES, ...RULES.map(({ expr }) => expr)].join().match(/emberline_\w+/g);
  expect(named.filter((series) => !documented.has(familyOf(series)))).toEqual([]);
});

test('every rule has an entry in the runbook, and a test in which it fires', () => {
  const names = RULES.map(({ alert }) => alert).sort();
  expect(manual.match(/(?<=^\| `)Emberline\w+/gm).sort()).toEqual(names);
  const checks = parse(opsText('prometheus/rules.test.yml')).tests.flatMap((each) => each.alert_rule_test);
  expect(
    [...new Set(checks.filter((check) => check.exp_alerts).map((check) => check.alertname))].sort(),
  ).toEqual(names);
});

describe('the fire gauges', () => {
  test('count what burned in the last 24 hours, and each UTC day', async () => {
    const old = row({ at: '2026-07-04T10:00Z', longitude: -110 });
    const goes = row({ at: '2026-07-07T00:00Z', longitude: -100, satellite: 'GOES-19', frp_mw: 7 });
    const { app } = await appWith([[...line(6), old, goes]]);
    expect((await app.inject('/metrics')).body.split('\n')).toEqual(
      expect.arrayContaining([
        'emberline_burning_fires{pixels="5-19"} 1',
        'emberline_burning_fires{pixels="1-4"} 0',
        'emberline_burning_fires{pixels="0"} 1',
        'emberline_new_fires 2',
        'emberline_day_detections{day="yesterday",satellites="polar"} 6',
        'emberline_day_counties{day="yesterday",satellites="polar"} 1',
        'emberline_day_frp_watts{day="today",satellites="polar"} 0',
        'emberline_day_frp_watts{day="today",satellites="goes"} 7000000',
      ]),
    );
  });

  test('are absent, and not zero, while the store is away', async () => {
    const { app, runtime } = await appWith([line(6)]);
    vi.spyOn(runtime.state, 'scan').mockRejectedValue(new Error('away'));
    const { body } = await app.inject('/metrics');
    expect(body).toMatch(/^emberline_rows_total/m);
    expect(body).not.toMatch(/^emberline_(burning|new|likely|day|growth)_/m);
  });
});

describe('Prometheus', () => {
  needsPrometheus();

  test('accepts both configurations, and the rules pass their tests', () => {
    for (const command of ['check config prometheus.yml embedded.yml', 'test rules rules.test.yml']) {
      const { status, stdout, stderr } = spawnSync('promtool', command.split(' '), {
        cwd: packagePath('ops/prometheus'),
        encoding: 'utf8',
      });
      expect(status, stdout + stderr).toBe(0);
    }
  });

  // test/cluster/dashboards.test.ts asks the queries that only a cluster can answer.
  test('scraping the service, has data for every query of the dashboards', async () => {
    const at = new Date(Date.now() - 3_600_000).toISOString().slice(0, 16) + 'Z';
    const { host } = await localServer((request, response) =>
      request.resume().on('end', () => response.end(firmsCsv([row({ at })]))),
    );
    const channels = { desk: { type: 'webhook', url: `http://${host}/`, secret: 'at-least-16-characters' } };
    const feeds = [
      '--firms-url',
      `http://${host}`,
      '--hms-url',
      `http://${host}`,
      '--no-hms',
      '--poll-seconds',
      '2',
    ];
    const service = await serve(['--data', scratch(), ...feeds, '--channels', JSON.stringify(channels)], {
      env: { EMBERLINE_ALERT_RULE: 'pixels' },
    });
    const { api, valuesOf, unanswered } = await startPrometheus('embedded.yml', {
      'emberline-api': service.url,
    });
    const body = `${firmsCsv(line(40, { at, longitude: -110 }))}not,a,row\n`;
    await fetch(`${service.url}/v1/detections`, { method: 'POST', body });

    await until(async () => {
      await service.get('/v1/counties');
      expect(await unanswered(QUERIES)).toEqual(QUERIES.filter(isClusterOnly));
    });
    await until(async () => expect(await valuesOf('ALERTS{alertname="EmberlineDeadLetters"}')).toEqual([1]));

    const types = await api('metadata');
    const seen = {};
    for (const { __name__, ...labels } of await api(
      `series?match[]=${encodeURIComponent('{__name__=~"emberline_.+"}')}`,
    )) {
      const own = Object.keys(labels).filter((label) => !['job', 'instance', 'le'].includes(label));
      seen[familyOf(__name__)] = { type: types[familyOf(__name__)][0].type, labels: own.sort() };
    }
    expect(seen).toEqual(Object.fromEntries([...documented].filter(([name]) => !isClusterOnly(name))));
  });
});
