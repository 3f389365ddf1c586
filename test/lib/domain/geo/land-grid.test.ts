import { readFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { decodeLandGrid, loadLandGrid } from '../../../../lib/ml/land-grid-file.js';
import { needsSharedData, sharedPath } from '../../../support/needs.js';

const grid = loadLandGrid();

test('Denver is a city a mile high, and the open sea has no land', () => {
  const denver = { latitude: 39.74, longitude: -104.99 };
  expect(grid.at(denver).igbp).toBe(13);
  expect(Math.abs(grid.heightM(denver) - 1609)).toBeLessThan(100);
  expect(grid.at({ latitude: 30, longitude: -140 })).toBeUndefined();
  expect(grid.heightM({ latitude: 30, longitude: -140 })).toBe(0);
});

test('height has no step at the edge of a cell', () => {
  const [west, east] = [-105.30001, -105.29999].map((longitude) => ({ latitude: 40.01, longitude }));
  expect(grid.at(west).elevationM).not.toBe(grid.at(east).elevationM);
  expect(grid.heightM(west)).toBeCloseTo(grid.heightM(east), 0);
});

test('a grid of a later version is refused', () => {
  expect(() => decodeLandGrid(gzipSync(Buffer.from([2, 0])))).toThrow('has version 2');
});

describe('on the real data', () => {
  needsSharedData();
  test('the shipped grid holds the values of its source', () => {
    const lines = gunzipSync(readFileSync(sharedPath('static/land-grid.csv.gz')))
      .toString()
      .trim()
      .split('\n');
    for (let line = 1; line < lines.length; line += 211) {
      const [latitude, longitude, igbp, elevationM, reliefM, ecoregion] = lines[line].split(',').map(Number);
      expect(grid.at({ latitude, longitude })).toEqual({ igbp, elevationM, reliefM, ecoregion });
    }
  });
});
