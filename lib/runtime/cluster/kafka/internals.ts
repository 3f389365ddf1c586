// The parts of kafkajs that it does not export. It is no longer developed, and its version is pinned.
import { createRequire } from 'node:module';
import type { Broker } from 'kafkajs';

const require = createRequire(import.meta.url);
const load = <Module>(path: string): Module => require(`kafkajs/src/${path}`) as Module;

export interface Encoder {
  writeInt16(value: number): Encoder;
  writeInt32(value: number): Encoder;
  writeString(value: string | null): Encoder;
  writeBytes(value: Buffer): Encoder;
}

export interface Decoder {
  readInt16(): number;
  readInt32(): number;
  readInt64(): { toString(): string };
  readString(): string;
  readBytes(): Buffer | null;
  readArray<Item>(read: () => Item): Item[];
}

interface Request {
  apiKey: number;
  apiVersion: number;
  apiName: string;
  encode(): Promise<Encoder>;
}

interface Response<Reply> {
  decode(bytes: Buffer): Promise<Reply>;
  parse(reply: Reply): Promise<Reply>;
}

export const Encoder = load<new (size?: number) => Encoder>('protocol/encoder');
export const Decoder = load<new (bytes: Buffer) => Decoder>('protocol/decoder');
export const crc32c = load<(bytes: Buffer) => number>('protocol/recordBatch/crc32C');
export const fetchRequest = load<(options: object) => Request>('protocol/requests/fetch/v11/request');
export const produceResponse = load<Response<unknown>>('protocol/requests/produce/v7/response');
export const { createErrorFromCode } = load<{ createErrorFromCode: (code: number) => Error }>(
  'protocol/error',
);

export function send<Reply>(broker: Broker, request: Request, response: Response<Reply>): Promise<Reply> {
  const { connectionPool } = broker as unknown as { connectionPool: { send(call: object): Promise<Reply> } };
  return connectionPool.send({ request, response });
}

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
