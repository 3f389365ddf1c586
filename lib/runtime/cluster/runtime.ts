import { randomInt } from 'node:crypto';
import { Gauge, type Registry } from 'prom-client';
import type { Intake } from '../../domain/detections/batch.js';
import type { Runtime } from '../runtime.js';
import type { Receipt } from '../stage.js';
import type { Published } from '../streams.js';
import { stateReader, type StateReader } from '../store/table.js';
import type { State } from '../store/transaction.js';
import type { Cluster } from './cluster.js';
import { withDeadline } from './retry.js';
import { GuardedReader, lagOfStages, stagesBehind } from './progress.js';
import { publish, submit } from './receipts.js';
import { topicsOf } from './topics.js';

/** A scrape must not hang on a server that is away. */
const SCRAPE_MS = 3000;

/** The topology on Kafka and Redis, from outside. The stages run in workers: see `worker.ts`. */
export class ClusterRuntime implements Runtime {
  readonly kind = 'cluster';
  readonly state: StateReader;
  private readonly reader: GuardedReader;
  private queue: Promise<unknown> = Promise.resolve();
  private submissions = randomInt(2 ** 16);

  constructor(readonly cluster: Cluster) {
    this.reader = new GuardedReader(cluster);
    this.state = stateReader(this.reader);
  }

  submit(intake: Intake): Promise<Receipt> {
    const partitions = this.cluster.partitions.get(topicsOf('raw')[0]) as number;
    return submit(this.cluster, intake, this.submissions++ % partitions);
  }

  publish(messages: Published): Promise<void> {
    return publish(this.cluster, messages);
  }

  update<Result>(work: (state: State) => Result | Promise<Result>): Promise<Result> {
    const turn = this.queue.then(() => this.cluster.store.update(work));
    this.queue = turn.catch(() => undefined);
    return turn;
  }

  onAlerts(listener: () => void): () => void {
    // Each commit is announced under the name of its stage.
    return this.cluster.store.on(topicsOf('alerts')[0].reader as string, listener);
  }

  checkReady(): Promise<void> {
    return this.reader.check();
  }

  async close(): Promise<void> {
    await this.queue;
    this.cluster.close();
  }

  /** Read from Kafka and Redis at each scrape, so that lag keeps rising when every worker has died. */
  registerMetrics(registry: Registry): void {
    const { cluster } = this;
    new Gauge({
      name: 'emberline_consumer_lag_messages',
      help: 'Messages that a stage has yet to read',
      labelNames: ['stage'],
      registers: [registry],
      async collect() {
        const lags = await withDeadline(lagOfStages(cluster), SCRAPE_MS).catch(() => []);
        this.reset();
        for (const [stage, messages] of lags) this.set({ stage }, messages);
      },
    });
    new Gauge({
      name: 'emberline_rebuilding',
      help: '1 while Redis is behind the topics, and answers are refused',
      registers: [registry],
      async collect() {
        const behind = await withDeadline(stagesBehind(cluster), SCRAPE_MS).catch(() => undefined);
        if (behind) this.set(Number(behind.length > 0));
      },
    });
  }
}
