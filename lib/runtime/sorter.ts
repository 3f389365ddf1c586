import { allRows, sortRows } from '../support/radix.js';
import { MS_PER_MINUTE } from '../support/time.js';
import {
  concatDetections,
  sliceDetections,
  takeDetections,
  type Detections,
} from '../domain/detections/batch.js';
import { SpillFile } from './spill.js';

export type SortKey = (batch: Detections, row: number) => number;

export const acquisitionMinute: SortKey = (batch, row) => batch.minute[row];

export const arrivalMs: SortKey = (batch, row) =>
  Number.isNaN(batch.firstSeenMs[row]) ? batch.minute[row] * MS_PER_MINUTE : batch.firstSeenMs[row];

export interface SorterSizes {
  /** Rows held in memory before they go to disk as one sorted run. */
  runRows: number;
  /** Rows of each run that are in memory while the runs are merged. */
  blockRows: number;
  /** Rows that a sorted batch aims at. */
  batchRows: number;
}

const SIZES: SorterSizes = { runRows: 1_000_000, blockRows: 16_384, batchRows: 50_000 };

interface Run {
  head: Detections;
  unread: (() => Detections)[];
}

/** A stable merge sort of any number of rows in bounded memory. Rows with one key come out in one batch. */
export class DetectionSorter {
  length = 0;
  private readonly held: Detections[] = [];
  private heldRows = 0;
  private readonly runs: Run[] = [];
  private spill: SpillFile | undefined;

  constructor(
    private readonly keyOf: SortKey,
    private readonly sizes: SorterSizes = SIZES,
  ) {}

  add(batch: Detections): void {
    this.held.push(batch);
    this.length += batch.length;
    this.heldRows += batch.length;
    if (this.heldRows < this.sizes.runRows) return;
    const spill = (this.spill ??= new SpillFile());
    const unread: Run['unread'] = [];
    for (const part of this.sortHeld()) {
      for (let start = 0; start < part.length; start += this.sizes.blockRows)
        unread.push(
          spill.write(sliceDetections(part, start, Math.min(start + this.sizes.blockRows, part.length))),
        );
    }
    this.runs.push({ head: concatDetections([]), unread });
  }

  *sorted(): Generator<Detections> {
    try {
      this.runs.push({ head: concatDetections(this.sortHeld()), unread: [] });
      let parts: Detections[] = [];
      for (let cutoff = -Infinity, rows = 0; cutoff < Infinity;) {
        cutoff = this.advance(cutoff);
        for (const run of this.runs) {
          const count = this.countBelow(run.head, cutoff);
          if (count === 0) continue;
          parts.push(sliceDetections(run.head, 0, count));
          run.head = sliceDetections(run.head, count, run.head.length);
          rows += count;
        }
        if (rows < this.sizes.batchRows && cutoff < Infinity) continue;
        yield* this.cut(concatDetections(this.inOrder(parts)));
        parts = [];
        rows = 0;
      }
    } finally {
      this.spill?.close();
    }
  }

  /** Reads each run past `cutoff`, and returns the key below which every row is now in memory. */
  private advance(cutoff: number): number {
    const lastKey = ({ head }: Run): number => (head.length ? this.keyOf(head, head.length - 1) : -Infinity);
    let next = Infinity;
    for (const run of this.runs) {
      while (lastKey(run) <= cutoff) {
        const read = run.unread.shift();
        if (!read) break;
        run.head = concatDetections([run.head, read()]);
      }
      if (run.unread.length > 0) next = Math.min(next, lastKey(run));
    }
    return next;
  }

  private countBelow(sorted: Detections, key: number): number {
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.keyOf(sorted, middle) < key) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private *cut(sorted: Detections): Generator<Detections> {
    for (let start = 0, end; start < sorted.length; start = end) {
      end = Math.min(start + this.sizes.batchRows, sorted.length);
      while (end < sorted.length && this.keyOf(sorted, end) === this.keyOf(sorted, end - 1)) end++;
      yield sliceDetections(sorted, start, end);
    }
  }

  private sortHeld(): Detections[] {
    this.heldRows = 0;
    return this.inOrder(this.held.splice(0));
  }

  /** Archives mostly come in order, and are then not copied. */
  private inOrder(parts: Detections[]): Detections[] {
    let last = -Infinity;
    for (const part of parts) {
      for (let row = 0; row < part.length; row++) {
        const key = this.keyOf(part, row);
        if (key < last) return [this.sort(concatDetections(parts.splice(0)))];
        last = key;
      }
    }
    return parts;
  }

  private sort(batch: Detections): Detections {
    const [high, low] = [new Int32Array(batch.length), new Int32Array(batch.length)];
    for (let row = 0; row < batch.length; row++) {
      const key = this.keyOf(batch, row);
      high[row] = Math.floor(key / 2 ** 30);
      low[row] = key - high[row] * 2 ** 30;
    }
    return takeDetections(batch, sortRows(allRows(batch.length), high, low));
  }
}
