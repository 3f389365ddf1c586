// Files get rounded, lose columns and pass through float32, and FIRMS processes some passes twice. Two rows are
// twins when they differ only in those ways, and the twin with less detail is a copy: it is kept, and counts nowhere.
// Being a copy depends only on which rows exist, and no two rows that count are twins.
import { MINUTES_PER_DAY, dayOfMinute } from '../../support/time.js';
import { NO_FRP } from './batch.js';
import { Satellite, isGeostationary } from './codes.js';
import type { PassId } from './identity.js';
import { firstRowFrom, passesWithin, type Row, type RowPass } from './passes.js';

/**
 * How far a position may be from its twin's, in 0.00001°, by how many of its five decimals are missing. Float32
 * moves the fifth by one. Four decimals may be cut off as well as rounded.
 */
const SLACK_E5 = [1, 9, 51, 501] as const;
const STEP_E5 = [1, 10, 100, 1000] as const;

/** No twins are further apart than this, in either direction. */
export const MAX_SLACK_E5 = SLACK_E5[3];

/** How far a second processing moves a pixel's time, its position and, as a share, its FRP. */
export const REPROCESSED = { minutes: 3, apartE5: 60, frpShare: 0.03 } as const;

/** How many of a position's five decimals are zero in both directions, up to `most`. */
export function missingDecimals({ latitudeE5, longitudeE5 }: Row, most = 3): number {
  let missing = 0;
  for (let step = 10; missing < most && latitudeE5 % step === 0 && longitudeE5 % step === 0; step *= 10)
    missing++;
  return missing;
}

/** A program that keeps so many significant digits, as awk does, leaves a longitude past 100° a decimal short. */
function missingInLongitude(row: Row, most = 3): number {
  const missing = missingDecimals(row, most);
  const isShort = row.longitudeE5 % (10 * STEP_E5[missing]) === 0 && Math.abs(row.longitudeE5) >= 100e5;
  return missing < most && isShort ? missing + 1 : missing;
}

/** What an FRP may have been rounded to, in kW: whole megawatts at most. */
const frpStep = (frpKw: number): number =>
  frpKw % 10 !== 0 ? 1 : frpKw % 100 !== 0 ? 10 : frpKw % 1000 !== 0 ? 100 : 1000;

export const frpsAgree = ({ frpKw: a }: Row, { frpKw: b }: Row): boolean =>
  a === NO_FRP || b === NO_FRP || 2 * Math.abs(a - b) <= Math.max(frpStep(a), frpStep(b));

export const apartE5 = (a: Row, b: Row): number =>
  Math.max(Math.abs(a.latitudeE5 - b.latitudeE5), Math.abs(a.longitudeE5 - b.longitudeE5));

export const hasSmallPixels = ({ satellite }: PassId): boolean =>
  satellite === Satellite['Landsat-8'] || satellite === Satellite['Landsat-9'];

/** Within one satellite, rows of different tiers are left to `revisions.ts`. */
function mayHoldTwins(a: PassId, b: PassId): boolean {
  if (a.satellite === Satellite.WildfireDB || b.satellite === Satellite.WildfireDB) return false;
  if (a.satellite === b.satellite) return a.tier === b.tier;
  return a.satellite === Satellite.unknown || b.satellite === Satellite.unknown;
}

/** `coarse` is within its slack of `other`. */
function areTwins(coarse: Row, other: Row): boolean {
  if (apartE5(coarse, other) <= SLACK_E5[2]) return frpsAgree(coarse, other);
  // Two decimals span several pixels, so the other must be precise, and their FRP too odd to agree by chance.
  return (
    missingDecimals(other) === 0 &&
    coarse.frpKw === other.frpKw &&
    other.frpKw > 0 &&
    frpStep(other.frpKw) <= 10
  );
}

/** Negative if `a` has less detail. The last terms only break ties. */
const compareDetail = (passA: PassId, a: Row, passB: PassId, b: Row): number =>
  Number(a.frpKw !== NO_FRP) - Number(b.frpKw !== NO_FRP) ||
  Number(passA.satellite !== Satellite.unknown) - Number(passB.satellite !== Satellite.unknown) ||
  frpStep(b.frpKw) - frpStep(a.frpKw) ||
  missingDecimals(b) - missingDecimals(a) ||
  missingInLongitude(b) - missingInLongitude(a) ||
  passB.minute - passA.minute ||
  a.latitudeE5 - b.latitudeE5 ||
  a.longitudeE5 - b.longitudeE5 ||
  a.frpKw - b.frpKw ||
  a.copy - b.copy;

/** It always moves a pixel a little. Round FRPs say too little to tell it from a pixel seen again. */
const areReprocessed = (a: Row, b: Row): boolean =>
  apartE5(a, b) > 0 &&
  Math.min(a.frpKw, b.frpKw) > 0 &&
  Math.min(frpStep(a.frpKw), frpStep(b.frpKw)) <= 10 &&
  Math.abs(a.frpKw - b.frpKw) <= REPROCESSED.frpShare * Math.max(a.frpKw, b.frpKw);

/** Only a polar orbiter cannot have seen the place twice in those minutes. */
const mayBeReprocessed = (a: PassId, b: PassId): boolean =>
  a.satellite === b.satellite &&
  a.satellite !== Satellite.unknown &&
  !isGeostationary(a.satellite) &&
  !hasSmallPixels(a);

/** The passes that can hold twins of the rows of `minute`. Twins are of one UTC day, as a stored record is. */
export function passesNear<Pass extends PassId>(passes: readonly Pass[], minute: number): Pass[] {
  const midnight = dayOfMinute(minute) * MINUTES_PER_DAY;
  return passesWithin(
    passes,
    Math.max(minute - REPROCESSED.minutes, midnight),
    Math.min(minute + REPROCESSED.minutes, midnight + MINUTES_PER_DAY - 1),
  );
}

type OnMarked = (pass: RowPass, row: Row) => void;

function markTwins(pass: RowPass, other: RowPass, onMarked?: OnMarked): void {
  const isSameMinute = pass.minute === other.minute;
  // Landsat's pixels are 30 m apart, and have no FRP to tell them by.
  const mostMissing = hasSmallPixels(pass) || hasSmallPixels(other) ? 1 : 3;
  const { rows } = other;
  for (let index = 0; index < pass.rows.length; index++) {
    const row = pass.rows[index];
    const slack = isSameMinute ? SLACK_E5[missingDecimals(row, mostMissing)] : REPROCESSED.apartE5;
    const slackEast = isSameMinute ? SLACK_E5[missingInLongitude(row, mostMissing)] : slack;
    let at = other === pass ? index : firstRowFrom(rows, row.latitudeE5);
    while (at > 0 && rows[at - 1].latitudeE5 >= row.latitudeE5 - slack) at--;
    for (; at < rows.length && rows[at].latitudeE5 <= row.latitudeE5 + slack; at++) {
      const twin = rows[at];
      if (twin === row || Math.abs(row.longitudeE5 - twin.longitudeE5) > slackEast) continue;
      if (!(isSameMinute ? areTwins(row, twin) : areReprocessed(row, twin))) continue;
      const copy = compareDetail(pass, row, other, twin) < 0 ? row : twin;
      if (!copy.isCopy) onMarked?.(copy === row ? pass : other, copy);
      copy.isCopy = true;
    }
  }
}

/**
 * Marks the copy in each pair of twins that has a row of `minute`, among its `passesNear`. Tells `onMarked` of
 * each that was not marked before.
 */
export function markCopies(near: readonly RowPass[], minute: number, onMarked?: OnMarked): void {
  for (const pass of near) {
    if (pass.minute !== minute) continue;
    for (const other of near) {
      if (mayHoldTwins(pass, other) && (other.minute === minute || mayBeReprocessed(pass, other)))
        markTwins(pass, other, onMarked);
    }
  }
}

/** Unmarks every copy, for `markCopies` to judge anew after a removal. Returns those that were marked. */
export function unmarkCopies({ rows }: RowPass): Row[] {
  const copies = rows.filter(({ isCopy }) => isCopy);
  for (const row of copies) row.isCopy = false;
  return copies;
}
