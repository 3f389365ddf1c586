// Every part of kafkajs that is used here and is not in its public types. Its version is pinned, and
// `internals.test.ts` fails when one of these parts changes.
import { createRequire } from 'node:module';
import type { Batch, Broker } from 'kafkajs';

const require = createRequire(import.meta.url);
const load = <Module>(path: string): Module => require(`kafkajs/src/${path}`) as Module;

export interface Encoder {
  writeInt16(value: number): Encoder;
  writeInt32(value: number): Encoder;
  writeString(value: string | null): Encoder;
  writeBytes(value: Buffer): Encoder;
}

export const Encoder = load<new (size?: number) => Encoder>('protocol/encoder');
const produceResponse = load<object>('protocol/requests/produce/v7/response');

/** Sends the body of a Produce request of version 7. Rejects if the broker refuses any batch. */
export async function sendProduce(broker: Broker, body: Encoder): Promise<void> {
  const { connectionPool } = broker as unknown as {
    connectionPool: { send(call: object): Promise<unknown> };
  };
  const request = { apiKey: 0, apiVersion: 7, apiName: 'Produce', encode: async () => body };
  await connectionPool.send({ request, response: produceResponse });
}

/** The offset that was asked for. Nothing else shows that kafkajs has skipped offsets that were out of range. */
export const fetchedOffsetOf = (batch: Batch): number =>
  Number((batch as Batch & { fetchedOffset: string }).fetchedOffset);

interface RequestQueue {
  pending: unknown[];
  scheduleCheckPendingRequests: (this: RequestQueue) => void;
}

// With nothing pending, kafkajs sets a timer for a time long past, which fires at once and sets itself again.
const queue = load<{ prototype: RequestQueue }>('network/requestQueue').prototype;
const schedule = queue.scheduleCheckPendingRequests;
queue.scheduleCheckPendingRequests = function () {
  if (this.pending.length > 0) schedule.call(this);
};
