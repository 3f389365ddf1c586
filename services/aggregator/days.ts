// The stored days that a batch can change, and the saving of them with their totals.
import type { Detections } from '../../lib/domain/detections/batch.js';
import { SATELLITES, geoidText } from '../../lib/domain/detections/codes.js';
import { passAt, type OnRow, type RowPass } from '../../lib/domain/detections/passes.js';
import { RowTable } from '../../lib/domain/detections/rows.js';
import type { CountyDayTotal } from '../../lib/domain/messages/county-total.js';
import { partitionOfCounty, type StageContext } from '../../lib/runtime/stage.js';
import { Block } from '../../lib/runtime/store/block.js';
import { rawTable } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { MINUTES_PER_DAY, dayOfMinute, isoOfDay, yearMonthOfDay } from '../../lib/support/time.js';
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
import { addConditions, addTally, emptyTally, figuresOf } from './tally.js';

/** A month is packed at the end of its county's turn, while its tallies are still in the processor's cache. */
const packedMonths = rawTable(countyMonths.name);

interface CountyMonth {
  key: string;
  tallies: DayTally[];
  /** Those of `tallies` that were pruned before this batch. */
  pruned: DayTally[];
  isChanged: boolean;
}

interface DayBlock {
  key: string;
  counties: Block;
  isChanged: boolean;
}

export interface CountyDay {
  block: DayBlock;
  geoid: number;
  day: number;
  passes: RowPass[];
  /** Shared by its days. */
  month: CountyMonth;
  /** The batch's passes of this day. */
  given: RowPass[];
  changed: boolean;
}

/** The days that a batch can change, a county at a time. Only one county's are ever unpacked. */
export class BatchDays {
  /** The batch's rows by county, and after them the stored rows of the county whose turn it is. */
  readonly table = new RowTable();
  private readonly order: Int32Array;
  /** For each county, where its rows and its days end. */
  private readonly counties: { rowsEnd: number; daysEnd: number }[] = [];
  /** For each county's day in turn: the day, its block, and its month's place in `monthKeys`. */
  private readonly days = { day: [] as number[], block: [] as DayBlock[], month: [] as number[] };
  private readonly blocks = new Map<number, DayBlock>();
  private readonly monthKeys: string[] = [];
  private months: (Buffer | undefined)[] = [];

  private constructor(
    private readonly batch: Detections,
    private readonly state: State,
    private readonly shares: number,
  ) {
    this.order = this.table.begin(batch, batch.geoid);
  }

  /** Reads the days of the batch's rows, and any within `reachMinutes` of them. */
  static async load(batch: Detections, reachMinutes: number, context: StageContext): Promise<BatchDays> {
    const { state, countyPartitions } = context;
    const days = new BatchDays(batch, state, await pinShares(state, countyPartitions));
    for (let row = 0; row < batch.length;) row = days.planCounty(row, reachMinutes);
    const blocks = [...days.blocks.values()];
    const [stored, months] = await Promise.all([
      state.getMany(
        dayBlocks,
        blocks.map(({ key }) => key),
      ),
      state.getMany(packedMonths, days.monthKeys),
    ]);
    blocks.forEach((block, index) => (block.counties = stored[index] ?? block.counties));
    days.months = months;
    return days;
  }

  /** What keeps up the sums of WildfireDB's columns, if the batch has any. A `sign` of -1 takes rows out. */
  conditionsAdder(sign: 1 | -1): OnRow | undefined {
    const { batch, order } = this;
    return batch.conditions.length > 0
      ? (pass, row) => addConditions(pass, batch, order[row], sign)
      : undefined;
  }

  /** Gives each county's days, in order, to `visit`, and stores those that it passes to `saveDay`. */
  eachCounty(visit: (days: CountyDay[]) => void): void {
    const { state } = this;
    for (let index = 0; index < this.counties.length; index++) {
      const days = this.open(index);
      visit(days);
      for (const { month } of days) {
        if (!month.isChanged) continue;
        month.isChanged = false;
        if (month.tallies.length === 0) state.delete(packedMonths, month.key);
        else state.put(packedMonths, month.key, countyMonths.encode(month.tallies));
      }
    }
    for (const { key, counties, isChanged } of this.blocks.values()) {
      if (isChanged && counties.size === 0) state.delete(dayBlocks, key);
      else if (isChanged) state.put(dayBlocks, key, counties);
    }
  }

  /** Lists the days of the county whose rows begin at `row`. Returns where they end. */
  private planCounty(row: number, reachMinutes: number): number {
    const { minute, geoid: geoids, length } = this.table;
    const geoid = geoids[row];
    let [next, yearMonth] = [-Infinity, ''];
    for (; row < length && geoids[row] === geoid; row++) {
      if (minute[row] + reachMinutes < next * MINUTES_PER_DAY) continue;
      next = Math.max(next, dayOfMinute(minute[row] - reachMinutes));
      for (const last = dayOfMinute(minute[row] + reachMinutes); next <= last; next++) {
        const day = next | 0;
        if (yearMonth !== (yearMonth = yearMonthOfDay(day))) this.monthKeys.push(monthKey(geoid, day));
        this.days.day.push(day);
        this.days.block.push(this.blockOf(day, geoid));
        this.days.month.push(this.monthKeys.length - 1);
      }
    }
    this.counties.push({ rowsEnd: row, daysEnd: this.days.day.length });
    return row;
  }

  private blockOf(day: number, geoid: number): DayBlock {
    const { blocks, shares } = this;
    const id = day * shares + partitionOfCounty(geoid, shares);
    let block = blocks.get(id);
    if (!block)
      blocks.set(
        id,
        (block = { key: blockKey(day, geoid, shares), counties: new Block(), isChanged: false }),
      );
    return block;
  }

  private open(index: number): CountyDay[] {
    const { table, counties, days: planned } = this;
    const { rowsEnd, daysEnd } = counties[index];
    const geoid = table.geoid[rowsEnd - 1];
    const days: CountyDay[] = [];
    let row = index > 0 ? counties[index - 1].rowsEnd : 0;
    table.length = this.batch.length;
    for (let at = index > 0 ? counties[index - 1].daysEnd : 0; at < daysEnd; at++) {
      const [day, block] = [planned.day[at], planned.block[at]];
      const isSameMonth = days.length > 0 && planned.month[at] === planned.month[at - 1];
      const month = isSameMonth ? days[days.length - 1].month : this.openMonth(planned.month[at]);
      const given: RowPass[] = [];
      while (row < rowsEnd && table.minute[row] < (day + 1) * MINUTES_PER_DAY)
        row = given[given.push(passAt(table, row, rowsEnd)) - 1].end;
      const passes = unpackDay(table, geoid, block.counties.get(geoid));
      days.push({ block, geoid, day, passes, month, given, changed: false });
    }
    return days;
  }

  private openMonth(index: number): CountyMonth {
    const bytes = this.months[index];
    const tallies = bytes ? countyMonths.decode(bytes) : [];
    const pruned = tallies.filter(({ isPruned }) => isPruned);
    return { key: this.monthKeys[index], tallies, pruned, isChanged: false };
  }
}

const NO_TALLIES: readonly DayTally[] = [];

/** Keeps the day's passes, with `tallies` in place of those that were not pruned. Returns those. */
export function saveDay(
  table: RowTable,
  { block, geoid, day, passes, month }: CountyDay,
  tallies: readonly DayTally[],
): readonly DayTally[] {
  block.counties.set(geoid, passes.length > 0 ? packDay(table, passes) : undefined);
  block.isChanged = month.isChanged = true;
  const all = month.tallies;
  // New days mostly belong at the end.
  let start = all.length;
  while (start > 0 && all[start - 1].day >= day) start--;
  if (start === all.length) {
    for (const tally of tallies) all.push(tally);
    return NO_TALLIES;
  }
  const later = all.splice(start);
  const old = later.filter((tally) => tally.day === day && !tally.isPruned);
  all.push(
    ...later
      .filter((tally) => !old.includes(tally))
      .concat(tallies)
      .sort(compareTallies),
  );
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
