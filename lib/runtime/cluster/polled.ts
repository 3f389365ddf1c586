import { takeDetections, type Detections, type Intake } from '../../domain/detections/batch.js';
import { identitiesOf } from '../../domain/detections/identity.js';
import type { Receipt } from '../stage.js';
import { MS_PER_DAY } from '../../support/time.js';
import { ClusterRuntime } from './runtime.js';

function keysOf(batch: Detections): string[] {
  const { minute, source, latitudeE5, longitudeE5, frpKw, copy } = identitiesOf(batch);
  const columns = [minute, source, latitudeE5, longitudeE5, frpKw, copy];
  return Array.from({ length: batch.length }, (_, row) => columns.map((column) => column[row]).join());
}

/**
 * The cluster as the poller sees it. Each poll brings days of old rows, and the topics keep all that they are
 * sent, so rows that this process has had counted are left out. A row is forgotten a day or two after it last came.
 */
export class PolledRuntime extends ClusterRuntime {
  private recent = new Set<string>();
  private older = new Set<string>();
  private agedAt = performance.now();

  override async submit({ detections, rejections }: Intake): Promise<Receipt> {
    if (performance.now() - this.agedAt > MS_PER_DAY)
      [this.older, this.recent, this.agedAt] = [this.recent, new Set(), performance.now()];
    const rowKeys = keysOf(detections);
    const rejectionKeys = rejections.map(({ reason, raw }) => `${reason}\n${raw}`);
    const isNew = (key: string): boolean => !this.recent.has(key) && !this.older.has(key);
    const receipt = await super.submit({
      detections: takeDetections(
        detections,
        [...rowKeys.keys()].filter((row) => isNew(rowKeys[row])),
      ),
      rejections: rejections.filter((_, index) => isNew(rejectionKeys[index])),
    });
    for (const key of rowKeys.concat(rejectionKeys)) this.recent.add(key);
    const read = detections.length + rejections.length;
    return { ...receipt, read, duplicate: receipt.duplicate + read - receipt.read };
  }
}
