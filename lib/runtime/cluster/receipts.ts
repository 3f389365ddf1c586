// A submission is cut into parts, and a stage's output from a part into more. Each commit records, under the
// submission's ticket, what a part came to and how many parts it led to. A repeat finds its part recorded.
import type { Intake } from '../../domain/detections/batch.js';
import { UnavailableError } from '../../support/errors.js';
import { addReceipt, emptyReceipt, type Receipt } from '../stage.js';
import type { Published } from '../streams.js';
import type { Cluster } from './cluster.js';
import type { TicketPart } from './envelope.js';
import { Outbox } from './outbox.js';
import { Retrier } from './retry.js';
import { Sleeper } from '../../support/sleeper.js';
import { newToken, type TicketEntry } from './redis/store.js';

const ROOT = '0';
/** News is missed while Redis restarts. */
const REREAD_MS = 1000;
const WARN_AFTER_MS = 15_000;

export function ticketEntry(source: TicketPart, receipt: Receipt, parts: number): TicketEntry {
  return { ...source, value: JSON.stringify({ receipt, parts }) };
}

/** Adds up the parts under `parent`. False while one of them is missing. */
function addParts(entries: Record<string, string>, parent: string, count: number, sum: Receipt): boolean {
  for (let index = 0; index < count; index++) {
    const part = `${parent}.${index}`;
    if (!(part in entries)) return false;
    const { receipt, parts } = JSON.parse(entries[part]) as { receipt: Receipt; parts: number };
    if (!addParts(entries, part, parts, addReceipt(sum, receipt))) return false;
  }
  return true;
}

/** Sends rows to the raw topic, and waits until they are in the totals and the fires. */
export async function submit(cluster: Cluster, intake: Intake, partition: number): Promise<Receipt> {
  const { store, kafka, settings, log } = cluster;
  const ticket = newToken();
  const outbox = new Outbox(cluster, ticket);
  const parts = outbox.addIntake(intake, partition, { ticket, part: ROOT });
  const parcels = outbox.take(Date.now());

  let progressAt = performance.now();
  const waitedMs = (): number => performance.now() - progressAt;
  const goOn = (): boolean => !cluster.isClosed && waitedMs() < settings.receiptSeconds * 1000;
  const retrier = new Retrier('The submission', log);
  const sleeper = new Sleeper();
  const stopListening = store.on(ticket, () => sleeper.wake());
  try {
    await retrier.retry(() => kafka.send(parcels), goOn);
    progressAt = performance.now();
    for (let recorded = 0, hasWarned = false; goOn(); await sleeper.sleep(REREAD_MS)) {
      const entries = await retrier.retry(() => store.ticket(ticket), goOn);
      const receipt = emptyReceipt();
      if (addParts(entries, ROOT, parts, receipt)) {
        void store.dropTicket(ticket).catch(() => undefined);
        return receipt;
      }
      if (Object.keys(entries).length !== recorded) progressAt = performance.now();
      recorded = Object.keys(entries).length;
      if (waitedMs() < WARN_AFTER_MS || hasWarned) continue;
      log.warn('Still waiting for the ingest, aggregator and tracker workers.');
      hasWarned = true;
    }
  } finally {
    stopListening();
  }
  throw new UnavailableError(
    'no_receipt',
    'The rows sent so far are safe in Kafka, but the ingest, aggregator and tracker workers have not counted ' +
      'them yet. Check that "emberline worker" is running. Sending the rows again is safe.',
  );
}

/** Sends messages that need no receipt, and waits until Kafka has them. */
export async function publish(cluster: Cluster, messages: Published): Promise<void> {
  const outbox = new Outbox(cluster, newToken());
  outbox.add(messages);
  const parcels = outbox.take(Date.now());
  if (parcels.length === 0) return;
  const deadline = performance.now() + cluster.settings.receiptSeconds * 1000;
  await new Retrier('Publishing', cluster.log).retry(
    () => cluster.kafka.send(parcels),
    () => !cluster.isClosed && performance.now() < deadline,
  );
}
