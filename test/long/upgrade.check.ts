// RELEASED_CHECKOUT=DIR npm run check:upgrade, where DIR is a built checkout of commit 09c32e8 or d39d54d.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { isoOfMs } from '../../lib/support/time.js';
import { clusterOn, until, useOwnServers, withAdmin, withRedis } from '../lib/runtime/cluster/support.js';
import { losses, remade } from '../released/recorded.js';
import { hook, receiver } from '../services/notifier/support.js';
import { emberline, scratch, serve, start } from '../support/cli.js';
import { needsSharedData, sharedPath } from '../support/needs.js';
import { firmsCsv, line } from '../support/rows.js';

const DIST = resolve(process.env.RELEASED_CHECKOUT ?? '', 'dist');
if (!process.env.RELEASED_CHECKOUT || !existsSync(DIST))
  throw new Error('Set RELEASED_CHECKOUT to a built checkout of a release. docs/cluster.md says how.');
const RELEASED = { main: join(DIST, 'cli', 'main.js') };
const IS_FIRST = existsSync(join(DIST, 'lib/cluster'));
const CLIENT = join(DIST, IS_FIRST ? 'lib' : 'lib/runtime', 'cluster/kafka/client.js');
const SCORER_READS = IS_FIRST ? 'fires' : 'sightings';

needsSharedData();
const servers = useOwnServers();

const ROUTES = [
  '/v1/counties?satellite=all',
  '/v1/counties?by=day&satellite=all',
  '/v1/counties?by=satellite&satellite=all',
  '/v1/fires?from=2026-01-01&limit=50000',
  '/v1/rejections',
];

/** Makes a released worker die as after a crash between its commit and Kafka. */
const DIES_BEFORE_SENDING = `data:text/javascript,${encodeURIComponent(`
  import { KafkaClient } from '${pathToFileURL(CLIENT)}';
  KafkaClient.prototype.send = () => process.kill(process.pid, 'SIGKILL');`)}`;

/** The season's end in five parts: a week, with a bad row, and then four days. Each has a made-up large fire. */
function writeParts() {
  const [header, ...rows] = String(gunzipSync(readFileSync(sharedPath('season-2026/polar.csv.gz'))))
    .trim()
    .split('\n');
  // The release counted twice a detection that came again a little moved, so rows that may be one are left out.
  const byPlace = new Map();
  for (const row of rows) {
    const [latitude, longitude, , date, , satellite, , , version] = row.split(',');
    const place = [date, satellite, Number(latitude).toFixed(2), Number(longitude).toFixed(2)].join();
    if (version.endsWith('NRT') && !byPlace.has(place)) byPlace.set(place, row);
  }
  const edges = ['2026-07-13', '2026-07-20', '2026-07-21', '2026-07-22', '2026-07-23', '2026-07-24'];
  const [folder, at] = [scratch(), isoOfMs(Date.now() - 3_600_000)];
  return edges.slice(1).map((end, index) => {
    const own = [...byPlace.values()].filter(
      (row) => row.split(',')[3] >= edges[index] && row.split(',')[3] < end,
    );
    const files = ['season', 'fire'].map((name) => join(folder, `${name}-${index}.csv`));
    writeFileSync(
      files[0],
      [header, ...own, ...(index === 0 ? [own[0].replace(/^[^,]*/, 'north')] : [])].join('\n'),
    );
    writeFileSync(files[1], firmsCsv(line(25, { latitude: 39, longitude: -118 + index, at })));
    return files;
  });
}

test('a cluster that the release filled, and left in mid-work, gives the answers of one that it finished', async () => {
  const parts = writeParts();
  const webhook = await receiver();
  const channels = ['--channels', JSON.stringify({ desk: hook(webhook) })];
  const delivered = () =>
    webhook
      .taken()
      .map(({ json }) => json)
      .filter(({ kind }) => kind === 'large-fire');
  const flagsOf = (prefix) => [...servers.flags, '--prefix', prefix];
  const releasedWorker = (prefix, args, nodeArgs = []) =>
    start(
      [
        'worker',
        ...args,
        '--no-poll',
        '--alert-rule',
        'pixels',
        '--metrics-port',
        '0',
        '--session-seconds',
        '4',
        ...flagsOf(prefix),
      ],
      { ...RELEASED, nodeArgs },
    );
  const load = (prefix, files, ...args) =>
    emberline(['backfill', ...files, ...args, ...flagsOf(prefix)], RELEASED);
  const answersOf = async ({ get }) => Promise.all(ROUTES.map(get));
  const openingsOf = async ({ get }) =>
    (await get('/v1/alerts'))
      .filter(({ kind }) => kind === 'large-fire')
      .map(({ id }) => id)
      .sort();

  const calmWorker = releasedWorker('calm', ['all']);
  // The release cannot bear a race for the first registration with Apicurio.
  const working = ({ output }) => until(() => expect(output.stderr).toContain('Working as'));
  const loaded = async (...args) => {
    const { status, stderr } = await load(...args);
    expect(status, stderr).toBe(0);
  };
  await working(calmWorker);
  for (const files of parts) await loaded('calm', files);
  const calm = await serve(flagsOf('calm'), RELEASED);
  await until(async () => expect(await openingsOf(calm)).toHaveLength(5));
  const [answers, openings] = [await answersOf(calm), await openingsOf(calm)];
  await Promise.all([calm.kill('SIGTERM'), calmWorker.kill('SIGTERM')]);

  // The first part goes all the way, and the second as far as the scorer's topic.
  const last = releasedWorker('left', ['scorer', 'notifier', ...channels]);
  await working(last);
  const [ingest, counting] = [['ingest'], ['aggregator', 'tracker']].map((roles) =>
    releasedWorker('left', roles),
  );
  await loaded('left', parts[0]);
  await until(() => expect(delivered()).toHaveLength(1));
  await last.kill('SIGTERM');
  await loaded('left', parts[1]);
  await counting.kill('SIGTERM');

  // The third stops in the outboxes of the aggregator and the tracker, the fourth in ingest's, and the fifth in `raw`.
  const leave = async (files) =>
    expect((await load('left', files, '--receipt-seconds', '3')).stderr).toContain('are safe in Kafka');
  const crash = async (role) =>
    expect(await releasedWorker('left', [role], ['--import', DIES_BEFORE_SENDING]).ended).toMatchObject({
      signal: 'SIGKILL',
    });
  const control = () => withRedis(servers, (redis) => redis.hgetall('{left}:control'));
  const unsent = async () =>
    Object.entries(await control())
      .filter(([field, value]) => value && field.startsWith('outbox/'))
      .map(([field]) => field);
  const ends = (topic) => withAdmin(servers, (admin) => admin.fetchTopicOffsets(`left.${topic}`));
  await leave(parts[2]);
  await until(async () => {
    const positions = await control();
    for (const { partition, high } of await ends('raw'))
      expect(JSON.parse(positions[`position/ingest/${partition}`] ?? '{"offset":0}').offset).toBe(
        Number(high),
      );
  });
  await ingest.kill('SIGTERM');
  await Promise.all(['aggregator', 'tracker'].map(crash));
  await leave(parts[3]);
  await crash('ingest');
  await leave(parts[4]);
  const outboxes = await unsent();
  expect(new Set(outboxes.map((field) => field.split('/')[1]))).toEqual(
    new Set(['ingest', 'aggregator', 'tracker']),
  );
  const unread =
    Number((await ends(SCORER_READS))[0].high) - JSON.parse((await control())['position/scorer/0']).offset;
  expect(unread).toBeGreaterThan(0);

  const { worker, settled, read } = await clusterOn(servers, 'left');
  const workers = [worker('all', ...channels), worker('all', ...channels)];
  await settled();
  const upgraded = await serve(flagsOf('left'));
  const mayChange = (path) =>
    remade('/v1/fires').mayChange(path) || /\/(rejected_at|probability|score|reasons)(\/|$)/.test(path);
  expect.soft(losses(answers, await answersOf(upgraded), { mayChange }).slice(0, 20)).toEqual([]);
  expect(await openingsOf(upgraded)).toEqual(openings);
  await until(() =>
    expect(
      delivered()
        .map(({ id }) => id)
        .sort(),
    ).toEqual(openings),
  );

  const published = new Map(
    (await read('county-totals')).map((one) => [one.geoid + one.date + one.satellite, one]),
  );
  const sum = (rows) => rows.reduce((all, { detections }) => all + detections, 0);
  expect(sum([...published.values()])).toBe(sum(answers[0]));
  for (const { output } of workers) expect(output.stderr).not.toContain('Redis has lost work');
  console.log(
    `${answers[1].length} county days, ${answers[3].features.length} fires and ${openings.length} alerts are equal, ` +
      `after ${outboxes.length} unsent outboxes and ${unread} unread ${SCORER_READS}.`,
  );
}, 1_800_000);
