import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fetchHistory, parseYears } from '../../../app/fetch.js';
import { open } from '../../../app/index.js';
import { fetchSettings } from '../../../app/settings.js';
import { defaultsOf } from '../../../lib/support/settings/resolve.js';
import { scratch } from '../../support/cli.js';
import { wfigsFeature } from '../../support/incidents.js';
import { firmsCsv, line } from '../../support/rows.js';
import { feedServer, send } from './support.js';

const NAME = 'viirs-jpss1_2024_United_States.csv';
const FILE = firmsCsv(line(40, { at: '2024-07-06T10:00Z', tier: 'standard' }));
const INDEX = `filename,size\nviirs-jpss1/2024/${NAME},${FILE.length}\n`;

const whole = (from) =>
  send(from > 0 ? 206 : 200, FILE.slice(from), {
    ...(from > 0 && { 'content-range': `bytes ${from}-${FILE.length - 1}/${FILE.length}` }),
  });
const reset = (from) => (response) =>
  response
    .writeHead(206, {
      'content-range': `bytes ${from}-${FILE.length - 1}/${FILE.length}`,
      'content-length': FILE.length - from,
    })
    .write(FILE.slice(from, from + 300), () => setTimeout(() => response.destroy(), 10));

/** `replies` answer the requests for the file in turn, and the last one all that follow. */
async function archive(replies, { index = send(200, INDEX), wfigs = [] } = {}) {
  const starts = [];
  const { url, paths } = await feedServer((path, { headers }) => {
    if (path.endsWith('.txt')) return index;
    if (path.includes('FeatureServer')) return send(200, JSON.stringify(wfigs.shift()));
    starts.push(Number(/\d+/.exec(headers.range ?? '0')[0]));
    return (replies[starts.length - 1] ?? replies.at(-1))(starts.at(-1));
  });
  const data = scratch();
  const settings = {
    ...defaultsOf(fetchSettings),
    data,
    firmsUrl: url,
    wfigsUrl: url,
    wfigs: wfigs.length > 0,
  };
  const lines = [];
  const log = { info: (text) => lines.push(text), warn: (text) => lines.push(text) };
  const run = () => fetchHistory(settings, { years: '2024', satellite: 'NOAA-20', waitMs: 1 }, log);
  return { run, starts, paths, lines, data, cache: join(data, 'downloads') };
}

test('a download that is cut again and again is resumed, and a second run changes nothing', async () => {
  const { run, starts } = await archive([reset]);
  const { missing, ...first } = await run();
  expect(first).toMatchObject({ accepted: 40, rejected: 0, failures: [] });
  expect(missing).toMatchObject([{ from: '2024-01-01', to: '2024-07-05' }, { from: '2024-07-07' }]);
  const asked = Array.from({ length: Math.ceil(FILE.length / 300) }, (_, step) => step * 300);
  expect(await run()).toMatchObject({ accepted: 0, duplicate: 40 });
  expect(starts).toEqual(asked);
});

test.each([
  ['a server that takes no range', [reset, () => whole(0)]],
  ['a short reply that looks whole', [() => send(200, FILE.slice(0, FILE.indexOf('\n', 500) + 1)), whole]],
  ['a page under status 200', [() => send(200, '<html>Down for work</html>'), whole]],
  ['a busy server', [() => send(503, ''), whole]],
])('%s loses no row', async (_, replies) => {
  expect(await (await archive(replies)).run()).toMatchObject({ read: 40, accepted: 40, failures: [] });
});

test('without an index, a cut row shows a short reply', async () => {
  const { run } = await archive([() => send(200, FILE.slice(0, -3)), whole], { index: send(404, '') });
  expect(await run()).toMatchObject({ accepted: 40, failures: [] });
});

test('a file that stays short is not loaded, and the next run goes on from its part', async () => {
  const { run, starts, cache } = await archive([reset, ...Array(5).fill(() => send(500, 'Sorry')), whole]);
  expect(await run()).toMatchObject({ read: 0, failures: [`${NAME}: status 500: Sorry`] });
  expect(await run()).toMatchObject({ accepted: 40, failures: [] });
  expect([starts.at(-1), readdirSync(cache)]).toEqual([300, [NAME]]);
  writeFileSync(join(cache, NAME), FILE.slice(0, 99));
  expect(await run()).toMatchObject({ duplicate: 40, rejected: 0 });
});

test('incidents are paged, a spent quota is waited for, and a past year is asked for once', async () => {
  const past = (name, IrwinID, days) =>
    wfigsFeature({
      ...{ IncidentName: name, IrwinID, FinalAcres: 900, ModifiedOnDateTime_dt: Date.UTC(2025, 5) },
      ...{
        FireDiscoveryDateTime: Date.UTC(2024, 6, days, 9),
        ContainmentDateTime: Date.UTC(2024, 6, days + 5),
      },
    });
  const wfigs = [
    { features: [past('Owl', 'a1', 6)], properties: { exceededTransferLimit: true } },
    { error: { code: 429, message: 'Retry after 1 sec' } },
    { features: [past('Heron', 'a2', 20)] },
  ];
  const { run, paths, lines, data } = await archive([whole], { wfigs });
  await run();
  await run();
  const queries = paths
    .filter((path) => path.includes('query'))
    .map((path) => new URLSearchParams(path.split('?')[1]));
  expect(queries.map((query) => query.get('resultOffset'))).toEqual(['0', '1', '1']);
  expect(queries[0].get('where')).toContain("< DATE '2025-01-01'");
  expect(lines).toContainEqual(expect.stringContaining('Trying again in 1 s'));
  const library = await open({ data });
  const { features } = await library.incidents({ name: 'Owl' }).finally(() => library.close());
  expect(features).toMatchObject([{ properties: { acres: 900, containment: 100 } }]);
});

test('years are ranges and lists', () => {
  expect(parseYears('2020, 2012-2014,2013', 2026)).toEqual([2012, 2013, 2014, 2020]);
  for (const typed of ['', '24', '2014-2012', '1999', '2027', 'last'])
    expect(() => parseYears(typed, 2026)).toThrow('--years takes');
});
