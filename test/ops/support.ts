import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { parse, stringify } from 'yaml';
import { packagePath } from '../../lib/support/package.js';
import { scratch } from '../support/cli.js';
import { needs } from '../support/needs.js';

export const opsText = (path) => readFileSync(packagePath('ops', path), 'utf8');
export const until = (check) => vi.waitFor(check, { timeout: 100_000, interval: 250 });

export const QUERIES = ['fires', 'pipeline'].flatMap((name) =>
  JSON.parse(opsText(`grafana/dashboards/${name}.json`)).panels.flatMap(({ targets = [] }) =>
    targets.map(({ expr }) => expr),
  ),
);
export const RULES = parse(opsText('prometheus/rules.yml')).groups.flatMap(({ rules }) => rules);
export const isClusterOnly = (text) => /emberline_(consumer_lag_messages|rebuilding)/.test(text);

export const needsPrometheus = () =>
  needs(
    spawnSync('promtool', ['--version']).status === 0,
    'Prometheus is absent: run .ci/setup/prometheus.sh',
  );

export async function localServer(handle) {
  const server = createServer(handle);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { server, host: `127.0.0.1:${server.address().port}` };
}

/** Prometheus with one of the shipped configurations, but quicker, and scraping only `urls`, by job. */
export async function startPrometheus(file, urls) {
  const folder = scratch();
  const shipped = parse(opsText(`prometheus/${file}`));
  const config = {
    global: { scrape_interval: '1s', evaluation_interval: '1s' },
    rule_files: shipped.rule_files.map((name) => packagePath('ops/prometheus', name)),
    scrape_configs: shipped.scrape_configs.map(({ job_name }) => ({
      job_name,
      static_configs: [{ targets: [new URL(urls[job_name]).host] }],
    })),
  };
  writeFileSync(join(folder, 'prometheus.yml'), stringify(config));
  // Prometheus does not say which port it took, so a free one is found first.
  const { server, host } = await localServer();
  await once(server.close(), 'close');
  const flags = ['--config.file=prometheus.yml', '--storage.tsdb.path=data', `--web.listen-address=${host}`];
  const child = spawn('prometheus', flags, { cwd: folder, stdio: 'ignore' });
  const ended = once(child, 'close');
  onTestFinished(() => (child.kill('SIGKILL'), ended));

  const api = async (path) => (await (await fetch(`http://${host}/api/v1/${path}`)).json()).data;
  /** The finite values of a dashboard's query. */
  async function valuesOf(query) {
    const data = await api(`query?query=${encodeURIComponent(query.replaceAll('$__rate_interval', '1m'))}`);
    return (data?.result ?? []).map(({ value }) => Number(value[1])).filter(Number.isFinite);
  }
  async function unanswered(queries) {
    const answers = await Promise.all(queries.map(valuesOf));
    return queries.filter((_, index) => answers[index].length === 0);
  }
  await until(async () => expect(await valuesOf('sum(up)')).toEqual([Object.keys(urls).length]));
  return { api, valuesOf, unanswered };
}
