// Sorts the rows that count into fire, implausible pixels and static heat, each by what the row itself says.
import { SourceType, isGeostationary } from '../../lib/domain/detections/codes.js';
import { sourceTypeOf, type Row } from '../../lib/domain/detections/passes.js';
import type { StaticHeat } from './static-heat.js';
import type { CountyPass, DayTally } from './tables.js';
import { Part, addConditionSums } from './tally.js';

/**
 * A polar pixel that truly radiates this much is hotter than that: it saturates VIIRS at 367 K, and reads 368 K
 * and more on MODIS. GOES's pixels are too large for the rule.
 */
const SUSPECT_FRP_KW = 2_000_000;
const SUSPECT_BRIGHTNESS_E2 = 36_000;

export function partOf(satellite: number, row: Row, staticHeat: StaticHeat): number {
  const isCool = row.brightnessE2 > 0 && row.brightnessE2 < SUSPECT_BRIGHTNESS_E2;
  if (row.frpKw > SUSPECT_FRP_KW && isCool && !isGeostationary(satellite)) return Part.suspect;
  const type = sourceTypeOf(row);
  const isLabelled = type === SourceType.volcano || type === SourceType.static;
  return isLabelled || staticHeat.has(row.latitudeE5, row.longitudeE5) ? Part.static : Part.fire;
}

export const compareTallies = (a: DayTally, b: DayTally): number =>
  a.day - b.day || a.satellite - b.satellite || a.part - b.part;

export const blankTally = (day: number, satellite: number, part: number): DayTally => ({
  day,
  satellite,
  part,
  isPruned: false,
  detections: 0,
  frpKw: 0,
  peakKw: 0,
  conditions: [],
});

/** A peak cannot be subtracted, so a day is always summed afresh. No tally is empty. */
export function tallyDay(day: number, passes: readonly CountyPass[], staticHeat: StaticHeat): DayTally[] {
  const tallies: DayTally[] = [];
  for (const { satellite, replaced, rows, conditions } of passes) {
    if (replaced) continue;
    let tally: DayTally | undefined;
    for (const row of rows) {
      if (row.isCopy) continue;
      const part = partOf(satellite, row, staticHeat);
      if (tally?.part !== part) {
        tally = tallies.find((known) => known.satellite === satellite && known.part === part);
        if (!tally) tallies.push((tally = blankTally(day, satellite, part)));
      }
      tally.detections++;
      // A row without FRP is a detection, and adds no intensity.
      tally.frpKw += Math.max(row.frpKw, 0);
      tally.peakKw = Math.max(tally.peakKw, row.frpKw);
    }
    // Conditions are kept by pass, not by row, and so go with one of its parts.
    if (tally) addConditionSums(tally, conditions);
  }
  return tallies.length > 1 ? tallies.sort(compareTallies) : tallies;
}
