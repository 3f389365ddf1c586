import type { Binned } from './bins.js';

// A histogram holds, for every feature and bin, the sum of gradients and then the sum of hessians.

const BLOCK = 1024;
const LANE = 512;
// The compiler knows the address and length of a module's constant arrays, and drops their bounds checks.
const LANES = new Float64Array(4 * LANE);
const WORDS = new Int32Array(BLOCK);

/** Where each feature starts in a histogram; the last entry is the histogram's length. */
export function offsetsOf({ edges }: Binned): Int32Array {
  const offsets = new Int32Array(edges.length + 1);
  edges.forEach(({ length }, feature) => (offsets[feature + 1] = offsets[feature] + 2 * (length + 2)));
  return offsets;
}

// A loop that only loads lets the processor wait for many cache misses at once.
function gatherWords(words: Int32Array, rows: Int32Array, first: number, count: number): void {
  for (let index = 0; index < count; index++) WORDS[index] = words[rows[first + index]];
}

function addWords(pairs: Float32Array, first: number, count: number): void {
  for (let index = 0, pair = first << 1; index < count; index++, pair += 2) {
    const word = WORDS[index & (BLOCK - 1)];
    const gradient = pairs[pair];
    const hessian = pairs[pair + 1];
    let at = (word << 1) & 510;
    LANES[at] += gradient;
    LANES[at + 1] += hessian;
    at = LANE + ((word >> 7) & 510);
    LANES[at] += gradient;
    LANES[at + 1] += hessian;
    at = 2 * LANE + ((word >> 15) & 510);
    LANES[at] += gradient;
    LANES[at + 1] += hessian;
    at = 3 * LANE + ((word >> 23) & 510);
    LANES[at] += gradient;
    LANES[at + 1] += hessian;
  }
}

/** Returns a function that fills a histogram from rows, given every row's gradient and hessian in `pairs`. */
export function histogramBuilder(
  binned: Binned,
  pairs: Float32Array,
): (rows: Int32Array, histogram: Float64Array) => void {
  const offsets = offsetsOf(binned);
  const featureCount = binned.edges.length;
  const ordered = new Float32Array(pairs.length);
  return (rows, histogram) => {
    for (let index = 0; index < rows.length; index++) {
      const pair = rows[index] << 1;
      ordered[index << 1] = pairs[pair];
      ordered[(index << 1) + 1] = pairs[pair + 1];
    }
    for (let group = 0; group < featureCount; group += 4) {
      const words = new Int32Array(binned.bytes.buffer, group * binned.rows, binned.rows);
      LANES.fill(0);
      for (let first = 0; first < rows.length; first += BLOCK) {
        const count = Math.min(BLOCK, rows.length - first);
        gatherWords(words, rows, first, count);
        addWords(ordered, first, count);
      }
      for (let feature = group; feature < Math.min(group + 4, featureCount); feature++) {
        const lane = (feature - group) * LANE;
        histogram.set(LANES.subarray(lane, lane + offsets[feature + 1] - offsets[feature]), offsets[feature]);
      }
    }
  };
}
