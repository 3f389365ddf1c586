import { isNgfs } from '../../lib/domain/detections/codes.js';
import { firstPassFrom } from '../../lib/domain/detections/passes.js';
import { ACRES_PER_KM2 } from '../../lib/domain/geo/distance.js';
import { MINUTES_PER_DAY, dayOfMinute } from '../../lib/support/time.js';
import { enclosedKm2 } from './enclosed.js';
import { kindsOf } from './kinds.js';
import { planeAt, pointOfCell } from './points.js';
import type { FirePass } from './record.js';
import { Trail, running } from './running.js';

/** What the estimate is made from. None grows with how often a satellite looks, or with how many do. */
export interface Measures {
  /** The ground that its polar pixels enclose. */
  enclosedAcres: number;
  /** Distinct pixels, and FRP integrated over time, each by the GOES that saw most. */
  goesPixels: number;
  goesMwh: number;
  /** From 0 to 1: how far polar satellites bear out what GOES sees. */
  goesTrust: number;
}

/** `npm run bench:fires` fits these, but for `least`, which keeps the estimate up where no GOES looks. */
export const SIZE_FIT = { least: 0.8, enclosed: 0.17, goes: 63, pixelsPower: 0.87, energyPower: 0.16 };

/** A scan stands for the time since the one before, up to the longest; the first for the usual interval. */
const SCAN_MINUTES = { usual: 5, longest: 15 };

/** The fit saw only pixels with power. Those without lie in cloud or smoke, or are doubtful, and count half. */
const WITHOUT_POWER = 0.5;

/** No two pixels of one GOES share a square this wide, but two sources' copies of one pixel can. */
const SQUARE_KM = 1.5;

function squaresOf(cells: readonly number[]): number {
  const plane = planeAt(cells[0]);
  const squares = new Set<number>();
  for (const cell of cells) {
    const [east, north] = pointOfCell(plane, cell);
    squares.add(Math.round(north / SQUARE_KM) * 2 ** 16 + Math.round(east / SQUARE_KM));
  }
  return squares.size;
}

/** Of one GOES. */
class Scans extends Trail {
  /** After each scan. */
  readonly sums: { minute: number; mwh: number; detections: number; withFrp: number }[] = [];

  override add(scan: FirePass): void {
    super.add(scan);
    const last = this.sums.at(-1);
    const minutes = last ? Math.min(scan.minute - last.minute, SCAN_MINUTES.longest) : SCAN_MINUTES.usual;
    this.sums.push({
      minute: scan.minute,
      mwh: (last?.mwh ?? 0) + (scan.frpKw / 1000) * (minutes / 60),
      detections: (last?.detections ?? 0) + scan.detections,
      withFrp: (last?.withFrp ?? 0) + scan.withFrp,
    });
  }

  override takeBack(): void {
    super.takeBack();
    this.sums.pop();
  }
}

const scansOf = running(() => new Scans());

function goesMeasures(passes: readonly FirePass[]): [pixels: number, mwh: number] {
  const scans = scansOf(passes);
  const { mwh, detections, withFrp } = scans.sums[passes.length - 1];
  return [scans.once(squaresOf) * (WITHOUT_POWER + ((1 - WITHOUT_POWER) * withFrp) / detections), mwh];
}

/** Days turn at 10:00 UTC, when fires in the US lie low. */
function daysOf(passes: readonly FirePass[]): number {
  let days = 0;
  for (let at = 0; at < passes.length; days++)
    at = firstPassFrom(passes, (dayOfMinute(passes[at].minute - 600) + 1) * MINUTES_PER_DAY + 600);
  return days;
}

/** Cloud or an outage can keep a fire from the polar satellites for this many days at a time. */
const UNSEEN_DAYS = 2;

/** Heat that GOES alone reports day after day is hot desert or glint, however many pixels it has touched. */
const trustOf = (polar: readonly FirePass[], all: readonly FirePass[]): number =>
  Math.min(1, (UNSEEN_DAYS * (1 + daysOf(polar))) / daysOf(all)) ** 2;

export function measuresOf(passes: readonly FirePass[]): Measures {
  const { polar, byGoes } = passes.length > 0 ? kindsOf(passes) : { polar: [], byGoes: [] };
  // The fit is of NOAA's fire product. NGFS sees more pixels, so it only stands in where that saw none.
  const fitted = byGoes.filter(([{ satellite }]) => !isNgfs(satellite));
  const goes = (fitted.length > 0 ? fitted : byGoes).map(goesMeasures);
  return {
    enclosedAcres: enclosedKm2(polar) * ACRES_PER_KM2,
    goesPixels: Math.max(0, ...goes.map(([pixels]) => pixels)),
    goesMwh: Math.max(0, ...goes.map(([, mwh]) => mwh)),
    goesTrust: trustOf(polar, passes),
  };
}

/** Polar satellites miss what burns out between their passes, and GOES what smoulders. */
export function acresOf({ enclosedAcres, goesPixels, goesMwh, goesTrust }: Measures, fit = SIZE_FIT): number {
  const byGoes = goesTrust * fit.goes * goesPixels ** fit.pixelsPower * (1 + goesMwh) ** fit.energyPower;
  return Math.max(fit.enclosed * enclosedAcres + byGoes, fit.least * enclosedAcres);
}

/** The area burned, from satellites alone, to two digits. `passes` are those that count, in time order. */
export const estimateAcres = (passes: readonly FirePass[]): number =>
  Math.max(1, Math.round(Number(acresOf(measuresOf(passes)).toPrecision(2))));
