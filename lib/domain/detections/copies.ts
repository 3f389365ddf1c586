// Files get rounded, lose columns and pass through float32. Two rows of one minute are twins when one could have
// been made from the other in those ways, and the twin with less detail is a copy: it is kept, and counts nowhere.
// Being a copy depends only on which rows exist, and no two rows that count are twins.
import { NO_FRP } from './batch.js';
import { Satellite } from './codes.js';
import type { PassId } from './identity.js';
import { firstRowFrom, type Row, type RowPass } from './passes.js';

/**
 * How far a position may be from its twin's, in 0.00001°, by how many of its five decimals are missing. Float32
 * moves the fifth by one. Four decimals may be cut off as well as rounded.
 */
const SLACK_E5 = [1, 9, 51, 501] as const;

/** No twins are further apart than this, in either direction. */
export const MAX_SLACK_E5 = SLACK_E5[3];

/** How many of a position's five decimals are zero in both directions, up to `most`. */
export function missingDecimals({ latitudeE5, longitudeE5 }: Row, most = 3): number {
  let missing = 0;
  for (let step = 10; missing < most && latitudeE5 % step === 0 && longitudeE5 % step === 0; step *= 10)
    missing++;
  return missing;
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
    missingDecimals(other) <= 1 &&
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
  a.latitudeE5 - b.latitudeE5 ||
  a.longitudeE5 - b.longitudeE5 ||
  a.frpKw - b.frpKw ||
  a.copy - b.copy;

/** Marks the copies among passes of one minute, and tells `onMarked` of each that was not marked before. */
export function markCopies(passes: readonly RowPass[], onMarked?: (pass: RowPass, row: Row) => void): void {
  const mark = (pass: RowPass, row: Row): void => {
    if (row.isCopy) return;
    row.isCopy = true;
    onMarked?.(pass, row);
  };
  for (const pass of passes) {
    for (const other of passes) {
      if (!mayHoldTwins(pass, other)) continue;
      // Landsat's pixels are 30 m apart, and have no FRP to tell them by.
      const mostMissing = hasSmallPixels(pass) || hasSmallPixels(other) ? 1 : 3;
      const { rows } = other;
      for (let index = 0; index < pass.rows.length; index++) {
        const row = pass.rows[index];
        const slack = SLACK_E5[missingDecimals(row, mostMissing)];
        let at = other === pass ? index : firstRowFrom(rows, row.latitudeE5);
        while (at > 0 && rows[at - 1].latitudeE5 >= row.latitudeE5 - slack) at--;
        for (; at < rows.length && rows[at].latitudeE5 <= row.latitudeE5 + slack; at++) {
          const twin = rows[at];
          if (twin === row || apartE5(row, twin) > slack || !areTwins(row, twin)) continue;
          if (compareDetail(pass, row, other, twin) < 0) mark(pass, row);
          else mark(other, twin);
        }
      }
    }
  }
}

/** Unmarks every copy, for `markCopies` to judge anew after a removal. Returns those that were marked. */
export function unmarkCopies({ rows }: RowPass): Row[] {
  const copies = rows.filter(({ isCopy }) => isCopy);
  for (const row of copies) row.isCopy = false;
  return copies;
}
