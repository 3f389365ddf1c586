import avro from 'avsc';
import { avroType, readSchema, type AvroSchema } from '../../support/schemas.js';

const NAMED_FILES = new Map([
  ['Detection', 'detection'],
  ['DeadLetter', 'dead-letter'],
  ['Fire', 'fire'],
  ['Incident', 'incident'],
]);

/** A schema with the records that it names written out in it, so that a client needs no other. */
export function wholeSchema(file: string): AvroSchema {
  return JSON.parse(JSON.stringify(readSchema(file)), (key, value: unknown) => {
    // A record is named as the items of a list, or as the second branch of an optional field.
    const named = (key === 'items' || key === '1') && NAMED_FILES.get(value as string);
    return named ? readSchema(named) : value;
  }) as AvroSchema;
}

const ownTypes = new Map<string, avro.Type>();

export function ownType(file: string): avro.Type {
  const type = ownTypes.get(file) ?? avroType(wholeSchema(file));
  ownTypes.set(file, type);
  return type;
}

const readAsText = (convert: (count: number) => string): typeof avro.types.LogicalType =>
  class extends avro.types.LogicalType {
    override _fromValue(count: number): string {
      return convert(count);
    }
    // Only asked to check a field's default.
    override _toValue(text: string): number {
      return Date.parse(text);
    }
  };

/** Days and microseconds would pass for other inputs if they stayed numbers. */
const LOGICAL_TYPES = {
  date: readAsText((days) => new Date(days * 86_400_000).toISOString().slice(0, 10)),
  'timestamp-micros': readAsText((microseconds) => new Date(microseconds / 1000).toISOString()),
};

/** The type of a schema that any producer may have written. */
export const writerType = (schema: AvroSchema): avro.Type =>
  avro.Type.forSchema(schema, { wrapUnions: 'never', logicalTypes: LOGICAL_TYPES });
