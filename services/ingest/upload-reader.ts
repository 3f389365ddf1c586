import {
  copyDetections,
  type Detections,
  type Intake,
  type Rejection,
} from '../../lib/domain/detections/batch.js';
import { LIMITS, bufferSource, fileSource, type Source } from '../../lib/formats/read/index.js';
import { acquisitionMinute, type SorterSizes } from '../../lib/runtime/sorter.js';
import { sortLoad } from './load.js';
import { bodyIntakes, type ReadOptions } from './read.js';

export interface Upload extends Pick<ReadOptions, 'now' | 'dateOrder' | 'column'> {
  origin: string;
  content: Uint8Array | { path: string; size: number };
}

/** What is known of an upload once it has been read to its end. */
export interface Findings {
  rejections: Rejection[];
  /** Bad rows beyond those in `rejections`. */
  unkept: number;
  warnings: string[];
}

/** Smaller than a backfill's: a service has a budget, and live rows wait for the batch before them. */
const SIZES: SorterSizes = { runRows: 150_000, blockRows: 4096, batchRows: 10_000 };

function sourceOf({ content, origin }: Upload): Source {
  if ('path' in content)
    return { ...fileSource(content.path, content.size, origin), maxUnpackedBytes: LIMITS.unpackedBodyBytes };
  return bufferSource(Buffer.from(content.buffer, content.byteOffset, content.length), origin);
}

/** Reads an upload whole, sorting it on disk, and then hands it out a batch at a time. */
export class UploadReader {
  private batches: Iterator<Detections, undefined> | undefined;

  /** `stop` may be shared with another thread, which sets its first cell to give up. */
  async read({ stop, ...upload }: Upload & { stop: Int32Array }): Promise<Findings> {
    const found: Findings = { rejections: [], unkept: 0, warnings: [] };
    const options = { ...upload, warn: (message: string) => found.warnings.push(message) };
    async function* intakes(): AsyncGenerator<Intake> {
      for await (const intake of bodyIntakes(sourceOf(upload), options)) {
        if (Atomics.load(stop, 0)) throw new Error('The upload was given up.');
        yield intake;
      }
    }
    const keep = async ({ rejections }: Intake): Promise<unknown> => (found.rejections = rejections);
    const { batches, unkept } = await sortLoad(intakes(), acquisitionMinute, keep, SIZES);
    this.batches = batches[Symbol.iterator]() as typeof this.batches;
    return { ...found, unkept };
  }

  /** In time order. Undefined after the last. */
  async next(): Promise<Detections | undefined> {
    const batch = this.batches?.next().value;
    return batch && copyDetections(batch);
  }

  async close(): Promise<void> {
    this.batches?.return?.();
  }
}
