import type { AvroSchema } from '../../support/schemas.js';

// Shorthand for the Avro schemas of stored records.

export const arrayOf = (items: unknown): AvroSchema => ({ type: 'array', items }) as AvroSchema;

/** Fields are written in the order given here. */
export function recordOf(name: string, fields: Record<string, unknown>): AvroSchema {
  return {
    type: 'record',
    name,
    fields: Object.entries(fields).map(([name, type]) => ({ name, type })),
  } as AvroSchema;
}
