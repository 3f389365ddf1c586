// Adds a batch to the stored rows, or takes it out, and says what that means for the fires.
import type { Detections } from '../../lib/domain/detections/batch.js';
import { REPROCESSED, judgeAgain, markCopies } from '../../lib/domain/detections/copies.js';
import {
  addPass,
  findPass,
  passAt,
  rowsOf,
  takeRows,
  type RowPass,
} from '../../lib/domain/detections/passes.js';
import { Mark } from '../../lib/domain/detections/rows.js';
import type { RowCounts } from '../../lib/runtime/row-counts.js';
import { runEnd } from '../../lib/support/radix.js';
import { dayOfMinute } from '../../lib/support/time.js';
import { fingerprintOf } from './fingerprints.js';
import { landmassAt, slotOf, type Slots } from './slots.js';

/** Rows of the slots' table. */
export interface Changes {
  /** Rows that count now, and are in no fire. */
  fresh: Int32Array;
  /** Rows that their fires hold as they no longer are: removed, found to be copies, or amended. */
  stale: number[];
}

/** Whether a row counts now, and was new or a copy before. */
export const isFresh = (marks: number): boolean =>
  (marks & Mark.copy) === 0 && (marks & (Mark.added | Mark.wasCopy)) !== 0;

/** Puts the batch in the slots' table. Returns its passes, for each landmass. */
function passesOf({ table, passes }: Slots, batch: Detections): RowPass[][] {
  const { length, latitude, longitude } = batch;
  const [brightnessK, landmasses] = [new Float32Array(length), new Int32Array(length)];
  for (let row = 0; row < length; row++) {
    brightnessK[row] = Math.floor(batch.brightnessK[row] + 0.5);
    landmasses[row] = landmassAt(latitude[row], longitude[row]);
  }
  const order = table.begin({ ...batch, brightnessK }, landmasses);
  const given = passes.map((): RowPass[] => []);
  for (let row = 0; row < length;) {
    const [own, end] = [given[landmasses[order[row]]], runEnd(order, row, length, landmasses)];
    while (row < end) row = own[own.push(passAt(table, row, end)) - 1].end;
  }
  return given;
}

const slotsNear = (given: readonly RowPass[][], reachMinutes: number): number[] =>
  given.flatMap((passes, landmass) =>
    [-reachMinutes, reachMinutes].flatMap((shift) =>
      passes.map(({ minute }) => slotOf(landmass, minute + shift)),
    ),
  );

/** The rows of a batch's pass that a fire holds, and its slot only as a fingerprint. The slot gives that up. */
function claimRows({ table, fingerprints }: Slots, slot: number, given: RowPass): number[] {
  const prints = fingerprints.get(slot);
  return prints ? rowsOf(given).filter((row) => prints.delete(fingerprintOf(table, row))) : [];
}

/** Reads the verdicts off the rows' marks. */
function changesOf(slots: Slots, stale: number[]): Changes {
  const { marks, length } = slots.table;
  const fresh = new Int32Array(length);
  let count = 0;
  slots.passes.forEach((passes, landmass) => {
    for (const { minute, start, end } of passes) {
      let isChanged = false;
      for (let row = start; row < end; row++) {
        const mark = marks[row];
        if (mark === 0 || mark === (Mark.copy | Mark.wasCopy)) continue;
        isChanged = true;
        if (isFresh(mark)) fresh[count++] = row;
        else if ((mark & (Mark.added | Mark.wasCopy)) === 0) stale.push(row);
      }
      if (isChanged) slots.change(slotOf(landmass, minute));
    }
  });
  return { fresh: fresh.subarray(0, count), stale };
}

export async function addToSlots(slots: Slots, batch: Detections, counts: RowCounts): Promise<Changes> {
  const { table } = slots;
  const stale: number[] = [];
  const given = passesOf(slots, batch);
  await slots.load(slotsNear(given, REPROCESSED.minutes));
  slots.passes.forEach((passes, landmass) => {
    for (const one of given[landmass]) {
      for (const row of claimRows(slots, slotOf(landmass, one.minute), one)) stale.push(row);
      counts.add(dayOfMinute(one.minute), addPass(table, passes, one)?.added ?? 0);
    }
    markCopies(table, passes);
  });
  return changesOf(slots, stale);
}

export async function takeFromSlots(slots: Slots, batch: Detections, counts: RowCounts): Promise<Changes> {
  const { table } = slots;
  const stale: number[] = [];
  const given = passesOf(slots, batch);
  // A copy near what is taken may have another twin on its other side.
  await slots.load(slotsNear(given, 2 * REPROCESSED.minutes));
  slots.passes.forEach((passes, landmass) => {
    const minutes: number[] = [];
    for (const one of given[landmass]) {
      const [pass, slot] = [findPass(passes, one), slotOf(landmass, one.minute)];
      const taken = (pass ? takeRows(table, pass, one) : []).concat(claimRows(slots, slot, one));
      if (taken.length === 0) continue;
      counts.add(dayOfMinute(one.minute), -taken.length);
      slots.change(slot);
      for (const row of taken) if (!table.isCopy(row)) stale.push(row);
      minutes.push(one.minute);
    }
    judgeAgain(table, passes, minutes);
  });
  return changesOf(slots, stale);
}
