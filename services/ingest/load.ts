import {
  concatDetections,
  type Detections,
  type Intake,
  type Rejection,
} from '../../lib/domain/detections/batch.js';
import { numberCopies } from '../../lib/domain/detections/identity.js';
import { DetectionSorter, type SortKey, type SorterSizes } from '../../lib/runtime/sorter.js';
import { RejectionCap } from './kept-rejections.js';

export interface Load {
  rows: number;
  /** Bad rows beyond those that were submitted. `countUnkept` adds them to the receipt. */
  unkept: number;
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
  sizes?: SorterSizes,
): Promise<Load> {
  const sorter = new DetectionSorter(keyOf, sizes);
  const held: Rejection[] = [];
  const cap = new RejectionCap();
  for await (const { detections, rejections } of intakes) {
    sorter.add(detections);
    for (const rejection of cap.keep(rejections)) held.push(rejection);
  }
  if (held.length > 0) await submitRejections({ detections: concatDetections([]), rejections: held });
  return { rows: sorter.length, unkept: cap.unkept, batches: numbered(sorter.sorted()) };
}

function* numbered(batches: Iterable<Detections>): Generator<Detections> {
  for (const batch of batches) {
    numberCopies(batch);
    yield batch;
  }
}
