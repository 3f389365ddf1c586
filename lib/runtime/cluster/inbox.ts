import { isUtf8 } from 'node:buffer';
import type avro from 'avsc';
import {
  concatDetections,
  type Action,
  type Detections,
  type Intake,
  type LocatedDetections,
  type Rejection,
} from '../../domain/detections/batch.js';
import { fromRecords, type DetectionRecord } from '../../domain/detections/record.js';
import { EmberlineError, InputError, messageOf } from '../../support/errors.js';
import type { StreamName, Streams } from '../streams.js';
import { idOf, ticketOf, type MessageId, type RepeatFilter, type TicketPart } from './envelope.js';
import type { Received } from './kafka/records.js';
import type { Routing } from './outbox.js';
import { isFramed } from './registry.js';
import { ownType } from './schemas.js';
import { fullName, partitionOfRow, type Topic } from './topics.js';

/** Reads other producers' records, whatever their columns. A rejection's line is its position from 1. */
export type Normalise = (records: unknown[], origin: string) => Intake;

/** What a stage is given at one time. */
export interface StageInput {
  batch: Streams[StreamName];
  source?: TicketPart;
}

/** Bounds the time for which one batch holds up the heartbeats. */
const INPUT_RECORDS = 20_000;
const MAX_RAW_BYTES = 100_000;

function rawOf(value: Buffer | null): string {
  if (value === null) return '';
  const kept = value.subarray(0, MAX_RAW_BYTES);
  return isUtf8(value) && !value.includes(0) ? kept.toString() : `base64:${kept.toString('base64')}`;
}

function parseJson(value: Buffer): unknown {
  try {
    return JSON.parse(value.toString().replace(/^\uFEFF/, ''));
  } catch {
    throw new InputError('the message is neither JSON nor Confluent-framed Avro');
  }
}

/** Turns the records of one fetch of one partition into batches for its stage. */
export class Inbox {
  readonly inputs: StageInput[] = [];
  /** Messages on an inner topic that cannot be read. Those on the raw topic go through ingest. */
  readonly deadLetters: Rejection[] = [];
  private readonly origin: string;
  private foreign = { records: [] as unknown[], offsets: [] as number[], rejections: [] as Rejection[] };
  private lastId: MessageId | undefined;

  constructor(
    private readonly routing: Routing,
    private readonly topic: Topic,
    private readonly partition: number,
    private readonly normalise: Normalise,
  ) {
    this.origin = `${fullName(routing.prefix, topic.name)}/${partition}`;
  }

  async read(records: readonly Received[], seen: RepeatFilter): Promise<void> {
    const { schemas } = this.routing;
    const isRaw = this.topic.stream === 'raw';
    for (const { offset, value, headers } of records) {
      const id = idOf(headers);
      if (id && !seen.add(id)) continue;
      try {
        if (!value?.length) throw new InputError('the message is empty');
        const type = isFramed(value)
          ? (schemas.knownType(value) ?? (await schemas.fetchType(value)))
          : undefined;
        if (id && type) this.addOwn(value, type, id, ticketOf(headers));
        else if (isRaw) this.addForeign(type ? this.decode(value, type) : parseJson(value), offset);
        else throw new InputError('only Emberline writes to this topic: send rows to the raw one');
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        const letter = { origin: this.origin, line: offset, reason: error.message, raw: rawOf(value) };
        (isRaw ? this.foreign.rejections : this.deadLetters).push(letter);
      }
      if (this.foreign.records.length < INPUT_RECORDS) continue;
      this.closeForeign();
      await new Promise(setImmediate);
    }
    this.closeForeign();
  }

  private decode(value: Buffer, writer: avro.Type, reader?: avro.Type): unknown {
    try {
      return this.routing.schemas.decode(value, writer, reader);
    } catch (error) {
      throw new InputError(`the message does not fit its schema: ${messageOf(error)}`);
    }
  }

  private addForeign(value: unknown, offset: number): void {
    for (const record of Array.isArray(value) ? (value as unknown[]) : [value]) {
      this.foreign.records.push(record);
      this.foreign.offsets.push(offset);
    }
  }

  private closeForeign(): void {
    const { records, offsets, rejections } = this.foreign;
    if (records.length + rejections.length === 0) return;
    this.foreign = { records: [], offsets: [], rejections: [] };
    const intake = this.normalise(records, this.origin);
    for (const rejection of intake.rejections)
      rejections.push({ ...rejection, line: offsets[rejection.line - 1] });
    this.inputs.push({ batch: { ...intake, rejections: rejections.sort((a, b) => a.line - b.line) } });
  }

  private addOwn(bytes: Buffer, writer: avro.Type, id: MessageId, source: TicketPart | undefined): void {
    const last = this.inputs.at(-1);
    if (this.topic.stream === 'raw') {
      const batch = this.intakeOf(bytes, writer);
      this.closeForeign();
      this.inputs.push({ batch, source });
    } else if (this.topic.stream === 'detections') {
      const { detections, action } = this.intakeOf(bytes, writer);
      const batch = { ...this.checked(detections), action };
      const before = last?.batch as LocatedDetections;
      // Fire ids can depend on the batching, so the tracker's must be the same in a rebuild: one to a message.
      const mayJoin = this.topic.partition === 'county' && last && !last.source && !source;
      if (mayJoin && !action && !before.action && before.length < INPUT_RECORDS)
        last.batch = concatDetections([before, batch]);
      else this.inputs.push({ batch, source });
    } else {
      const value = this.decode(bytes, writer, ownType(this.topic.schema));
      const isSameBatch = last && this.lastId?.sender === id.sender && this.lastId.batch === id.batch;
      if (isSameBatch) (last.batch as unknown[]).push(value);
      else this.inputs.push({ batch: [value] as Streams[StreamName] });
    }
    this.lastId = id;
  }

  private intakeOf(bytes: Buffer, writer: avro.Type): Intake {
    const rows = this.routing.schemas.decodeRows(this.topic, bytes);
    if (rows) return { detections: rows, rejections: [] };
    const {
      detections,
      rejections = [],
      edit,
    } = this.decode(bytes, writer, ownType(this.topic.schema)) as {
      detections: DetectionRecord[];
      rejections?: Rejection[];
      edit: { action: Action; rows: DetectionRecord[] } | null;
    };
    if (edit) return { detections: fromRecords(edit.rows), rejections, action: edit.action };
    return { detections: fromRecords(detections), rejections };
  }

  /** A county that two workers held at once would lose rows. */
  private checked(batch: Detections): Detections {
    const count = this.routing.partitions.get(this.topic) as number;
    for (let row = 0; row < batch.length; row++) {
      if (partitionOfRow(this.topic, count, batch, row) === this.partition) continue;
      throw new EmberlineError(
        'partitions_changed',
        `${this.origin} holds rows of another partition, so partitions have been added to the topic. ` +
          'Restore Redis from a backup, or load the data again under another --prefix.',
      );
    }
    return batch;
  }
}
