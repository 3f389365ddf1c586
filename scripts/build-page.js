// Bundles the page into dist/page/, with the licences of the libraries and fonts that end up in it.
import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { GAZETTEER_CREDIT, towns, zips } from './gazetteer.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const SOURCE = 'web';
const OUT = 'dist/page';

rmSync(OUT, { recursive: true, force: true });
mkdirSync(OUT, { recursive: true });
const options = {
  outdir: OUT,
  // A name changes with its content, so browsers may keep a file for good.
  entryNames: '[name]-[hash]',
  loader: { '.svg': 'copy', '.woff2': 'file' },
  bundle: true,
  minify: true,
  format: 'esm',
  target: ['chrome110', 'firefox115', 'safari16.4'],
  legalComments: 'none',
  banner: { js: '/* The licences of the libraries in this file are in licenses.txt. */' },
  metafile: true,
  logLevel: 'warning',
};

/** The name of the file that `entry` was built into. */
const nameOf = ({ metafile }, entry) =>
  basename(
    Object.keys(metafile.outputs).find((path) => basename(path).replace(/-[A-Z0-9]{8}\./, '.') === entry),
  );

// These are fetched by name when a close map opens, so they are built first.
const forMap = await build({
  ...options,
  entryPoints: ['maplibre-gl/dist/maplibre-gl-worker.mjs', 'maplibre-gl/dist/maplibre-gl.css'],
});
const page = await build({
  ...options,
  entryPoints: [`${SOURCE}/main.tsx`, `${SOURCE}/styles/main.css`, `${SOURCE}/icon.svg`],
  splitting: true,
  define: {
    MAPLIBRE_WORKER: JSON.stringify(nameOf(forMap, 'maplibre-gl-worker.js')),
    MAPLIBRE_STYLES: JSON.stringify(nameOf(forMap, 'maplibre-gl.css')),
  },
});

const html = readFileSync(`${SOURCE}/index.html`, 'utf8').replace(
  /assets\/(\w+\.(?:js|css|svg))/g,
  (_, entry) => `assets/${nameOf(page, entry)}`,
);
writeFileSync(`${OUT}/index.html`, html);
writeFileSync(`${OUT}/towns.json`, JSON.stringify(towns()));
writeFileSync(`${OUT}/zips.json`, JSON.stringify(zips()));

function licenceOf(folder) {
  const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  if (!file) throw new Error(`${name} is bundled into the page, but has no licence file to ship with it.`);
  return `${name} ${version}\n\n${readFileSync(`${folder}/${file}`, 'utf8').trim()}\n`;
}

const folders = Object.values(page.metafile.outputs)
  .flatMap(({ inputs }) => Object.keys(inputs))
  .flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
writeFileSync(
  `${OUT}/licenses.txt`,
  [GAZETTEER_CREDIT, ...[...new Set(folders)].sort().map(licenceOf)].join(`\n${'-'.repeat(80)}\n`),
);
