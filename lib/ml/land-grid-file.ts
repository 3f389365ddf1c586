// Gzip of whole numbers: the version, the count of cells, and then each column as differences between neighbours.
import { readFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { LandGrid, type LandColumns } from '../domain/geo/land-grid.js';
import { ByteReader, ByteWriter } from '../runtime/store/bytes.js';
import { InputError } from '../support/errors.js';
import { packagePath } from '../support/package.js';

const VERSION = 1;
const ORDER = ['cell', 'igbp', 'elevationM', 'reliefM', 'ecoregion'] as const;

export const LAND_GRID_PATH = packagePath('models', 'land-grid', 'grid.bin');

export function emptyLandColumns(length: number): LandColumns {
  return {
    cell: new Int32Array(length),
    igbp: new Int16Array(length),
    elevationM: new Int16Array(length),
    reliefM: new Int16Array(length),
    ecoregion: new Int16Array(length),
  };
}

export function encodeLandGrid(columns: LandColumns): Buffer {
  const writer = new ByteWriter();
  writer.unsigned(VERSION);
  writer.unsigned(columns.cell.length);
  for (const name of ORDER) {
    let last = 0;
    for (const value of columns[name]) {
      writer.signed(value - last);
      last = value;
    }
  }
  return gzipSync(writer.take(), { level: 9 });
}

export function decodeLandGrid(bytes: Buffer): LandGrid {
  const reader = new ByteReader(gunzipSync(bytes));
  const version = reader.unsigned();
  if (version !== VERSION)
    throw new InputError(`The land grid has version ${version}, and this release reads version ${VERSION}.`);
  const columns = emptyLandColumns(reader.unsigned());
  for (const name of ORDER) {
    const column = columns[name];
    for (let index = 0, value = 0; index < column.length; index++) column[index] = value += reader.signed();
  }
  return new LandGrid(columns);
}

let shipped: LandGrid | undefined;

/** The shipped grid, read once in each thread. */
export const loadLandGrid = (): LandGrid => (shipped ??= decodeLandGrid(readFileSync(LAND_GRID_PATH)));
