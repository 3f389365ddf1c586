import { Agent } from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
// The package's index loads the key services of three clouds, which takes over a second. The build copies in this part alone.
import { SchemaRegistryClient } from '@confluentinc/schemaregistry/dist/schemaregistry-client.js';
import type avro from 'avsc';
import { takeDetections, type Action, type Detections } from '../../domain/detections/batch.js';
import { toRecords } from '../../domain/detections/record.js';
import { EmberlineError, InputError, UsageError, messageOf } from '../../support/errors.js';
import { allRows } from '../../support/radix.js';
import type { AvroSchema } from '../../support/schemas.js';
import { EncodedRows, readRows } from './avro-rows.js';
import { OutageError } from './retry.js';
import { ownType, wholeSchema, writerType } from './schemas.js';
import type { WriterSettings } from './settings.js';
import { certificateRefusal, tlsOptionsOf } from './tls.js';
import { TOPICS, fullName, type Topic } from './topics.js';

/** Confluent's framing: a zero byte, the schema's id in four, and then the Avro. */
const FRAME_BYTES = 5;

export const isFramed = (bytes: Buffer): boolean => bytes.length >= FRAME_BYTES && bytes[0] === 0;

/** After its rows, a message has no edit, and before that an intake has an empty list of rejections. */
const tailOf = ({ stream }: Topic): Buffer => Buffer.alloc(stream === 'raw' ? 2 : 1);

/** Makes a topic's message of some rows of one batch. */
export type RowEncoder = (topic: Topic, rows: Int32Array) => Buffer;

const SCHEMA_NOT_FOUND = 40403;
const REGISTER_ATTEMPTS = 4;
const REGISTER_PAUSE_MS = 100;

/** Schemas by id. The registry is asked once for each, so an outage holds up only ids not yet seen. */
export class Schemas {
  private readonly client: SchemaRegistryClient;
  private readonly address: string;
  private readonly frames = new Map<Topic, Buffer>();
  private readonly types = new Map<number, avro.Type>();
  private readonly resolvers = new Map<string, ReturnType<avro.Type['createResolver']>>();

  constructor(private readonly settings: WriterSettings) {
    if (settings.registryUrl === undefined)
      throw new UsageError('Writing to a cluster needs --registry-url.');
    const { origin, pathname, username, password } = new URL(settings.registryUrl);
    const userInfo = decodeURIComponent(`${username}:${password}`);
    this.address = origin + pathname.replace(/\/$/, '');
    this.client = new SchemaRegistryClient({
      baseURLs: [this.address],
      basicAuthCredentials: username ? { credentialsSource: 'USER_INFO', userInfo } : undefined,
      maxRetries: 0,
      createAxiosDefaults: {
        timeout: 10_000,
        // Like the brokers and Redis, it is reached directly.
        proxy: false,
        httpsAgent: new Agent(tlsOptionsOf(settings)),
      },
    });
  }

  async register(): Promise<void> {
    for (const topic of TOPICS) {
      const type = ownType(topic.schema);
      // The raw topic's usual subject is left to other producers, whose schemas are not ours.
      const subject = `${fullName(this.settings.prefix, topic.name)}-${topic.stream === 'raw' ? type.name : 'value'}`;
      const schema = JSON.stringify(wholeSchema(topic.schema));
      const id = await this.idOf(subject, schema);
      const frame = Buffer.alloc(FRAME_BYTES);
      frame.writeUInt32BE(id, 1);
      this.frames.set(topic, frame);
      this.types.set(id, type);
    }
  }

  encode(topic: Topic, value: object): Buffer {
    return Buffer.concat([this.frames.get(topic) as Buffer, ownType(topic.schema).toBuffer(value)]);
  }

  encodeRows(topic: Topic, rows: Detections, action?: Action): Buffer {
    return this.rowEncoder(rows, action)(topic, allRows(rows.length));
  }

  /** Rows with an action go apart from the detections, so that no older consumer takes them for new ones. */
  rowEncoder(batch: Detections, action?: Action): RowEncoder {
    if (action) {
      return (topic, rows) => {
        const edit = { action, rows: toRecords(takeDetections(batch, rows)) };
        return this.encode(topic, { detections: [], rejections: [], edit });
      };
    }
    const encoded = new EncodedRows(batch);
    return (topic, rows) => encoded.message(this.frames.get(topic) as Buffer, rows, tailOf(topic));
  }

  /** The quick way to read what `encodeRows` wrote with today's schema. Nothing, for any other message. */
  decodeRows(topic: Topic, bytes: Buffer): Detections | undefined {
    const isCurrent = this.frames.get(topic)?.equals(bytes.subarray(0, FRAME_BYTES));
    return isCurrent ? readRows(bytes.subarray(FRAME_BYTES), tailOf(topic)) : undefined;
  }

  /** The type that a framed message was written with, if it is known without asking. */
  knownType(bytes: Buffer): avro.Type | undefined {
    return this.types.get(bytes.readUInt32BE(1));
  }

  /** Throws `InputError` if the message is at fault, and `OutageError` if the registry is. */
  async fetchType(bytes: Buffer): Promise<avro.Type> {
    const id = bytes.readUInt32BE(1);
    // Ids are positive 32-bit integers, and registries differ in how they refuse others.
    const isPossible = id > 0 && id < 2 ** 31;
    const found =
      isPossible &&
      (await this.client.getBySubjectAndId('', id).catch((error) => {
        if ((error as { errorCode?: number }).errorCode !== SCHEMA_NOT_FOUND)
          throw this.explain(error, `schema ${id}`);
      }));
    if (!found) throw new InputError(`the registry has no schema ${id}`);
    const { schema, schemaType = 'AVRO' } = found;
    if (schemaType !== 'AVRO') throw new InputError(`schema ${id} is ${schemaType}, not Avro`);
    try {
      const type = writerType(JSON.parse(schema) as AvroSchema);
      this.types.set(id, type);
      return type;
    } catch (error) {
      throw new InputError(`schema ${id} cannot be used: ${messageOf(error)}`);
    }
  }

  /** With `reader`, a message of another version of that schema comes out as today's. */
  decode(bytes: Buffer, writer: avro.Type, reader = writer): unknown {
    const body = bytes.subarray(FRAME_BYTES);
    if (reader === writer) return writer.fromBuffer(body);
    const pair = `${bytes.readUInt32BE(1)} ${reader.name}`;
    const resolver = this.resolvers.get(pair) ?? reader.createResolver(writer);
    this.resolvers.set(pair, resolver);
    return reader.fromBuffer(body, resolver);
  }

  /** Of several workers that register a new schema at once, Apicurio fails all but one. Asked again, it gives the id. */
  private async idOf(subject: string, schema: string): Promise<number> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.client.register(subject, { schema });
      } catch (error) {
        const mayBeRace = [409, 500].includes((error as { status?: number }).status ?? 0);
        if (!mayBeRace || attempt === REGISTER_ATTEMPTS)
          throw this.explain(error, `the schema of ${subject}`);
        await sleep(attempt * REGISTER_PAUSE_MS);
      }
    }
  }

  private explain(error: unknown, what: string): EmberlineError {
    const where = `The schema registry at ${this.address}`;
    const refusal = certificateRefusal(messageOf(error));
    if (refusal) return new EmberlineError('registry_refused', `${where} refuses: ${refusal}`);
    return [401, 403, 409, 422].includes((error as { status?: number }).status ?? 0)
      ? new EmberlineError('registry_refused', `${where} refuses ${what}: ${messageOf(error)}`)
      : new OutageError('registry_unavailable', `${where} is unavailable: ${messageOf(error)}`);
  }
}
