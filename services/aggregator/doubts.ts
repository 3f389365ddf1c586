// Finds new rows that look like others and yet are not their twins, so that no overlap passes in silence.
import { SATELLITES, Satellite, geoidText, isGeostationary } from '../../lib/domain/detections/codes.js';
import { apartE5, frpsAgree, hasSmallPixels, missingDecimals } from '../../lib/domain/detections/copies.js';
import { comparePasses } from '../../lib/domain/detections/identity.js';
import { addOverlap, type Overlap, type OverlapReason } from '../../lib/domain/detections/overlap.js';
import { firstRowFrom, rowsOf, type RowPass } from '../../lib/domain/detections/passes.js';
import type { RowTable } from '../../lib/domain/detections/rows.js';
import { REVISION_WINDOW_MINUTES } from '../../lib/domain/detections/revisions.js';
import { MINUTES_PER_DAY, isoOfMinute } from '../../lib/support/time.js';
import type { CountyDay } from './days.js';

/** In 0.00001°: about 20 m, which is less than any pixel, and about a pixel of VIIRS. */
const SPOT_E5 = 20;
const PIXEL_E5 = 400;

/** A position with two decimals or fewer hides which pixel it was. */
const COARSE = 3;

/** How far rounding or cutting can have moved a position, down to one decimal. */
const BLUR_E5 = [1, 10, 100, 1000, 10_000];
const blurE5 = (table: RowTable, row: number): number => BLUR_E5[missingDecimals(table, row, 4)];

interface Question {
  reason: OverlapReason;
  /** The least distance within which to look. */
  reachE5: number;
  /** Whether two rows that are near enough are in doubt. */
  applies(table: RowTable, row: number, other: number): boolean;
}

const agree: Question['applies'] = ({ frpKw }, row, other) => frpsAgree(frpKw[row], frpKw[other]);

const NO_SATELLITE: Question = { reason: 'no-satellite', reachE5: PIXEL_E5, applies: () => true };
const NO_TIME: Question = { reason: 'no-time', reachE5: SPOT_E5, applies: agree };
const OTHER_MINUTE: Question = { reason: 'same-place', reachE5: SPOT_E5, applies: agree };

/** The feed does send two pixels at one spot, but together. */
const SAME_PASS: Question = {
  reason: 'same-place',
  reachE5: SPOT_E5,
  applies: (table, row, other) =>
    (!table.isAdded(other) && apartE5(table, row, other) <= SPOT_E5) ||
    (agree(table, row, other) &&
      (table.isAdded(other)
        ? missingDecimals(table, row) === COARSE && missingDecimals(table, other) === 0
        : missingDecimals(table, row, 4) !== missingDecimals(table, other, 4))),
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

/** The counting rows of a pass that lie within reach of a row that counts, or within its blur. */
function forNearRows(
  table: RowTable,
  row: number,
  pass: RowPass,
  reachE5: number,
  visit: (near: number) => void,
): void {
  if (table.isCopy(row)) return;
  const { latitudeE5 } = table;
  const reach = Math.max(reachE5, blurE5(table, row));
  for (let near = firstRowFrom(table, pass, latitudeE5[row] - reach); near < pass.end; near++) {
    if (latitudeE5[near] > latitudeE5[row] + reach) break;
    if (near !== row && !table.isCopy(near) && apartE5(table, row, near) <= reach) visit(near);
  }
}

function hasCoarseRow(table: RowTable, { start, end }: RowPass): boolean {
  for (let row = start; row < end; row++) if (missingDecimals(table, row) === COARSE) return true;
  return false;
}

/** Gathers the doubts about one batch. */
export class Doubts {
  private found: Overlap[] = [];

  constructor(private readonly table: RowTable) {}

  overlaps(): Overlap[] {
    return this.found;
  }

  /** Looks at the day's added rows. */
  examine(day: CountyDay): void {
    const { passes } = day;
    let cells = 0;
    for (const { satellite } of passes) if (satellite === Satellite.WildfireDB) cells++;
    const hasBoth = cells > 0 && cells < passes.length;
    const midnight = day.day * MINUTES_PER_DAY;
    for (let index = 0; index < passes.length; index++) {
      const fresh = passes[index];
      if (fresh.added === 0) continue;
      if (hasBoth)
        this.note(
          'wildfiredb',
          day,
          fresh,
          rowsOf(fresh).filter((row) => this.table.isAdded(row)),
        );
      if (fresh.satellite === Satellite.WildfireDB || fresh.replaced) continue;
      const from = fresh.minute - REVISION_WINDOW_MINUTES;
      const to = fresh.minute === midnight ? Infinity : fresh.minute + REVISION_WINDOW_MINUTES;
      for (let at = 0; passes[at].minute === midnight && midnight < from; at++)
        this.compare(day, fresh, passes[at]);
      let at = index;
      while (at > 0 && passes[at - 1].minute >= from) at--;
      for (; at < passes.length && passes[at].minute <= to; at++) this.compare(day, fresh, passes[at]);
    }
  }

  private compare(day: CountyDay, fresh: RowPass, other: RowPass): void {
    const { table } = this;
    // What nearly every load comes to: a whole new pass, with ordinary positions.
    if (other === fresh && fresh.added === fresh.end - fresh.start && !hasCoarseRow(table, fresh)) return;
    const question = other.replaced ? undefined : questionOf(fresh, other);
    if (question) this.ask(question, day, fresh, other);
  }

  private ask(question: Question, day: CountyDay, fresh: RowPass, other: RowPass): void {
    const { table } = this;
    const isEarlier = comparePasses(fresh, other) < 0;
    const doubted = new Set<number>();
    const visit = (row: number, near: number): void => {
      // Of two new rows only the later is counted, as it would be had they come apart.
      if (!(table.isAdded(near) && isEarlier) && question.applies(table, row, near)) doubted.add(row);
    };
    for (let row = fresh.start; row < fresh.end; row++)
      if (table.isAdded(row)) forNearRows(table, row, other, question.reachE5, (near) => visit(row, near));
    for (let near = other.start; near < other.end; near++) {
      if (missingDecimals(table, near) >= 2)
        forNearRows(table, near, fresh, question.reachE5, (row) => table.isAdded(row) && visit(row, near));
    }
    if (doubted.size > 0) this.note(question.reason, day, fresh, [...doubted]);
  }

  private note(
    reason: OverlapReason,
    { day, geoid }: CountyDay,
    pass: RowPass,
    rows: readonly number[],
  ): void {
    const [latitudeE5, longitudeE5] = [this.table.latitudeE5[rows[0]], this.table.longitudeE5[rows[0]]];
    const example =
      `${isoOfMinute(pass.minute)} at ${latitudeE5 / 1e5}, ${longitudeE5 / 1e5} ` +
      `(${SATELLITES[pass.satellite]}, county ${geoidText(geoid)})`;
    this.found = addOverlap(this.found, { reason, rows: rows.length, firstDay: day, lastDay: day, example });
  }
}
