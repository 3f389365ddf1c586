import { SATELLITES, geoidText } from '../../lib/domain/detections/codes.js';
import {
  comparePasses,
  identitiesOf,
  passEnd,
  sortByIdentity,
} from '../../lib/domain/detections/identity.js';
import { REVISION_WINDOW_MINUTES, isReplaced } from '../../lib/domain/detections/revisions.js';
import type { CountyDayTotal } from '../../lib/domain/messages/county-total.js';
import { allRows, runEnd } from '../../lib/support/radix.js';
import { mergeSorted } from '../../lib/support/sorted.js';
import type { Stage } from '../../lib/runtime/stage.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { dayOfMinute, isoOfDay, yearMonthOfDay } from '../../lib/support/time.js';
import { addRows, tallyOf, type SortedBatch } from './rows.js';
import { countyDays, countyMonths, dayKey, monthKey, type CountyPass, type DayTally } from './tables.js';
import { addTally, figuresOf } from './tally.js';

interface CountyDay {
  geoid: number;
  day: number;
  passes: CountyPass[];
  /** Where its rows are in the sorted batch. */
  start: number;
  end: number;
  changed: boolean;
}

export function aggregator(): Stage<'detections'> {
  return {
    async process(batch, { state, receipt }) {
      const ids = identitiesOf(batch);
      const sorted = { batch, ids, rows: sortByIdentity(allRows(batch.length), ids, batch.geoid) };
      const counties = await loadCounties(sorted, state);
      let accepted = 0;
      for (const days of counties) {
        for (const day of days) accepted += addToDay(day, sorted);
        markReplaced(days);
      }
      receipt.accepted += accepted;
      receipt.duplicate += batch.length - accepted;

      const changed = counties.flat().filter((day) => day.changed);
      for (const { geoid, day, passes } of changed) state.put(countyDays, dayKey(geoid, day), passes);
      return { countyTotals: await updateMonths(changed, state) };
    },
  };
}

/** In order: the days of one county's rows, and any that a revision reaches over midnight. */
function daysOf({ batch, rows }: SortedBatch, start: number, end: number): CountyDay[] {
  const geoid = batch.geoid[rows[start]];
  const days: CountyDay[] = [];
  const include = (day: number): void => {
    if (days.length === 0 || days[days.length - 1].day < day)
      days.push({ geoid, day, passes: [], start: 0, end: 0, changed: false });
  };
  for (let from = start, to = start; from < end; from = to) {
    const day = dayOfMinute(batch.minute[rows[from]]);
    while (to < end && dayOfMinute(batch.minute[rows[to]]) === day) to++;
    include(dayOfMinute(batch.minute[rows[from]] - REVISION_WINDOW_MINUTES));
    include(day);
    days[days.length - 1].start = from;
    days[days.length - 1].end = to;
    include(dayOfMinute(batch.minute[rows[to - 1]] + REVISION_WINDOW_MINUTES));
  }
  return days;
}

async function loadCounties(sorted: SortedBatch, state: State): Promise<CountyDay[][]> {
  const { batch, rows } = sorted;
  const counties: CountyDay[][] = [];
  for (let start = 0, end; start < rows.length; start = end) {
    end = runEnd(rows, start, rows.length, batch.geoid);
    counties.push(daysOf(sorted, start, end));
  }
  const days = counties.flat();
  const stored = await state.getMany(
    countyDays,
    days.map(({ geoid, day }) => dayKey(geoid, day)),
  );
  days.forEach((day, index) => (day.passes = stored[index] ?? day.passes));
  return counties;
}

/** Returns how many rows were new. */
function addToDay(day: CountyDay, sorted: SortedBatch): number {
  const { batch, ids, rows } = sorted;
  const added: CountyPass[] = [];
  let accepted = 0;
  for (let start = day.start, end, at = 0; start < day.end; start = end) {
    end = passEnd(ids, rows, start, day.end);
    const row = rows[start];
    const pass: CountyPass = {
      minute: batch.minute[row],
      satellite: batch.satellite[row],
      tier: batch.tier[row],
      replaced: false,
      rows: [],
      conditions: [],
    };
    while (at < day.passes.length && comparePasses(day.passes[at], pass) < 0) at++;
    const isKnown = at < day.passes.length && comparePasses(day.passes[at], pass) === 0;
    if (!isKnown) added.push(pass);
    accepted += addRows(isKnown ? day.passes[at] : pass, sorted, start, end);
  }
  day.passes =
    day.passes.length === 0 ? added : mergeSorted(day.passes, added, comparePasses, (pass) => pass);
  day.changed = accepted > 0;
  return accepted;
}

/** Passes are never removed, so one that is replaced stays so, and the days not loaded cannot matter. */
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

/** A peak cannot be subtracted, so a changed day is summed afresh. */
function tallyDay({ day, passes }: CountyDay): DayTally[] {
  const tallies: DayTally[] = [];
  for (const pass of passes) {
    let tally = tallies.find(({ satellite }) => satellite === pass.satellite);
    if (!tally)
      tallies.push(
        (tally = { day, satellite: pass.satellite, detections: 0, frpKw: 0, peakKw: 0, conditions: [] }),
      );
    if (!pass.replaced) addTally(tally, tallyOf(pass));
  }
  return tallies;
}

/** `changed` is in order of county and day, so the days of one month lie side by side. */
async function updateMonths(changed: readonly CountyDay[], state: State): Promise<CountyDayTotal[]> {
  const months: CountyDay[][] = [];
  changed.forEach((next, index) => {
    const last = changed[index - 1];
    if (index > 0 && last.geoid === next.geoid && yearMonthOfDay(last.day) === yearMonthOfDay(next.day))
      months[months.length - 1].push(next);
    else months.push([next]);
  });
  const keys = months.map(([{ geoid, day }]) => monthKey(geoid, day));
  const stored = await state.getMany(countyMonths, keys);

  const totals: CountyDayTotal[] = [];
  months.forEach((days, index) => {
    const month = stored[index]?.filter((tally) => !days.some(({ day }) => day === tally.day)) ?? [];
    for (const day of days) {
      for (const tally of tallyDay(day)) {
        if (tally.detections > 0) month.push(tally);
        const { detections, fire_intensity, peak_frp_mw } = figuresOf(tally);
        totals.push({
          geoid: geoidText(day.geoid),
          date: isoOfDay(day.day),
          satellite: SATELLITES[tally.satellite],
          detections,
          fire_intensity,
          peak_frp_mw,
        });
      }
    }
    month.sort((a, b) => a.day - b.day || a.satellite - b.satellite);
    if (month.length > 0) state.put(countyMonths, keys[index], month);
    else state.delete(countyMonths, keys[index]);
  });
  return totals;
}
