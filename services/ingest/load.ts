import {
  concatDetections,
  type Detections,
  type Intake,
  type Rejection,
} from '../../lib/domain/detections/batch.js';
import { numberCopies } from '../../lib/domain/detections/identity.js';
import { DetectionSorter, type SortKey } from '../../lib/runtime/sorter.js';

/** Rejected rows wait until the input has been read to its end, unless there are this many. */
const MAX_HELD_REJECTIONS = 20_000;

export interface Load {
  rows: number;
  batches: Iterable<Detections>;
}

/**
 * Reads a whole input as one load, and sorts it. No detection leaves before the last file has proved
 * readable, and in time order each stored record is written about once.
 */
export async function sortLoad(
  intakes: AsyncIterable<Intake>,
  keyOf: SortKey,
  submitRejections: (intake: Intake) => Promise<unknown>,
): Promise<Load> {
  const sorter = new DetectionSorter(keyOf);
  const held: Rejection[] = [];
  const flush = (): Promise<unknown> =>
    submitRejections({ detections: concatDetections([]), rejections: held.splice(0) });
  for await (const { detections, rejections } of intakes) {
    sorter.add(detections);
    for (const rejection of rejections) held.push(rejection);
    if (held.length >= MAX_HELD_REJECTIONS) await flush();
  }
  if (held.length > 0) await flush();
  return { rows: sorter.length, batches: numbered(sorter.sorted()) };
}

function* numbered(batches: Iterable<Detections>): Generator<Detections> {
  for (const batch of batches) {
    numberCopies(batch);
    yield batch;
  }
}
