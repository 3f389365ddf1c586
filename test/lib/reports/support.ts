import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { emberline, emberlineJson, scratch } from '../../support/cli.js';
import { needs } from '../../support/needs.js';
import { row } from '../../support/rows.js';

export function folderWith(files = {}) {
  const cwd = scratch();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  return {
    cwd,
    at: (...names) => join(cwd, ...names),
    run: (...args) => emberline(args, { cwd }),
    json: (...args) => emberlineJson(args, { cwd }),
  };
}

/** Made-up detections in Riverside and San Diego, both Baltimores, and Doña Ana. */
export const ROWS = [
  row({ at: '2025-08-02T09:56Z', frp_mw: 1.25 }),
  row({ at: '2026-07-06T10:00Z', frp_mw: 10 }),
  row({ latitude: 33, longitude: -116.7, frp_mw: 30.5 }),
  row({ latitude: 39.3, longitude: -76.61, frp_mw: 2 }),
  row({ latitude: 39.55, longitude: -76.65, frp_mw: 3 }),
  row({ latitude: 32.3, longitude: -106.8, frp_mw: 4 }),
];

export const needsGdal = () =>
  needs(spawnSync('ogr2ogr', ['--version']).status === 0, 'GDAL is absent: run .ci/setup/gdal.sh');

/** What GDAL reads in a file, as GeoJSON features. */
export function readWithGdal(path) {
  const args = ['-f', 'GeoJSON', '-t_srs', 'EPSG:4326', '-nlt', 'MULTIPOLYGON', '/vsistdout/', path];
  return JSON.parse(execFileSync('ogr2ogr', args, { encoding: 'utf8', maxBuffer: 2 ** 28 })).features;
}
