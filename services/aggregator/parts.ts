// Sorts the rows that count into fire, implausible pixels and static heat, each by what the row itself says.
import { SourceType, isGeostationary } from '../../lib/domain/detections/codes.js';
import type { RowPass } from '../../lib/domain/detections/passes.js';
import { sourceTypeOf, type RowTable } from '../../lib/domain/detections/rows.js';
import type { StaticHeat } from './static-heat.js';
import type { DayTally } from './tables.js';
import { Part, addConditionSums } from './tally.js';

/**
 * A polar pixel that truly radiates this much is hotter than that: it saturates VIIRS at 367 K, and reads 368 K
 * and more on MODIS. GOES's pixels are too large for the rule.
 */
const SUSPECT_FRP_KW = 2_000_000;
const SUSPECT_BRIGHTNESS_E2 = 36_000;

export function partOf(satellite: number, table: RowTable, row: number, staticHeat: StaticHeat): number {
  const isCool = table.brightnessE2[row] > 0 && table.brightnessE2[row] < SUSPECT_BRIGHTNESS_E2;
  if (table.frpKw[row] > SUSPECT_FRP_KW && isCool && !isGeostationary(satellite)) return Part.suspect;
  const type = sourceTypeOf(table.labels[row]);
  const isLabelled = type === SourceType.volcano || type === SourceType.static;
  return isLabelled || staticHeat.has(table.latitudeE5[row], table.longitudeE5[row])
    ? Part.static
    : Part.fire;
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

/** Finds one among a day's tallies, or puts a blank one in its place. */
function tallyOf(tallies: DayTally[], day: number, satellite: number, part: number): DayTally {
  for (const known of tallies) if (known.satellite === satellite && known.part === part) return known;
  const blank = blankTally(day, satellite, part);
  let at = tallies.push(blank) - 1;
  for (; at > 0 && compareTallies(tallies[at - 1], blank) > 0; at--) tallies[at] = tallies[at - 1];
  return (tallies[at] = blank);
}

/** A peak cannot be subtracted, so a day is always summed afresh. No tally is empty. */
export function tallyDay(
  day: number,
  table: RowTable,
  passes: readonly RowPass[],
  staticHeat: StaticHeat,
): DayTally[] {
  const tallies: DayTally[] = [];
  for (const { satellite, replaced, start, end, conditions } of passes) {
    if (replaced) continue;
    let tally: DayTally | undefined;
    for (let row = start; row < end; row++) {
      if (table.isCopy(row)) continue;
      const part = partOf(satellite, table, row, staticHeat);
      if (tally?.part !== part) tally = tallyOf(tallies, day, satellite, part);
      tally.detections++;
      // A row without FRP is a detection, and adds no intensity.
      tally.frpKw += Math.max(table.frpKw[row], 0);
      tally.peakKw = Math.max(tally.peakKw, table.frpKw[row]);
    }
    // Conditions are kept by pass, not by row, and so go with one of its parts.
    if (tally) addConditionSums(tally, conditions);
  }
  return tallies;
}
