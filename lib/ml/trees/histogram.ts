import type { Binned } from './bins.js';

// A histogram holds, for every feature and bin, the sum of gradients and then the sum of hessians.

const BLOCK = 1024;
const LANE = 512;
/** How many features are summed in one sweep over the rows. A power of two. */
const SWEEP = 16;
// The compiler knows the address and length of a module's constant arrays, and drops their bounds checks.
const LANES = new Float64Array(SWEEP * LANE);
const WORDS = new Int32Array(BLOCK);
const ROWS = new Int32Array(BLOCK);
const PAIRS = new Float32Array(2 * BLOCK);
/** A pair as one value, which moves in one step. Two finite floats never spell a NaN, whose bits might change. */
const BOTH = new Float64Array(PAIRS.buffer);

/** Where each feature starts in a histogram; the last entry is the histogram's length. */
export function offsetsOf({ edges }: Binned): Int32Array {
  const offsets = new Int32Array(edges.length + 1);
  edges.forEach(({ length }, feature) => (offsets[feature + 1] = offsets[feature] + 2 * (length + 2)));
  return offsets;
}

// A loop that only loads lets the processor wait for many cache misses at once.
function gatherWords(words: Int32Array, count: number): void {
  // Rows ascend, so these are a whole stretch.
  if (ROWS[count - 1] - ROWS[0] === count - 1) return WORDS.set(words.subarray(ROWS[0], ROWS[0] + count));
  for (let index = 0; index < count; index++) WORDS[index & (BLOCK - 1)] = words[ROWS[index & (BLOCK - 1)]];
}

function gatherPairs(pairs: Float64Array, count: number): void {
  if (ROWS[count - 1] - ROWS[0] === count - 1) return BOTH.set(pairs.subarray(ROWS[0], ROWS[0] + count));
  for (let index = 0; index < count; index++) BOTH[index & (BLOCK - 1)] = pairs[ROWS[index & (BLOCK - 1)]];
}

/** Adds the block to the four lanes from `lane` on. */
function addWords(lane: number, count: number): void {
  const start = (lane & (SWEEP - 4)) * LANE;
  for (let index = 0; index < count; index++) {
    const word = WORDS[index & (BLOCK - 1)];
    const gradient = PAIRS[(index << 1) & (2 * BLOCK - 2)];
    const hessian = PAIRS[((index << 1) & (2 * BLOCK - 2)) + 1];
    let at = start + ((word << 1) & 510);
    LANES[at] += gradient;
    LANES[at + 1] += hessian;
    at = start + LANE + ((word >> 7) & 510);
    LANES[at] += gradient;
    LANES[at + 1] += hessian;
    at = start + 2 * LANE + ((word >> 15) & 510);
    LANES[at] += gradient;
    LANES[at + 1] += hessian;
    at = start + 3 * LANE + ((word >> 23) & 510);
    LANES[at] += gradient;
    LANES[at + 1] += hessian;
  }
}

/** For a last group of fewer than four. Its unused bytes are all 0, so each of their sums would wait for the last. */
function addBytes(lane: number, count: number): void {
  const start = (lane & (SWEEP - 1)) * LANE;
  const shift = 8 * (lane & 3);
  for (let index = 0; index < count; index++) {
    const at = start + (((WORDS[index & (BLOCK - 1)] >> shift) & 255) << 1);
    LANES[at] += PAIRS[(index << 1) & (2 * BLOCK - 2)];
    LANES[at + 1] += PAIRS[((index << 1) & (2 * BLOCK - 2)) + 1];
  }
}

/** Returns a function that fills a histogram from ascending rows, given every row's gradient and hessian in `pairs`. */
export function histogramBuilder(
  binned: Binned,
  pairs: Float32Array,
): (rows: Int32Array, histogram: Float64Array) => void {
  const offsets = offsetsOf(binned);
  const featureCount = binned.edges.length;
  const groups = Array.from(
    { length: Math.ceil(featureCount / 4) },
    (_, group) => new Int32Array(binned.bytes.buffer, 4 * group * binned.rows, binned.rows),
  );
  const both = new Float64Array(pairs.buffer, pairs.byteOffset, pairs.length / 2);
  return (rows, histogram) => {
    for (let from = 0; from < featureCount; from += SWEEP) {
      const lanes = Math.min(SWEEP, featureCount - from);
      LANES.fill(0, 0, lanes * LANE);
      for (let first = 0; first < rows.length; first += BLOCK) {
        const count = Math.min(BLOCK, rows.length - first);
        ROWS.set(rows.subarray(first, first + count));
        gatherPairs(both, count);
        for (let lane = 0; lane < lanes; lane += 4) {
          gatherWords(groups[(from + lane) >> 2], count);
          if (lane + 4 <= lanes) addWords(lane, count);
          else for (let one = lane; one < lanes; one++) addBytes(one, count);
        }
      }
      for (let lane = 0; lane < lanes; lane++) {
        const [start, end] = offsets.subarray(from + lane);
        histogram.set(LANES.subarray(lane * LANE, lane * LANE + end - start), start);
      }
    }
  };
}
