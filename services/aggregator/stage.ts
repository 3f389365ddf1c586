import type { LocatedDetections } from '../../lib/domain/detections/batch.js';
import { Satellite } from '../../lib/domain/detections/codes.js';
import { judgeAgain, markCopies } from '../../lib/domain/detections/copies.js';
import {
  NO_CONDITIONS,
  addPass,
  findPass,
  passesWithin,
  takeRows,
  type RowPass,
} from '../../lib/domain/detections/passes.js';
import { REVISION_WINDOW_MINUTES, isReplaced } from '../../lib/domain/detections/revisions.js';
import { Mark, type RowTable } from '../../lib/domain/detections/rows.js';
import type { CountyDayTotal } from '../../lib/domain/messages/county-total.js';
import { RowCounts } from '../../lib/runtime/row-counts.js';
import {
  addReceipt,
  type Outputs,
  type Receipt,
  type Stage,
  type StageContext,
} from '../../lib/runtime/stage.js';
import { dayOfMinute } from '../../lib/support/time.js';
import { BatchDays, messagesOf, saveDay, type CountyDay } from './days.js';
import { Doubts } from './doubts.js';
import { blankTally, compareTallies, tallyDay } from './parts.js';
import { shippedStaticHeat, type StaticHeat } from './static-heat.js';
import type { DayTally } from './tables.js';
import { Part } from './tally.js';

/** What the work on one batch shares. */
interface Work extends StageContext {
  batchDays: BatchDays;
  table: RowTable;
  heat: StaticHeat;
  counts: RowCounts;
  countyTotals: CountyDayTotal[];
}

/** How far from its rows a batch can change others. A pass near a removed one may be replaced from its other side. */
const reachOf = ({ action }: LocatedDetections): number =>
  REVISION_WINDOW_MINUTES * (action === 'prune-rows' ? 0 : action === 'remove' ? 2 : 1);

export function aggregator(heat = shippedStaticHeat()): Stage<'detections'> {
  return {
    async process(batch, context): Promise<Outputs> {
      const { action } = batch;
      if (action === 'prune-fires') return {};
      const counts = new RowCounts('totalled', batch);
      const batchDays = await BatchDays.load(batch, reachOf(batch), context);
      const work: Work = { batchDays, table: batchDays.table, heat, counts, countyTotals: [], ...context };
      (action === 'remove' ? remove : action === 'prune-rows' ? prune : load)(work);
      await counts.save(context.state);
      return { countyTotals: work.countyTotals };
    },
  };
}

function load(work: Work): void {
  const { batchDays, table, counts, receipt } = work;
  const [doubts, rows, onAdded] = [new Doubts(table), table.length, batchDays.conditionsAdder(1)];
  let [accepted, growth] = [0, 0];
  batchDays.eachCounty((days) => {
    for (const day of days) {
      for (const given of openPasses(day, receipt))
        if (addPass(table, day.passes, given, onAdded)) day.changed = true;
      markCopies(table, day.passes);
    }
    markReplaced(days);
    for (const day of days) {
      accepted += countAdded(table, day, counts);
      doubts.examine(day);
    }
    growth += saveChanged(days, work);
  });
  const duplicate = rows - accepted;
  addReceipt(receipt, { accepted, duplicate, replaced: accepted - growth, overlaps: doubts.overlaps() });
}

/** Returns how many of the day's new rows are no copies. */
function countAdded({ marks }: RowTable, { day, passes }: CountyDay, counts: RowCounts): number {
  let [all, accepted] = [0, 0];
  for (const { start, end, added } of passes) {
    all += added;
    if (added > 0) for (let row = start; row < end; row++) if (marks[row] === Mark.added) accepted++;
  }
  counts.add(day, all);
  return accepted;
}

function remove(work: Work): void {
  const { batchDays, receipt } = work;
  const sums = { removed: 0, counted: 0, absent: 0 };
  let growth = 0;
  batchDays.eachCounty((days) => {
    const emptied = days.flatMap((day) => {
      const before = sums.removed;
      const minutes = takeFromDay(work, day, sums);
      work.counts.add(day.day, before - sums.removed);
      return minutes;
    });
    for (const day of days) {
      for (const minute of emptied) {
        const near = passesWithin(
          day.passes,
          minute - REVISION_WINDOW_MINUTES,
          minute + REVISION_WINDOW_MINUTES,
        );
        for (const pass of near) if (pass.replaced) [pass.replaced, day.changed] = [false, true];
      }
    }
    markReplaced(days);
    growth += saveChanged(days, work);
  });
  addReceipt(receipt, { removed: sums.removed, absent: sums.absent, restored: growth + sums.counted });
}

/** Drops the rows of each day that the batch has a row of, and makes its totals final. */
function prune({ batchDays, table, heat, counts, receipt }: Work): void {
  const reachesAnotherDay = ({ minute }: RowPass): boolean =>
    dayOfMinute(minute - REVISION_WINDOW_MINUTES) !== dayOfMinute(minute + REVISION_WINDOW_MINUTES);
  let removed = 0;
  function pruneDay(day: CountyDay): void {
    const tallies = tallyDay(day.day, table, day.passes, heat);
    for (const { satellite, start, end } of day.passes) {
      removed += end - start;
      counts.add(day.day, start - end);
      // Rows that counted for nothing must not count when they are loaded again.
      if (end > start && !tallies.some((tally) => tally.satellite === satellite))
        tallies.push(blankTally(day.day, satellite, Part.fire));
    }
    for (const tally of tallies) tally.isPruned = true;
    day.passes = day.passes
      .filter(reachesAnotherDay)
      .map((pass) => ({ ...pass, end: pass.start, conditions: NO_CONDITIONS }));
    saveDay(table, day, tallies.sort(compareTallies));
  }
  batchDays.eachCounty((days) => days.forEach(pruneDay));
  addReceipt(receipt, { removed });
}

/** Without the pruned rows, nothing tells whether rows of their satellite, or of none, are among them. */
const isFinal = (satellite: number, pruned: DayTally): boolean =>
  pruned.satellite === satellite ||
  satellite === Satellite.unknown ||
  (pruned.satellite === Satellite.unknown && pruned.detections > 0);

/** The batch's passes of the day, less those that pruning has closed, which go on the receipt. */
function openPasses(day: CountyDay, receipt: Receipt): RowPass[] {
  if (day.month.pruned.length === 0) return day.given;
  const pruned = day.month.pruned.filter((tally) => tally.day === day.day);
  return day.given.filter(({ satellite, start, end }) => {
    if (!pruned.some((tally) => isFinal(satellite, tally))) return true;
    addReceipt(receipt, { pruned: end - start });
    return false;
  });
}

/** Returns the minutes of the passes that are gone altogether. `counted` is of the rows that were in the totals. */
function takeFromDay(
  { batchDays, table, receipt }: Work,
  day: CountyDay,
  sums: { removed: number; counted: number; absent: number },
): number[] {
  const minutes: number[] = [];
  const emptied: number[] = [];
  for (const given of openPasses(day, receipt)) {
    const pass = findPass(day.passes, given);
    const taken = pass ? takeRows(table, pass, given, batchDays.conditionsAdder(-1)) : [];
    sums.absent += given.end - given.start - taken.length;
    if (!pass || taken.length === 0) continue;
    sums.removed += taken.length;
    if (!pass.replaced) sums.counted += taken.filter((row) => !table.isCopy(row)).length;
    day.changed = true;
    minutes.push(pass.minute);
    if (pass.end > pass.start) continue;
    day.passes.splice(day.passes.indexOf(pass), 1);
    emptied.push(pass.minute);
  }
  judgeAgain(table, day.passes, minutes);
  return emptied;
}

/** Only ever marks: a pass that is replaced stays so, whatever the days not loaded hold, until a removal unmarks it. */
function markReplaced(days: readonly CountyDay[]): void {
  const passes: RowPass[] = [];
  for (const day of days) for (const pass of day.passes) passes.push(pass);
  let index = 0;
  for (const day of days) {
    for (const pass of day.passes) {
      if (!pass.replaced && isReplaced(passes, index)) pass.replaced = day.changed = true;
      index++;
    }
  }
}

/** Ends a county's turn. Returns by how many detections its totals rose. */
function saveChanged(days: readonly CountyDay[], { table, heat, isBulk, countyTotals }: Work): number {
  let growth = 0;
  for (const day of days) {
    if (!day.changed) continue;
    const after = tallyDay(day.day, table, day.passes, heat);
    const before = saveDay(table, day, after);
    for (const { detections } of after) growth += detections;
    for (const { detections } of before) growth -= detections;
    if (!isBulk) countyTotals.push(...messagesOf(day, before, after));
  }
  return growth;
}
