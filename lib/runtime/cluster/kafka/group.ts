import type { Log } from '../../../support/log.js';
import { Retrier } from '../retry.js';
import { Sleeper } from '../../../support/sleeper.js';
import type { ClusterSettings } from '../settings.js';
import { GroupConsumer, type ConsumerOptions } from './consumer.js';

/** A new or restarted broker takes a moment to set up its coordinator. */
const ELECTION_ATTEMPTS = 5;

/** A place in a consumer group. It outlasts outages, by replacing each consumer that fails. */
export class Group {
  /** Rejects if Kafka refuses the member for good. */
  readonly ended: Promise<void>;
  readonly retrier: Retrier;
  consumer!: GroupConsumer;
  private readonly pause = new Sleeper();
  private readonly leaving = new AbortController();

  constructor(settings: ClusterSettings, options: ConsumerOptions, log: Log) {
    this.retrier = new Retrier(`The member of ${options.groupId}`, log, ELECTION_ATTEMPTS);
    this.ended = this.run(settings, options);
  }

  /** Hands the partitions over at once, where a silent member would hold them for a whole session. */
  async leave(): Promise<void> {
    this.leaving.abort();
    this.pause.wake();
    await this.ended.catch(() => undefined);
  }

  private async run(settings: ClusterSettings, options: ConsumerOptions): Promise<void> {
    const onChange = (): void => {
      this.retrier.succeeded();
      options.onChange();
    };
    while (!this.leaving.signal.aborted) {
      this.consumer = new GroupConsumer(settings, { ...options, onChange });
      await this.consumer
        .run(this.leaving.signal)
        .catch((error) => this.pause.sleep(this.retrier.failed(error)));
    }
  }
}
