import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createTcpServer } from 'node:net';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { kebabName } from '../../../../lib/support/settings/resolve.js';
import { pollerSettings } from '../../../../services/poller/settings.js';
import { makeCredentials } from '../../../servers/credentials.js';
import { hasLocalServers } from '../../../servers/index.js';
import { freePort } from '../../../servers/process.js';
import { localRedis } from '../../../servers/redis.js';
import { emberline, emberlineJson, scratch } from '../../../support/cli.js';
import { totalsOf } from '../../../support/embedded.js';
import { needs } from '../../../support/needs.js';
import { firmsCsv, intakeOf, line } from '../../../support/rows.js';
import { clusterOn, membersJoined, startWorker, until, useServers, withRedis } from './support.js';

const servers = useServers();
const { secure } = servers;

test('one worker polls at a time, and another takes over when it stops', async () => {
  const feed = createServer((_, response) => response.end(firmsCsv(line(3))));
  await once(feed.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void feed.close().closeAllConnections());
  const url = `http://127.0.0.1:${feed.address().port}`;
  const { runtime, worker } = await clusterOn(servers, 'polling', { partitions: 1 });
  const feeds = Object.keys(pollerSettings).flatMap((key) =>
    /Url$/.test(key) ? [`--${kebabName(key)}`, url] : [],
  );
  const workers = [0, 1].map(() => worker('all', ...feeds, '--no-hms'));
  const polling = async () => {
    const metrics = await Promise.all(workers.map(async ({ get }) => (await get('/metrics')).text()));
    return workers.filter((_, index) => metrics[index].includes('emberline_polls_total'));
  };
  await membersJoined(servers, ['polling.poller'], 2);
  await until(async () => expect(await totalsOf(runtime.state)).toMatchObject([{ detections: 3 }]));
  const [leader] = await until(async () => {
    const found = await polling();
    expect(found).toHaveLength(1);
    return found;
  });

  expect(await leader.kill('SIGTERM')).toMatchObject({ status: 0 });
  workers.splice(workers.indexOf(leader), 1);
  await until(async () => expect(await polling()).toHaveLength(1));
  await until(async () => expect((await workers[0].get('/readyz')).status).toBe(200));
  expect((await workers[0].get('/healthz')).status).toBe(200);
});

describe('with TLS and passwords', () => {
  needs(hasLocalServers(), 'these need the servers that .ci/setup/cluster.sh installs');

  test('SCRAM, PLAIN and Redis let the right login in, and a wrong one or an unknown certificate is named', async () => {
    const { user, password, certificateFile } = secure.credentials;
    const port = await freePort();
    const redis = localRedis(scratch(), port, secure.credentials);
    onTestFinished(redis.remove);
    await redis.start();
    const reach = [
      ...[
        '--brokers',
        `127.0.0.1:${secure.saslPort}`,
        '--kafka-tls',
        '--kafka-user',
        user,
        '--prefix',
        'secure',
      ],
      ...['--redis-url', `rediss://127.0.0.1:${port}`, '--registry-url', servers.registryUrl],
    ];
    const login = ({ sasl = 'plain', kafka = password, redis = password } = {}) => [
      ...reach,
      ...['--kafka-sasl', sasl, '--kafka-password', kafka, '--redis-password', redis],
    ];
    const trust = ['--tls-ca', certificateFile];
    await startWorker(['all', ...login({ sasl: 'scram-sha-512' }), ...trust]).logged(/Working as/);
    const file = join(scratch(), 'rows.csv');
    writeFileSync(file, firmsCsv(line(3)));
    expect(await emberlineJson(['backfill', file, '--json', ...login(), ...trust])).toMatchObject({
      accepted: 3,
    });

    const refusals = [
      [startWorker(['all', ...login({ kafka: 'not-the-password' }), ...trust]).ended, /Kafka at \S+ refuses/],
      [startWorker(['all', ...login({ redis: 'not-the-password' }), ...trust]).ended, /Redis at \S+ refuses/],
      [emberline(['totals', ...login()]), /self.signed certificate/],
    ];
    for (const [ended, reason] of refusals) {
      const { status, stderr } = await ended;
      expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringMatching(reason) });
      expect(stderr).not.toMatch(new RegExp(`${password}|not-the-password`));
    }
  });

  test('a client certificate gets through to Kafka and Redis, and a missing, unknown or mismatched one is named', async () => {
    const { password, certificateFile, keyFile } = secure.credentials;
    const port = await freePort();
    const redis = localRedis(scratch(), port, { ...secure.credentials, asksForCertificate: true });
    onTestFinished(redis.remove);
    await redis.start();
    const open = [...servers.flags, '--prefix', 'certified', '--tls-ca', certificateFile];
    const toKafka = ['--brokers', `127.0.0.1:${secure.certificatePort}`, '--kafka-tls'];
    const toRedis = ['--redis-url', `rediss://127.0.0.1:${port}`, '--redis-password', password];
    const ours = [...open, ...toKafka, ...toRedis, '--tls-cert', certificateFile, '--tls-key', keyFile];
    await startWorker(['all', ...ours]).logged(/Working as/);
    const file = join(scratch(), 'rows.csv');
    writeFileSync(file, firmsCsv(line(3)));
    expect(await emberlineJson(['backfill', file, '--json', ...ours])).toMatchObject({ accepted: 3 });

    const other = makeCredentials(scratch());
    const unknown = ['--tls-cert', other.certificateFile, '--tls-key', other.keyFile];
    for (const [args, status, reason] of [
      [toKafka, 1, /Kafka at \S+ refuses: it wants a client certificate/],
      [[...toKafka, ...unknown], 1, /Kafka at \S+ refuses: it wants a client certificate/],
      [toRedis, 1, /Redis at .* a client certificate/],
      [[...toKafka, ...unknown, '--tls-key', keyFile], 2, /Cannot use --tls-cert .* mismatch/],
    ]) {
      expect(await emberline(['totals', ...open, ...args])).toMatchObject({
        status,
        stderr: expect.stringMatching(reason),
      });
    }
  });
});

test('a Redis user without channel rights is told so, at the start and when they are taken away', async () => {
  const allow = (...rules) => withRedis(servers, (redis) => redis.acl('SETUSER', 'limited', ...rules));
  await allow('on', '>limited-password', '~{limited}:*', '+@all', 'resetchannels');
  const { runtime } = await clusterOn(servers, 'limited', { partitions: 1, receiptSeconds: 1 });
  const url = servers.redisUrl.replace('//', '//limited:limited-password@');
  const start = () => startWorker(['ingest', ...servers.flags, '--prefix', 'limited', '--redis-url', url]);
  const { status, stderr } = await start().ended;
  expect(status).toBe(1);
  expect(stderr).toMatch(/no right to publish on the channel {limited}:news/);

  await allow(.../ACL SETUSER NAME (.*)/.exec(stderr)[1].split(' '));
  const running = start();
  await running.logged(/Working as/);
  await allow('resetchannels');
  await runtime.submit(intakeOf(line(3))).catch(() => undefined);
  expect(await running.ended).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/refuses: .*channel/),
  });
});

test('a first-listed broker that takes connections and never answers holds nothing up', async () => {
  const hung = createTcpServer((socket) => socket.on('error', () => undefined).resume());
  await once(hung.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void hung.close());
  const brokers = `127.0.0.1:${hung.address().port},${servers.brokers}`;
  const flags = [...servers.flags, '--brokers', brokers];
  const { runtime, worker } = await clusterOn({ ...servers, brokers, flags }, 'hung', { partitions: 1 });
  const running = worker('all');
  expect(await runtime.submit(intakeOf(line(3)))).toMatchObject({ accepted: 3 });
  expect(running.output.stderr).not.toContain('no answer');
});

test('a command names the server that it cannot reach, or the prefix that it cannot find', async () => {
  const closed = `127.0.0.1:${await freePort()}`;
  const cases = [
    [['totals', '--brokers', closed], `Kafka at ${closed} is unavailable`],
    [
      ['totals', '--redis-url', `redis://${closed}`],
      `Redis at ${closed} is unavailable: connect ECONNREFUSED`,
    ],
    [
      ['backfill', 'x.csv', '--registry-url', `http://${closed}`],
      `registry at http://${closed} is unavailable`,
    ],
    [['totals', '--prefix', 'nowhere'], 'Kafka has no topics named nowhere.*'],
  ];
  for (const [[command, ...args], message] of cases) {
    const { status, stderr } = await emberline([command, ...servers.flags, ...args]);
    expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining(message) });
  }
});
