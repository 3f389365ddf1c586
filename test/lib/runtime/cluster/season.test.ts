import { expect, test } from 'vitest';
import { encodeBatches } from '../../../../lib/runtime/cluster/kafka/records.js';
import { addReceipt, emptyReceipt } from '../../../../lib/runtime/stage.js';
import { avroType } from '../../../../lib/support/schemas.js';
import { recordOf } from '../../../../lib/runtime/store/fields.js';
import { isoOfMs } from '../../../../lib/support/time.js';
import { normaliseRecords } from '../../../../services/ingest/index.js';
import { alertsAfter } from '../../../../services/notifier/index.js';
import { hook, receiver } from '../../../services/notifier/support.js';
import { emberlineJson } from '../../../support/cli.js';
import { totalsOf } from '../../../support/embedded.js';
import { needsSharedData } from '../../../support/needs.js';
import { intakeOf, line } from '../../../support/rows.js';
import { SEASON, readSeason, stretchesOf } from './season.js';
import { answersOf, clusterOn, membersJoined, registerSchema, until, useOwnServers } from './support.js';

const ROLES = ['ingest', 'aggregator', 'tracker', 'scorer', 'notifier'];

needsSharedData();
const servers = useOwnServers();

let reading;
const season = () => (reading ??= readSeason(servers));

test('a backfill through 6 partitions and 2 workers a role gives exactly the embedded answers', async () => {
  const { runtime, flags, worker, ends, read, settled } = await clusterOn(servers, 'calm');
  const workers = [worker('all'), worker('all')];
  const { receipt, answers, embedded } = await season();
  await membersJoined(
    servers,
    ROLES.map((role) => `calm.${role}`),
    2,
  );

  expect(await emberlineJson(['backfill', SEASON, '--json', ...flags])).toEqual(receipt);
  expect(receipt.read).toBe(194_588);
  expect(await answersOf(runtime.state)).toEqual(answers);
  expect(await emberlineJson(['totals', '--format', 'json', ...flags])).toEqual(
    await totalsOf(embedded.state),
  );
  expect((await ends('detections')).filter((end) => end > 0)).toHaveLength(6);
  for (const { metric } of workers)
    expect(await metric('emberline_rows_total{outcome="accepted"}')).toBeGreaterThan(0);

  await settled();
  const latest = new Map(
    (await read('county-totals')).map((one) => [one.geoid + one.date + one.satellite, one]),
  );
  const sum = (rows) => rows.reduce((all, { detections }) => all + detections, 0);
  expect(sum([...latest.values()])).toBe(sum(answers.byDay));
  console.log(`${answers.byDay.length} county days and ${answers.fires.length} fires are equal.`);
});

test('kills, a freeze and outages of every server change no answer and lose no alert', async () => {
  const { runtime, cluster, worker, read, settled } = await clusterOn(servers, 'storm');
  const webhook = await receiver();
  const startRole = (role) => worker(role, '--channels', JSON.stringify({ test: hook(webhook) }));
  const workers = Object.fromEntries(ROLES.map((role) => [role, [startRole(role), startRole(role)]]));
  const allJoined = () =>
    membersJoined(
      servers,
      ROLES.map((role) => `storm.${role}`),
      2,
    );
  const { rows, embedded, receipt: expected } = await season();
  const stretches = stretchesOf(rows, 10);
  const receipt = emptyReceipt();

  /** Feeds the next stretch, which opens with a made-up large fire, and strikes just as `stage` commits. */
  async function during(stage, strike) {
    const at = isoOfMs(Date.now() - 3_600_000);
    const fire = line(25, { latitude: 39, longitude: -118 + stretches.length, at });
    addReceipt(expected, await embedded.submit(intakeOf(fire)));
    const feed = async () => {
      for (const intake of [intakeOf(fire), ...stretches.shift()])
        addReceipt(receipt, await runtime.submit(intake));
    };
    let fed;
    await new Promise((resolve, reject) => {
      const stop = cluster.store.on(stage, () => (stop(), resolve(strike(fed))));
      fed = feed();
      fed.catch(reject);
    });
    await fed;
  }
  const kill = (role) => Promise.all(workers[role].map((one) => one.kill()));
  const restart = (role) => (workers[role] = [startRole(role), startRole(role)]);

  await allJoined();
  await during('ingest', async () => undefined);
  // Both of a role at once, so that the one that has just committed is among them.
  for (const role of ROLES) await during(role, () => kill(role).then(() => restart(role)));

  await allJoined();
  await during('ingest', async (fed) => {
    const frozen = ROLES.map((role) => workers[role][0].child);
    for (const child of frozen) child.kill('SIGSTOP');
    await fed;
    await membersJoined(
      servers,
      ROLES.map((role) => `storm.${role}`),
      1,
    );
    for (const child of frozen) child.kill('SIGCONT');
  });
  await allJoined();

  await during('ingest', () => servers.kafka[0].kill().then(() => servers.kafka[0].start()));
  await during('ingest', async () => {
    await servers.redis.kill();
    await until(() => expect(runtime.checkReady()).rejects.toThrow('is unavailable'));
    await servers.redis.start();
  });

  const schema = recordOf('Theirs', {
    latitude: 'double',
    longitude: 'double',
    acq_date: 'string',
    frp: 'double',
  });
  const record = { latitude: 19.6, longitude: -155.5, acq_date: '2025-01-01', frp: 7 };
  const id = await registerSchema(servers, 'storm.raw-value', schema);
  await embedded.submit(normaliseRecords([record], { origin: '', now: Date.now() }));
  await during('aggregator', async () => {
    await servers.registry.kill();
    const value = Buffer.concat([Buffer.of(0, 0, 0, 0, id), avroType(schema).toBuffer(record)]);
    const batches = encodeBatches([{ key: null, value }], Date.now());
    await until(() => cluster.kafka.send([{ topic: 'storm.raw', partition: 0, batches }]));
    await Promise.any(workers.ingest.map(({ logged }) => logged(/schema registry at \S+ is unavailable/)));
    await servers.registry.start();
  });

  await settled();
  expect(stretches).toEqual([]);
  expect(receipt).toEqual(expected);
  expect(await answersOf(runtime.state)).toEqual(await answersOf(embedded.state));
  expect(await read('dead-letters')).toEqual([]);

  const idsOf = (alerts) =>
    alerts
      .filter(({ kind }) => kind === 'large-fire')
      .map(({ id }) => id)
      .sort();
  const owed = idsOf(await alertsAfter(embedded.state, 0, 1000));
  const delivered = () => idsOf(webhook.taken().map(({ json }) => json));
  expect(owed).toHaveLength(10);
  expect(idsOf(await alertsAfter(runtime.state, 0, 1000))).toEqual(owed);
  const published = idsOf(await read('alerts'));
  expect([...new Set(published)]).toEqual(owed);
  await until(() => expect([...new Set(delivered())]).toEqual(owed));
  for (const { child } of Object.values(workers).flat()) expect(child.exitCode).toBeNull();
  console.log(
    `10 alerts were published ${published.length} times and delivered ${delivered().length} times.`,
  );
});
