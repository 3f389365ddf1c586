import { geoidText } from '../../lib/domain/detections/codes.js';
import type { RowPass } from '../../lib/domain/detections/passes.js';
import type { RowTable } from '../../lib/domain/detections/rows.js';
import { partitionOfCounty } from '../../lib/runtime/stage.js';
import { blockTable } from '../../lib/runtime/store/block.js';
import { ByteReader, type ByteWriter } from '../../lib/runtime/store/bytes.js';
import { RowReader, writePasses, type RowLayout } from '../../lib/runtime/store/row-bytes.js';
import { jsonTable, packed, packedTable, type StateReader } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { isoOfDay, yearMonthOfDay } from '../../lib/support/time.js';
import { Part, type Tally } from './tally.js';

/** One `Part` of what one satellite saw in a county on one day. */
export interface DayTally extends Tally {
  day: number;
  satellite: number;
  part: number;
  /** Its rows are gone, so it is final. It is then kept even with no detections. */
  isPruned: boolean;
}

export const LAYOUT: RowLayout = { brightnessStep: 1, hasCounties: false };

/** The passes of one county and day. Pruning leaves a pass without rows where it can reach another day. */
export const packDay = (table: RowTable, passes: readonly RowPass[]): Buffer =>
  packed((out) => writePasses(out, table, passes, LAYOUT));

export const unpackDay = (table: RowTable, geoid: number, bytes: Buffer | undefined): RowPass[] =>
  bytes ? new RowReader(new ByteReader(bytes), table, LAYOUT, geoid).passes() : [];

function writeMonth(out: ByteWriter, tallies: DayTally[]): void {
  let day = 0;
  out.unsigned(tallies.length);
  for (const tally of tallies) {
    out.signed(tally.day - day);
    day = tally.day;
    // What is rare takes the high bits, so that the usual tally needs one byte here.
    out.unsigned((tally.satellite << 2) | tally.part | (tally.isPruned ? PRUNED : 0));
    out.unsigned(tally.detections);
    out.unsigned(tally.frpKw);
    out.unsigned(tally.peakKw);
    out.signedList(tally.conditions);
  }
}

const PRUNED = 1 << 10;

function readMonth(input: ByteReader, hasParts = true): DayTally[] {
  let day = 0;
  const tallies: DayTally[] = [];
  for (let left = input.unsigned(); left > 0; left--) {
    day += input.signed();
    const code = hasParts ? input.unsigned() : (input.unsigned() << 2) | Part.unsorted;
    tallies.push({
      day: day | 0,
      satellite: (code >> 2) & 255,
      part: code & 3,
      isPruned: (code & PRUNED) !== 0,
      detections: input.unsigned(),
      frpKw: input.unsigned(),
      peakKw: input.unsigned(),
      conditions: input.signedList(),
    });
  }
  return tallies;
}

// Keys lead with time: new data is appended, and a date range is one scan.

/** Every row that was loaded, copies and replaced ones too. A block holds a day of one share of the counties. */
export const dayBlocks = blockTable('day-block', 1);
export const blockKey = (day: number, geoid: number, shares: number): string =>
  `${isoOfDay(day)}/${partitionOfCounty(geoid, shares)}`;

const shareCounts = jsonTable<number>('county-shares', 1);

/** A day's rows are rewritten a block at a time, so even a busy day's blocks must stay small. */
const FOLDER_SHARES = 4;

export const sharesOf = async (state: StateReader): Promise<number> =>
  (await state.get(shareCounts, '')) ?? FOLDER_SHARES;

/** In a cluster each partition is a share, so that no two tasks write one block. Readers learn that from the state. */
export async function pinShares(state: State, countyPartitions: number | undefined): Promise<number> {
  const shares = await sharesOf(state);
  if (countyPartitions === undefined || countyPartitions === shares) return shares;
  state.put(shareCounts, '', countyPartitions);
  return countyPartitions;
}

/** What queries read: a county's totals for each day, satellite and part of a month, in that order. */
export const countyMonths = packedTable('month', 2, writeMonth, readMonth, {
  1: (input) => readMonth(input, false),
});
export const monthKey = (geoid: number, day: number): string => `${yearMonthOfDay(day)}/${geoidText(geoid)}`;
