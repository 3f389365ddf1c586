import type { Rejection } from '../../lib/domain/detections/batch.js';
import { LIMITS } from '../../lib/formats/read/limits.js';
import type { Receipt } from '../../lib/runtime/stage.js';

/** Keeps the first of one load's bad rows and counts the rest, so that no input can fill the memory or the store. */
export class RejectionCap {
  unkept = 0;
  private rows = 0;
  private chars = 0;

  keep(rejections: readonly Rejection[]): Rejection[] {
    const kept = rejections.filter(
      ({ origin, reason, raw }) =>
        ++this.rows <= LIMITS.keptRejections &&
        (this.chars += origin.length + reason.length + raw.length) <= LIMITS.keptRejectionBytes,
    );
    this.unkept += rejections.length - kept.length;
    return kept;
  }
}

/** Adds the bad rows that no runtime saw. */
export function countUnkept(receipt: Receipt, unkept: number): void {
  receipt.read += unkept;
  receipt.rejected += unkept;
}

const count = (rows: number): string => rows.toLocaleString('en-US');

/** What the sender of a load must hear before anything else. */
export function rejectedWarnings(
  { read, rejected }: Pick<Receipt, 'read' | 'rejected'>,
  first: Rejection | undefined,
  unkept: number,
): string[] {
  const warnings: string[] = [];
  if (first && rejected === read) {
    const which = read === 1 ? 'the only row was' : `all ${count(read)} rows were`;
    warnings.push(`Nothing was loaded: ${which} rejected. On line ${first.line}, ${first.reason}.`);
  }
  if (unkept > 0)
    warnings.push(
      `Only the first ${count(rejected - unkept)} of the ${count(rejected)} rejected rows are kept. Mend the input and load it again.`,
    );
  return warnings;
}
