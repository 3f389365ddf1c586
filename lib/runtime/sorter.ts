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

export const SORTER_SIZES: SorterSizes = { runRows: 1_000_000, blockRows: 16_384, batchRows: 50_000 };

/** Rows in order: first those in memory, and then those on disk. */
interface Run {
  heads: Detections[];
  unread: { firstKey: number; read: () => Detections }[];
  lastKey: number;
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
    private readonly sizes: SorterSizes = SORTER_SIZES,
  ) {}

  add(batch: Detections): void {
    this.length += batch.length;
    const last = this.runs.at(-1);
    // Archives mostly come in order, and then make one run that is never held.
    if (last && this.heldRows === 0 && this.isInOrder([batch], last.lastKey)) return this.park(batch, last);
    this.held.push(batch);
    this.heldRows += batch.length;
    if (this.heldRows < this.sizes.runRows) return;
    const run: Run = { heads: [], unread: [], lastKey: -Infinity };
    for (const part of this.sortHeld()) this.park(part, run);
    this.runs.push(run);
  }

  *sorted(): Generator<Detections> {
    try {
      this.runs.push({ heads: this.sortHeld(), unread: [], lastKey: Infinity });
      let parts: Detections[] = [];
      for (let cutoff = -Infinity, rows = 0; cutoff < Infinity;) {
        cutoff = this.advance(cutoff);
        for (const part of this.runs.flatMap((run) => this.takeBelow(run, cutoff))) {
          parts.push(part);
          rows += part.length;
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

  private park(sorted: Detections, run: Run): void {
    const spill = (this.spill ??= new SpillFile());
    for (let start = 0, end; start < sorted.length; start = end) {
      end = Math.min(start + this.sizes.blockRows, sorted.length);
      const read = spill.write(sliceDetections(sorted, start, end));
      run.unread.push({ firstKey: this.keyOf(sorted, start), read });
      run.lastKey = this.keyOf(sorted, end - 1);
    }
  }

  /** Reads each run past `cutoff`, and returns the key below which every row is now in memory. */
  private advance(cutoff: number): number {
    let next = Infinity;
    for (const { heads, unread } of this.runs) {
      for (; unread.length > 0 && unread[0].firstKey <= cutoff; unread.shift()) heads.push(unread[0].read());
      next = Math.min(next, unread.at(0)?.firstKey ?? Infinity);
    }
    return next;
  }

  private takeBelow({ heads }: Run, key: number): Detections[] {
    const taken: Detections[] = [];
    for (; heads.length > 0; heads.shift()) {
      const [head] = heads;
      const count = this.countBelow(head, key);
      if (count > 0) taken.push(sliceDetections(head, 0, count));
      if (count === head.length) continue;
      if (count > 0) heads[0] = sliceDetections(head, count, head.length);
      break;
    }
    return taken;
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

  /** A batch that is only a little too large stays whole, and so needs no copy to go to a thread. */
  private *cut(sorted: Detections): Generator<Detections> {
    const rows = Math.ceil(sorted.length / (Math.floor(sorted.length / this.sizes.batchRows) || 1));
    for (let start = 0, end; start < sorted.length; start = end) {
      end = Math.min(start + rows, sorted.length);
      while (end < sorted.length && this.keyOf(sorted, end) === this.keyOf(sorted, end - 1)) end++;
      yield sliceDetections(sorted, start, end);
    }
  }

  private sortHeld(): Detections[] {
    this.heldRows = 0;
    return this.inOrder(this.held.splice(0));
  }

  private inOrder(parts: Detections[]): Detections[] {
    return this.isInOrder(parts) ? parts : [this.sort(concatDetections(parts.splice(0)))];
  }

  private isInOrder(parts: readonly Detections[], last = -Infinity): boolean {
    for (const part of parts) {
      for (let row = 0; row < part.length; row++) {
        const key = this.keyOf(part, row);
        if (key < last) return false;
        last = key;
      }
    }
    return true;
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
