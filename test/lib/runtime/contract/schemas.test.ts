import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { wholeSchema } from '../../../../lib/runtime/cluster/schemas.js';
import { TOPICS } from '../../../../lib/runtime/cluster/topics.js';
import { avroType } from '../../../../lib/support/schemas.js';

/** Every version that topics may hold, by file. A release that changes a schema adds a line, and edits none. */
const released = readFileSync(new URL('released-schemas.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

/** Why data written with one schema cannot be read with the other, by Avro's rules of resolution. */
function whyUnreadable(writer, reader) {
  try {
    avroType(reader).createResolver(avroType(writer));
    return undefined;
  } catch (error) {
    return error.message;
  }
}

/** Old messages must stay readable for a rebuild, and new ones for consumers that have not been upgraded. */
const whyIncompatible = (old, changed) => whyUnreadable(old, changed) ?? whyUnreadable(changed, old);

test.each([...new Set(released.map(({ file }) => file))])(
  '%s.avsc is compatible both ways with every released version',
  (file) => {
    const versions = released.filter((version) => version.file === file);
    expect(TOPICS.map(({ schema }) => schema)).toContain(file);
    for (const { schema } of versions) expect(whyIncompatible(schema, wholeSchema(file))).toBeUndefined();
  },
);

const total = wholeSchema('county-total');
const withFields = (fields) => ({ ...total, fields });
const REQUIRED = { name: 'acres', type: 'double' };

test('a new required field, a dropped one and a changed type are incompatible, and an optional one is not', () => {
  const [first, ...rest] = total.fields;
  for (const fields of [[...total.fields, REQUIRED], rest, [{ ...first, type: 'int' }, ...rest]])
    expect(whyIncompatible(total, withFields(fields))).toBeDefined();
  expect(whyIncompatible(total, withFields([...total.fields, { ...REQUIRED, default: 0 }]))).toBeUndefined();
});
