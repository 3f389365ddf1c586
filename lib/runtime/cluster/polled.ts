import { setTimeout as sleep } from 'node:timers/promises';
import { takeDetections, type Detections, type Intake } from '../../domain/detections/batch.js';
import { identitiesOf } from '../../domain/detections/identity.js';
import type { Receipt } from '../stage.js';
import { MS_PER_DAY } from '../../support/time.js';
import { OutageError } from './retry.js';
import { ClusterRuntime } from './runtime.js';
import { READ_TOPICS, taskName, type Topic } from './topics.js';

const UNSENT_POLL_MS = 20;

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
    await this.sightingsSent();
    for (const key of rowKeys.concat(rejectionKeys)) this.recent.add(key);
    const read = detections.length + rejections.length;
    return { ...receipt, read, duplicate: receipt.duplicate + read - receipt.read };
  }

  /**
   * A receipt comes with the tracker's commit, a moment before its sightings are in Kafka. What the poller then says
   * of the feeds must not reach the scorer before them.
   */
  private async sightingsSent(): Promise<void> {
    const { store, partitions, settings } = this.cluster;
    const topic = READ_TOPICS.find(({ reader }) => reader === 'tracker') as Topic;
    const deadline = performance.now() + settings.receiptSeconds * 1000;
    for (let partition = 0; partition < (partitions.get(topic) as number); partition++) {
      while (await store.hasUnsent(taskName(topic, partition))) {
        if (performance.now() > deadline)
          throw new OutageError(
            'no_receipt',
            'The rows are counted, but the tracker has not passed them on.',
          );
        await sleep(UNSENT_POLL_MS);
      }
    }
  }
}
