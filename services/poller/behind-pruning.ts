import type { Detections } from '../../lib/domain/detections/batch.js';
import type { Receipt } from '../../lib/runtime/stage.js';
import { MS_PER_DAY, dayOfMinute } from '../../lib/support/time.js';
import { FeedError } from './feed.js';
import type { StoredSource } from './status.js';

/**
 * Notes the rows of a reply that came too late for a pruned store. A source reaches back a week, so some may.
 * Throws if today's are among them, since no new fire can then be seen.
 */
export function noteBehindPruning(
  status: StoredSource,
  { minute }: Detections,
  { pruned = 0, ungrouped = 0, accepted, duplicate }: Receipt,
  now: number,
): void {
  const rows = Math.max(pruned, ungrouped);
  if (rows === 0) return;
  status.behindPruning = { rows, at: now };
  const today = Math.floor(now / MS_PER_DAY);
  if (rows >= accepted + duplicate && minute.some((at) => dayOfMinute(at) >= today)) {
    throw new FeedError(
      "today's rows lie before the last pruning, so they form no fires and raise no alerts. Was the clock wrong then?",
    );
  }
}
