import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { packagePath } from '../../lib/support/package.js';
import { scratch, serve } from '../support/cli.js';
import { needs } from '../support/needs.js';

const unit = readFileSync(packagePath('ops/systemd/emberline.service'), 'utf8');
const valuesOf = (key) => [...unit.matchAll(new RegExp(`^${key}=(.*)`, 'gm'))].map(([, value]) => value);

describe('the systemd unit', () => {
  needs(!spawnSync('systemd-analyze', ['--version']).error, 'systemd-analyze is not on the PATH');

  test('passes systemd-analyze, as a misspelt one does not', () => {
    const complaintsOf = (text) => {
      const path = join(scratch(), 'emberline.service');
      writeFileSync(path, text);
      const { status, stderr } = spawnSync('systemd-analyze', ['verify', '--man=no', path], {
        encoding: 'utf8',
      });
      return { status, stderr };
    };
    expect(complaintsOf(unit)).toEqual({ status: 0, stderr: '' });
    expect(complaintsOf(unit.replace('ExecReload', 'ExecRelaod')).stderr).toContain('ExecRelaod');
  });

  test('starts the service on its own folder, and reloads it', async () => {
    const [cwd, data] = [scratch(), join(scratch(), 'state')];
    const variables = valuesOf('Environment').join(' ').replace('/var/lib/emberline', data).split(' ');
    const [, , main, command] = valuesOf('ExecStart')[0].split(' ');
    expect(command).toBe('serve');
    writeFileSync(join(cwd, 'emberline.yaml'), 'units: us\n');
    const { child, output, kill } = await serve([], {
      cwd,
      main: packagePath(main.replace('/opt/emberline/', '')),
      env: Object.fromEntries(variables.map((pair) => pair.split('='))),
    });
    spawnSync(valuesOf('ExecReload')[0], { shell: true, env: { MAINPID: String(child.pid) } });
    await vi.waitFor(() => expect(output.stderr).toContain('Reloaded the config'), { timeout: 30_000 });
    expect([existsSync(data), (await kill('SIGTERM')).status]).toEqual([true, 0]);
  });
});
