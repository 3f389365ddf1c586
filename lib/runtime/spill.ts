import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UnavailableError, messageOf } from '../support/errors.js';
import { blankDetections, columnsOf, type Detections } from '../domain/detections/batch.js';

/** Parks batches on disk. The file has no name once it is open, so not even a crash leaves it behind. */
export class SpillFile {
  private readonly descriptor: number;
  private size = 0;

  constructor() {
    const path = join(tmpdir(), `emberline-sort-${randomUUID()}`);
    this.descriptor = openSync(path, 'wx+', 0o600);
    unlinkSync(path);
  }

  /** Returns the function that reads the batch back. */
  write(batch: Detections): () => Detections {
    const start = this.size;
    try {
      for (const column of columnsOf(batch)) {
        writeFileSync(this.descriptor, column);
        this.size += column.byteLength;
      }
    } catch (error) {
      throw new UnavailableError(
        'write_failed',
        `Cannot sort the input in ${tmpdir()}: ${messageOf(error)}. Free some space, or set TMPDIR to another disk.`,
      );
    }
    return this.reader(start, batch.length, batch.conditions.length > 0);
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private reader(start: number, length: number, withConditions: boolean): () => Detections {
    return () => {
      const batch = blankDetections(length, withConditions);
      let position = start;
      for (const column of columnsOf(batch)) {
        position += readSync(this.descriptor, column, 0, column.byteLength, position);
      }
      return batch;
    };
  }
}
