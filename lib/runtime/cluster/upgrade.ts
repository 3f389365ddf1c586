// In format 1 the scorer read `fires`, and now it reads `sightings`. A fire that it had yet to read at the upgrade
// would not be scored until it next changed. So each tracker task, before it goes on, makes sightings of those.
import type { Fire } from '../../domain/messages/fire.js';
import { InputError } from '../../support/errors.js';
import type { Log } from '../../support/log.js';
import { MS_PER_DAY } from '../../support/time.js';
import { idOf } from './envelope.js';
import type { Routing } from './outbox.js';
import type { Position, Servers } from './progress.js';
import type { RedisStore } from './redis/store.js';
import { ownType } from './schemas.js';
import { fullName, partitionOfPlace, topicsOf, type Topic } from './topics.js';

const FIRST_UNREAD = 'first-unread-fire';

/** No alert hangs on an older fire, and a scorer that never ran would have years of them to read. */
const MAX_AGE_MS = 30 * MS_PER_DAY;

export const isOfFormat1 = ({ topic, offset }: Position): boolean => topic === undefined && offset > 0;

/** Keeps the scorer's place in `fires`, before its first commit on `sightings` replaces it. */
export async function noteUnreadFires(store: RedisStore): Promise<void> {
  const [stored] = await store.control(['position/scorer/0']);
  const position = stored === null ? undefined : (JSON.parse(stored) as Position);
  await store.setOnce(FIRST_UNREAD, String(position && isOfFormat1(position) ? position.offset : 0));
}

/** In their order, those of one partition of the tracker's `input`. */
export async function unreadFires(
  cluster: Servers & Routing & { log: Log },
  input: Topic,
  partition: number,
  now: number,
): Promise<Fire[]> {
  const { kafka, schemas, store } = cluster;
  const [topic] = topicsOf('fires');
  const name = fullName(cluster.prefix, topic.name);
  const count = cluster.partitions.get(input) as number;
  // A backup of format 1 may have been restored since the start.
  await noteUnreadFires(store);
  const [first] = await store.control([FIRST_UNREAD]);
  const fires: Fire[] = [];
  for await (const { value, headers } of kafka.read(name, 0, Number(first))) {
    if (!value || !idOf(headers)) continue;
    try {
      const writer = schemas.knownType(value) ?? (await schemas.fetchType(value));
      const fire = schemas.decode(value, writer, ownType(topic.schema)) as Fire;
      const isOurs = partitionOfPlace(fire.latitude, fire.longitude, count) === partition;
      if (isOurs && now - fire.last_detected_at <= MAX_AGE_MS) fires.push(fire);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      cluster.log.warn(`An unread message of ${name} is left out: ${error.message}.`);
    }
  }
  return fires;
}
