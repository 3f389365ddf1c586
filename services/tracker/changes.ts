// Adds a batch to the stored rows, or takes it out, and says what that means for the fires.
import type { Detections } from '../../lib/domain/detections/batch.js';
import { REPROCESSED, judgeAgain, markCopies } from '../../lib/domain/detections/copies.js';
import { identitiesOf, passEnd, sortByIdentity } from '../../lib/domain/detections/identity.js';
import {
  addRows,
  findPass,
  passOfRun,
  placePass,
  takeRows,
  type Run,
} from '../../lib/domain/detections/passes.js';
import { Mark } from '../../lib/domain/detections/rows.js';
import type { RowCounts } from '../../lib/runtime/row-counts.js';
import { allRows, runEnd } from '../../lib/support/radix.js';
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

type PlacedRun = Run & { landmass: number };

/** Whether a row counts now, and was new or a copy before. */
export const isFresh = (marks: number): boolean =>
  (marks & Mark.copy) === 0 && (marks & (Mark.added | Mark.wasCopy)) !== 0;

/** The batch by landmass and pass, with the slots within `reachMinutes` of it loaded. */
async function runsOf(slots: Slots, given: Detections, reachMinutes: number): Promise<PlacedRun[]> {
  const { length, latitude, longitude, minute } = given;
  const [brightnessK, landmasses] = [new Float32Array(length), new Int32Array(length)];
  for (let row = 0; row < length; row++) {
    brightnessK[row] = Math.floor(given.brightnessK[row] + 0.5);
    landmasses[row] = landmassAt(latitude[row], longitude[row]);
  }
  const [batch, ids] = [{ ...given, brightnessK }, identitiesOf(given)];
  const order = sortByIdentity(allRows(length), ids, landmasses);
  const runs: PlacedRun[] = [];
  const near = new Set<number>();
  for (let first = 0, last; first < length; first = last) {
    last = runEnd(order, first, length, landmasses);
    const landmass = landmasses[order[first]];
    for (let start = first, end; start < last; start = end) {
      end = passEnd(ids, order, start, last);
      runs.push({ batch, ids, order, start, end, landmass });
      near.add(slotOf(landmass, minute[order[start]] - reachMinutes));
      near.add(slotOf(landmass, minute[order[start]] + reachMinutes));
    }
  }
  await slots.load(near);
  return runs;
}

/** The rows of a run that a fire holds, and its slot only as a fingerprint. The slot gives that up. */
function claimRows(slots: Slots, slot: number, { batch, ids, order, start, end }: Run): number[] {
  const [{ table }, fingerprints] = [slots, slots.fingerprints.get(slot)];
  if (!fingerprints) return [];
  const claimed = order
    .subarray(start, end)
    .filter((index) => fingerprints.delete(fingerprintOf(ids, index)));
  table.reserve(claimed.length);
  return Array.from(claimed, (index) => {
    table.add(batch, ids, index);
    return table.length - 1;
  });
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
  table.reserve(batch.length);
  for (const run of await runsOf(slots, batch, REPROCESSED.minutes)) {
    const pass = placePass(slots.passes[run.landmass], passOfRun(run));
    addRows(table, pass, run);
    counts.add(dayOfMinute(pass.minute), pass.added);
    for (const row of claimRows(slots, slotOf(run.landmass, pass.minute), run)) stale.push(row);
  }
  for (const passes of slots.passes) markCopies(table, passes);
  return changesOf(slots, stale);
}

export async function takeFromSlots(slots: Slots, batch: Detections, counts: RowCounts): Promise<Changes> {
  const { table } = slots;
  const stale: number[] = [];
  const minutes = slots.passes.map((): number[] => []);
  // A copy near what is taken may have another twin on its other side.
  for (const run of await runsOf(slots, batch, 2 * REPROCESSED.minutes)) {
    const id = passOfRun(run);
    const [pass, slot] = [findPass(slots.passes[run.landmass], id), slotOf(run.landmass, id.minute)];
    const taken = (pass ? takeRows(table, pass, run) : []).concat(claimRows(slots, slot, run));
    if (taken.length === 0) continue;
    counts.add(dayOfMinute(id.minute), -taken.length);
    slots.change(slot);
    for (const row of taken) if (!table.isCopy(row)) stale.push(row);
    minutes[run.landmass].push(id.minute);
  }
  slots.passes.forEach((passes, landmass) => judgeAgain(table, passes, minutes[landmass]));
  return changesOf(slots, stale);
}
