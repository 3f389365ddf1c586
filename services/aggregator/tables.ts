import { geoidText } from '../../lib/domain/detections/codes.js';
import {
  satelliteOfSource,
  sourceCode,
  tierOfSource,
  type PassId,
} from '../../lib/domain/detections/identity.js';
import type { ByteReader, ByteWriter } from '../../lib/runtime/store/bytes.js';
import { packedTable } from '../../lib/runtime/store/table.js';
import { isoOfDay, yearMonthOfDay } from '../../lib/support/time.js';
import type { Tally } from './tally.js';

/** A row is its latitude and longitude in 0.00001°, its FRP in kW, its copy number and its packed attributes. */
export const ROW_WIDTH = 5;

/** The rows that one pass saw in one county. */
export interface CountyPass extends PassId {
  replaced: boolean;
  /** One flat list, in the order of identity. */
  rows: number[];
  /** As in `Tally`. */
  conditions: number[];
}

export interface DayTally extends Tally {
  day: number;
  satellite: number;
}

/** Times and positions are written as steps from the one before, which are small. */
function writeDay(out: ByteWriter, passes: CountyPass[]): void {
  let minute = 0;
  let latitude = 0;
  let longitude = 0;
  out.unsigned(passes.length);
  for (const pass of passes) {
    const { rows } = pass;
    out.signed(pass.minute - minute);
    minute = pass.minute;
    out.unsigned(sourceCode(pass.satellite, pass.tier) * 2 + Number(pass.replaced));
    out.signedList(pass.conditions);
    out.unsigned(rows.length / ROW_WIDTH);
    for (let at = 0; at < rows.length; at += ROW_WIDTH) {
      out.signed(rows[at] - latitude);
      out.signed(rows[at + 1] - longitude);
      latitude = rows[at];
      longitude = rows[at + 1];
      out.unsigned(rows[at + 2] + 1);
      out.unsigned(rows[at + 4] * 2 + Number(rows[at + 3] !== 0));
      if (rows[at + 3] !== 0) out.signed(rows[at + 3]);
    }
  }
}

function readDay(input: ByteReader): CountyPass[] {
  let minute = 0;
  let latitude = 0;
  let longitude = 0;
  const passes: CountyPass[] = [];
  for (let left = input.unsigned(); left > 0; left--) {
    minute += input.signed();
    const code = input.unsigned();
    const conditions = input.signedList();
    const rows: number[] = [];
    for (let count = input.unsigned(); count > 0; count--) {
      latitude += input.signed();
      longitude += input.signed();
      const frpKw = input.unsigned() - 1;
      const attributes = input.unsigned();
      rows.push(
        latitude | 0,
        longitude | 0,
        frpKw | 0,
        attributes & 1 ? input.signed() | 0 : 0,
        attributes >>> 1,
      );
    }
    passes.push({
      minute: minute | 0,
      satellite: satelliteOfSource(code >> 1),
      tier: tierOfSource(code >> 1),
      replaced: (code & 1) === 1,
      rows,
      conditions,
    });
  }
  return passes;
}

function writeMonth(out: ByteWriter, tallies: DayTally[]): void {
  let day = 0;
  out.unsigned(tallies.length);
  for (const tally of tallies) {
    out.signed(tally.day - day);
    day = tally.day;
    out.unsigned(tally.satellite);
    out.unsigned(tally.detections);
    out.unsigned(tally.frpKw);
    out.unsigned(tally.peakKw);
    out.signedList(tally.conditions);
  }
}

function readMonth(input: ByteReader): DayTally[] {
  let day = 0;
  const tallies: DayTally[] = [];
  for (let left = input.unsigned(); left > 0; left--) {
    tallies.push({
      day: (day += input.signed()) | 0,
      satellite: input.unsigned(),
      detections: input.unsigned(),
      frpKw: input.unsigned(),
      peakKw: input.unsigned(),
      conditions: input.signedList(),
    });
  }
  return tallies;
}

// Keys lead with time: new data is appended, and a date range is one scan.

/** Every detection ever accepted, as the passes of a county and day, in time order. */
export const countyDays = packedTable('day', 1, writeDay, readDay);
export const dayKey = (geoid: number, day: number): string => `${isoOfDay(day)}/${geoidText(geoid)}`;

/** What queries read: a county's totals for each day and satellite of a month. */
export const countyMonths = packedTable('month', 1, writeMonth, readMonth);
export const monthKey = (geoid: number, day: number): string => `${yearMonthOfDay(day)}/${geoidText(geoid)}`;
