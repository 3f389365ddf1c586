import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { MS_PER_HOUR, isoOfMs } from '../../../lib/support/time.js';
import { RELAYS_SIGNALS, scratch, serve } from '../../support/cli.js';
import { hook, receiver, until } from './support.js';

/** A made-up fire of 6 pixels a row, running north from 39° N. */
async function burn({ url }, longitude, fromRow, toRow) {
  const at = isoOfMs(Date.now() - MS_PER_HOUR / 2);
  const rows = ['latitude,longitude,acquired_at,satellite,frp'];
  for (let row = fromRow; row < toRow; row++)
    for (let column = 0; column < 6; column++)
      rows.push(`${(39 + row * 0.004).toFixed(4)},${(longitude + column * 0.005).toFixed(4)},${at},N20,80`);
  expect((await fetch(`${url}/v1/detections`, { method: 'POST', body: `${rows.join('\n')}\n` })).ok).toBe(
    true,
  );
}

const sites = (...longitudes) =>
  JSON.stringify({ type: 'MultiPoint', coordinates: longitudes.map((x) => [x, 39.09]) });

test('edits, a mute and quiet hours lose and repeat no message across kills', async () => {
  const [ops, added] = [await receiver(), await receiver()];
  const cwd = scratch();
  const write = (name, text) => writeFileSync(join(cwd, name), text);
  const configure = (channels, more) => {
    const Grid = {
      places: 'sites.json',
      'within-km': 10,
      'time-zone': 'UTC',
      channels: Object.keys(channels),
      ...more,
    };
    write('emberline.yaml', JSON.stringify({ channels, 'watch-areas': { Grid } }));
  };
  const begin = () => serve(['--alert-rule', 'pixels'], { cwd });
  const night = [-1, 2].map((hours) => isoOfMs(Date.now() + hours * MS_PER_HOUR).slice(11, 16));
  write('sites.json', sites(-118));
  configure({ ops: hook(ops) }, { 'quiet-hours': night });
  let service = await begin();
  const says = (pattern) => until(() => expect(service.output.stderr).toMatch(pattern));
  const outcomes = (expected) =>
    until(async () =>
      expect((await service.get('/v1/messages')).map(({ outcome }) => outcome).sort()).toEqual(expected),
    );

  await burn(service, -118, 0, 6);
  await outcomes(['held']);
  write('emberline.yaml', 'channels: { ops: { type: pager } }');
  await says(/old one stays in force. Channel "ops": "type" must be one of/);
  rmSync(join(cwd, 'emberline.yaml'));
  await says(/emberline.yaml is gone/);
  configure({ ops: hook(ops) }, { 'quiet-hours': night });
  await says(/Reloaded the config/);

  // A second site, by an edit of its file alone, and a fire near it that is muted before anyone hears of it.
  await burn(service, -117, 0, 6);
  const [{ wildfire_id }] = await service.get('/v1/alerts');
  write('sites.json', sites(-118, -117));
  await outcomes(['held', 'held']);
  const body = JSON.stringify({ channel: 'ops', wildfire_id, hours: 1 });
  await fetch(`${service.url}/v1/mutes`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body,
  });
  await service.kill('SIGKILL');

  service = await begin();
  await outcomes(['held', 'held']);
  expect([ops.requests, await service.get('/v1/mutes')]).toMatchObject([[], [{ wildfire_id }]]);
  ops.answer = () => [503];
  configure({ ops: hook(ops), added: hook(added) });
  if (!RELAYS_SIGNALS) service.child.kill('SIGHUP');
  await outcomes(['delivered', 'delivered', 'waiting', 'waiting']);
  await service.kill('SIGKILL');

  ops.answer = () => [200];
  service = await begin();
  await burn(service, -117, 6, 20);
  await outcomes(Array(6).fill('delivered'));
  expect(await service.get('/v1/mutes')).toEqual([]);
  for (const channel of [ops, added])
    expect([channel.ids().length, new Set(channel.ids()).size]).toEqual([3, 3]);
  expect((await service.kill('SIGTERM')).status).toBe(0);
});
