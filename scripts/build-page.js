// Bundles the page into dist/page/, with the licences of the libraries and fonts that end up in it.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { GAZETTEER_CREDIT, towns, zips } from './gazetteer.js';
import { licencesOf } from './licences.js';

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

const bundled = Object.values(page.metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs));
writeFileSync(`${OUT}/licenses.txt`, licencesOf(GAZETTEER_CREDIT, bundled));
