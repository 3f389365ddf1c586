import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { emberline, scratch } from '../../support/cli.js';
import { needs } from '../../support/needs.js';
import { hook, mailServer, receiver } from './support.js';

const testAlert = (channels, args = [], env = {}) =>
  emberline(['test-alert', ...args], { env: { EMBERLINE_CHANNELS: JSON.stringify(channels), ...env } });

test('every channel is tried, and a failure is named without its URL', async () => {
  const [well, gone] = [await receiver(), await receiver(() => [404, {}, 'no_service'])];
  const channels = { ops: hook(well), news: { type: 'slack', url: `${gone.url}/services/hunter2` } };
  const { status, stdout, stderr } = await testAlert(channels);
  expect(stdout.trim().split('\n').sort()).toEqual(['news: failed: HTTP 404 (no_service)', 'ops: sent']);
  expect([status, stderr]).toEqual([1, 'Error: The test alert failed on 1 of 2 channels.\n']);
  expect(well.requests[0].json).toMatchObject({ kind: 'test', mode: 'simulated' });
  expect(well.requests[0].json.title).toContain('no real fire');
});

test('only the named channel is tried, and an unknown name is wrong usage', async () => {
  const [ops, other] = [await receiver(), await receiver()];
  const channels = { ops: hook(ops), other: hook(other) };
  expect(await testAlert(channels, ['ops'])).toMatchObject({ status: 0, stdout: 'ops: sent\n' });
  expect(await testAlert(channels, ['pager'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('ops, other'),
  });
  expect([ops.requests.length, other.requests.length]).toEqual([1, 0]);
});

describe('with a private certificate authority', () => {
  needs(spawnSync('openssl', ['version']).status === 0, 'openssl is absent');

  test('mail goes by STARTTLS and by implicit TLS', async () => {
    const cwd = scratch();
    const request = 'req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=test';
    spawnSync('openssl', [...request.split(' '), '-addext', 'subjectAltName=IP:127.0.0.1'], { cwd });
    const keys = { key: readFileSync(join(cwd, 'key')), cert: readFileSync(join(cwd, 'cert')) };
    const upgraded = await mailServer({ ...keys, disabledCommands: [] });
    const implicit = await mailServer({ ...keys, secure: true });
    const channels = {
      a: { ...upgraded.channel, tls: undefined },
      b: { ...implicit.channel, tls: 'implicit' },
    };
    expect(await testAlert(channels, [], { NODE_EXTRA_CA_CERTS: join(cwd, 'cert') })).toMatchObject({
      status: 0,
    });
    expect([...upgraded.mails, ...implicit.mails].map(({ secure }) => secure)).toEqual([true, true]);
  });
});
