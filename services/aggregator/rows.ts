import type { Detections } from '../../lib/domain/detections/batch.js';
import { areAlike, type Identities } from '../../lib/domain/detections/identity.js';
import { ROW_WIDTH as WIDTH, type CountyPass } from './tables.js';
import { addConditions, type Tally } from './tally.js';

/** Brightness in 0.01 K (0 if unknown), then 3 bits of source type, 2 of day or night and 2 of confidence. */
function packAttributes(batch: Detections, row: number): number {
  const brightness = Math.min(Math.max(Math.round(batch.brightnessK[row] * 100) || 0, 0), 2 ** 24 - 1);
  return (
    (brightness << 7) | (batch.sourceType[row] << 4) | (batch.dayNight[row] << 2) | batch.confidence[row]
  );
}

/** A batch, and its rows in the order of county and identity. */
export interface SortedBatch {
  batch: Detections;
  ids: Identities;
  rows: Int32Array;
}

/** Merges the sorted rows from `start` up to `end` into their pass, and returns how many of them were new. */
export function addRows(
  pass: CountyPass,
  { batch, ids, rows }: SortedBatch,
  start: number,
  end: number,
): number {
  const old = pass.rows;
  const merged: number[] = [];
  let at = 0;
  const keepOld = (): void => {
    merged.push(old[at], old[at + 1], old[at + 2], old[at + 3], old[at + 4]);
    at += WIDTH;
  };
  for (let index = start; index < end; index++) {
    const row = rows[index];
    const copy = ids.copy[row];
    if (index > start && areAlike(ids, rows[index - 1], row) && ids.copy[rows[index - 1]] === copy) continue;
    const latitude = ids.latitudeE5[row];
    const longitude = ids.longitudeE5[row];
    const frpKw = ids.frpKw[row];
    let order = 1;
    while (at < old.length) {
      order = old[at] - latitude || old[at + 1] - longitude || old[at + 2] - frpKw || old[at + 3] - copy;
      if (order >= 0) break;
      keepOld();
    }
    if (order === 0) continue;
    merged.push(latitude, longitude, frpKw, copy, packAttributes(batch, row));
    addConditions(pass.conditions, batch, row);
  }
  while (at < old.length) keepOld();
  pass.rows = merged;
  return (merged.length - old.length) / WIDTH;
}

export function tallyOf({ rows, conditions }: CountyPass): Tally {
  const tally = { detections: rows.length / WIDTH, frpKw: 0, peakKw: 0, conditions };
  for (let at = 2; at < rows.length; at += WIDTH) {
    // A row without FRP is a detection, and adds no intensity.
    tally.frpKw += Math.max(rows[at], 0);
    tally.peakKw = Math.max(tally.peakKw, rows[at]);
  }
  return tally;
}
