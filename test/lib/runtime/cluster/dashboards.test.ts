import { expect, test } from 'vitest';
import { QUERIES, isClusterOnly, needsPrometheus, startPrometheus } from '../../../ops/support.js';
import { serve } from '../../../support/cli.js';
import { firmsCsv, line } from '../../../support/rows.js';
import { clusterOn, until, useServers } from './support.js';

needsPrometheus();
const servers = useServers();

test("Prometheus, scraping a cluster, has data for the cluster's own panels and counts rows once", async () => {
  const { flags, worker } = await clusterOn(servers, 'watched');
  const [api, workerUrl] = await Promise.all([
    serve(flags),
    worker('all').logged(/Metrics are at (\S+)\/metrics/),
  ]);
  const { valuesOf, unanswered } = await startPrometheus('prometheus.yml', {
    'emberline-api': api.url,
    'emberline-worker': workerUrl[1],
  });
  const at = new Date(Date.now() - 3_600_000).toISOString();
  await fetch(`${api.url}/v1/detections`, { method: 'POST', body: firmsCsv(line(6, { at })) });

  const own = QUERIES.filter(isClusterOnly);
  expect(own).not.toEqual([]);
  await until(async () => {
    expect(await unanswered(own)).toEqual([]);
    expect(await valuesOf('sum(emberline_rows_total{outcome="accepted"})')).toEqual([6]);
  });
});
