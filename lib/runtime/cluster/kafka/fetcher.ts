import type { ClusterSettings } from '../settings.js';
import { Decoder, createErrorFromCode, fetchRequest, send } from './internals.js';
import { Link, brokerOf, leaderIdOf } from './link.js';
import type { AbortedTransaction } from './records.js';

/** What one partition gave when asked for offset `from`. */
export interface Fetched {
  partition: number;
  from: number;
  /** The partition no longer holds that offset, or does not yet. */
  isOutOfRange: boolean;
  bytes: Buffer;
  aborted: AbortedTransaction[];
}

/** A broker answers at once when it has records, so this only paces an idle worker. */
const WAIT_MS = 5000;
const PARTITION_BYTES = 2 * 2 ** 20;
const FETCH_BYTES = 16 * 2 ** 20;
const OFFSET_OUT_OF_RANGE = 1;

type Reply = { clientSideThrottleTime: number; partitions: Omit<Fetched, 'from'>[] };

/** Reads a Fetch response of version 11, and leaves its record batches as bytes. */
async function decodeReply(bytes: Buffer): Promise<Reply> {
  const decoder = new Decoder(bytes);
  const long = (): string => decoder.readInt64().toString();
  const readPartition = (): Omit<Fetched, 'from'> => {
    const [partition, code] = [decoder.readInt32(), decoder.readInt16()];
    if (code !== 0 && code !== OFFSET_OUT_OF_RANGE) throw createErrorFromCode(code);
    void [long(), long(), long()]; // High watermark, last stable offset, log start
    const aborted = decoder.readArray(() => ({ producerId: long(), firstOffset: Number(long()) }));
    decoder.readInt32(); // Preferred replica
    return { partition, isOutOfRange: code !== 0, aborted, bytes: decoder.readBytes() ?? Buffer.alloc(0) };
  };
  const [clientSideThrottleTime, code] = [decoder.readInt32(), decoder.readInt16()];
  if (code !== 0) throw createErrorFromCode(code);
  decoder.readInt32(); // Session
  const topics = decoder.readArray(() => (decoder.readString(), decoder.readArray(readPartition)));
  return { clientSideThrottleTime, partitions: topics.flat() };
}

/** Reads one topic from the offsets that it is given. It asks for nothing more until asked: that is the back-pressure. */
export class Fetcher {
  private readonly link: Link;
  /** The offsets that each busy broker has been asked for. */
  private readonly asked = new Map<string, ReadonlyMap<number, number>>();
  private arrived: Fetched[] = [];
  private failure: Error | undefined;
  private turn = 0;

  constructor(
    settings: ClusterSettings,
    private readonly topic: string,
    private readonly onAnswer: () => void,
  ) {
    this.link = new Link(settings, [topic]);
  }

  /** Asks each leader that is not yet being asked. `offsets` is by partition. */
  async request(offsets: ReadonlyMap<number, number>): Promise<void> {
    const leaders = new Map<number, string>();
    await this.link.use(async (cluster) => {
      for (const partition of offsets.keys())
        leaders.set(partition, leaderIdOf(cluster, this.topic, partition));
    });
    const isOutdated = [...leaders].some(
      ([partition, leader]) => (this.asked.get(leader) ?? offsets).get(partition) !== offsets.get(partition),
    );
    if (isOutdated) {
      // Only a new connection gets past a fetch that a broker is holding.
      this.link.reset();
      this.asked.clear();
    }
    for (const leader of new Set(leaders.values())) {
      if (this.asked.has(leader) || this.arrived.some(({ partition }) => leaders.get(partition) === leader))
        continue;
      this.asked.set(leader, offsets);
      void this.ask(
        leader,
        [...offsets].filter(([partition]) => leaders.get(partition) === leader),
      );
    }
  }

  /** What has arrived since the last call. Throws if a broker could not be asked. */
  take(): Fetched[] {
    const { arrived, failure } = this;
    [this.arrived, this.failure] = [[], undefined];
    if (failure) throw failure;
    return arrived;
  }

  close(): void {
    this.link.close();
  }

  private async ask(leader: string, offsets: [partition: number, offset: number][]): Promise<void> {
    // A broker fills its answer in the order asked, so each partition gets its turn at the front.
    const first = this.turn++ % offsets.length;
    const partitions = [...offsets.slice(first), ...offsets.slice(0, first)].map(
      ([partition, fetchOffset]) => ({
        partition,
        fetchOffset,
        maxBytes: PARTITION_BYTES,
      }),
    );
    const request = fetchRequest({
      replicaId: -1,
      maxWaitTime: WAIT_MS,
      minBytes: 1,
      maxBytes: FETCH_BYTES,
      topics: [{ topic: this.topic, partitions }],
    });
    const response = { decode: decodeReply, parse: async (reply: Reply) => reply };
    const asked = this.asked.get(leader);
    const reply = await this.link
      .use(async (cluster) => send(await brokerOf(cluster, leader), request, response))
      .catch((error: Error) => error);
    if (this.asked.get(leader) !== asked) return;
    const from = new Map(offsets);
    if (reply instanceof Error) this.failure = reply;
    else
      this.arrived.push(
        ...reply.partitions.map((part) => ({ ...part, from: from.get(part.partition) as number })),
      );
    this.asked.delete(leader);
    this.onAnswer();
  }
}
