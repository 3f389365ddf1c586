import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { loadCommands } from '../../cli/program.js';
import { packagePath } from '../../lib/support/package.js';
import { variableName } from '../../lib/support/settings/resolve.js';
import { SECRET, receiver } from '../services/notifier/support.js';
import { emberline, scratch } from '../support/cli.js';
import { needs } from '../support/needs.js';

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
  const command = [['docker', 'compose'], [packagePath('.cache/compose/bin/docker-compose')]].find(
    ([program, ...args]) => spawnSync(program, [...args, 'version']).status === 0,
  );
  needs(command, 'Docker Compose is absent: run .ci/setup/cluster.sh');

  /** What Compose would give the containers, in a folder with these files beside the compose file. */
  function resolved(files) {
    const cwd = scratch();
    for (const [name, text] of Object.entries({ ...files, 'docker-compose.yml': read('docker-compose.yml') }))
      writeFileSync(join(cwd, name), text);
    const [program, ...args] = command;
    const env = Object.fromEntries(
      Object.entries(process.env).filter(([name]) => !name.startsWith('EMBERLINE_')),
    );
    const { status, stdout, stderr } = spawnSync(program, [...args, 'config', '--format', 'json'], {
      cwd,
      env,
    });
    expect(status, String(stderr)).toBe(0);
    return JSON.parse(stdout).services;
  }

  test('needs neither emberline.yaml nor .env', () => {
    expect(resolved({}).worker.command).toEqual(['worker', 'all']);
  });

  test('gives the workers and the API emberline.yaml, the variables that it names, and its files', async () => {
    const webhook = await receiver();
    const { worker, api } = resolved({
      '.env': `DESK_URL=${webhook.url}\nDESK_SECRET=${SECRET}\n`,
      'area.geojson': JSON.stringify({
        type: 'Polygon',
        coordinates: [
          [
            [-122, 38],
            [-120, 38],
            [-120, 40],
            [-122, 38],
          ],
        ],
      }),
      'emberline.yaml': stringify({
        'public-url': 'https://fires.example.org',
        channels: { desk: { type: 'webhook', url: '${DESK_URL}', secret: '${DESK_SECRET}' } },
        'watch-areas': { Ours: { polygon: 'area.geojson', channels: ['desk'] } },
      }),
    });
    for (const { environment, volumes, working_dir } of [worker, api]) {
      const cwd = volumes.find(({ target }) => target === working_dir).source;
      expect(await emberline(['test-alert'], { cwd, env: environment })).toMatchObject({ status: 0 });
    }
    const links = webhook.taken().map(({ json }) => json.link);
    expect(links).toEqual(['https://fires.example.org/', 'https://fires.example.org/']);
  });
});
