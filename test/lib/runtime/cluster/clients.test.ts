// Clients that share no code with Emberline, on either side of it.
import { execFile } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import kafkajs from 'kafkajs';
import { expect, test, vi } from 'vitest';
import { packagePath } from '../../../../lib/support/package.js';
import { isoOfMs } from '../../../../lib/support/time.js';
import { isOnPath } from '../../../servers/process.js';
import { emberline, emberlineJson, scratch } from '../../../support/cli.js';
import { totalsOf } from '../../../support/embedded.js';
import { needs } from '../../../support/needs.js';
import { intakeOf, line } from '../../../support/rows.js';
import { clusterOn, useServers, withAdmin } from './support.js';

const PYTHON = packagePath('.cache/confluent/bin/python');
const CODECS = ['none', 'gzip', 'snappy', 'lz4', 'zstd'];

needs(isOnPath('kcat') && existsSync(PYTHON), 'kcat or confluent-kafka is absent: run .ci/setup/cluster.sh');
const servers = useServers();

async function run(program, args, input = '') {
  const running = promisify(execFile)(program, args, { env: { ...process.env, NO_PROXY: '127.0.0.1' } });
  running.child.stdin.end(input);
  return (await running).stdout;
}

const kcat = (topic, messages, ...args) =>
  run(
    'kcat',
    ['-P', '-b', servers.brokers, '-t', topic, '-p', '0', ...args],
    messages.map((text) => `${text}\n`).join(''),
  );

const python = (script) =>
  run(PYTHON, [
    '-c',
    `import datetime, json
from confluent_kafka import Consumer, Producer, TopicPartition
from confluent_kafka.schema_registry import SchemaRegistryClient
from confluent_kafka.schema_registry.avro import AvroDeserializer, AvroSerializer
from confluent_kafka.serialization import SerializationContext
config = {'bootstrap.servers': '${servers.brokers}'}
registry = SchemaRegistryClient({'url': '${servers.registryUrl}'})
${script}`,
  ]);

/** A row of July 2025 in Riverside County, with the columns of FIRMS. Rows lie a pixel apart, or they would be copies. */
const firmsRow = (day, index, fields = {}) => ({
  latitude: 33.7 + (index % 40) * 0.004,
  longitude: -116.7 + Math.floor(index / 40) * 0.004,
  acq_date: `2025-07-${String(day).padStart(2, '0')}`,
  acq_time: '0930',
  satellite: 'N20',
  version: '2.0NRT',
  frp: 1.5,
  ...fields,
});
const firmsLines = (day, count) =>
  Array.from({ length: count }, (_, index) => JSON.stringify(firmsRow(day, index)));

const detectionsByDay = async ({ state }) =>
  (await totalsOf(state, { by: 'day' })).map(({ detections }) => detections);

/** A client falls back to no compression in silence, so the test sees which codec reading the batch takes. */
async function codecAt(recordAt, offset) {
  const spies = [1, 2, 3, 4].map((type) => vi.spyOn(kafkajs.CompressionCodecs, type));
  await recordAt('raw', offset);
  const used = spies.findIndex(({ mock }) => mock.calls.length > 0);
  vi.restoreAllMocks();
  return CODECS[used + 1];
}

test("kcat's JSON is read in every codec, and so is Java's framing of Snappy", async () => {
  const { runtime, recordAt, worker, settled, ends } = await clusterOn(servers, 'kcat', { partitions: 1 });
  worker('all');
  for (const [index, codec] of CODECS.entries()) {
    await kcat(
      'kcat.raw',
      firmsLines(index + 1, 2000),
      '-X',
      `compression.codec=${codec}`,
      '-X',
      'linger.ms=1000',
    );
    expect(await codecAt(recordAt, index * 2000 + 1000)).toBe(codec);
  }
  // Told to, the broker compresses the batches itself.
  const configEntries = [{ name: 'compression.type', value: 'snappy' }];
  await withAdmin(servers, (admin) =>
    admin.alterConfigs({ resources: [{ type: 2, name: 'kcat.raw', configEntries }] }),
  );
  do await kcat('kcat.raw', firmsLines(6, 2000));
  while ((await codecAt(recordAt, (await ends('raw'))[0] - 1)) !== 'snappy');

  await settled();
  expect(await detectionsByDay(runtime)).toEqual(Array(6).fill(2000));
});

test('confluent-kafka writes Avro in transactions, and decodes every topic that Emberline writes', async () => {
  const { runtime, worker, settled } = await clusterOn(servers, 'python', { partitions: 1 });
  worker('all');
  const fields = [
    { name: 'latitude', type: 'double' },
    { name: 'longitude', type: 'double' },
    { name: 'acq_date', type: { type: 'int', logicalType: 'date' } },
    { name: 'frp', type: ['null', 'double'] },
  ];
  await python(`
serialize = AvroSerializer(registry, '${JSON.stringify({ type: 'record', name: 'Theirs', fields })}')
producer = Producer({**config, 'transactional.id': 'theirs'})
producer.init_transactions()
for day, end in [(1, producer.commit_transaction), (2, producer.abort_transaction), (3, producer.commit_transaction)]:
    producer.begin_transaction()
    row = {'latitude': 43.9, 'longitude': -122.8, 'acq_date': datetime.date(2025, 7, day), 'frp': day}
    producer.produce('python.raw', serialize(row, SerializationContext('python.raw', 'value')))
    producer.flush()
    end()`);
  await settled();
  // Alone in its fetch, an aborted transaction reaches no handler, and must still be passed.
  await python(`
producer = Producer({**config, 'transactional.id': 'theirs'})
producer.init_transactions()
producer.begin_transaction()
producer.produce('python.raw', '${JSON.stringify(firmsRow(4, 0, { latitude: 43.9, longitude: -122.8 }))}')
producer.flush()
producer.abort_transaction()`);
  await settled();
  const rejections = [{ origin: 'a.csv', line: 2, reason: 'no', raw: 'é' }];
  await runtime.submit({ ...intakeOf(line(25, { at: isoOfMs(Date.now() - 3_600_000) })), rejections });
  await settled();
  expect(await totalsOf(runtime.state, { by: 'day', state: 'OR' })).toMatchObject([
    { date: '2025-07-01', fire_intensity: 1 },
    { date: '2025-07-03', fire_intensity: 3 },
  ]);

  const last = JSON.parse(
    await python(`
deserialize, last = AvroDeserializer(registry), {}
consumer = Consumer({**config, 'group.id': 'theirs', 'check.crcs': True})
for name in ['detections', 'detections-by-landmass', 'county-totals', 'fires', 'sightings', 'alerts', 'dead-letters']:
    topic = 'python.' + name
    consumer.assign([TopicPartition(topic, 0, consumer.get_watermark_offsets(TopicPartition(topic, 0))[1] - 1)])
    last[name] = deserialize(consumer.poll(120).value(), SerializationContext(topic, 'value'))
print(json.dumps(last, default=str))`),
  );
  expect(last.detections.detections.at(-1)).toMatchObject({
    geoid: '06065',
    satellite: 'NOAA-20',
    frp_mw: 10,
  });
  expect(last['detections-by-landmass'].detections).toHaveLength(25);
  expect(last['county-totals']).toMatchObject({ geoid: '06065', detections: 25, fire_intensity: 250 });
  expect(last.fires).toMatchObject({ pixels: 25, geoids: ['06065'] });
  expect(last.alerts).toMatchObject({ kind: 'large-fire', fire_id: last.fires.id, state: 'CA' });
  expect(last['dead-letters']).toEqual(rejections[0]);
});

test('poison goes to the dead letters with its reason, holds nothing up, and counts once mended', async () => {
  const { runtime, flags, worker, settled, read } = await clusterOn(servers, 'poison', { partitions: 1 });
  worker('all');
  const typo = JSON.stringify(firmsRow(1, 1, { latitude: 'north' }));
  const messages = [
    typo,
    '{"latitude":',
    '42',
    '\0\0\0\x7f\x7fabc',
    '\0\0\0\0\x01\x7f',
    JSON.stringify([firmsRow(1, 0)]),
  ];
  await kcat('poison.raw', messages);
  await kcat('poison.sightings', ['{}']);
  await settled();
  expect(await detectionsByDay(runtime)).toEqual([1]);
  const letters = (await read('dead-letters')).sort(
    (a, b) => a.origin.localeCompare(b.origin) || a.line - b.line,
  );
  const letter = (origin, line, reason) => ({ origin, line, reason: expect.stringContaining(reason) });
  expect(letters).toMatchObject([
    { ...letter('poison.raw/0', 0, 'latitude'), raw: typo },
    { ...letter('poison.raw/0', 1, 'neither JSON nor'), raw: '{"latitude":' },
    letter('poison.raw/0', 2, 'not an object'),
    { ...letter('poison.raw/0', 3, 'no schema 32639'), raw: 'base64:AAAAf39hYmM=' },
    letter('poison.raw/0', 4, 'does not fit its schema'),
    letter('poison.sightings/0', expect.any(Number), 'only Emberline writes'),
  ]);

  const rejected = async () => (await emberline(['rejected', '--format', 'jsonl', ...flags])).stdout;
  const file = join(scratch(), 'mended.jsonl');
  writeFileSync(file, (await rejected()).replaceAll('\\"north\\"', '33.8'));
  expect(await emberlineJson(['resend', file, '--json', ...flags])).toMatchObject({
    accepted: 1,
    rejected: 4,
  });
  expect(await detectionsByDay(runtime)).toEqual([2]);
  expect((await rejected()).trim().split('\n')).toHaveLength(4);
});
