import type { Detections } from '../../domain/detections/batch.js';
import { LANDMASSES, landmassOf } from '../../domain/geo/landmass.js';
import { partitionOfCounty, type Partitioning, type StageNode } from '../stage.js';
import type { StreamName } from '../streams.js';

const FOREVER = { 'retention.ms': '-1', 'retention.bytes': '-1' };
const ONE_WEEK = { 'retention.ms': String(7 * 86_400_000) };
const LATEST_OF_EACH_KEY = { 'cleanup.policy': 'compact' };

/** A stream, cut into partitions for the stage that reads it. A stream with two readers has two topics. */
export interface Topic {
  name: string;
  stream: StreamName;
  partition: Partitioning;
  /** The stage that reads it. */
  reader?: string;
  /** The file in `schemas/`. */
  schema: string;
  config: Record<string, string>;
}

// A stage's state is rebuilt from the topic that it reads, so those keep everything. Ingest has none to rebuild.
// prettier-ignore
export const TOPICS: readonly Topic[] = [
  { name: 'raw',                    stream: 'raw',          partition: 'any',      reader: 'ingest',     schema: 'intake',          config: ONE_WEEK },
  { name: 'detections',             stream: 'detections',   partition: 'county',   reader: 'aggregator', schema: 'detection-batch', config: FOREVER },
  { name: 'detections-by-landmass', stream: 'detections',   partition: 'landmass', reader: 'tracker',    schema: 'detection-batch', config: FOREVER },
  { name: 'fires',                  stream: 'fires',        partition: 'single',                         schema: 'fire',            config: FOREVER },
  { name: 'incidents',              stream: 'incidents',    partition: 'single',   reader: 'registrar',  schema: 'incident',        config: FOREVER },
  { name: 'sightings',              stream: 'sightings',    partition: 'single',   reader: 'scorer',     schema: 'sighting',        config: FOREVER },
  { name: 'alerts',                 stream: 'alerts',       partition: 'single',   reader: 'notifier',   schema: 'alert',           config: FOREVER },
  { name: 'county-totals',          stream: 'countyTotals', partition: 'county',                         schema: 'county-total',    config: LATEST_OF_EACH_KEY },
  { name: 'dead-letters',           stream: 'deadLetters',  partition: 'single',                         schema: 'dead-letter',     config: FOREVER },
];

export const READ_TOPICS = TOPICS.filter(({ reader }) => reader !== undefined);

export const topicsOf = (stream: StreamName): Topic[] => TOPICS.filter((topic) => topic.stream === stream);

export function inputOf({ name, from, partition, stage }: StageNode): Topic {
  const topic = TOPICS.find(({ reader }) => reader === name);
  if (topic?.stream !== from || topic.partition !== partition)
    throw new Error(`No topic carries ${from} by ${partition} to ${name}. Add one to TOPICS.`);
  if (stage.tick && partition !== 'single')
    throw new Error(`${name} has a tick, which sees all of its state, so it cannot be partitioned.`);
  return topic;
}

/** The full name of a topic or a consumer group. */
export const fullName = (prefix: string, name: string | undefined): string => `${prefix}.${name}`;

/** One stage on one partition: the unit that has a lease and a position. */
export const taskName = ({ reader }: Topic, partition: number): string => `${reader}/${partition}`;

export function partitionsToCreate({ partition }: Topic, scaling: number): number {
  return partition === 'single' ? 1 : partition === 'landmass' ? LANDMASSES.length : scaling;
}

export const partitionOfPlace = (latitude: number, longitude: number, count: number): number =>
  LANDMASSES.indexOf(landmassOf(latitude, longitude)) % count;

export function partitionOfRow(topic: Topic, count: number, batch: Detections, row: number): number {
  if (topic.partition === 'county') return partitionOfCounty(batch.geoid[row], count);
  return partitionOfPlace(batch.latitude[row], batch.longitude[row], count);
}
