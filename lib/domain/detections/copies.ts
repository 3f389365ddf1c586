// Files get rounded, lose columns and pass through float32, and FIRMS processes some passes twice. Two rows are
// twins when they differ only in those ways, and the twin with less detail is a copy: it is kept, and counts nowhere.
// Being a copy depends only on which rows exist, and no two rows that count are twins.
import { MINUTES_PER_DAY, dayOfMinute } from '../../support/time.js';
import { NO_FRP } from './batch.js';
import { Satellite, isGeostationary } from './codes.js';
import { satelliteOfSource, type PassId } from './identity.js';
import { compareRows, firstPassFrom, firstRowFrom, passesWithin, type RowPass } from './passes.js';
import { Mark, type RowTable } from './rows.js';

/**
 * How far a position may be from its twin's, in 0.00001°, by how many of its five decimals are missing. Float32
 * moves the fifth by one. Four decimals may be cut off as well as rounded.
 */
const SLACK_E5 = [1, 9, 51, 501] as const;
const STEP_E5 = [1, 10, 100, 1000] as const;

/** How far a second processing moves a pixel's time, its position and, as a share, its FRP. */
export const REPROCESSED = { minutes: 3, apartE5: 60, frpShare: 0.03 } as const;

/** How many of a position's five decimals are zero in both directions, up to `most`. */
export function missingDecimals(table: RowTable, row: number, most = 3): number {
  const latitudeE5 = table.latitudeE5[row];
  const longitudeE5 = table.longitudeE5[row];
  if (latitudeE5 % 10 !== 0 || longitudeE5 % 10 !== 0) return 0;
  let missing = 1;
  for (let step = 100; missing < most && latitudeE5 % step === 0 && longitudeE5 % step === 0; step *= 10)
    missing++;
  return missing;
}

/** A program that keeps so many significant digits, as awk does, leaves a longitude past 100° a decimal short. */
function missingInLongitude(table: RowTable, row: number, most = 3): number {
  const missing = missingDecimals(table, row, most);
  const longitudeE5 = table.longitudeE5[row];
  const isShort = longitudeE5 % (10 * STEP_E5[missing]) === 0 && Math.abs(longitudeE5) >= 100e5;
  return missing < most && isShort ? missing + 1 : missing;
}

/** What an FRP may have been rounded to, in kW: whole megawatts at most. */
const frpStep = (frpKw: number): number =>
  frpKw % 10 !== 0 ? 1 : frpKw % 100 !== 0 ? 10 : frpKw % 1000 !== 0 ? 100 : 1000;

export const frpsAgree = (a: number, b: number): boolean =>
  a === NO_FRP || b === NO_FRP || 2 * Math.abs(a - b) <= Math.max(frpStep(a), frpStep(b));

export const apartE5 = ({ latitudeE5, longitudeE5 }: RowTable, a: number, b: number): number =>
  Math.max(Math.abs(latitudeE5[a] - latitudeE5[b]), Math.abs(longitudeE5[a] - longitudeE5[b]));

export const hasSmallPixels = ({ satellite }: PassId): boolean =>
  satellite === Satellite['Landsat-8'] || satellite === Satellite['Landsat-9'];

/** Within one satellite, rows of different tiers are left to `revisions.ts`. */
function mayHoldTwins(a: PassId, b: PassId): boolean {
  if (a.satellite === Satellite.WildfireDB || b.satellite === Satellite.WildfireDB) return false;
  if (a.satellite === b.satellite) return a.tier === b.tier;
  return a.satellite === Satellite.unknown || b.satellite === Satellite.unknown;
}

/** `coarse` is within its slack of `other`. */
function areTwins(table: RowTable, coarse: number, other: number): boolean {
  const { frpKw } = table;
  if (apartE5(table, coarse, other) <= SLACK_E5[2]) return frpsAgree(frpKw[coarse], frpKw[other]);
  // Two decimals span several pixels, so the other must be precise, and their FRP too odd to agree by chance.
  return (
    missingDecimals(table, other) === 0 &&
    frpKw[coarse] === frpKw[other] &&
    frpKw[other] > 0 &&
    frpStep(frpKw[other]) <= 10
  );
}

/** Negative if `a` has less detail. The last terms only break ties. */
function compareDetail(table: RowTable, a: number, b: number): number {
  const { frpKw, minute, source } = table;
  const isNamed = (row: number): number => Number(satelliteOfSource(source[row]) !== Satellite.unknown);
  return (
    Number(frpKw[a] !== NO_FRP) - Number(frpKw[b] !== NO_FRP) ||
    isNamed(a) - isNamed(b) ||
    frpStep(frpKw[b]) - frpStep(frpKw[a]) ||
    missingDecimals(table, b) - missingDecimals(table, a) ||
    missingInLongitude(table, b) - missingInLongitude(table, a) ||
    minute[b] - minute[a] ||
    compareRows(table, a, b)
  );
}

/** It always moves a pixel a little. Round FRPs say too little to tell it from a pixel seen again. */
function areReprocessed(table: RowTable, a: number, b: number): boolean {
  const [frpA, frpB] = [table.frpKw[a], table.frpKw[b]];
  return (
    apartE5(table, a, b) > 0 &&
    Math.min(frpA, frpB) > 0 &&
    Math.min(frpStep(frpA), frpStep(frpB)) <= 10 &&
    Math.abs(frpA - frpB) <= REPROCESSED.frpShare * Math.max(frpA, frpB)
  );
}

/** Only a polar orbiter cannot have seen the place twice in those minutes. */
const mayBeReprocessed = (a: PassId, b: PassId): boolean =>
  a.satellite === b.satellite &&
  a.satellite !== Satellite.unknown &&
  !isGeostationary(a.satellite) &&
  !hasSmallPixels(a);

/** The passes that can hold twins of the rows of `minute`. Twins are of one UTC day. */
function passesNear<Pass extends PassId>(passes: readonly Pass[], minute: number): Pass[] {
  const midnight = dayOfMinute(minute) * MINUTES_PER_DAY;
  return passesWithin(
    passes,
    Math.max(minute - REPROCESSED.minutes, midnight),
    Math.min(minute + REPROCESSED.minutes, midnight + MINUTES_PER_DAY - 1),
  );
}

function markTwins(table: RowTable, pass: RowPass, other: RowPass): void {
  if (other === pass && pass.end - pass.start === 1) return;
  const { latitudeE5, longitudeE5, marks } = table;
  const isSameMinute = pass.minute === other.minute;
  // Landsat's pixels are 30 m apart, and have no FRP to tell them by.
  const mostMissing = hasSmallPixels(pass) || hasSmallPixels(other) ? 1 : 3;
  let level = other === pass ? pass.start : firstRowFrom(table, other, latitudeE5[pass.start]);
  for (let row = pass.start; row < pass.end; row++) {
    const north = latitudeE5[row];
    const slack = isSameMinute ? SLACK_E5[missingDecimals(table, row, mostMissing)] : REPROCESSED.apartE5;
    while (level < other.end && latitudeE5[level] < north) level++;
    let twin = level;
    while (twin > other.start && latitudeE5[twin - 1] >= north - slack) twin--;
    for (; twin < other.end && latitudeE5[twin] <= north + slack; twin++) {
      if (twin === row) continue;
      const slackEast = isSameMinute ? SLACK_E5[missingInLongitude(table, row, mostMissing)] : slack;
      if (Math.abs(longitudeE5[row] - longitudeE5[twin]) > slackEast) continue;
      if (isSameMinute ? areTwins(table, row, twin) : areReprocessed(table, row, twin))
        marks[compareDetail(table, row, twin) < 0 ? row : twin] |= Mark.copy;
    }
  }
}

/** Marks the copy in each pair of twins that has a row of `passes[index]`. `passes` is in time order. */
function markAround(table: RowTable, passes: readonly RowPass[], index: number): void {
  const pass = passes[index];
  const day = dayOfMinute(pass.minute);
  let at = index;
  while (at > 0 && passes[at - 1].minute >= pass.minute - REPROCESSED.minutes) at--;
  for (; at < passes.length && passes[at].minute <= pass.minute + REPROCESSED.minutes; at++) {
    const other = passes[at];
    const isNear =
      other.minute === pass.minute || (mayBeReprocessed(pass, other) && dayOfMinute(other.minute) === day);
    if (isNear && mayHoldTwins(pass, other)) markTwins(table, pass, other);
  }
}

/** Judges the passes of one minute, of which `passes[index]` is any. Returns the index after their last. */
function markMinute(table: RowTable, passes: readonly RowPass[], index: number): number {
  const { minute } = passes[index];
  while (index > 0 && passes[index - 1].minute === minute) index--;
  for (; index < passes.length && passes[index].minute === minute; index++) markAround(table, passes, index);
  return index;
}

/** Judges the minutes that have gained rows. `passes` is in time order, and has all that are near those. */
export function markCopies(table: RowTable, passes: readonly RowPass[]): void {
  for (let at = 0; at < passes.length;) at = passes[at].added > 0 ? markMinute(table, passes, at) : at + 1;
}

function unmarkCopies({ marks }: RowTable, { start, end }: RowPass): boolean {
  let hadCopies = false;
  for (let row = start; row < end; row++) {
    hadCopies ||= (marks[row] & Mark.copy) !== 0;
    marks[row] &= ~Mark.copy;
  }
  return hadCopies;
}

/** After rows of these minutes are taken out, the copies near them count again, unless they have another twin. */
export function judgeAgain(table: RowTable, passes: readonly RowPass[], minutes: readonly number[]): void {
  const near = new Set(minutes.flatMap((minute) => passesNear(passes, minute)));
  for (const { minute } of [...near].filter((pass) => unmarkCopies(table, pass)))
    markMinute(table, passes, firstPassFrom(passes, minute));
}
