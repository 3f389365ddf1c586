// Raw topic → county → county-month totals. The topic is full before the clock starts, with one JSON detection
// in each message, and the clock stops when the totals are committed and the processes have ended.
import { randomUUID } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { KafkaClient } from '../../lib/runtime/cluster/kafka/client.js';
import { clusterSettings } from '../../lib/runtime/cluster/settings.js';
import { READ_TOPICS, fullName } from '../../lib/runtime/cluster/topics.js';
import { resolveSettings } from '../../lib/support/settings/resolve.js';
import type { Servers } from '../../test/servers/index.js';
import { checkTotals, type MonthTotal } from '../harness/agreement.js';
import { needServers, withServers, withWorkers } from '../harness/cluster.js';
import { repeated, timeRatio, type Figure, type Side } from '../harness/figure.js';
import { kafkaStreamsPeer } from '../harness/peers.js';
import { run, stopwatch, type Timing } from '../harness/programs.js';
import { shared, type Setup } from '../harness/setup.js';
import { storedTotals } from '../harness/totals.js';
import { countiesFile } from '../inputs/counties.js';
import { detectionsFile } from '../inputs/detections.js';

const PARTITIONS = '6';
const STAGES = ['ingest', 'aggregator'];
const POLL_MS = 100;

type Answered = Timing & { totals: MonthTotal[] };

const messages = (setup: Setup): Promise<string> => detectionsFile(setup, setup.streamRows, 'json');

/** Each run has a prefix of its own, and each side a broker that only its own runs have warmed. */
function streamRuns(
  setup: Setup,
  name: string,
  once: (servers: Servers, prefix: string) => Promise<Answered>,
): Promise<Side<Answered>> {
  return withServers((servers) =>
    repeated(setup, name, async () => {
      const [java, prefix] = [await kafkaStreamsPeer(setup), randomUUID().slice(0, 8)];
      await run(
        setup,
        java('FillTopic', servers.brokers, fullName(prefix, 'raw'), PARTITIONS, await messages(setup)),
      );
      return once(servers, prefix);
    }),
  );
}

/** A stage commits to its group once its output is in Kafka, so the next stage's end is final by then. */
async function caughtUp(brokers: string, prefix: string, signal: AbortSignal): Promise<void> {
  const topics = STAGES.map((stage) =>
    fullName(prefix, READ_TOPICS.find(({ reader }) => reader === stage)!.name),
  );
  const sources = { flags: { brokers }, env: {}, config: { path: '', values: new Map() } };
  const kafka = new KafkaClient(resolveSettings(clusterSettings, sources), topics);
  try {
    for (const [index, topic] of topics.entries()) {
      const ends = await kafka.edgeOffsets(topic, 'end');
      for (;;) {
        // A new broker has no coordinator for the group at first.
        const marks = await kafka.committedOffsets(fullName(prefix, STAGES[index]), topic).catch(() => []);
        if (ends.every((end, partition) => marks[partition] >= end)) break;
        await sleep(POLL_MS, undefined, { signal });
      }
    }
  } finally {
    kafka.close();
  }
}

function onWorkers(setup: Setup, name: string, count: number): Promise<Side<Answered>> {
  return streamRuns(setup, name, async ({ brokers, redisUrl, flags }, prefix) => {
    const elapsed = stopwatch();
    const args = [...STAGES, ...flags, '--prefix', prefix, '--partitions', PARTITIONS];
    await withWorkers(setup, count, args, (stopping) => caughtUp(brokers, prefix, stopping));
    const timing = elapsed();
    const totals = await storedTotals(setup, [
      '--brokers',
      brokers,
      '--redis-url',
      redisUrl,
      '--prefix',
      prefix,
    ]);
    return { ...timing, totals };
  });
}

const ours = shared((setup) => onWorkers(setup, 'Emberline', availableParallelism()));

function compare(other: Side<Answered>, mine: Side<Answered>, rows: number): ReturnType<typeof timeRatio> {
  const checks = mine.runs.map(({ totals }, index) => checkTotals(totals, other.runs[index].totals, rows));
  return { ...timeRatio(other, mine, rows), agreement: checks[0] };
}

export const streamFigures: Figure[] = [
  {
    key: 'stream_vs_kafka_streams',
    unit: '×',
    aim: { least: 1 },
    needs: [needServers, kafkaStreamsPeer, countiesFile, messages],
    async measure(setup) {
      const [java, counties] = [await kafkaStreamsPeer(setup), await countiesFile(setup)];
      const mine = await ours(setup);
      const theirs = await streamRuns(setup, 'Kafka Streams', async ({ brokers }, prefix) => {
        const args = [fullName(prefix, 'raw'), prefix, availableParallelism(), counties, setup.streamRows];
        const done = await run(setup, java('CountyTotals', brokers, ...args.map(String)));
        return { ...done, totals: JSON.parse(done.stdout) as MonthTotal[] };
      });
      return compare(theirs, mine, setup.streamRows);
    },
  },
  {
    key: 'stream_workers_gain',
    unit: '×',
    needs: [needServers, kafkaStreamsPeer, messages],
    async measure(setup) {
      const usual = { ...(await ours(setup)), name: `${availableParallelism()} workers` };
      return compare(await onWorkers(setup, '1 worker', 1), usual, setup.streamRows);
    },
  },
];
