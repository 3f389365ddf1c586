// Finds new rows that look like others and yet are not their twins, so that no overlap passes in silence.
import { SATELLITES, Satellite, geoidText, isGeostationary } from '../../lib/domain/detections/codes.js';
import { apartE5, frpsAgree, hasSmallPixels, missingDecimals } from '../../lib/domain/detections/copies.js';
import { comparePasses } from '../../lib/domain/detections/identity.js';
import { addOverlap, type Overlap, type OverlapReason } from '../../lib/domain/detections/overlap.js';
import {
  firstPassFrom,
  firstRowFrom,
  passesWithin,
  type Row,
  type RowPass,
} from '../../lib/domain/detections/passes.js';
import { REVISION_WINDOW_MINUTES } from '../../lib/domain/detections/revisions.js';
import { MINUTES_PER_DAY, isoOfMinute } from '../../lib/support/time.js';
import type { CountyDay } from './days.js';
import type { CountyPass } from './tables.js';

/** In 0.00001°: about 20 m, which is less than any pixel, and about a pixel of VIIRS. */
const SPOT_E5 = 20;
const PIXEL_E5 = 400;

/** A position with two decimals or fewer hides which pixel it was. */
const COARSE = 3;

/** How far rounding or cutting can have moved a position, down to one decimal. */
const blurE5 = (row: Row): number => [1, 10, 100, 1000, 10_000][missingDecimals(row, 4)];

interface Question {
  reason: OverlapReason;
  /** The least distance within which to look. */
  reachE5: number;
  /** Whether two rows that are near enough are in doubt. */
  applies(row: Row, other: Row, isOtherNew: boolean): boolean;
}

const NO_SATELLITE: Question = { reason: 'no-satellite', reachE5: PIXEL_E5, applies: () => true };
const NO_TIME: Question = { reason: 'no-time', reachE5: SPOT_E5, applies: frpsAgree };
const OTHER_MINUTE: Question = { reason: 'same-place', reachE5: SPOT_E5, applies: frpsAgree };

/** The feed does send two pixels at one spot, but together. */
const SAME_PASS: Question = {
  reason: 'same-place',
  reachE5: SPOT_E5,
  applies: (row, other, isOtherNew) =>
    (!isOtherNew && apartE5(row, other) <= SPOT_E5) ||
    (frpsAgree(row, other) &&
      (isOtherNew
        ? missingDecimals(row) === COARSE && missingDecimals(other) === 0
        : missingDecimals(row, 4) !== missingDecimals(other, 4))),
};

function questionOf(pass: RowPass, other: RowPass): Question | undefined {
  const isSame = pass.satellite === other.satellite;
  if (!isSame && pass.satellite !== Satellite.unknown && other.satellite !== Satellite.unknown)
    return undefined;
  if (pass.satellite === Satellite.WildfireDB || other.satellite === Satellite.WildfireDB) return undefined;
  if (pass.minute === other.minute)
    return !isSame ? NO_SATELLITE : hasSmallPixels(pass) ? undefined : SAME_PASS;
  // GOES does see one spot again within minutes, and at midnight.
  if (isGeostationary(pass.satellite) || isGeostationary(other.satellite)) return undefined;
  if (Math.abs(pass.minute - other.minute) > REVISION_WINDOW_MINUTES) return NO_TIME;
  return isSame ? OTHER_MINUTE : NO_SATELLITE;
}

/** The pairs of counting rows that lie within reach, or within the blur of the first. */
function forNearPairs(
  a: readonly Row[],
  b: readonly Row[],
  reachE5: number,
  visit: (a: Row, b: Row) => void,
): void {
  for (const row of a) {
    if (row.isCopy) continue;
    const reach = Math.max(reachE5, blurE5(row));
    for (let at = firstRowFrom(b, row.latitudeE5 - reach); at < b.length; at++) {
      if (b[at].latitudeE5 > row.latitudeE5 + reach) break;
      if (b[at] !== row && !b[at].isCopy && apartE5(row, b[at]) <= reach) visit(row, b[at]);
    }
  }
}

const isCoarse = (row: Row): boolean => missingDecimals(row) === COARSE;

/** Gathers the doubts about one batch. */
export class Doubts {
  private found: Overlap[] = [];

  overlaps(): Overlap[] {
    return this.found;
  }

  /** `added` are the day's new rows, by pass. They are in `day.passes` too. */
  examine(day: CountyDay, added: readonly RowPass[]): void {
    const { passes } = day;
    const hasCells = passes.some(({ satellite }) => satellite === Satellite.WildfireDB);
    const hasBoth = hasCells && passes.some(({ satellite }) => satellite !== Satellite.WildfireDB);
    const midnight = day.day * MINUTES_PER_DAY;
    for (const fresh of added) {
      if (hasBoth) this.note('wildfiredb', day, fresh, fresh.rows);
      if (fresh.satellite === Satellite.WildfireDB) continue;
      let own = firstPassFrom(passes, fresh.minute);
      while (comparePasses(passes[own], fresh) < 0) own++;
      if (passes[own].replaced) continue;
      const from = fresh.minute - REVISION_WINDOW_MINUTES;
      const to = fresh.minute === midnight ? Infinity : fresh.minute + REVISION_WINDOW_MINUTES;
      for (let at = 0; passes[at].minute === midnight && midnight < from; at++)
        this.compare(day, fresh, passes[at], added);
      while (own > 0 && passes[own - 1].minute >= from) own--;
      for (; own < passes.length && passes[own].minute <= to; own++)
        this.compare(day, fresh, passes[own], added);
    }
  }

  private compare(day: CountyDay, fresh: RowPass, other: CountyPass, added: readonly RowPass[]): void {
    const question = other.replaced ? undefined : questionOf(fresh, other);
    if (!question) return;
    const order = comparePasses(fresh, other);
    // What nearly every load comes to: a whole new pass, with ordinary positions.
    if (order === 0 && other.rows.length === fresh.rows.length && !fresh.rows.some(isCoarse)) return;
    let otherNew: Set<Row> | undefined;
    const doubted = new Set<Row>();
    const visit = (row: Row, near: Row): void => {
      otherNew ??= new Set(passesWithin(added, other.minute).flatMap(({ rows }) => rows));
      const isNew = otherNew.has(near);
      // Of two new rows only the later is counted, as it would be had they come apart.
      if (!(isNew && order < 0) && question.applies(row, near, isNew)) doubted.add(row);
    };
    forNearPairs(fresh.rows, other.rows, question.reachE5, visit);
    const blurred = other.rows.filter((row) => missingDecimals(row) >= 2);
    forNearPairs(blurred, fresh.rows, question.reachE5, (near, row) => visit(row, near));
    if (doubted.size > 0) this.note(question.reason, day, fresh, [...doubted]);
  }

  private note(reason: OverlapReason, { day, geoid }: CountyDay, pass: RowPass, rows: readonly Row[]): void {
    const [{ latitudeE5, longitudeE5 }] = rows;
    const example =
      `${isoOfMinute(pass.minute)} at ${latitudeE5 / 1e5}, ${longitudeE5 / 1e5} ` +
      `(${SATELLITES[pass.satellite]}, county ${geoidText(geoid)})`;
    this.found = addOverlap(this.found, { reason, rows: rows.length, firstDay: day, lastDay: day, example });
  }
}
