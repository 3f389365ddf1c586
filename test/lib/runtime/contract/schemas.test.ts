import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { Schemas } from '../../../../lib/runtime/cluster/registry.js';
import { wholeSchema } from '../../../../lib/runtime/cluster/schemas.js';
import { TOPICS } from '../../../../lib/runtime/cluster/topics.js';
import { avroType } from '../../../../lib/support/schemas.js';
import { freePort } from '../../../servers/process.js';
import { testRegistry, whyUnreadable } from '../../../servers/registry.js';

/** Every version that topics may hold, by file. A release that changes a schema adds a line, and edits none. */
const released = readFileSync(new URL('released-schemas.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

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

async function registryWith(subject, schema) {
  const port = await freePort();
  const registry = testRegistry(port);
  onTestFinished(registry.remove);
  await registry.start();
  const registryUrl = `http://127.0.0.1:${port}`;
  const body = JSON.stringify({ schema: JSON.stringify(schema) });
  await fetch(`${registryUrl}/subjects/${subject}/versions`, { method: 'POST', body });
  return new Schemas({ registryUrl, prefix: 'p' });
}

test("the registry's refusal of an incompatible schema stops the start, and names the subject", async () => {
  const schemas = await registryWith('p.county-totals-value', withFields(total.fields.slice(1)));
  await expect(schemas.register()).rejects.toThrow(
    /refuses the schema of p.county-totals-value: .*incompatible/,
  );
});

test("a message of another version comes out as today's", async () => {
  const newer = withFields([{ ...REQUIRED, default: 0 }, ...total.fields]);
  const schemas = await registryWith('p.county-totals-value', newer);
  const value = {
    geoid: '06065',
    date: '2026-07-06',
    satellite: 'Aqua',
    detections: 1,
    fire_intensity: 2,
    peak_frp_mw: 2,
  };
  const bytes = Buffer.concat([Buffer.of(0, 0, 0, 0, 1), avroType(newer).toBuffer({ ...value, acres: 5 })]);
  expect({ ...schemas.decode(bytes, await schemas.fetchType(bytes), avroType(total)) }).toEqual(value);
});
