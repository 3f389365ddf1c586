import { Satellite, Tier, isGeostationary } from '../../lib/domain/detections/codes.js';
import { REVISION_WINDOW_MINUTES } from '../../lib/domain/detections/revisions.js';
import { cellLatitude, cellLongitude } from '../../lib/domain/geo/cell.js';
import type { Evidence } from '../../lib/domain/messages/sighting.js';
import { kindsOf, running, type FirePass, type Running } from '../tracker/index.js';

const solarHourOf = (minute: number, longitude: number): number => (minute / 60 + longitude / 15 + 24) % 24;

/** Local solar hours at which crop and prescribed burns have died down. */
const NIGHT = { from: 19, to: 9 };

/** GOES scans further apart than this say nothing of the time between them. */
const MAX_SCAN_GAP_MINUTES = 60;
const SUSTAINED_MINUTES = 30;
const RECENT_MINUTES = 60;

/** What a pixel counts for if its row has no FRP. */
const USUAL_MW = { goes: 100, modis: 50, other: 10 };

export const isModis = (satellite: number): boolean =>
  satellite === Satellite.Terra || satellite === Satellite.Aqua;

/** NOAA's own files hold every fire pixel, where the rows that the model learned from had been thinned. */
const isWholeScan = ({ satellite, tier }: FirePass): boolean =>
  tier === Tier.standard && isGeostationary(satellite);

const THINNED_DEGREES = 0.03;

/**
 * What that thinning leaves of a scan: no pixel without FRP, and the strongest in each square. A pass keeps only the
 * sum and the peak, so the other pixels count at their mean.
 */
function thinnedMw({ frpKw, peakKw, cells }: FirePass): number {
  if (cells.length < 2) return frpKw / 1000;
  const squareOf = (degrees: number): number => Math.round(degrees / THINNED_DEGREES);
  const squares = new Set(
    cells.map((cell) => squareOf(cellLatitude(cell)) * 2 ** 14 + squareOf(cellLongitude(cell))),
  );
  return (peakKw + ((frpKw - peakKw) * (squares.size - 1)) / (cells.length - 1)) / 1000;
}

/** GOES gives no FRP for its least likely pixels, and those count for nothing. */
export function powerMw(pass: FirePass): number {
  if (isWholeScan(pass)) return thinnedMw(pass);
  const { satellite, frpKw, withFrp, lowConfidence, detections, cells } = pass;
  const usual = USUAL_MW[isGeostationary(satellite) ? 'goes' : isModis(satellite) ? 'modis' : 'other'];
  const unmeasured = Math.max(0, detections - withFrp - (isGeostationary(satellite) ? lowConfidence : 0));
  return frpKw / 1000 + (unmeasured / detections) * cells.length * usual;
}

/** A fire's power at some times. */
interface Looks {
  minutes: number[];
  mws: number[];
}

/** The rows of one overpass carry the minutes of several granules. */
function overpasses(passes: readonly FirePass[]): Looks {
  const { minutes, mws }: Looks = { minutes: [], mws: [] };
  for (const pass of passes) {
    if (mws.length > 0 && pass.minute - minutes[minutes.length - 1] <= REVISION_WINDOW_MINUTES) {
      mws[mws.length - 1] += powerMw(pass);
    } else {
      minutes.push(pass.minute);
      mws.push(powerMw(pass));
    }
  }
  return { minutes, mws };
}

/**
 * One GOES's energy, and its mean power over the half hour up to each scan. Between two scans the fire is
 * given the lower of their powers, so that a glint in one scan counts for nothing.
 */
class Integral implements Running, Looks {
  readonly minutes: number[] = [];
  readonly mws: number[] = [];
  /** Up to each scan. */
  readonly sumsMwh: number[] = [];
  readonly burningMinutes: number[] = [];
  private readonly scanMws: number[] = [];

  add(scan: FirePass): void {
    const { minutes, sumsMwh, scanMws } = this;
    const { minute } = scan;
    const at = minutes.push(minute) - 1;
    scanMws.push(powerMw(scan));
    if (at === 0) {
      for (const list of [this.mws, sumsMwh, this.burningMinutes]) list.push(0);
      return;
    }
    const gap = minute - minutes[at - 1];
    const mw = gap > MAX_SCAN_GAP_MINUTES ? 0 : Math.min(scanMws[at], scanMws[at - 1]);
    this.burningMinutes.push(this.burningMinutes[at - 1] + (mw > 0 ? gap : 0));
    sumsMwh.push(sumsMwh[at - 1] + (mw * gap) / 60);
    const from = minute - SUSTAINED_MINUTES;
    let start = at - 1;
    while (start > 0 && minutes[start] > from) start--;
    const partBefore = Math.max(0, from - minutes[start]) / (minutes[start + 1] - minutes[start] || 1);
    const beforeMwh = sumsMwh[start] + partBefore * (sumsMwh[start + 1] - sumsMwh[start]);
    this.mws.push(((sumsMwh[at] - beforeMwh) * 60) / SUSTAINED_MINUTES);
  }

  takeBack(): void {
    for (const list of [this.minutes, this.mws, this.sumsMwh, this.burningMinutes, this.scanMws]) list.pop();
  }
}

const integralOf = running(() => new Integral());

export function powerOf(
  passes: readonly FirePass[],
  longitude: number,
): Pick<Evidence, 'energyMwh' | 'peakMw' | 'nightMw' | 'recentMw' | 'burningHours'> {
  let [energyMwh, peakMw, nightMw, recentMw, burningHours] = [0, 0, 0, 0, 0];
  const recentFrom = passes[passes.length - 1].minute - RECENT_MINUTES;
  for (const all of kindsOf(passes).bySatellite) {
    // A scan that was all cloud says nothing of the power, and the thinned rows have no such scan.
    const own = all.filter((pass) => pass.withFrp > 0 || !isWholeScan(pass));
    if (own.length === 0) continue;
    const integral = isGeostationary(own[0].satellite) ? integralOf(own) : undefined;
    if (integral) {
      energyMwh = Math.max(energyMwh, integral.sumsMwh[own.length - 1]);
      burningHours = Math.max(burningHours, integral.burningMinutes[own.length - 1] / 60);
    }
    const { minutes, mws } = integral ?? overpasses(own);
    for (let at = mws.length - 1; at >= 0 && minutes[at] >= recentFrom; at--)
      recentMw = Math.max(recentMw, mws[at]);
    for (let at = 0; at < mws.length; at++) {
      const mw = mws[at];
      if (mw <= nightMw) continue;
      peakMw = Math.max(peakMw, mw);
      const solarHour = solarHourOf(minutes[at], longitude);
      if (solarHour >= NIGHT.from || solarHour < NIGHT.to) nightMw = mw;
    }
  }
  return { energyMwh, peakMw, nightMw, recentMw, burningHours };
}
