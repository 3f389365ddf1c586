import {
  concatDetections,
  copyDetections,
  sliceDetections,
  type Detections,
} from '../../domain/detections/batch.js';

/** Names a stretch of time whose rows touch no record of another's. Undefined for a seam, whose rows may touch two. */
export type SlabOf = (minute: number) => string | undefined;

export interface Piece {
  slab: string | undefined;
  detections: Detections;
}

/** Every thread waits while the seams are loaded, so they are saved up. */
const SEAM_ROWS = 50_000;

/** Cuts batches in time order wherever the slab changes. The rows of one minute stay together. */
export function* piecesOf(batches: Iterable<Detections>, slabOf: SlabOf): Generator<Piece> {
  const seams: Detections[] = [];
  let seamRows = 0;
  for (const batch of batches) {
    const { minute, length } = batch;
    for (let start = 0, end = 1; start < length; start = end++) {
      const slab = slabOf(minute[start]);
      while (end < length && (minute[end] === minute[end - 1] || slabOf(minute[end]) === slab)) end++;
      const detections = copyDetections(sliceDetections(batch, start, end));
      if (slab !== undefined) {
        yield { slab, detections };
      } else {
        seams.push(detections);
        seamRows += detections.length;
      }
    }
    if (seamRows < SEAM_ROWS) continue;
    yield { slab: undefined, detections: concatDetections(seams.splice(0)) };
    seamRows = 0;
  }
  if (seamRows > 0) yield { slab: undefined, detections: concatDetections(seams) };
}
