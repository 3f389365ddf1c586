import type { LocatedDetections } from '../../lib/domain/detections/batch.js';
import { Satellite } from '../../lib/domain/detections/codes.js';
import { judgeAgain, markCopies } from '../../lib/domain/detections/copies.js';
import {
  NO_CONDITIONS,
  addRows,
  findPass,
  passOfRun,
  passesWithin,
  placePass,
  takeRows,
  type RowPass,
  type Run,
} from '../../lib/domain/detections/passes.js';
import { REVISION_WINDOW_MINUTES, isReplaced } from '../../lib/domain/detections/revisions.js';
import { Mark, RowTable } from '../../lib/domain/detections/rows.js';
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
import { loadDays, messagesOf, openDays, saveDay, type CountyDay } from './days.js';
import { Doubts } from './doubts.js';
import { blankTally, compareTallies, tallyDay } from './parts.js';
import { shippedStaticHeat, type StaticHeat } from './static-heat.js';
import type { DayTally } from './tables.js';
import { Part, addConditions } from './tally.js';

/** What the work on one batch shares. */
interface Work extends StageContext {
  /** The rows of one county at a time. */
  table: RowTable;
  heat: StaticHeat;
  counts: RowCounts;
  countyTotals: CountyDayTotal[];
}

export function aggregator(heat = shippedStaticHeat()): Stage<'detections'> {
  return {
    async process(batch, context): Promise<Outputs> {
      const { action } = batch;
      if (action === 'prune-fires') return {};
      const counts = new RowCounts('totalled', batch);
      const work: Work = { ...context, table: new RowTable(), heat, counts, countyTotals: [] };
      await (action === 'remove' ? remove : action === 'prune-rows' ? prune : load)(batch, work);
      await counts.save(context.state);
      return { countyTotals: work.countyTotals };
    },
  };
}

async function load(batch: LocatedDetections, work: Work): Promise<void> {
  const { table, counts, receipt } = work;
  const doubts = new Doubts(table);
  let [accepted, growth] = [0, 0];
  for (const days of await loadDays(batch, REVISION_WINDOW_MINUTES, work)) {
    openDays(table, days);
    for (const day of days) addToDay(table, day, receipt);
    markReplaced(days);
    for (const day of days) {
      for (const { start, end, added } of day.passes) {
        if (added === 0) continue;
        counts.add(day.day, added);
        for (let row = start; row < end; row++) if (table.marks[row] === Mark.added) accepted++;
      }
      doubts.examine(day);
    }
    growth += saveChanged(days, work);
  }
  const duplicate = batch.length - accepted;
  addReceipt(receipt, { accepted, duplicate, replaced: accepted - growth, overlaps: doubts.overlaps() });
}

async function remove(batch: LocatedDetections, work: Work): Promise<void> {
  const { table, receipt } = work;
  const sums = { removed: 0, counted: 0, absent: 0 };
  let growth = 0;
  // A pass within reach of a removed one may still be replaced from its other side.
  for (const days of await loadDays(batch, 2 * REVISION_WINDOW_MINUTES, work)) {
    openDays(table, days);
    const emptied = days.flatMap((day) => {
      const before = sums.removed;
      const minutes = takeFromDay(table, day, sums, receipt);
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
  }
  addReceipt(receipt, { removed: sums.removed, absent: sums.absent, restored: growth + sums.counted });
}

/** Drops the rows of each day that the batch has a row of, and makes its totals final. */
async function prune(batch: LocatedDetections, work: Work): Promise<void> {
  const { state, table, heat, counts, receipt } = work;
  const reachesAnotherDay = ({ minute }: RowPass): boolean =>
    dayOfMinute(minute - REVISION_WINDOW_MINUTES) !== dayOfMinute(minute + REVISION_WINDOW_MINUTES);
  let removed = 0;
  for (const day of (await loadDays(batch, 0, work)).flat()) {
    openDays(table, [day]);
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
    saveDay(state, table, day, tallies.sort(compareTallies));
  }
  addReceipt(receipt, { removed });
}

/** Without the pruned rows, nothing tells whether rows of their satellite, or of none, are among them. */
const isFinal = (satellite: number, pruned: DayTally): boolean =>
  pruned.satellite === satellite ||
  satellite === Satellite.unknown ||
  (pruned.satellite === Satellite.unknown && pruned.detections > 0);

/** The day's runs, less those that pruning has closed, which go on the receipt. */
function openRuns(day: CountyDay, receipt: Receipt): Run[] {
  if (day.month.pruned.length === 0) return day.runs;
  const pruned = day.month.pruned.filter((tally) => tally.day === day.day);
  return day.runs.filter((run) => {
    const { satellite } = passOfRun(run);
    if (!pruned.some((tally) => isFinal(satellite, tally))) return true;
    addReceipt(receipt, { pruned: run.end - run.start });
    return false;
  });
}

function addToDay(table: RowTable, day: CountyDay, receipt: Receipt): void {
  for (const run of openRuns(day, receipt)) {
    const pass = placePass(day.passes, passOfRun(run));
    const { batch } = run;
    const onAdded =
      batch.conditions.length > 0 ? (row: number) => addConditions(pass, batch, row) : undefined;
    if (addRows(table, pass, run, onAdded)) day.changed = true;
  }
  markCopies(table, day.passes);
}

/** Returns the minutes of the passes that are gone altogether. `counted` is of the rows that were in the totals. */
function takeFromDay(
  table: RowTable,
  day: CountyDay,
  sums: { removed: number; counted: number; absent: number },
  receipt: Receipt,
): number[] {
  const minutes: number[] = [];
  const emptied: number[] = [];
  for (const run of openRuns(day, receipt)) {
    const pass = findPass(day.passes, passOfRun(run));
    const taken = pass ? takeRows(table, pass, run, (row) => addConditions(pass, run.batch, row, -1)) : [];
    sums.absent += run.end - run.start - taken.length;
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
function saveChanged(days: readonly CountyDay[], { state, table, heat, isBulk, countyTotals }: Work): number {
  let growth = 0;
  for (const day of days) {
    if (day.changed) {
      const after = tallyDay(day.day, table, day.passes, heat);
      const before = saveDay(state, table, day, after);
      for (const { detections } of after) growth += detections;
      for (const { detections } of before) growth -= detections;
      if (!isBulk) countyTotals.push(...messagesOf(day, before, after));
    }
    // Passes that outlived their county's turn would be copied by the collector.
    day.passes = [];
  }
  return growth;
}
