import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Registry } from 'prom-client';
import { expect, onTestFinished, test } from 'vitest';
import { startMembers, stopMembers } from '../../../../app/worker.js';
import { silentLog } from '../../../../lib/support/log.js';
import { MS_PER_HOUR, isoOfMs } from '../../../../lib/support/time.js';
import { pager, violationsOf } from '../../../services/notifier/pagerduty.js';
import { grid, listed, north, push } from '../../../services/notifier/scene.js';
import { hook, receiver } from '../../../services/notifier/support.js';
import { scratch, serve } from '../../../support/cli.js';
import { boundaries } from '../../../support/embedded.js';
import { listing } from '../../../support/incidents.js';
import { intakeOf, line, row } from '../../../support/rows.js';
import { clusterOn, settingsFor, until, useServers } from './support.js';

const servers = useServers();

test("workers deliver a fire's messages from its first heat on, and follow a mute and an edit of the config", async () => {
  const { runtime, worker, flags, settled } = await clusterOn(servers, 'desk');
  const [ops, duty, phones] = [await receiver(), await receiver(), await receiver()];
  const config = join(scratch(), 'emberline.json');
  const configure = (more) => {
    const channels = { ops: hook(ops), duty: pager(duty), phones: push(phones) };
    const Grid = grid(9, { 'within-km': 10, 'new-fires': true, channels: ['ops', 'duty'] });
    writeFileSync(config, JSON.stringify({ channels, 'watch-areas': { Grid, ...more } }));
  };
  configure();
  const { logged } = worker('all', '--config', config);
  const [api] = await Promise.all([serve([...flags, '--config', config]), logged(/Delivering alerts/)]);

  const burn = (kms) => {
    const acquired_at = Date.now();
    return runtime.submit(
      intakeOf(kms.map((km) => row({ latitude: north(km), longitude: -117, acquired_at }))),
    );
  };
  const discovered_at = Date.now() - MS_PER_HOUR;
  const list = (fields) =>
    runtime.publish({ incidents: [listing({ seen_at: Date.now(), discovered_at, ...fields })] });
  const kinds = [];
  const brings = async (kind, done) => {
    await done;
    kinds.push(kind);
    await until(() => expect(ops.taken().map(({ json }) => json.kind)).toEqual(kinds));
  };
  await brings('new-fire', burn([0]));
  await brings('listed', list(listed('Owl', 0, 20)));
  await brings('near', burn([1.5, 3, 4.5, 6]));
  await brings('large-fire', list(listed('Owl', 0, 9000)));
  await brings('corrected', list(listed('Owl', 0, 1500)));
  await until(() => expect(duty.taken()).toHaveLength(kinds.length));
  expect(duty.taken().flatMap(({ json }) => violationsOf(json))).toEqual([]);
  expect(new Set(duty.taken().map(({ json }) => json.dedup_key)).size).toBe(1);

  const mute = await fetch(`${api.url}/v1/mutes`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ channel: 'duty', wildfire_id: ops.taken().at(-1).json.wildfire_id, hours: 1 }),
  });
  expect(mute.status).toBe(201);
  await brings('corrected', list(listed('Owl', 0, 200)));
  await until(async () =>
    expect(await api.get('/v1/messages?outcome=muted')).toMatchObject([{ channel: 'duty' }]),
  );

  await list(listed('Elk', 60, 20));
  await settled();
  const Nevada = { states: 'NV', 'new-fires': true, 'time-zone': 'UTC', channels: ['phones'] };
  configure({ Nevada });
  await list(listed('Fox', 90, 20));
  await until(() => expect(phones.taken().at(0)?.json.title).toMatch(/already burning/));
});

test('workers deliver growth, quiet and a digest, which only time brings', async () => {
  // Kafka refuses a record from the future.
  let aheadMs = -60 * MS_PER_HOUR;
  const clock = () => Date.now() + aheadMs;
  const { runtime } = await clusterOn(servers, 'late');
  const [ops, duty, phones] = [await receiver(), await receiver(), await receiver()];
  const digest = isoOfMs(clock() + 12 * MS_PER_HOUR).slice(11, 16);
  const settings = {
    ...settingsFor(servers, 'late'),
    channels: { ops: hook(ops), duty: pager(duty), phones: push(phones) },
    watchAreas: { Nevada: { states: 'NV', digest, 'time-zone': 'UTC', channels: ['ops', 'duty', 'phones'] } },
  };
  const roles = ['ingest', 'aggregator', 'tracker', 'scorer', 'notifier'];
  const options = { settings, registry: new Registry(), log: silentLog, clock };
  const members = await startMembers(roles, { runtime, boundaries }, options);
  onTestFinished(() => stopMembers(members));
  await until(async () => expect(await options.registry.metrics()).toContain('channel="ops"'));

  const kinds = () => ops.taken().map(({ json }) => json.kind);
  const burn = (latitude, pixels) =>
    runtime.submit(intakeOf(line(pixels, { latitude, longitude: -117, at: isoOfMs(clock()) })));
  await burn(39.5, 25);
  await until(() => expect(kinds()).toEqual(['large-fire']));
  aheadMs += 2 * MS_PER_HOUR;
  await burn(39.504, 90);
  await until(() => expect(kinds()).toEqual(['large-fire', 'growing']));
  aheadMs += 11 * MS_PER_HOUR;
  await until(() => expect(phones.taken()).toHaveLength(1));
  aheadMs += 40 * MS_PER_HOUR;
  await burn(41, 1);
  await until(() => expect(kinds().at(-1)).toBe('quiet'));
  await until(() =>
    expect(duty.taken().map(({ json }) => json.event_action)).toEqual(['trigger', 'trigger', 'resolve']),
  );
});
