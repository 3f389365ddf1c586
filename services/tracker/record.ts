import { NO_FRP } from '../../lib/domain/detections/batch.js';
import { Confidence, DayNight, SourceType } from '../../lib/domain/detections/codes.js';
import {
  comparePasses,
  passEnd,
  satelliteOfSource,
  tierOfSource,
  type PassId,
} from '../../lib/domain/detections/identity.js';
import { firstPassFrom } from '../../lib/domain/detections/passes.js';
import { REVISION_WINDOW_MINUTES, isReplaced } from '../../lib/domain/detections/revisions.js';
import { confidenceOf, dayNightOf, sourceTypeOf } from '../../lib/domain/detections/rows.js';
import { mergeSorted } from '../../lib/support/sorted.js';
import { cellAt, type Placed } from './placed.js';

/** What one pass saw of one fire. Every figure is a sum, a maximum or a set, so merging has no order. */
export interface FirePass extends PassId {
  /** The same satellite has sent this fire in a better tier. */
  replaced: boolean;
  detections: number;
  /** How many of the detections had an FRP; were at night; had low confidence; were marked as no vegetation fire. */
  withFrp: number;
  atNight: number;
  lowConfidence: number;
  notVegetation: number;
  frpKw: number;
  peakKw: number;
  /** Whole kelvins, or 0 if unknown. */
  peakBrightnessK: number;
  /** Distinct, ascending. */
  cells: number[];
}

export interface FireCounty {
  geoid: number;
  rows: number;
}

export interface FireRecord {
  /** In time order, the replaced ones too. */
  passes: FirePass[];
  /** Rows per county, the replaced ones too, in order of GEOID. */
  counties: FireCounty[];
}

export interface StoredFire {
  id: string;
  record: FireRecord;
}

/** The passes that count. */
export const livePasses = ({ passes }: FireRecord): FirePass[] => passes.filter((pass) => !pass.replaced);

function passOf(placed: Placed, rows: Int32Array, start: number, end: number): FirePass {
  const { minute, source, labels, brightnessE2, frpKw } = placed.table;
  const pass: FirePass = {
    minute: minute[rows[start]],
    satellite: satelliteOfSource(source[rows[start]]),
    tier: tierOfSource(source[rows[start]]),
    replaced: false,
    detections: end - start,
    withFrp: 0,
    atNight: 0,
    lowConfidence: 0,
    notVegetation: 0,
    frpKw: 0,
    peakKw: 0,
    peakBrightnessK: 0,
    cells: [cellAt(placed, rows[start])],
  };
  for (let at = start; at < end; at++) {
    const row = rows[at];
    const cell = cellAt(placed, row);
    if (cell !== pass.cells[pass.cells.length - 1]) pass.cells.push(cell);
    if (dayNightOf(labels[row]) === DayNight.night) pass.atNight++;
    if (confidenceOf(labels[row]) === Confidence.low) pass.lowConfidence++;
    if (sourceTypeOf(labels[row]) > SourceType.vegetation) pass.notVegetation++;
    pass.peakBrightnessK = Math.max(pass.peakBrightnessK, (brightnessE2[row] / 100) | 0);
    if (frpKw[row] === NO_FRP) continue;
    pass.withFrp++;
    pass.frpKw += frpKw[row];
    pass.peakKw = Math.max(pass.peakKw, frpKw[row]);
  }
  return pass;
}

/** New rows as a fire of their own. From `start` up to `end`, they are sorted by pass and then by cell. */
export function recordOfRows(placed: Placed, rows: Int32Array, start: number, end: number): FireRecord {
  const passes: FirePass[] = [];
  for (let from = start, to; from < end; from = to) {
    to = passEnd(placed.table, rows, from, end);
    passes.push(passOf(placed, rows, from, to));
  }
  const counties: FireCounty[] = [];
  for (let at = start; at < end; at++) {
    const geoid = placed.table.geoid[rows[at]];
    let index = 0;
    while (index < counties.length && counties[index].geoid < geoid) index++;
    if (index < counties.length && counties[index].geoid === geoid) counties[index].rows++;
    else counties.splice(index, 0, { geoid, rows: 1 });
  }
  return { passes: markReplaced(passes), counties };
}

/** A record only ever gains passes, so one that is replaced stays so, and only those near the `added` can become so. */
function markReplaced(passes: FirePass[], added: readonly FirePass[] = passes): FirePass[] {
  if (added.length === 0) return passes;
  const until = added[added.length - 1].minute + REVISION_WINDOW_MINUTES;
  const start = firstPassFrom(passes, added[0].minute - REVISION_WINDOW_MINUTES);
  for (let index = start; index < passes.length && passes[index].minute <= until; index++) {
    if (!passes[index].replaced && isReplaced(passes, index))
      passes[index] = { ...passes[index], replaced: true };
  }
  return passes;
}

/** Takes its time and source from the first. */
export function addPasses(a: FirePass, b: FirePass): FirePass {
  return {
    minute: a.minute,
    satellite: a.satellite,
    tier: a.tier,
    replaced: a.replaced || b.replaced,
    detections: a.detections + b.detections,
    withFrp: a.withFrp + b.withFrp,
    atNight: a.atNight + b.atNight,
    lowConfidence: a.lowConfidence + b.lowConfidence,
    notVegetation: a.notVegetation + b.notVegetation,
    frpKw: a.frpKw + b.frpKw,
    peakKw: Math.max(a.peakKw, b.peakKw),
    peakBrightnessK: Math.max(a.peakBrightnessK, b.peakBrightnessK),
    cells: mergeSorted(
      a.cells,
      b.cells,
      (x, y) => x - y,
      (cell) => cell,
    ),
  };
}

/** Leaves both as they are. */
export function combineRecords(a: FireRecord, b: FireRecord): FireRecord {
  return {
    passes: markReplaced(mergeSorted(a.passes, b.passes, comparePasses, addPasses), b.passes),
    counties: mergeSorted(
      a.counties,
      b.counties,
      (x, y) => x.geoid - y.geoid,
      (x, y) => ({ geoid: x.geoid, rows: x.rows + y.rows }),
    ),
  };
}
