import { expect, test } from 'vitest';
import { Schemas } from '../../../../lib/runtime/cluster/registry.js';
import { wholeSchema } from '../../../../lib/runtime/cluster/schemas.js';
import { TOPICS } from '../../../../lib/runtime/cluster/topics.js';
import { avroType } from '../../../../lib/support/schemas.js';
import { intakeOf, line } from '../../../support/rows.js';
import { registerSchema, settingsFor, useServers } from './support.js';

const servers = useServers();
const total = wholeSchema('county-total');

test("the registry's refusal of an incompatible schema stops the start, and names the subject", async () => {
  await registerSchema(servers, 'refused.county-totals-value', { ...total, fields: total.fields.slice(1) });
  await expect(new Schemas(settingsFor(servers, 'refused')).register()).rejects.toThrow(
    /refuses the schema of refused.county-totals-value: .*incompatible/i,
  );
});

test("a message of another version comes out as today's", async () => {
  const newer = { ...total, fields: [{ name: 'acres', type: 'double', default: 0 }, ...total.fields] };
  const frame = Buffer.alloc(5);
  frame.writeUInt32BE(await registerSchema(servers, 'newer.county-totals-value', newer), 1);
  const value = {
    geoid: '06065',
    date: '2026-07-06',
    satellite: 'Aqua',
    detections: 1,
    fire_intensity: 2,
    peak_frp_mw: 2,
  };
  const bytes = Buffer.concat([frame, avroType(newer).toBuffer({ ...value, acres: 5 })]);
  const schemas = new Schemas(settingsFor(servers, 'newer'));
  expect(schemas.decode(bytes, await schemas.fetchType(bytes), avroType(total))).toMatchObject(value);
});

test('workers that start at once on an empty registry all get the same ids', async () => {
  const workers = [1, 2, 3].map(() => new Schemas(settingsFor(servers, 'racing')));
  await Promise.all(workers.map((schemas) => schemas.register()));
  const written = workers.map((schemas) => schemas.encodeRows(TOPICS[0], intakeOf(line(1)).detections));
  expect(new Set(written.map((bytes) => bytes.toString('hex'))).size).toBe(1);
});
