import { UnavailableError } from '../../support/errors.js';
import type { Log } from '../../support/log.js';
import { stateReader, type StateReader } from '../store/table.js';
import { KafkaClient } from './kafka/client.js';
import { errorTypeOf } from './kafka/errors.js';
import { GuardedReader, lagOfStages, type Servers } from './progress.js';
import { RedisStore } from './redis/store.js';
import type { ClusterSettings } from './settings.js';
import { TOPICS, fullName } from './topics.js';

/** Each connects when it is first used. */
export function serversOf(settings: ClusterSettings): Servers {
  const topics = TOPICS.map(({ name }) => fullName(settings.prefix, name));
  return { settings, kafka: new KafkaClient(settings, topics), store: new RedisStore(settings) };
}

/** Lends `work` a cluster's state. It writes nothing, and needs no registry. */
export async function readCluster<Result>(
  settings: ClusterSettings,
  log: Log,
  work: (state: StateReader) => Promise<Result>,
): Promise<Result> {
  const servers = serversOf(settings);
  try {
    await servers.store.check();
    await servers.store.checkUpToDate();
    const reader = new GuardedReader(servers);
    await reader.check();
    const waiting = (await lagOfStages(servers)).filter(([, messages]) => messages > 0);
    if (waiting.length > 0) {
      const list = waiting.map(([stage, messages]) => `${messages} for ${stage}`).join(', ');
      log.warn(`Messages are still waiting (${list}), and are not in this answer.`);
    }
    return await work(stateReader(reader));
  } catch (error) {
    if (errorTypeOf(error) !== 'UNKNOWN_TOPIC_OR_PARTITION') throw error;
    throw new UnavailableError(
      'no_cluster',
      `Kafka has no topics named ${settings.prefix}.*. Start "emberline worker all", or name another --prefix.`,
    );
  } finally {
    servers.store.close();
    servers.kafka.close();
  }
}
