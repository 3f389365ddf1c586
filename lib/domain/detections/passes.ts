// Stored rows, as the aggregator and the tracker both keep them: passes in time order, each with its rows in the
// order of identity. What is kept depends only on the set of rows that was added.
import { allocateDetections, type Detections } from './batch.js';
import { comparePasses, type Identities, type PassId } from './identity.js';

export interface Row {
  latitudeE5: number;
  longitudeE5: number;
  frpKw: number;
  copy: number;
  /** Hundredths of a kelvin, or 0 if unknown. */
  brightnessE2: number;
  /** 3 bits of source type, 2 of day or night and 2 of confidence. */
  labels: number;
  geoid: number;
  /** Another row is the same detection in more detail. See `copies.ts`. */
  isCopy: boolean;
}

export interface RowPass extends PassId {
  rows: Row[];
}

/** Some rows of a batch: those at `order[start]` up to `order[end]`, which are of one pass and sorted by identity. */
export interface Run {
  batch: Detections;
  ids: Identities;
  order: Int32Array;
  start: number;
  end: number;
}

const LABEL_MASKS = [0b1110000, 0b1100, 0b11];
const MAX_BRIGHTNESS_E2 = 2 ** 24 - 1;

export const sourceTypeOf = ({ labels }: Row): number => labels >> 4;

export const compareRows = (a: Row, b: Row): number =>
  a.latitudeE5 - b.latitudeE5 || a.longitudeE5 - b.longitudeE5 || a.frpKw - b.frpKw || a.copy - b.copy;

export function rowAt({ batch, ids }: Pick<Run, 'batch' | 'ids'>, index: number): Row {
  return {
    latitudeE5: ids.latitudeE5[index],
    longitudeE5: ids.longitudeE5[index],
    frpKw: ids.frpKw[index],
    copy: ids.copy[index],
    brightnessE2:
      Math.min(Math.max(Math.round(batch.brightnessK[index] * 100) || 0, 0), MAX_BRIGHTNESS_E2) | 0,
    labels: (batch.sourceType[index] << 4) | (batch.dayNight[index] << 2) | batch.confidence[index],
    geoid: batch.geoid[index],
    isCopy: false,
  };
}

export function passIdOf({ batch, order, start }: Run): PassId {
  const index = order[start];
  return { minute: batch.minute[index], satellite: batch.satellite[index], tier: batch.tier[index] };
}

export const withRows = ({ minute, satellite, tier }: PassId, rows: Row[]): RowPass => ({
  minute,
  satellite,
  tier,
  rows,
});

/** Where the first pass at or after `minute` is. */
export function firstPassFrom(passes: readonly PassId[], minute: number): number {
  let low = 0;
  let high = passes.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes[middle].minute < minute) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Where the first row at or north of this latitude is. */
export function firstRowFrom(rows: readonly Row[], latitudeE5: number): number {
  let low = 0;
  let high = rows.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rows[middle].latitudeE5 < latitudeE5) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function passesWithin<Pass extends PassId>(passes: readonly Pass[], from: number, to = from): Pass[] {
  const within: Pass[] = [];
  for (let at = firstPassFrom(passes, from); at < passes.length && passes[at].minute <= to; at++)
    within.push(passes[at]);
  return within;
}

export const findPass = <Pass extends PassId>(passes: readonly Pass[], id: PassId): Pass | undefined =>
  passesWithin(passes, id.minute).find((pass) => comparePasses(pass, id) === 0);

/** The pass that is there already, or else `blank`, put in its place. */
export function placePass<Pass extends PassId>(passes: Pass[], blank: Pass): Pass {
  // New passes mostly belong at the end.
  const isLast = passes.length === 0 || passes[passes.length - 1].minute < blank.minute;
  let at = isLast ? passes.length : firstPassFrom(passes, blank.minute);
  while (at < passes.length && comparePasses(passes[at], blank) < 0) at++;
  if (at === passes.length) passes.push(blank);
  else if (comparePasses(passes[at], blank) > 0) passes.splice(at, 0, blank);
  return passes[at];
}

/** Of two sendings of a row, each attribute takes the higher code, and so a known value wins in either order. */
function amend(row: Row, again: Row): boolean {
  if (again.labels === row.labels && again.brightnessE2 <= row.brightnessE2) return false;
  const { labels, brightnessE2 } = row;
  row.labels = LABEL_MASKS.reduce((all, mask) => all | Math.max(labels & mask, again.labels & mask), 0);
  row.brightnessE2 = Math.max(brightnessE2, again.brightnessE2);
  return row.labels !== labels || row.brightnessE2 !== brightnessE2;
}

export interface Merged {
  added: Row[];
  /** Stored rows that came again with more to say. */
  amended: Row[];
}

/** Merges a run into its pass. `onAdded` hears where each new row is in the batch. */
export function addRows(pass: RowPass, run: Run, onAdded?: (index: number) => void): Merged {
  const old = pass.rows;
  const added: Row[] = [];
  const amended: Row[] = [];
  for (let next = run.start, at = 0; next < run.end; next++) {
    const row = rowAt(run, run.order[next]);
    while (at < old.length && compareRows(old[at], row) < 0) at++;
    if (at < old.length && compareRows(old[at], row) === 0) {
      if (amend(old[at], row)) amended.push(old[at]);
    } else if (added.length > 0 && compareRows(added[added.length - 1], row) === 0) {
      amend(added[added.length - 1], row);
    } else {
      added.push(row);
      onAdded?.(run.order[next]);
    }
  }
  if (added.length > 0) pass.rows = old.length === 0 ? added : old.concat(added).sort(compareRows);
  return { added, amended };
}

/** Takes a run out of its pass, and returns the rows that were in it. `onTaken` is as `onAdded` above. */
export function takeRows(pass: RowPass, run: Run, onTaken?: (index: number) => void): Row[] {
  const old = pass.rows;
  const kept: Row[] = [];
  const taken: Row[] = [];
  let at = 0;
  for (let next = run.start; next < run.end; next++) {
    const row = rowAt(run, run.order[next]);
    while (at < old.length && compareRows(old[at], row) < 0) kept.push(old[at++]);
    if (at === old.length || compareRows(old[at], row) !== 0) continue;
    taken.push(old[at++]);
    onTaken?.(run.order[next]);
  }
  pass.rows = kept.concat(old.slice(at));
  return taken;
}

/** The pass without its copies. */
export const originalsOf = (pass: RowPass): RowPass =>
  pass.rows.some(({ isCopy }) => isCopy)
    ? withRows(
        pass,
        pass.rows.filter(({ isCopy }) => !isCopy),
      )
    : pass;

/** All rows of the passes as a batch, in the same order. */
export function detectionsOf(passes: readonly RowPass[]): Detections {
  const batch = allocateDetections(passes.reduce((sum, { rows }) => sum + rows.length, 0));
  let at = 0;
  for (const { minute, satellite, tier, rows } of passes) {
    for (const row of rows) {
      batch.minute[at] = minute;
      batch.satellite[at] = satellite;
      batch.tier[at] = tier;
      batch.latitude[at] = row.latitudeE5 / 1e5;
      batch.longitude[at] = row.longitudeE5 / 1e5;
      batch.frpKw[at] = row.frpKw;
      batch.copy[at] = row.copy;
      batch.brightnessK[at] = row.brightnessE2 / 100 || NaN;
      batch.sourceType[at] = sourceTypeOf(row);
      batch.dayNight[at] = (row.labels >> 2) & 3;
      batch.confidence[at] = row.labels & 3;
      batch.geoid[at++] = row.geoid;
    }
  }
  return batch;
}
