import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { loadCommands } from '../../../../cli/program.js';
import { packagePath } from '../../../../lib/support/package.js';
import { variableName } from '../../../../lib/support/settings/resolve.js';
import { needs } from '../../../support/needs.js';

const read = (path) => readFileSync(packagePath(path), 'utf8');
const { services } = parse(read('docker-compose.yml'), { merge: true });

test('every variable of the image and the compose file is a setting', async () => {
  const known = (await loadCommands()).flatMap(({ settings }) => Object.keys(settings).map(variableName));
  const used = (read('Dockerfile') + read('docker-compose.yml')).match(/EMBERLINE_\w+/g);
  expect(used.filter((name) => !known.includes(name))).toEqual([]);
});

test('every service has a health check, publishes on loopback only, and mounts folders that exist', () => {
  for (const { healthcheck, ports = [], volumes = [] } of Object.values(services)) {
    expect(healthcheck.test).toBeDefined();
    expect(ports.filter((port) => !port.startsWith('127.0.0.1:'))).toEqual([]);
    const folders = volumes.filter((volume) => volume.startsWith('.')).map((volume) => volume.split(':')[0]);
    expect(folders.filter((folder) => !existsSync(packagePath(folder)))).toEqual([]);
  }
});

describe('Compose', () => {
  const command = [['docker', 'compose'], ['docker-compose']].find(
    ([program, ...args]) => spawnSync(program, [...args, 'version']).status === 0,
  );
  needs(command, 'Docker Compose is absent');

  test('accepts the file', () => {
    const [program, ...args] = command;
    const { status, stderr } = spawnSync(program, [...args, 'config', '--quiet'], { cwd: packagePath() });
    expect(status, String(stderr)).toBe(0);
  });
});
