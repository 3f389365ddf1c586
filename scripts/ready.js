// Makes a checkout runnable: installs what the lock file names, and builds when the source is newer
// than dist/. It runs before any compiler is installed, so it is plain JavaScript on Node's own modules.
import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const STAMP = '.cache/built';
const SOURCES = ['app', 'cli', 'lib', 'services', 'web', 'ops', 'bench', 'scripts', 'package-lock.json'];
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

function run(command) {
  // Standard output is kept for the program that is about to start.
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

function isInstalled() {
  const { packages } = readJson('package-lock.json');
  return Object.keys({ ...packages[''].dependencies, ...packages[''].devDependencies }).every((name) => {
    const manifest = `node_modules/${name}/package.json`;
    // Some packages write their version with a leading v, which npm drops.
    const version = existsSync(manifest) && readJson(manifest).version.replace(/^v/, '');
    return version === packages[`node_modules/${name}`].version;
  });
}

function changedAt(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.mtimeMs ?? 0;
  return Math.max(stats.mtimeMs, ...readdirSync(path).map((name) => changedAt(`${path}/${name}`)));
}

function build() {
  rmSync('dist', { recursive: true, force: true });
  // Types are checked by `npm run typecheck`; a build only has to be quick.
  run('node node_modules/typescript/bin/tsc --noCheck --incremental false --tsBuildInfoFile null');
  if (existsSync('scripts/build-page.js')) run('node scripts/build-page.js');
  run('node scripts/slim.js');
  chmodSync('dist/cli/main.js', 0o755);
  mkdirSync('.cache', { recursive: true });
  writeFileSync(STAMP, '');
}

// The npm of Node 20 runs `prepare` for `npm pack` even when told to ignore scripts.
const { npm_lifecycle_event: event, npm_config_ignore_scripts: ignoresScripts } = process.env;
if (event === 'prepare' && ignoresScripts === 'true') process.exit(0);

if (!process.argv.includes('--installed') && !isInstalled()) {
  console.error('Installing dependencies...');
  // Through a link, npm would empty a folder that belongs to another checkout.
  if (lstatSync('node_modules', { throwIfNoEntry: false })?.isSymbolicLink()) rmSync('node_modules');
  // Every native dependency ships prebuilt, so no install script has to run.
  run('npm ci --include=dev --ignore-scripts --no-audit --no-fund');
}
const isStale = !existsSync('dist/cli/main.js') || SOURCES.some((path) => changedAt(path) > changedAt(STAMP));
if (isStale || process.argv.includes('--build')) {
  console.error('Building...');
  build();
}
