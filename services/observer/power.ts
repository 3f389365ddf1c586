import { Satellite, isGeostationary } from '../../lib/domain/detections/codes.js';
import { REVISION_WINDOW_MINUTES } from '../../lib/domain/detections/revisions.js';
import type { Evidence } from '../../lib/domain/messages/sighting.js';
import type { FirePass } from '../tracker/index.js';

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

/** GOES gives no FRP for its least likely pixels, and those count for nothing. */
export function powerMw({ satellite, frpKw, withFrp, lowConfidence, detections, cells }: FirePass): number {
  const usual = USUAL_MW[isGeostationary(satellite) ? 'goes' : isModis(satellite) ? 'modis' : 'other'];
  const unmeasured = Math.max(0, detections - withFrp - (isGeostationary(satellite) ? lowConfidence : 0));
  return frpKw / 1000 + (unmeasured / detections) * cells.length * usual;
}

/** A fire's power at one time. */
interface Look {
  minute: number;
  mw: number;
}

/** The rows of one overpass carry the minutes of several granules. */
function overpasses(passes: readonly FirePass[]): Look[] {
  const looks: Look[] = [];
  for (const pass of passes) {
    const last = looks.at(-1);
    if (last && pass.minute - last.minute <= REVISION_WINDOW_MINUTES) last.mw += powerMw(pass);
    else looks.push({ minute: pass.minute, mw: powerMw(pass) });
  }
  return looks;
}

/**
 * One GOES's energy, and its mean power over the half hour up to each scan. Between two scans the fire is
 * given the lower of their powers, so that a glint in one scan counts for nothing.
 */
function integrate(scans: readonly FirePass[]): { energyMwh: number; hours: number; looks: Look[] } {
  let minutes = 0;
  const sumsMwh = [0];
  const looks: Look[] = [];
  for (let at = 1, start = 0; at < scans.length; at++) {
    const { minute } = scans[at];
    const gap = minute - scans[at - 1].minute;
    const mw = gap > MAX_SCAN_GAP_MINUTES ? 0 : Math.min(powerMw(scans[at]), powerMw(scans[at - 1]));
    if (mw > 0) minutes += gap;
    sumsMwh.push(sumsMwh[at - 1] + (mw * gap) / 60);
    const from = minute - SUSTAINED_MINUTES;
    while (scans[start + 1].minute <= from) start++;
    const partBefore =
      Math.max(0, from - scans[start].minute) / (scans[start + 1].minute - scans[start].minute || 1);
    const beforeMwh = sumsMwh[start] + partBefore * (sumsMwh[start + 1] - sumsMwh[start]);
    looks.push({ minute, mw: ((sumsMwh[at] - beforeMwh) * 60) / SUSTAINED_MINUTES });
  }
  return { energyMwh: sumsMwh[sumsMwh.length - 1], hours: minutes / 60, looks };
}

export function powerOf(
  passes: readonly FirePass[],
  longitude: number,
): Pick<Evidence, 'energyMwh' | 'peakMw' | 'nightMw' | 'recentMw' | 'burningHours'> {
  const bySatellite: FirePass[][] = [];
  for (const pass of passes) (bySatellite[pass.satellite] ??= []).push(pass);
  const power = { energyMwh: 0, peakMw: 0, nightMw: 0, recentMw: 0, burningHours: 0 };
  const recentFrom = passes[passes.length - 1].minute - RECENT_MINUTES;
  bySatellite.forEach((own, satellite) => {
    const { energyMwh, hours, looks } = isGeostationary(satellite)
      ? integrate(own)
      : { energyMwh: 0, hours: 0, looks: overpasses(own) };
    power.energyMwh = Math.max(power.energyMwh, energyMwh);
    power.burningHours = Math.max(power.burningHours, hours);
    for (const { minute, mw } of looks) {
      const solarHour = solarHourOf(minute, longitude);
      power.peakMw = Math.max(power.peakMw, mw);
      if (minute >= recentFrom) power.recentMw = Math.max(power.recentMw, mw);
      if (solarHour >= NIGHT.from || solarHour < NIGHT.to) power.nightMw = Math.max(power.nightMw, mw);
    }
  });
  return power;
}
