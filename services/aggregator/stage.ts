import type { Detections, LocatedDetections } from '../../lib/domain/detections/batch.js';
import { Satellite } from '../../lib/domain/detections/codes.js';
import { markCopies, passesNear, unmarkCopies } from '../../lib/domain/detections/copies.js';
import {
  addRows,
  findPass,
  passIdOf,
  passesWithin,
  placePass,
  takeRows,
  withRows,
  type Run,
  type RowPass,
} from '../../lib/domain/detections/passes.js';
import { REVISION_WINDOW_MINUTES, isReplaced } from '../../lib/domain/detections/revisions.js';
import type { CountyDayTotal } from '../../lib/domain/messages/county-total.js';
import {
  addReceipt,
  type Outputs,
  type Receipt,
  type Stage,
  type StageContext,
} from '../../lib/runtime/stage.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { dayOfMinute } from '../../lib/support/time.js';
import { loadDays, messagesOf, saveDay, talliesOf, type CountyDay } from './days.js';
import { Doubts } from './doubts.js';
import { RowChanges } from './fireless.js';
import { blankTally, compareTallies, tallyDay } from './parts.js';
import { shippedStaticHeat, type StaticHeat } from './static-heat.js';
import type { CountyPass, DayTally } from './tables.js';
import { Part, addConditions } from './tally.js';

export function aggregator(staticHeat = shippedStaticHeat()): Stage<'detections'> {
  return {
    async process(batch, context) {
      if (batch.action === undefined || batch.action === 'only-totals')
        return load(batch, context, staticHeat);
      if (batch.action === 'remove') return remove(batch, context, staticHeat);
      if (batch.action === 'prune-rows') await prune(batch, context, staticHeat);
      return {};
    },
  };
}

async function load(
  batch: LocatedDetections,
  { state, receipt }: StageContext,
  heat: StaticHeat,
): Promise<Outputs> {
  const counties = await loadDays(batch, REVISION_WINDOW_MINUTES, state);
  const doubts = new Doubts();
  const changes = new RowChanges();
  const countyTotals: CountyDayTotal[] = [];
  let [accepted, growth] = [0, 0];
  for (const days of counties) {
    const added = days.map((day) => addToDay(day, receipt));
    markReplaced(days);
    days.forEach((day, index) => {
      for (const { rows } of added[index]) {
        changes.add(day.day, rows.length);
        for (const { isCopy } of rows) if (!isCopy) accepted++;
      }
      doubts.examine(day, added[index]);
    });
    growth += saveChanged(state, days, heat, countyTotals);
    // Rows that outlived their county's turn would be copied by the collector.
    for (const day of days) day.passes = [];
  }
  await changes.saveTotalled(state, batch.action === 'only-totals');
  const duplicate = batch.length - accepted;
  addReceipt(receipt, { accepted, duplicate, replaced: accepted - growth, overlaps: doubts.overlaps() });
  return { countyTotals };
}

async function remove(
  batch: Detections,
  { state, receipt }: StageContext,
  heat: StaticHeat,
): Promise<Outputs> {
  // A pass within reach of a removed one may still be replaced from its other side.
  const counties = await loadDays(batch, 2 * REVISION_WINDOW_MINUTES, state);
  const counts = { removed: 0, counted: 0, absent: 0 };
  const changes = new RowChanges();
  const countyTotals: CountyDayTotal[] = [];
  let growth = 0;
  for (const days of counties) {
    const emptied = days.flatMap((day) => {
      const before = counts.removed;
      const minutes = takeFromDay(day, counts, receipt);
      changes.add(day.day, before - counts.removed);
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
    growth += saveChanged(state, days, heat, countyTotals);
  }
  await changes.saveTotalled(state);
  addReceipt(receipt, { removed: counts.removed, absent: counts.absent, restored: growth + counts.counted });
  return { countyTotals };
}

/** Drops the rows of each day that the batch has a row of, and makes its totals final. */
async function prune(batch: Detections, { state, receipt }: StageContext, heat: StaticHeat): Promise<void> {
  const reachesAnotherDay = ({ minute }: CountyPass): boolean =>
    dayOfMinute(minute - REVISION_WINDOW_MINUTES) !== dayOfMinute(minute + REVISION_WINDOW_MINUTES);
  const changes = new RowChanges();
  let removed = 0;
  for (const day of (await loadDays(batch, 0, state)).flat()) {
    const tallies = tallyDay(day.day, day.passes, heat);
    for (const { satellite, rows } of day.passes) {
      removed += rows.length;
      changes.add(day.day, -rows.length);
      // Rows that counted for nothing must not count when they are loaded again.
      if (rows.length > 0 && !tallies.some((tally) => tally.satellite === satellite))
        tallies.push(blankTally(day.day, satellite, Part.fire));
    }
    for (const tally of tallies) tally.isPruned = true;
    day.passes = day.passes.filter(reachesAnotherDay).map((pass) => ({ ...pass, rows: [], conditions: [] }));
    saveDay(state, day, tallies.sort(compareTallies));
  }
  await changes.saveTotalled(state);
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
    const { satellite } = passIdOf(run);
    if (!pruned.some((tally) => isFinal(satellite, tally))) return true;
    addReceipt(receipt, { pruned: run.end - run.start });
    return false;
  });
}

/** Returns the rows that were new, by pass. */
function addToDay(day: CountyDay, receipt: Receipt): RowPass[] {
  // A day that format 1 stored is sorted into its parts once its rows come again.
  if (day.passes.length > 0 && day.runs.length > 0)
    day.changed = talliesOf(day).some(({ part }) => part === Part.unsorted);
  const fresh: RowPass[] = [];
  for (const run of openRuns(day, receipt)) {
    const { minute, satellite, tier } = passIdOf(run);
    const pass = placePass(day.passes, {
      minute,
      satellite,
      tier,
      replaced: false,
      conditions: [],
      rows: [],
    });
    const { added, amended } = addRows(
      pass,
      run,
      run.batch.conditions.length > 0 ? (row) => addConditions(pass.conditions, run.batch, row) : undefined,
    );
    if (added.length > 0) fresh.push(withRows(pass, added));
    if (added.length + amended.length > 0) day.changed = true;
  }
  fresh.forEach(({ minute }, index) => {
    if (index === 0 || fresh[index - 1].minute !== minute) markCopies(passesNear(day.passes, minute), minute);
  });
  return fresh;
}

/** Returns the minutes of the passes that are gone altogether. `counted` is of the rows that were in the totals. */
function takeFromDay(
  day: CountyDay,
  counts: { removed: number; counted: number; absent: number },
  receipt: Receipt,
): number[] {
  const minutes = new Set<number>();
  const emptied: number[] = [];
  for (const run of openRuns(day, receipt)) {
    const pass = findPass(day.passes, passIdOf(run));
    const taken = pass
      ? takeRows(pass, run, (row) => addConditions(pass.conditions, run.batch, row, -1))
      : [];
    counts.absent += run.end - run.start - taken.length;
    if (!pass || taken.length === 0) continue;
    counts.removed += taken.length;
    if (!pass.replaced) counts.counted += taken.filter(({ isCopy }) => !isCopy).length;
    day.changed = true;
    minutes.add(pass.minute);
    if (pass.rows.length > 0) continue;
    day.passes.splice(day.passes.indexOf(pass), 1);
    emptied.push(pass.minute);
  }
  const near = new Set([...minutes].flatMap((minute) => passesNear(day.passes, minute)));
  for (const { minute } of [...near].filter((pass) => unmarkCopies(pass).length > 0))
    markCopies(passesNear(day.passes, minute), minute);
  return emptied;
}

/** Only ever marks: a pass that is replaced stays so, whatever the days not loaded hold, until a removal unmarks it. */
function markReplaced(days: readonly CountyDay[]): void {
  const passes: CountyPass[] = [];
  for (const day of days) for (const pass of day.passes) passes.push(pass);
  let index = 0;
  for (const day of days) {
    for (const pass of day.passes) {
      if (!pass.replaced && isReplaced(passes, index)) pass.replaced = day.changed = true;
      index++;
    }
  }
}

/** Adds the changed days to `messages`, and returns by how many detections the totals rose. */
function saveChanged(
  state: State,
  days: readonly CountyDay[],
  heat: StaticHeat,
  messages: CountyDayTotal[],
): number {
  let growth = 0;
  for (const day of days) {
    if (!day.changed) continue;
    const after = tallyDay(day.day, day.passes, heat);
    const before = saveDay(state, day, after);
    for (const { detections } of after) growth += detections;
    for (const { detections } of before) growth -= detections;
    for (const message of messagesOf(day, before, after)) messages.push(message);
  }
  return growth;
}
