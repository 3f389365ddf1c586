import { readFileSync } from 'node:fs';
import avro from 'avsc';
import { packagePath } from './package.js';

export type AvroSchema = Parameters<typeof avro.Type.forSchema>[0];

/** The Avro schema in `schemas/NAME.avsc`, as parsed JSON. */
export function readSchema(name: string): AvroSchema {
  return JSON.parse(readFileSync(packagePath('schemas', `${name}.avsc`), 'utf8')) as AvroSchema;
}

export function avroType(schema: AvroSchema): avro.Type {
  return avro.Type.forSchema(schema, { wrapUnions: 'never' });
}
