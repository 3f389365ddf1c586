import { execSync, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../lib/support/package.js';
import { folderWith } from '../lib/reports/support.js';
import { firmsCsv, line } from '../support/rows.js';

const [, EXAMPLE] = /```ts\n(.*?)```/s.exec(readFileSync(packagePath('docs/library.md'), 'utf8'));
const MISTAKES = `
export const never = async () => [
  // @ts-expect-error: no such setting
  await open({ folder: 'x' }),
  // @ts-expect-error: a geometry is GeoJSON's
  (await emberline.fires()).features[0].geometry.radius,
  // @ts-expect-error: a sum is a number
  totals[0].fire_intensity.length,
  // @ts-expect-error: a fire's size is a number
  (await emberline.fires()).features[0].properties.size_acres.length,
];`;

/** Uses each part that the build has copied out of a package that is not installed. */
const SLIMMED = `
import { readFileSync } from 'node:fs';
const from = (path) => import('emberline/dist/' + path + '.js');
await Promise.all(['lib/runtime/cluster/registry', 'lib/formats/read/goes/scan', 'lib/formats/read/tar'].map(from));
const { whereabouts } = await from('services/scorer/towns');
const { unprojector } = await from('lib/formats/read/crs');
const { default: fonts } = await from('lib/reports/charts/fonts.extract');
const licences = readFileSync('node_modules/emberline/dist/licenses.txt', 'utf8');
console.log(JSON.stringify({
  town: whereabouts({ latitude: 39.15, longitude: -123.2 }, 'CA'),
  origin: (await unprojector('EPSG:5070'))([0, 0]).map(Math.round),
  fonts: fonts().map((font) => atob(font).slice(0, 4)),
  unlicensed: ['h5wasm', '@confluentinc/schemaregistry', 'GeoNames', 'Esri'].filter((name) => !licences.includes(name)),
}));`;

test("a strict program outside the checkout compiles and runs the manual's example from the packed package", () => {
  const { cwd, at } = folderWith({
    'package.json': '{"type": "module"}',
    'main.ts': EXAMPLE + MISTAKES,
    'season.csv': firmsCsv(line(3)),
  });
  const home = at('node_modules', 'emberline');
  mkdirSync(home, { recursive: true });
  // Without its scripts, since a rebuild would take dist/ from under the other tests.
  const env = { ...process.env, npm_config_ignore_scripts: 'true' };
  const builtAt = () => statSync(packagePath('dist/cli/main.js')).mtimeMs;
  const before = builtAt();
  const [{ filename }] = JSON.parse(
    execSync(`npm pack --json "${packagePath()}"`, { cwd: home, env, stdio: 'pipe' }),
  );
  expect(builtAt()).toBe(before);
  execSync(`tar xzf ${filename} --strip-components 1`, { cwd: home });
  // It is given only the dependencies that it declares.
  const { dependencies } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
  for (const name of [...Object.keys(dependencies), '@types/node']) {
    mkdirSync(dirname(at('node_modules', name)), { recursive: true });
    symlinkSync(packagePath('node_modules', name), at('node_modules', name), 'junction');
  }
  const compilerOptions = {
    strict: true,
    skipLibCheck: true,
    module: 'nodenext',
    target: 'es2022',
    types: ['node'],
  };
  writeFileSync(at('tsconfig.json'), JSON.stringify({ compilerOptions, files: ['main.ts'] }));

  const node = (...args) =>
    spawnSync(process.execPath, args, { cwd, encoding: 'utf8', env: { ...process.env, FORCE_COLOR: '0' } });
  expect(node(packagePath('node_modules/typescript/bin/tsc'))).toMatchObject({ status: 0, stdout: '' });
  expect(node('--input-type=module', '-e', "import 'emberline'")).toMatchObject({
    status: 0,
    stdout: '',
    stderr: '',
  });
  expect(node('main.js')).toMatchObject({ status: 0, stdout: '3 30 3\n', stderr: '' });
  const slimmed = node('--input-type=module', '-e', SLIMMED);
  expect(slimmed.stderr).toBe('');
  expect(JSON.parse(slimmed.stdout)).toEqual({
    town: 'near Ukiah',
    origin: [-96, 23],
    fonts: ['wOF2', 'wOF2'],
    unlicensed: [],
  });
}, 300_000);
