import { addOverlap, describeOverlap, type Overlap } from '../domain/detections/overlap.js';
import type { Mode } from '../domain/messages/alert.js';
import type { State } from './store/transaction.js';
import type { StreamName, Streams } from './streams.js';

/** What became of some rows. In a load, `accepted`, `duplicate`, `outside` and `rejected` add up to `read`. */
export interface Receipt {
  read: number;
  accepted: number;
  /** Stored already, twice in this load, or a copy with less detail of another row. */
  duplicate: number;
  /** In no US county. */
  outside: number;
  rejected: number;
  /** Rows, stored before or just now, that gave way to better ones. Totals grow by `accepted` less these. */
  replaced: number;
  /** Of a pruned day, and so left as they were. A load has them among its duplicates. */
  pruned?: number;
  /** From before the day up to which fires were pruned, and so in no fire. */
  ungrouped?: number;
  /** Came with a county that is far from their position. */
  misplaced?: number;
  overlaps?: Overlap[];
  /** In a removal: rows taken out, rows that count again, and rows that were not stored. */
  removed?: number;
  restored?: number;
  absent?: number;
}

export const emptyReceipt = (): Receipt => ({
  read: 0,
  accepted: 0,
  duplicate: 0,
  outside: 0,
  rejected: 0,
  replaced: 0,
});

export function addReceipt(sum: Receipt, { overlaps = [], ...counts }: Partial<Receipt>): Receipt {
  for (const key of Object.keys(counts) as (keyof typeof counts)[])
    sum[key] = (sum[key] ?? 0) + (counts[key] ?? 0);
  for (const overlap of overlaps) sum.overlaps = addOverlap(sum.overlaps ?? [], overlap);
  return sum;
}

/** A revised pass has about as many rows as the one that it replaces. Losing this many, and over half, is a mistake. */
const SUSPICIOUS_LOSS = 10;

/** What the sender of a load should know, beyond its counts. */
export function receiptWarnings({
  outside,
  accepted,
  duplicate,
  replaced,
  pruned = 0,
  ungrouped = 0,
  misplaced = 0,
  overlaps = [],
}: Receipt): string[] {
  const warnings = overlaps.map(describeOverlap);
  if (replaced - accepted >= Math.max(accepted, SUSPICIOUS_LOSS)) {
    warnings.unshift(
      `The totals lost ${(replaced - accepted).toLocaleString('en-US')} detections, since a row of a better version replaces its whole pass in its county. ` +
        'If the version is wrong, or the file holds only part of a pass, "emberline remove" undoes the load.',
    );
  }
  if (misplaced > 0) {
    warnings.unshift(
      `${misplaced.toLocaleString('en-US')} of the rows lie far from the county that their County or GEOID column names, and count in that county. ` +
        'If the column holds other codes, such as ZIP codes, undo the load with "emberline remove", and load the file without it.',
    );
  }
  if (ungrouped > pruned)
    warnings.unshift('Rows from before the last pruning count in the totals, but form no fires.');
  if (pruned > 0) {
    warnings.unshift(
      `${pruned.toLocaleString('en-US')} of the rows are of pruned days, whose totals are final, and changed nothing.`,
    );
  }
  if (outside > 0 && accepted + duplicate === 0)
    warnings.unshift('Every detection lies outside the US counties, so none was loaded.');
  return warnings;
}

/** All that a stage knows of the world. */
export interface StageContext {
  state: State;
  /** Milliseconds since 1970, on the runtime's clock. */
  now: number;
  mode: Mode;
  /** A stage adds the counts that it decides. */
  receipt: Receipt;
  /** In a bulk load, whose outputs no one keeps: a stage may leave out those that no other stage would act on. */
  isBulk?: boolean;
  /** In a cluster, how many partitions the counties are spread over. */
  countyPartitions?: number;
}

export type Outputs = Partial<Streams>;

/** `sightings` is the one stream that several stages write to. */
export function addOutputs(outputs: Outputs, added: Outputs): void {
  const earlier = outputs.sightings;
  Object.assign(outputs, added);
  if (earlier && added.sightings) outputs.sightings = earlier.concat(added.sightings);
}

/** Turns a batch and its state into state changes and output batches. It does no I/O of its own. */
export interface Stage<From extends StreamName> {
  process(batch: Streams[From], context: StageContext): Promise<Outputs>;
  /** For what time alone brings about. Called at least every `TICK_MS` of a live clock. */
  tick?(context: StageContext): Promise<Outputs>;
  /** The second of two stages that run `together`. */
  follower?: Stage<StreamName>;
}

export const TICK_MS = 600_000;

/** Which rows must reach the same worker when a stage runs as several. */
export type Partitioning = 'any' | 'county' | 'landmass' | 'single';

/** Nearly every GEOID is odd, so a plain remainder would leave half of the partitions empty. */
export const partitionOfCounty = (geoid: number, count: number): number =>
  (Math.imul(geoid, 0x9e3779b1) >>> 16) % count;

export interface StageNode<From extends StreamName = StreamName> {
  name: string;
  from: From;
  to: StreamName[];
  partition: Partitioning;
  stage: Stage<From>;
  /** No order of rows shows in its state, and no stage waits for it: steps that commit together reach it as one. */
  gathers?: From extends 'detections' ? boolean : never;
}

/** Each node comes after those whose output it reads. */
export type Topology = readonly StageNode[];

/** Checks that a stage reads the stream that it is wired to. */
export const node = <From extends StreamName>(declared: StageNode<From>): StageNode => declared;

/**
 * Two stages as one, so that they always share a task and a commit. The second reads the first one's `through`,
 * and may read its state too.
 */
export function together<From extends StreamName, Through extends StreamName>(
  first: Stage<From>,
  through: Through,
  second: Stage<Through>,
): Stage<From> {
  return {
    follower: second,
    async process(batch, context) {
      const outputs = await first.process(batch, context);
      const passed = outputs[through];
      if (passed) addOutputs(outputs, await second.process(passed, context));
      return outputs;
    },
  };
}
