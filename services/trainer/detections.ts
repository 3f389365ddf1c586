import { shippedBoundaries } from '../../lib/formats/read/shipped-boundaries.js';
import type { Detections } from '../../lib/domain/detections/batch.js';
import type { SortKey } from '../../lib/runtime/sorter.js';
import { progressOf, type Log } from '../../lib/support/log.js';
import { EmbeddedRuntime } from '../../lib/runtime/embedded/runtime.js';
import { node, type StageNode } from '../../lib/runtime/stage.js';
import { MemoryStore } from '../../lib/runtime/store/memory.js';
import { ingest, readDetections, sortLoad } from '../ingest/index.js';

/** The service's own ingest stage and then `next`, with state that ends with the process. */
export function runtimeUpTo(...next: StageNode[]): EmbeddedRuntime {
  const first = node({
    name: 'ingest',
    from: 'raw',
    to: ['detections', 'deadLetters'],
    partition: 'any',
    stage: ingest(shippedBoundaries()),
  });
  return new EmbeddedRuntime([first, ...next], new MemoryStore(), { mode: 'replay' });
}

/** The detections of some files, in order of `keyOf`. A bar shows how many have been taken. */
export async function sortedDetections(
  paths: string[],
  keyOf: SortKey,
  log: Log,
): Promise<Iterable<Detections>> {
  const intakes = readDetections(paths, { now: Date.now(), warn: (message) => log.warn(message) });
  const { rows, unkept, batches } = await sortLoad(intakes, keyOf, async ({ rejections }) => {
    const [{ origin, line, reason }] = rejections;
    log.warn(`Left out ${rejections.length} bad rows, such as line ${line} of ${origin}: ${reason}`);
  });
  if (unkept > 0) log.warn(`Left out ${unkept} more bad rows.`);
  return (function* () {
    const bar = progressOf('Examples', log);
    let taken = 0;
    try {
      for (const batch of batches) {
        yield batch;
        bar.update((taken += batch.length) / rows);
      }
    } finally {
      bar.stop();
    }
  })();
}
