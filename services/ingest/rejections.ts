import { createHash } from 'node:crypto';
import type { Rejection } from '../../lib/domain/detections/batch.js';
import { jsonTable, type StateReader } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { isoOfMs } from '../../lib/support/time.js';

export interface KeptRejection extends Rejection {
  id: string;
  rejected_at: string;
}

const rejected = jsonTable<Omit<KeptRejection, 'id'>>('rejected', 1);

const digest = (text: string, length: number): string =>
  createHash('sha256').update(text).digest('hex').slice(0, length);

/** A row is kept under its content, so a feed that sends it with every poll takes up the space once. */
export function keepRejections(state: State, rejections: Rejection[], now: number): Rejection[] {
  const rejectedAt = isoOfMs(now);
  for (const rejection of rejections) {
    const id = digest(rejection.origin, 8) + digest(`${rejection.reason}\n${rejection.raw}`, 24);
    state.put(rejected, id, { ...rejection, rejected_at: rejectedAt });
  }
  return rejections;
}

export const forgetRejection = (state: State, id: string): void => state.delete(rejected, id);

/** A page of kept rows, with those of one origin together. `after` is the last id of the page before. */
export async function listRejections(
  state: StateReader,
  limit: number,
  after?: string,
): Promise<KeptRejection[]> {
  const found = await state.scan(rejected, { from: after === undefined ? '' : `${after}!`, limit });
  return found.map(([id, rejection]) => ({ id, ...rejection }));
}
