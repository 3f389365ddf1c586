import type { Detections, Intake, LocatedDetections } from '../../domain/detections/batch.js';
import { allRows, runEnd, sortRows } from '../../support/radix.js';
import { partitionOfCounty, type Outputs } from '../stage.js';
import { arrayOf, recordOf } from '../store/fields.js';
import { avroTable } from '../store/table.js';
import { headersOf, type TicketPart } from './envelope.js';
import type { Parcel } from './kafka/client.js';
import { MAX_BATCH_BYTES, encodeBatches, type Message } from './kafka/records.js';
import type { Schemas } from './registry.js';
import { TOPICS, fullName, partitionOfRow, topicsOf, type Topic } from './topics.js';

/** Output that is committed, and perhaps not yet in Kafka. */
export const storedOutbox = avroTable<Parcel[]>(
  'outbox',
  1,
  arrayOf(recordOf('Parcel', { topic: 'string', partition: 'int', batches: arrayOf('bytes') })),
);

/** What it takes to address and encode messages. */
export interface Routing {
  prefix: string;
  schemas: Schemas;
  partitions: ReadonlyMap<Topic, number>;
}

const MESSAGE_ROWS = 8192;
const MAX_VALUE_BYTES = MAX_BATCH_BYTES - 1000;

/**
 * Where to end a message of rows that should end near `end`. A fire is named after a row of its first minute,
 * so rows in time order give the same ids however they are cut, as long as no cut falls within a minute.
 */
export function cutNear({ minute, length }: Pick<Detections, 'minute' | 'length'>, end: number): number {
  if (end >= length) return length;
  for (let cut = end; cut > 0; cut--) if (minute[cut - 1] !== minute[cut]) return cut;
  return end;
}

function splitRows(batch: Detections, rows: Int32Array, encode: (rows: Int32Array) => Buffer): Buffer[] {
  const values: Buffer[] = [];
  const minutes = rows.map((row) => batch.minute[row]);
  for (let start = 0, most = MESSAGE_ROWS; start < rows.length;) {
    const cut = cutNear({ minute: minutes.subarray(start), length: rows.length - start }, most);
    const value = encode(rows.subarray(start, start + cut));
    if (value.length > MAX_VALUE_BYTES) {
      most = cut >> 1;
    } else {
      values.push(value);
      start += cut;
    }
  }
  return values;
}

function splitList<Item>(items: Item[], encode: (items: Item[]) => Buffer): Buffer[] {
  if (items.length === 0) return [];
  const value = encode(items);
  if (value.length <= MAX_VALUE_BYTES || items.length === 1) return [value];
  const half = items.length >> 1;
  return [items.slice(0, half), items.slice(half)].flatMap((part) => splitList(part, encode));
}

/** Gathers one sender's output, and addresses it to topics and partitions. */
export class Outbox {
  private readonly messages = new Map<Topic, Map<number, Message[]>>();
  private batch = 0;
  /** The part that the current batch came from, and how many parts it has led to. */
  private source: TicketPart | undefined;
  private parts = 0;

  constructor(
    private readonly routing: Routing,
    private readonly sender: string,
  ) {}

  /** Adds a submission, all for one partition so that its order holds. Returns its number of parts. */
  addIntake({ detections, rejections, action }: Intake, partition: number, source: TicketPart): number {
    const [topic] = topicsOf('raw');
    const { schemas } = this.routing;
    const encode = schemas.rowEncoder(detections, action);
    this.begin(source);
    for (const value of [
      ...splitList(rejections, (part) => schemas.encode(topic, { detections: [], rejections: part })),
      ...splitRows(detections, allRows(detections.length), (rows) => encode(topic, rows)),
    ])
      this.push(topic, partition, null, value, true);
    return this.parts;
  }

  /** Adds what a stage made of one batch. Returns how many parts of the ticket are now on their way. */
  add(outputs: Outputs, source?: TicketPart): number {
    const {
      detections,
      countyTotals = [],
      fires = [],
      incidents = [],
      sightings = [],
      alerts = [],
      deadLetters = [],
    } = outputs;
    this.begin(source);
    if (detections) this.addDetections(detections);
    for (const topic of TOPICS) {
      const count = this.routing.partitions.get(topic) as number;
      const one = (key: string | null, value: object, partition = 0): void =>
        this.push(topic, partition, key, this.routing.schemas.encode(topic, value), false);
      if (topic.stream === 'fires') for (const fire of fires) one(fire.id, fire);
      if (topic.stream === 'incidents') for (const incident of incidents) one(incident.id, incident);
      if (topic.stream === 'sightings') for (const sighting of sightings) one(null, sighting);
      if (topic.stream === 'alerts') for (const alert of alerts) one(alert.id, alert);
      if (topic.stream === 'deadLetters') for (const letter of deadLetters) one(null, letter);
      if (topic.stream !== 'countyTotals') continue;
      for (const total of countyTotals) {
        const { geoid, date, satellite } = total;
        one(`${geoid}/${date}/${satellite}`, total, partitionOfCounty(Number(geoid), count));
      }
    }
    return this.parts;
  }

  /** Everything added since the last call. */
  take(now: number): Parcel[] {
    const parcels = [...this.messages].flatMap(([{ name }, byPartition]) =>
      Array.from(byPartition, ([partition, messages]) => ({
        topic: fullName(this.routing.prefix, name),
        partition,
        batches: encodeBatches(messages, now),
      })),
    );
    this.messages.clear();
    return parcels;
  }

  private begin(source: TicketPart | undefined): void {
    this.batch++;
    [this.source, this.parts] = [source, 0];
  }

  private addDetections(batch: LocatedDetections): void {
    const encode = this.routing.schemas.rowEncoder(batch, batch.action);
    for (const topic of topicsOf('detections')) {
      const count = this.routing.partitions.get(topic) as number;
      const all = allRows(batch.length);
      const partitions = all.map((row) => partitionOfRow(topic, count, batch, row));
      sortRows(all, partitions);
      for (let start = 0, end; start < all.length; start = end) {
        end = runEnd(all, start, all.length, partitions);
        for (const value of splitRows(batch, all.subarray(start, end), (rows) => encode(topic, rows)))
          this.push(topic, partitions[all[start]], null, value, true);
      }
    }
  }

  private push(topic: Topic, partition: number, key: string | null, value: Buffer, isPart: boolean): void {
    const byPartition = this.messages.get(topic) ?? new Map<number, Message[]>();
    const messages = byPartition.get(partition) ?? [];
    this.messages.set(topic, byPartition.set(partition, messages));
    const { sender, batch, source } = this;
    const ticket = isPart && source ? { ...source, part: `${source.part}.${this.parts++}` } : undefined;
    const headers = headersOf({ sender, batch, index: messages.length }, ticket);
    messages.push({ key: key === null ? null : Buffer.from(key), value, headers });
  }
}
