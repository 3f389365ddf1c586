import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Webhook } from 'standardwebhooks';
import { describe, expect, onTestFinished, test } from 'vitest';
import { DISCLAIMER } from '../../../lib/domain/messages/alert.js';
import { packagePath } from '../../../lib/support/package.js';
import { attempt } from '../../../services/notifier/channels/channel.js';
import { freePort, isOnPath, serverProcess } from '../../servers/process.js';
import { scratch } from '../../support/cli.js';
import { needs } from '../../support/needs.js';
import { SECRET, alertFor, hook, pipeline, receiver, subscriptionsOf, until } from './support.js';

const [NTFY, MAILPIT] = ['ntfy', 'mailpit'].map((name) =>
  [packagePath('.cache/channels/bin', name), name].find(isOnPath),
);

async function start(program, args, url) {
  const server = serverProcess(program, args, /Listening on|accessible via/);
  onTestFinished(server.remove);
  await server.start();
  await until(() => fetch(url));
  return url;
}

async function ntfyServer(...more) {
  const [address, config] = [`127.0.0.1:${await freePort()}`, join(scratch(), 'server.yml')];
  writeFileSync(config, '{}');
  return start(NTFY, ['serve', '--config', config, '--listen-http', address, ...more], `http://${address}`);
}

async function mailpitServer() {
  const [address, port] = [`127.0.0.1:${await freePort()}`, await freePort()];
  const args = ['--listen', address, '--smtp', `127.0.0.1:${port}`, '--database', join(scratch(), 'mail.db')];
  const url = await start(
    MAILPIT,
    [...args, '--disable-version-check', '--smtp-disable-rdns'],
    `http://${address}`,
  );
  const get = async (path) => (await fetch(`${url}/api/v1/${path}`)).json();
  return {
    port,
    inbox: async () => Promise.all((await get('messages')).messages.map(({ ID }) => get(`message/${ID}`))),
  };
}

const seen = { first_detected_at: '2026-07-06T03:10:00Z', last_detected_at: '2026-07-06T14:05:00Z' };
const canon = { ...seen, name: 'Cañón & <Mesa> Fire' };
const ALERTS = [
  alertFor('a', 'large-fire', canon),
  alertFor('a', 'growing', { ...canon, size_acres: 30_000, size_source: 'official' }),
  alertFor('a', 'quiet', { ...canon, size_acres: 31_200, size_source: 'official', containment: 95 }),
  alertFor('b', 'large-fire', {
    basis: 'official',
    name: 'Dry Fire',
    size_acres: 1200,
    fire_id: '',
    last_detected_at: null,
  }),
  ...Array.from({ length: 30 }, (_, n) =>
    alertFor(`old${n}`, 'large-fire', { ...canon, already_burning: true }),
  ),
];
const TITLES = [
  'Likely large fire 0.7 mi S of Línea 12: Cañón & <Mesa> Fire (Riverside County, CA)',
  'Fire 0.7 mi S of Línea 12, growing: Cañón & <Mesa> Fire (Riverside County, CA)',
  'Fire quiet: Cañón & <Mesa> Fire (Riverside County, CA)',
  'Large fire 0.7 mi S of Línea 12: Dry Fire (Riverside County, CA)',
  '30 fires already burning: Grid',
];

describe('with a real ntfy and a real mail server', () => {
  needs(NTFY && MAILPIT, 'ntfy or mailpit is absent: run .ci/setup/channels.sh');

  test('five messages reach each channel, and read there as they were written', async () => {
    const [ntfy, mailpit, slack, ops] = await Promise.all([
      ntfyServer(),
      mailpitServer(),
      receiver(),
      receiver(),
    ]);
    const channels = {
      phones: { type: 'ntfy', url: `${ntfy}/fires` },
      mail: {
        type: 'email',
        host: '127.0.0.1',
        port: mailpit.port,
        tls: 'none',
        from: 'fire@example.org',
        to: 'duty@example.org',
      },
      news: { type: 'slack', url: slack.url },
      ops: hook(ops),
    };
    const geometry = { type: 'Point', coordinates: [-116.9, 33.81] };
    const places = { type: 'Feature', properties: { name: 'Línea 12' }, geometry };
    const { deliver, raise } = pipeline();
    const settings = {
      channels,
      watchAreas: { Grid: { places, 'pace-minutes': 0, channels: Object.keys(channels) } },
    };
    await deliver({ ...settings, publicUrl: 'https://fires.example.org' }, { gatherMs: 0 });
    await raise(...ALERTS);

    const pushes = await until(async () => {
      const lines = (await (await fetch(`${ntfy}/fires/json?poll=1`)).text()).split('\n').filter(Boolean);
      expect(lines).toHaveLength(5);
      return lines.map((line) => JSON.parse(line));
    });
    expect(pushes.map(({ title }) => title)).toEqual(TITLES);
    expect(pushes.map(({ priority }) => priority)).toEqual([5, 3, 2, 5, 5]);
    expect(pushes[0].click).toBe('https://fires.example.org/#/fires/a');
    expect(pushes[4].message).toMatch(/And \d+ more\./);

    const mails = await until(async () => {
      const inbox = await mailpit.inbox();
      expect(inbox.map(({ Subject }) => Subject).sort()).toEqual(TITLES.toSorted());
      return TITLES.map((title) =>
        inbox
          .find(({ Subject }) => Subject === title)
          .Text.replaceAll('\r', '')
          .trim(),
      );
    });
    expect(mails.slice(0, 4)).toEqual(pushes.slice(0, 4).map(({ message }) => message));
    expect(mails[1]).toContain('Size: 30,000 acres (official)\nFirst seen: Sun Jul 5, 20:10 PDT');
    expect(mails[4].match(/#\/fires\/old/g)).toHaveLength(30);
    for (const text of [...mails, pushes[4].message]) expect(text.endsWith(DISCLAIMER)).toBe(true);

    await until(() => expect([slack.taken().length, ops.taken().length]).toEqual([5, ALERTS.length]));
    for (const { body, headers } of ops.taken())
      expect(new Webhook(SECRET).verify(body, headers).nearest.feature).toBe('Línea 12');
  });

  test('ntfy does not decode a name that looks like an encoded word', async () => {
    const ntfy = await ntfyServer();
    const [{ channel }] = await subscriptionsOf({
      channels: { phones: { type: 'ntfy', url: `${ntfy}/fires` } },
    });
    const place = '=?utf-8?B?QWxsIGNsZWFy?=';
    await attempt(channel, { alert: alertFor('a', 'large-fire', { place }), areas: [], first: true });
    const { title } = await until(async () => (await fetch(`${ntfy}/fires/json?poll=1`)).json());
    expect(title.replaceAll('\u2060', '')).toContain(place);
  });

  test('an ntfy that refuses is quoted in the error', async () => {
    const ntfy = await ntfyServer(
      '--auth-file',
      join(scratch(), 'users.db'),
      '--auth-default-access',
      'deny-all',
    );
    const [{ channel }] = await subscriptionsOf({
      channels: { phones: { type: 'ntfy', url: `${ntfy}/fires` } },
    });
    const { failure } = await attempt(channel, { alert: alertFor('a'), areas: [], first: true });
    expect(failure.message).toBe('HTTP 403 (forbidden)');
  });
});
