import type { Matrix } from './examples.js';
import { hashUnit } from './random.js';
import type { Rule } from './tree.js';

/** Bin 0 holds missing values, so that a bin fits a byte. */
export const MAX_BINS = 255;
const SAMPLE_ROWS = 100_000;
const LARGEST_FLOAT = 3.4028234e38;
const GUIDE_CELLS = 4096;

/** Features as bins, in memory that threads share. */
export interface Binned {
  rows: number;
  /**
   * A byte a value, in groups of four features: a group's bytes for row 0, then for row 1, and so on.
   * One 32-bit load then feeds four histograms, which together fit the processor's first cache.
   */
  bytes: Uint8Array;
  /** For each feature, the lowest value of bins 2, 3 and so on. */
  edges: Float32Array[];
}

/** The index in `bytes` of a feature's row 0. Its later rows follow at every fourth byte. */
export const startOfFeature = (feature: number, rows: number): number =>
  (feature >> 2) * rows * 4 + (feature & 3);

/** A split that sends bins 1 through `bin` left. */
export interface BinSplit {
  feature: number;
  bin: number;
  missingLeft: boolean;
}

/** The split in terms of values, with the shortest threshold that reads back as the same 32-bit float. */
export function ruleOf({ edges }: Binned, { feature, bin, missingLeft }: BinSplit): Rule {
  const edge = edges[feature].at(bin - 1);
  if (edge === undefined) return { feature, threshold: LARGEST_FLOAT, missingLeft };
  for (let digits = 6; ; digits++) {
    const threshold = Number(edge.toPrecision(digits));
    if (Math.fround(threshold) === edge) return { feature, threshold, missingLeft };
  }
}

function sortedSample(column: Float32Array): Float32Array {
  const stride = Math.max(1, column.length / SAMPLE_ROWS);
  const sample = new Float32Array(Math.min(column.length, SAMPLE_ROWS));
  let size = 0;
  for (let index = 0; index < sample.length; index++) {
    // A random row of each stretch, because a fixed stride could fall in step with a pattern in the rows.
    const value = column[stride === 1 ? index : Math.floor((index + hashUnit(0, index)) * stride)];
    if (value === value) sample[size++] = value;
  }
  return sample.subarray(0, size).sort();
}

/**
 * A bin a distinct value if there are few. Otherwise bins hold about equal numbers of rows, except that none
 * spans much of the range: the rare classes that matter here live in the tails.
 */
function edgesOf(column: Float32Array, bins: number): Float32Array {
  const sample = sortedSample(column);
  let distinct = 0;
  for (let index = 0; index < sample.length; index++) if (sample[index] !== sample[index - 1]) distinct++;
  const widest = (sample[sample.length - 1] - sample[0]) / (bins / 8);
  const edges: number[] = [];
  let opened = 0;
  for (let index = 1; index < sample.length && edges.length < bins - 1; index++) {
    const below = sample[index - 1];
    const value = sample[index];
    if (value === below) continue;
    const free = bins - edges.length;
    const keptForWidth = Math.floor((sample[sample.length - 1] - value) / widest);
    const isFull = (index - opened) * (free - keptForWidth) >= sample.length - opened;
    if (--distinct < free || isFull || value - sample[opened] > widest) {
      const middle = Math.fround(below / 2 + value / 2);
      edges.push(middle > below ? middle : value);
      opened = index;
    }
  }
  return Float32Array.from(edges);
}

function writeBins(column: Float32Array, edges: Float32Array, bytes: Uint8Array, start: number): void {
  // An even grid over the edges narrows the binary search, most often to nothing.
  const origin = edges[0] ?? 0;
  const scale = edges.length > 1 ? (GUIDE_CELLS - 1) / (edges[edges.length - 1] - origin) : 0;
  const cellOf = (value: number): number =>
    Math.max(0, Math.min(GUIDE_CELLS - 1, (value - origin) * scale)) | 0;
  const edgesBefore = new Uint8Array(GUIDE_CELLS + 1);
  for (const edge of edges) edgesBefore[cellOf(edge) + 1]++;
  for (let cell = 0; cell < GUIDE_CELLS; cell++) edgesBefore[cell + 1] += edgesBefore[cell];

  for (let row = 0; row < column.length; row++) {
    const value = column[row];
    if (value !== value) continue;
    const cell = cellOf(value);
    let low = edgesBefore[cell];
    let high = edgesBefore[cell + 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (edges[middle] <= value) low = middle + 1;
      else high = middle;
    }
    bytes[start + row * 4] = low + 1;
  }
}

export function binFeatures({ rows, columns }: Matrix, bins: number): Binned {
  const bytes = new Uint8Array(new SharedArrayBuffer(Math.ceil(columns.length / 4) * rows * 4));
  const edges = columns.map((column) => edgesOf(column, bins));
  columns.forEach((column, feature) =>
    writeBins(column, edges[feature], bytes, startOfFeature(feature, rows)),
  );
  return { rows, bytes, edges };
}

function copyWords(from: Int32Array, rows: Int32Array, into: Int32Array): void {
  for (let index = 0; index < rows.length; index++) into[index] = from[rows[index]];
}

/** Puts the rows in this order. */
export function reorder(binned: Binned, order: Int32Array): void {
  binned.bytes.set(binnedRows(binned, order).bytes);
}

/** A copy of some rows alone, numbered from 0. */
export function binnedRows({ rows: count, bytes, edges }: Binned, rows: Int32Array): Binned {
  const copy = new ArrayBuffer(Math.ceil(edges.length / 4) * rows.length * 4);
  for (let group = 0; group < edges.length; group += 4) {
    copyWords(
      new Int32Array(bytes.buffer, group * count, count),
      rows,
      new Int32Array(copy, group * rows.length, rows.length),
    );
  }
  return { rows: rows.length, bytes: new Uint8Array(copy), edges };
}

const BLOCK = 2048;
// As in histogram.ts, constant arrays are spared their bounds checks.
const LEFTS = new Int32Array(BLOCK);
const RIGHTS = new Int32Array(BLOCK);

/** Shares the first `count` of `LEFTS` between it and `RIGHTS`, and returns how many stay. */
function partitionBlock(bytes: Uint8Array, lowest: number, highest: number, count: number): number {
  let lefts = 0;
  for (let index = 0; index < count; index++) {
    const row = LEFTS[index & (BLOCK - 1)];
    const bin = bytes[row << 2];
    // Writing to both sides and advancing one avoids a branch that cannot be predicted.
    LEFTS[lefts & (BLOCK - 1)] = RIGHTS[(index - lefts) & (BLOCK - 1)] = row;
    lefts = (lefts + 1 + (((bin - lowest) | (highest - bin)) >> 31)) | 0;
  }
  return lefts;
}

/**
 * Reorders `rows` so that those going left come first, each side in its old order, and returns how many
 * they are. `spare` is scratch space at least as long.
 */
export function partition(binned: Binned, split: BinSplit, rows: Int32Array, spare: Int32Array): number {
  const bytes = binned.bytes.subarray(startOfFeature(split.feature, binned.rows));
  let lefts = 0;
  for (let first = 0; first < rows.length; first += BLOCK) {
    const block = rows.subarray(first, first + BLOCK);
    LEFTS.set(block);
    const count = partitionBlock(bytes, split.missingLeft ? 0 : 1, split.bin, block.length);
    rows.set(LEFTS.subarray(0, count), lefts);
    spare.set(RIGHTS.subarray(0, block.length - count), first - lefts);
    lefts += count;
  }
  rows.set(spare.subarray(0, rows.length - lefts), lefts);
  return lefts;
}
