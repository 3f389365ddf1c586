// The stored days that a batch can change, and the saving of them with their totals.
import type { Detections } from '../../lib/domain/detections/batch.js';
import { SATELLITES, geoidText } from '../../lib/domain/detections/codes.js';
import { identitiesOf, passEnd, sortByIdentity } from '../../lib/domain/detections/identity.js';
import type { RowPass, Run } from '../../lib/domain/detections/passes.js';
import type { RowTable } from '../../lib/domain/detections/rows.js';
import type { CountyDayTotal } from '../../lib/domain/messages/county-total.js';
import { partitionOfCounty, type StageContext } from '../../lib/runtime/stage.js';
import { Block } from '../../lib/runtime/store/block.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { allRows, runEnd } from '../../lib/support/radix.js';
import { dayOfMinute, isoOfDay, yearMonthOfDay } from '../../lib/support/time.js';
import { compareTallies } from './parts.js';
import {
  blockKey,
  countyMonths,
  dayBlocks,
  monthKey,
  packDay,
  pinShares,
  unpackDay,
  type DayTally,
} from './tables.js';
import { addTally, emptyTally, figuresOf } from './tally.js';

interface CountyMonth {
  key: string;
  tallies: DayTally[];
  /** Those of `tallies` that were pruned before this batch. */
  pruned: DayTally[];
  /** The state holds `tallies`, which then need only be changed in place. */
  isPut: boolean;
}

interface DayBlock {
  key: string;
  counties: Block;
  /** As in `CountyMonth`. */
  isPut: boolean;
}

export interface CountyDay {
  block: DayBlock;
  geoid: number;
  day: number;
  /** Empty until `openDays`. */
  passes: RowPass[];
  /** Shared by its days. */
  month: CountyMonth;
  /** The batch's rows of this day, by pass. */
  runs: Run[];
  changed: boolean;
}

/** For each county of the batch, in order: the days of its rows, and any within `reachMinutes` of them. */
export async function loadDays(
  batch: Detections,
  reachMinutes: number,
  { state, countyPartitions }: StageContext,
): Promise<CountyDay[][]> {
  const shares = await pinShares(state, countyPartitions);
  const ids = identitiesOf(batch);
  const order = sortByIdentity(allRows(batch.length), ids, batch.geoid);
  const counties: CountyDay[][] = [];
  const months: CountyMonth[] = [];
  const blocks = new Map<number, DayBlock>();
  function blockOf(day: number, geoid: number): DayBlock {
    const id = day * shares + partitionOfCounty(geoid, shares);
    let block = blocks.get(id);
    if (!block)
      blocks.set(id, (block = { key: blockKey(day, geoid, shares), counties: new Block(), isPut: false }));
    return block;
  }
  for (let first = 0, last; first < order.length; first = last) {
    last = runEnd(order, first, order.length, batch.geoid);
    const geoid = batch.geoid[order[first]];
    const days: CountyDay[] = [];
    const include = (day: number): void => {
      if (days.length > 0 && days[days.length - 1].day >= day) return;
      if (days.length === 0 || yearMonthOfDay(days[days.length - 1].day) !== yearMonthOfDay(day))
        months.push({ key: monthKey(geoid, day), tallies: [], pruned: [], isPut: false });
      const month = months[months.length - 1];
      days.push({ block: blockOf(day, geoid), geoid, day, passes: [], month, runs: [], changed: false });
    };
    for (let start = first, end; start < last; start = end) {
      end = passEnd(ids, order, start, last);
      const minute = batch.minute[order[start]];
      const day = dayOfMinute(minute);
      include(dayOfMinute(minute - reachMinutes));
      include(day);
      days[days.length - (days[days.length - 1].day === day ? 1 : 2)].runs.push({
        batch,
        ids,
        order,
        start,
        end,
      });
      include(dayOfMinute(minute + reachMinutes));
    }
    counties.push(days);
  }
  const [stored, tallies] = await Promise.all([
    state.getMany(
      dayBlocks,
      Array.from(blocks.values(), ({ key }) => key),
    ),
    state.getMany(
      countyMonths,
      months.map(({ key }) => key),
    ),
  ]);
  [...blocks.values()].forEach((block, index) => (block.counties = stored[index] ?? block.counties));
  months.forEach((month, index) => {
    month.tallies = tallies[index] ?? month.tallies;
    month.pruned = month.tallies.filter(({ isPruned }) => isPruned);
  });
  return counties;
}

/** Puts the stored rows of one county's days in the table, in place of the last county's. */
export function openDays(table: RowTable, days: readonly CountyDay[]): void {
  table.length = 0;
  for (const day of days) day.passes = unpackDay(table, day.geoid, day.block.counties.get(day.geoid));
}

/** Stores the day's passes, with `tallies` in place of those that were not pruned. Returns those. */
export function saveDay(
  state: State,
  table: RowTable,
  { block, geoid, day, passes, month }: CountyDay,
  tallies: readonly DayTally[],
): DayTally[] {
  block.counties.set(geoid, passes.length > 0 ? packDay(table, passes) : undefined);
  if (block.counties.size === 0) state.delete(dayBlocks, block.key);
  else if (!block.isPut) state.put(dayBlocks, block.key, block.counties);
  block.isPut = block.counties.size > 0;
  const all = month.tallies;
  // New days mostly belong at the end.
  let start = all.length;
  while (start > 0 && all[start - 1].day >= day) start--;
  let old: DayTally[] = [];
  if (start === all.length) all.push(...tallies);
  else {
    const later = all.splice(start);
    old = later.filter((tally) => tally.day === day && !tally.isPruned);
    all.push(
      ...later
        .filter((tally) => !old.includes(tally))
        .concat(tallies)
        .sort(compareTallies),
    );
  }
  if (all.length === 0) state.delete(countyMonths, month.key);
  else if (!month.isPut) state.put(countyMonths, month.key, all);
  month.isPut = all.length > 0;
  return old;
}

/** What the stream of totals is told of a changed day. A satellite whose rows no longer count is given as 0. */
export function messagesOf(
  { geoid, day }: CountyDay,
  before: readonly DayTally[],
  after: readonly DayTally[],
): CountyDayTotal[] {
  const satellites: number[] = [];
  for (const tallies of [after, before])
    for (const { satellite } of tallies) if (!satellites.includes(satellite)) satellites.push(satellite);
  return satellites.map((satellite) => {
    const sum = emptyTally();
    for (const tally of after) if (tally.satellite === satellite) addTally(sum, tally);
    const { detections, fire_intensity, peak_frp_mw } = figuresOf(sum);
    return {
      geoid: geoidText(geoid),
      date: isoOfDay(day),
      satellite: SATELLITES[satellite],
      detections,
      fire_intensity,
      peak_frp_mw,
    };
  });
}
