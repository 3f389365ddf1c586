import { geoidText } from '../../lib/domain/detections/codes.js';
import { satelliteOfSource, sourceCode, tierOfSource } from '../../lib/domain/detections/identity.js';
import type { Row, RowPass } from '../../lib/domain/detections/passes.js';
import type { ByteReader, ByteWriter } from '../../lib/runtime/store/bytes.js';
import { RowReader, RowWriter, type RowLayout } from '../../lib/runtime/store/row-bytes.js';
import { packedTable, type Table } from '../../lib/runtime/store/table.js';
import { isoOfDay, yearMonthOfDay } from '../../lib/support/time.js';
import { Part, type Tally } from './tally.js';

/** The rows that one pass saw in one county. Pruning leaves a pass without rows where it can reach another day. */
export interface CountyPass extends RowPass {
  replaced: boolean;
  /** As in `Tally`. */
  conditions: number[];
}

/** One `Part` of what one satellite saw in a county on one day. */
export interface DayTally extends Tally {
  day: number;
  satellite: number;
  part: number;
  /** Its rows are gone, so it is final. It is then kept even with no detections. */
  isPruned: boolean;
}

const LAYOUT: RowLayout = { brightnessStep: 1, hasCounties: false };

function writeDay(out: ByteWriter, passes: CountyPass[]): void {
  const rows = new RowWriter(out, LAYOUT);
  let minute = 0;
  out.unsigned(passes.length);
  for (const pass of passes) {
    out.signed(pass.minute - minute);
    minute = pass.minute;
    out.unsigned(sourceCode(pass.satellite, pass.tier) * 2 + Number(pass.replaced));
    out.signedList(pass.conditions);
    rows.write(pass.rows);
  }
}

function readDay(input: ByteReader, rows: { read(): Row[] } = new RowReader(input, LAYOUT)): CountyPass[] {
  let minute = 0;
  const passes: CountyPass[] = [];
  for (let left = input.unsigned(); left > 0; left--) {
    minute += input.signed();
    const code = input.unsigned();
    passes.push({
      minute: minute | 0,
      satellite: satelliteOfSource(code >> 1),
      tier: tierOfSource(code >> 1),
      replaced: (code & 1) === 1,
      conditions: input.signedList(),
      rows: rows.read(),
    });
  }
  return passes;
}

function readDayOfVersion1(input: ByteReader): CountyPass[] {
  let latitude = 0;
  let longitude = 0;
  function readRow(): Row {
    latitude += input.signed();
    longitude += input.signed();
    const frpKw = input.unsigned() - 1;
    const attributes = input.unsigned();
    return {
      latitudeE5: latitude | 0,
      longitudeE5: longitude | 0,
      frpKw: frpKw | 0,
      copy: attributes & 1 ? input.signed() | 0 : 0,
      brightnessE2: attributes >>> 8,
      labels: (attributes >>> 1) & 127,
      geoid: 0,
      isCopy: false,
    };
  }
  return readDay(input, { read: () => Array.from({ length: input.unsigned() }, readRow) });
}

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

/** Every row that was loaded, copies and replaced ones too, as the passes of a county and day, in time order. */
export const countyDays: Table<CountyPass[]> = {
  ...packedTable('day', 2, writeDay, readDay, { 1: readDayOfVersion1 }),
  encodesAtOnce: true,
};
export const dayKey = (geoid: number, day: number): string => `${isoOfDay(day)}/${geoidText(geoid)}`;

/** What queries read: a county's totals for each day, satellite and part of a month, in that order. */
export const countyMonths = packedTable('month', 2, writeMonth, readMonth, {
  1: (input) => readMonth(input, false),
});
export const monthKey = (geoid: number, day: number): string => `${yearMonthOfDay(day)}/${geoidText(geoid)}`;
