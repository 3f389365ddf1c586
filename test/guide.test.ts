// Follows docs/guide.md as a newcomer would, with local servers in place of the feeds and of ntfy.
import { exec } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { packagePath } from '../lib/support/package.js';
import { feedServer, send } from './services/poller/support.js';
import { cut } from './services/wildfires/season.js';
import { scratch, serve } from './support/cli.js';
import { needs, needsSharedData } from './support/needs.js';

needsSharedData();
needs(process.platform !== 'win32', "the guide's commands are for a Unix shell");

/** That of an installed package, if one is named. */
const MAIN = process.env.EMBERLINE_TEST_MAIN ?? packagePath('dist/cli/main.js');

const nearLosAngeles = (latitude, longitude) =>
  Math.abs(latitude - 34.2) < 0.6 && Math.abs(longitude + 118.3) < 0.6;

/** FIRMS's and WFIGS's archives of 2025 around Los Angeles, and a receiver that takes any message. */
function standIn() {
  const folder = scratch();
  cut('firms/viirs-noaa20_2025', join(folder, 'rows.csv'), nearLosAngeles);
  const features = cut('incidents/wfigs', join(folder, 'incidents.csv'), nearLosAngeles)
    .filter(({ discovered_utc }) => discovered_utc.startsWith('2025-01'))
    .map(({ name, type, discovered_utc, lat, lon, acres_last }, at) => ({
      type: 'Feature',
      geometry: { type: 'Point', coordinates: [Number(lon), Number(lat)] },
      properties: {
        OBJECTID: at + 1,
        IncidentName: name,
        IncidentTypeCategory: type,
        FireDiscoveryDateTime: Date.parse(discovered_utc),
        IncidentSize: acres_last === '' ? null : Number(acres_last),
      },
    }));
  const rows = readFileSync(join(folder, 'rows.csv'), 'utf8');
  return feedServer((path) => {
    if (path.endsWith('.csv')) return send(200, rows);
    if (path.includes('FeatureServer'))
      return send(200, JSON.stringify({ type: 'FeatureCollection', features }));
    return send(path.endsWith('.txt') ? 404 : 200, '{}');
  });
}

test('every command of the guide works, and prints what the guide shows', async () => {
  const [cwd, { url }] = [scratch(), await standIn()];
  const guide = readFileSync(packagePath('docs/guide.md'), 'utf8').replace('https://ntfy.sh/', `${url}/`);
  const env = { PATH: `${cwd}/bin:${process.env.PATH}`, EMBERLINE_FIRMS_URL: url, EMBERLINE_WFIGS_URL: url };
  mkdirSync(join(cwd, 'bin'));
  writeFileSync(join(cwd, 'bin/emberline'), `#!/bin/sh\nexec "${process.execPath}" "${MAIN}" "$@"\n`, {
    mode: 0o755,
  });

  let service;
  const commands = [];
  for (const [, kind, file, text] of guide.matchAll(/^```(\w+) ?(\S*)\n([^]*?)^```$/gm)) {
    if (file) writeFileSync(join(cwd, file), text);
    if (kind !== 'console') continue;
    for (const step of text.split(/^\$ /m).slice(1)) {
      const [command, ...shown] = step.trimEnd().split('\n');
      const [first, second, ...rest] = command.split(' ');
      commands.push(command);
      if (first === 'export') env[second.split('=')[0]] = second.split('=')[1];
      else if (second === 'serve') {
        await service?.kill('SIGINT');
        service = await serve(rest, { cwd, env, main: MAIN });
      } else {
        const local = command.replace('localhost:8080', service?.url);
        const { stdout } = await promisify(exec)(`${local} 2>&1`, { cwd, env });
        for (const part of shown.join('\n').split(/\n?…\n?/)) expect(stdout, command).toContain(part);
      }
    }
  }
  expect(commands.length).toBeGreaterThan(10);
}, 240_000);
